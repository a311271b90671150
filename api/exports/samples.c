#include "api/exports/samples.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_STEPS = 100000
};

static const double USUAL_STEP = 0.1; /* s */

dp_samples dp_samples_begin(const dp_export_job *job) {
    dp_samples samples = {.job = job, .duration = dp_trajectory_duration(job->flight->trajectory)};
    const double least = ceil(samples.duration / MOST_STEPS * 1e3) / 1e3;
    const dp_field dt = dp_field_member(job->query, "dt");
    samples.step = fmax(USUAL_STEP, least);
    if (dp_field_number_in(dt, 1e-4, 3600, &samples.step) && samples.duration / samples.step > MOST_STEPS) {
        dp_field_refuse(dt, "would cut this flight of %.1f s into more than %d steps. Use %g or more.",
                        samples.duration, MOST_STEPS, least);
    }
    if (job->error->status == DP_OK) {
        /* A step that would fall within a microsecond of the end is the end. */
        samples.count = (size_t)fmax(1, ceil((samples.duration - 1e-6) / samples.step)) + 1;
    }
    return samples;
}

static void give_height(const dp_export_job *job, double position[3]) {
    if (job->dimensions == 2) {
        position[2] = isnan(job->height) ? 0 : job->height;
    }
}

bool dp_samples_next(dp_samples *samples) {
    if (samples->taken == samples->count) {
        return false;
    }
    const dp_trajectory *trajectory = samples->job->flight->trajectory;
    const double time = round((double)samples->taken * samples->step * 1e9) / 1e9;
    samples->time = ++samples->taken == samples->count ? samples->duration : time;
    while (samples->segment + 1 < trajectory->count &&
           samples->segment_start + trajectory->segments[samples->segment].duration <= samples->time) {
        samples->segment_start += trajectory->segments[samples->segment++].duration;
    }
    samples->sample =
        dp_segment_sample(&trajectory->segments[samples->segment], samples->time - samples->segment_start);
    give_height(samples->job, samples->sample.state.position);
    return true;
}

bool dp_landmark_at(const dp_export_job *job, size_t index, dp_landmark *landmark) {
    const dp_request *request = job->flight->request;
    const dp_trajectory *trajectory = job->flight->trajectory;
    if (index > request->via_count + 1) {
        return false;
    }
    if (index > 0 && index <= request->via_count) {
        snprintf(landmark->name, sizeof landmark->name, "via %zu", index);
        memcpy(landmark->position, request->via[index - 1].position, sizeof landmark->position);
    } else {
        const dp_sample end = dp_trajectory_sample(trajectory, index ? dp_trajectory_duration(trajectory) : 0);
        snprintf(landmark->name, sizeof landmark->name, "%s", index ? "goal" : "start");
        memcpy(landmark->position, end.state.position, sizeof landmark->position);
    }
    give_height(job, landmark->position);
    return true;
}

bool dp_export_has_altitude(const dp_export_job *job) {
    return job->dimensions == 3 || !isnan(job->height);
}

void dp_export_coordinates(const dp_export_job *job, const double position[3]) {
    const dp_fix fix = dp_fix_from_position(job->anchor, position);
    dp_buffer_format(&job->out->body, "%.8f,%.8f", fix.lon, fix.lat);
    if (dp_export_has_altitude(job)) {
        dp_buffer_format(&job->out->body, ",%.3f", fix.alt);
    }
}
