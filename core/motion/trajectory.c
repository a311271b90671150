#include "motion/trajectory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A cut that would leave less than this, in seconds, is rounding noise at a joint. */
static const double SLIVER = 1e-9;

dp_status dp_trajectory_append(dp_trajectory *trajectory, const dp_segment *segment) {
    if (trajectory->count == trajectory->capacity) {
        const size_t capacity = 2 * trajectory->capacity + 16;
        dp_segment *segments =
            capacity > SIZE_MAX / sizeof *segments ? NULL : realloc(trajectory->segments, capacity * sizeof *segments);
        if (!segments) {
            return DP_NO_MEMORY;
        }
        trajectory->segments = segments;
        trajectory->capacity = capacity;
    }
    trajectory->segments[trajectory->count++] = *segment;
    return DP_OK;
}

bool dp_trajectory_append_all(dp_trajectory *to, const dp_trajectory *from) {
    for (size_t i = 0; i < from->count; i++) {
        if (dp_trajectory_append(to, &from->segments[i]) != DP_OK) {
            return false;
        }
    }
    return true;
}

dp_status dp_trajectory_copy(dp_trajectory *to, const dp_trajectory *from) {
    to->count = 0;
    return dp_trajectory_append_all(to, from) ? DP_OK : DP_NO_MEMORY;
}

void dp_trajectory_release(dp_trajectory *trajectory) {
    free(trajectory->segments);
    *trajectory = (dp_trajectory){0};
}

void dp_trajectory_swap(dp_trajectory *a, dp_trajectory *b) {
    const dp_trajectory held = *a;
    *a = *b;
    *b = held;
}

bool dp_trajectory_append_part(dp_trajectory *to, const dp_trajectory *from, double begin, double end) {
    const bool backwards = end < begin;
    double clock = backwards ? dp_trajectory_duration(from) : 0;
    for (size_t i = 0; i < from->count; i++) {
        const dp_segment *segment = &from->segments[backwards ? from->count - 1 - i : i];
        const double opens = backwards ? clock - segment->duration : clock;
        clock = backwards ? opens : opens + segment->duration;
        const double first = dp_clamp(begin - opens, 0, segment->duration);
        const double last = dp_clamp(end - opens, 0, segment->duration);
        if (fabs(last - first) > SLIVER) {
            const dp_segment part = dp_segment_part(segment, first, last);
            if (dp_trajectory_append(to, &part) != DP_OK) {
                return false;
            }
        }
    }
    return true;
}

double dp_trajectory_duration(const dp_trajectory *trajectory) {
    double duration = 0;
    for (size_t i = 0; i < trajectory->count; i++) {
        duration += trajectory->segments[i].duration;
    }
    return duration;
}

double dp_trajectory_cost(const dp_trajectory *trajectory, int order, double rho) {
    double cost = 0;
    for (size_t i = 0; i < trajectory->count; i++) {
        cost += dp_segment_cost(&trajectory->segments[i], order, rho);
    }
    return cost;
}

/* Turns `time` into the segment's own. */
static const dp_segment *segment_at(const dp_trajectory *trajectory, double *time) {
    const dp_segment *segment = trajectory->segments;
    for (; segment + 1 < trajectory->segments + trajectory->count && *time >= segment->duration; segment++) {
        *time -= segment->duration;
    }
    *time = dp_clamp(*time, 0, segment->duration);
    return segment;
}

dp_motion dp_trajectory_motion(const dp_trajectory *trajectory, double time) {
    const dp_segment *segment = segment_at(trajectory, &time);
    return dp_segment_motion(segment, time);
}

dp_sample dp_segment_sample(const dp_segment *segment, double time) {
    const dp_motion motion = dp_segment_motion(segment, time);
    dp_sample sample = {.yaw = dp_polynomial_at(segment->yaw, 0, time),
                        .yaw_rate = dp_polynomial_at(segment->yaw, 1, time)};
    memcpy(sample.state.position, motion.d[0].v, sizeof sample.state.position);
    memcpy(sample.state.velocity, motion.d[1].v, sizeof sample.state.velocity);
    memcpy(sample.state.acceleration, motion.d[2].v, sizeof sample.state.acceleration);
    return sample;
}

dp_sample dp_trajectory_sample(const dp_trajectory *trajectory, double time) {
    if (trajectory->count == 0) {
        return (dp_sample){0};
    }
    const dp_segment *segment = segment_at(trajectory, &time);
    return dp_segment_sample(segment, time);
}

/* Moves the flight by `before`, turns it about the z axis, and moves it by `after`. */
static void transform(dp_trajectory *trajectory, dp_vec before, double angle, dp_vec after) {
    const double cosine = cos(angle), sine = sin(angle);
    for (size_t i = 0; i < trajectory->count; i++) {
        double(*position)[DP_COEFFICIENTS] = trajectory->segments[i].position;
        for (int axis = 0; axis < 3; axis++) {
            position[axis][0] += before.v[axis];
        }
        for (int power = 0; power < DP_COEFFICIENTS; power++) {
            const double x = position[0][power], y = position[1][power];
            position[0][power] = cosine * x - sine * y;
            position[1][power] = sine * x + cosine * y;
        }
        for (int axis = 0; axis < 3; axis++) {
            position[axis][0] += after.v[axis];
        }
    }
}

static dp_vec origin_of(const dp_map_layout *layout) {
    return (dp_vec){{layout->origin[0], layout->origin[1], layout->dimensions == 3 ? layout->origin[2] : 0}};
}

void dp_trajectory_to_grid(dp_trajectory *trajectory, const dp_map *map) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    transform(trajectory, dp_scale(origin_of(layout), -1), -layout->yaw, (dp_vec){0});
}

void dp_trajectory_to_world(dp_trajectory *trajectory, const dp_map *map) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    transform(trajectory, (dp_vec){0}, layout->yaw, origin_of(layout));
}
