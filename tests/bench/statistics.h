/* One value for each task. NaN leaves a task out, and a summary of no tasks is NaN. */
#ifndef BENCH_STATISTICS_H
#define BENCH_STATISTICS_H

#include <stddef.h>

#define MAX_TASKS 2000

struct sample {
    double values[MAX_TASKS];
    size_t count;
};

void sample_add(struct sample *sample, double value);
double sample_mean(const struct sample *sample);
double sample_geometric_mean(const struct sample *sample);

/* By nearest rank, so 0.5 is the lower median. It sorts the values. */
double sample_quantile(struct sample *sample, double share);

#endif
