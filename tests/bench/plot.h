/* A line chart as SVG, with time on a logarithmic axis. */
#ifndef BENCH_PLOT_H
#define BENCH_PLOT_H

#include "common.h"

#include <stdbool.h>

#define PLOT_LINES 8
#define PLOT_POINTS 160

struct plot_line {
    struct label name;
    int colour; /* from 0 */
    bool dashed, marked;
    double ms[PLOT_POINTS], value[PLOT_POINTS];
    size_t count;
};

struct plot {
    struct label title; /* any text */
    const char *time_title, *value_title;
    struct plot_line lines[PLOT_LINES];
    size_t count;
};

struct plot_line *plot_add_line(struct plot *plot, struct label name, int colour);

/* A point that is not finite is left out. */
void plot_add_point(struct plot_line *line, double ms, double value);

/* Writes `folder`/`name`.svg, and prints a Markdown link to it. */
void plot_write(const struct plot *plot, const char *folder, struct label name);

#endif
