#include "statistics.h"

#include <math.h>
#include <stdlib.h>

void sample_add(struct sample *sample, double value) {
    if (!isnan(value) && sample->count < MAX_TASKS) {
        sample->values[sample->count++] = value;
    }
}

double sample_mean(const struct sample *sample) {
    double sum = 0;
    for (size_t i = 0; i < sample->count; i++) {
        sum += sample->values[i];
    }
    return sample->count > 0 ? sum / (double)sample->count : NAN;
}

double sample_geometric_mean(const struct sample *sample) {
    double sum = 0;
    for (size_t i = 0; i < sample->count; i++) {
        sum += log(sample->values[i]);
    }
    return sample->count > 0 ? exp(sum / (double)sample->count) : NAN;
}

static int compare_values(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

double sample_quantile(struct sample *sample, double share) {
    if (sample->count == 0) {
        return NAN;
    }
    qsort(sample->values, sample->count, sizeof *sample->values, compare_values);
    return sample->values[(size_t)ceil(share * (double)sample->count) - 1];
}
