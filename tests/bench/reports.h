/* The benchmarks. Each prints Markdown. */
#ifndef BENCH_REPORTS_H
#define BENCH_REPORTS_H

#include "suite.h"

struct report_options {
    double budget_ms;
    const char *settings;    /* names split by commas, or NULL for all */
    const char *plot_folder; /* or NULL for no plots */
    bool rows;               /* a row for each task */
    bool constant_primitives;
    double start[3], goal[3]; /* m, or NaN */
};

/* The planner beside the baseline. It fills in the optima that the suite lacks. */
void report_speed(struct suite *suite, const struct report_options *options);

/* The same flights in a map of ten times the volume. */
void report_scaling(const struct suite *suite, const struct report_options *options);

/* One long flight, cold and warm. */
void report_crossing(const char *map_path, const struct report_options *options);

/* The paper's Tables 1 and 2, and its anytime experiment: Table 3 and the figure. */
void report_paper_2d(const struct suite *suite, const struct report_options *options);
void report_paper_3d(const struct suite *suite, const struct report_options *options);
void report_paper_anytime(const struct suite *suite, const struct report_options *options);

#endif
