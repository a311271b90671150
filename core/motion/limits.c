#include "motion/limits.h"

enum {
    MAX_HALVINGS = 20
};

dp_limits dp_limits_for(const dp_request *request, const dp_map *map) {
    const dp_vehicle *vehicle = &request->vehicle;
    dp_limits limits = {.per_axis = vehicle->limits == DP_LIMITS_PER_AXIS,
                        .order = request->planner.order,
                        .level = {0, vehicle->max_speed, vehicle->max_acceleration, vehicle->max_jerk}};
    limits.up[3] = limits.down[3] = vehicle->max_jerk;
    const double yaw = dp_map_get_layout(map)->yaw;
    for (int derivative = 1; derivative <= 3; derivative++) {
        limits.level[derivative] /= limits.per_axis ? dp_turned_width(yaw) : 1;
    }
    /* Per axis, the vertical limits can only tighten the bound that all axes share. */
    const double speed = limits.per_axis ? vehicle->max_speed : INFINITY;
    const double acceleration = limits.per_axis ? vehicle->max_acceleration : INFINITY;
    limits.up[1] = dp_min(dp_or(vehicle->max_climb, vehicle->max_speed), speed);
    limits.down[1] = dp_min(dp_or(vehicle->max_descent, vehicle->max_speed), speed);
    limits.up[2] = limits.down[2] =
        dp_min(dp_or(vehicle->max_vertical_acceleration, vehicle->max_acceleration), acceleration);
    return limits;
}

double dp_limits_usage(const dp_limits *limits, int derivative, dp_vec vector) {
    if (derivative == 3 && !limits->per_axis) {
        return dp_length(vector) / limits->level[3];
    }
    const double level = limits->per_axis ? dp_max(fabs(vector.v[0]), fabs(vector.v[1])) : dp_ground_length(vector);
    const double vertical = vector.v[2] / (vector.v[2] > 0 ? limits->up[derivative] : -limits->down[derivative]);
    return dp_max(vertical, level / limits->level[derivative]);
}

static bool curve_keeps_limit(const dp_limits *limits, int derivative, dp_bezier *curve, int halvings) {
    for (; halvings < MAX_HALVINGS; halvings++) {
        bool within = true;
        for (int i = 0; i < curve->count; i++) {
            if (!(dp_limits_usage(limits, derivative, curve->points[i]) <= DP_FULL_USE)) {
                if (i == 0 || i == curve->count - 1) {
                    return false;
                }
                within = false;
            }
        }
        if (within) {
            return true;
        }
        dp_bezier first_half;
        dp_bezier_halve(curve, &first_half);
        if (!curve_keeps_limit(limits, derivative, &first_half, halvings + 1)) {
            return false;
        }
    }
    return false;
}

bool dp_segment_keeps_limits(const dp_limits *limits, const dp_segment *segment) {
    for (int derivative = limits->order; derivative >= 1; derivative--) {
        dp_bezier curve;
        dp_segment_bezier(segment, derivative, &curve);
        if (!curve_keeps_limit(limits, derivative, &curve, 0)) {
            return false;
        }
    }
    return true;
}

bool dp_trajectory_keeps_limits(const dp_limits *limits, const dp_trajectory *trajectory) {
    for (size_t i = 0; i < trajectory->count; i++) {
        if (!dp_segment_keeps_limits(limits, &trajectory->segments[i])) {
            return false;
        }
    }
    return true;
}
