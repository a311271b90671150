/* Walks a flight in steps of the option `dt`. The last sample is the flight's very end, so there are at least two:
 *
 *     for (dp_samples at = dp_samples_begin(job); dp_samples_next(&at);) { ... }
 */
#ifndef API_EXPORTS_SAMPLES_H
#define API_EXPORTS_SAMPLES_H

#include "api/exports/format.h"

typedef struct dp_samples {
    size_t taken; /* with this one */
    double time;  /* s */
    dp_sample sample;

    const dp_export_job *job;
    size_t count, segment;
    double step, duration, segment_start;
} dp_samples;

/* A bad `dt` goes in the job's error, and there are then no samples. */
dp_samples dp_samples_begin(const dp_export_job *job);
bool dp_samples_next(dp_samples *samples);

/* The start, then each via point as it was asked for, then the end. */
typedef struct dp_landmark {
    char name[32];
    double position[3];
} dp_landmark;

/* False once `index` is past the last. */
bool dp_landmark_at(const dp_export_job *job, size_t index, dp_landmark *landmark);

/* Whether the flight has a z: it has none on a 2D map without the option `height`. */
bool dp_export_has_altitude(const dp_export_job *job);

/* Longitude, latitude and, if there is one, altitude above sea level, with commas between. */
void dp_export_coordinates(const dp_export_job *job, const double position[3]);

#endif
