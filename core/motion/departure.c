#include "motion/departure.h"

#include "motion/brake.h"
#include "motion/polyline.h"
#include "motion/swerve.h"

enum {
    HANDOVER_BISECTIONS = 8
};

static bool rest_is_flyable(const dp_task *task, const dp_trajectory *way_out, double time, dp_trajectory *rest) {
    rest->count = 0;
    return dp_trajectory_append_part(rest, way_out, time, INFINITY) &&
           dp_trajectory_keeps_limits(&task->limits, rest) && dp_trajectory_is_clear(&task->zone, rest);
}

/* Splits a way out, which ends at rest in a safe place, about where it begins to keep every rule. */
static bool hand_over(dp_task *task, const dp_trajectory *way_out, dp_departure *departure) {
    double early = 0, late = dp_trajectory_duration(way_out);
    for (int i = 0; i < HANDOVER_BISECTIONS; i++) {
        const double middle = (early + late) / 2;
        *(rest_is_flyable(task, way_out, middle, &departure->brake) ? &late : &early) = middle;
    }
    task->start = dp_trajectory_motion(way_out, late);
    task->start.d[2] = task->order == 3 ? task->start.d[2] : (dp_vec){0};
    return rest_is_flyable(task, way_out, late, &departure->brake) &&
           dp_trajectory_append_part(&departure->prelude, way_out, 0, late);
}

/* Brakes without losing clearance if that can be done, and else with no more than staying out of blocked cells. */
static dp_brake_outcome brake_from_unsafe(const dp_task *task, dp_box map_bounds, dp_trajectory *stop) {
    dp_task loose = *task;
    loose.zone = dp_zone_loosened(&task->zone, task->start.d[0]);
    const dp_brake_outcome outcome = dp_brake(&loose, &task->start, stop);
    loose.zone = (dp_zone){task->zone.airspace, map_bounds, DP_LEAST_RADIUS};
    return outcome == DP_BRAKE_COLLIDES ? dp_brake(&loose, &task->start, stop) : outcome;
}

static bool append_escape(const dp_task *task, dp_escapes *escapes, dp_trajectory *way_out) {
    const dp_vec stopped = way_out->count ? dp_trajectory_motion(way_out, INFINITY).d[0] : task->start.d[0];
    if (dp_zone_admits(&task->zone, dp_box_at(stopped))) {
        return true;
    }
    return dp_escape_find(task, stopped, escapes) &&
           dp_polyline_fly(task, escapes->points, escapes->point_count, way_out);
}

static unsigned position_warnings(const dp_task *task) {
    const dp_box start = dp_box_at(task->start.d[0]);
    dp_zone anywhere = task->zone;
    anywhere.bounds = start;
    return (unsigned)!dp_zone_admits(&anywhere, start) << DP_WARNING_START_INSIDE_MARGIN |
           (unsigned)!dp_zone_encloses(&task->zone, start) << DP_WARNING_START_OUTSIDE_HEIGHTS;
}

/* Where it cannot brake straight ahead within the rules, the vehicle may fly on a little first, or swerve. */
static dp_brake_outcome brake_from_safe(const dp_task *task, const dp_trajectory *ahead, dp_trajectory *stop) {
    const dp_brake_outcome outcome = dp_brake(task, &task->start, stop);
    if (outcome == DP_BRAKE_FLYABLE) {
        return outcome;
    }
    dp_trajectory other = {0};
    const bool found = dp_brake_later(task, ahead, &other) || dp_swerve(task, &other);
    if (found) {
        dp_trajectory_swap(stop, &other);
    }
    dp_trajectory_release(&other);
    return found ? DP_BRAKE_FLYABLE : outcome;
}

bool dp_depart(dp_task *task, dp_box map_bounds, const dp_trajectory *ahead, bool underway, dp_departure *departure,
               dp_reason *reason) {
    departure->prelude.count = 0;
    departure->warnings = position_warnings(task);
    const bool unsafe = departure->warnings != 0;
    dp_trajectory *stop = &departure->brake;
    const dp_brake_outcome outcome =
        unsafe ? brake_from_unsafe(task, map_bounds, stop) : brake_from_safe(task, ahead, stop);
    if (underway && outcome != DP_BRAKE_FLYABLE) {
        stop->count = 0;
        departure->can_stop = false;
        return true;
    }
    const bool too_fast = dp_limits_usage(&task->limits, 1, task->start.d[1]) > DP_FULL_USE ||
                          dp_limits_usage(&task->limits, 2, task->start.d[2]) > DP_FULL_USE;
    departure->warnings |= (unsigned)(too_fast || outcome == DP_BRAKE_OVER_LIMIT) << DP_WARNING_START_OVER_LIMIT;
    departure->can_stop = outcome != DP_BRAKE_COLLIDES;
    if (!departure->can_stop) {
        /* It may still get by without stopping, and the searches will look for that. */
        *reason = DP_REASON_UNAVOIDABLE_COLLISION;
        return !departure->warnings && !dp_must_leave_bounds(task);
    }
    if (!departure->warnings) {
        return true;
    }
    dp_trajectory way_out = {0};
    dp_trajectory_swap(&way_out, stop);
    const bool found = append_escape(task, &departure->escapes, &way_out) && hand_over(task, &way_out, departure);
    dp_trajectory_release(&way_out);
    *reason = DP_REASON_NO_TRAJECTORY;
    return found;
}
