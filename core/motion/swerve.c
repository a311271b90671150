#include "motion/swerve.h"

#include "base/stop.h"
#include "motion/brake.h"
#include "motion/join.h"
#include "motion/validator.h"

enum { DELAYS_TRIED = 24, FAN_SIZES = 7 };

bool dp_brake_later(const dp_task *task, const dp_trajectory *ahead, dp_trajectory *stop) {
    const dp_motion first = ahead->count ? dp_trajectory_motion(ahead, 0) : (dp_motion){0};
    if (ahead->count == 0 || !dp_motions_match(task, &first, &task->start)) {
        return false;
    }
    dp_trajectory brake = {0};
    bool found = false;
    for (int i = 1; i <= DELAYS_TRIED && !found && !dp_should_stop(task->hooks); i++) {
        const double delay = dp_ramp_time(task) * i * i / 64;
        dp_motion then = dp_trajectory_motion(ahead, delay);
        then.d[2] = task->order == 3 ? then.d[2] : (dp_vec){0};
        stop->count = 0;
        if (!dp_trajectory_append_part(stop, ahead, 0, delay) || !dp_trajectory_keeps_limits(&task->limits, stop) ||
            !dp_trajectory_is_clear(&task->zone, stop)) {
            break;
        }
        found = dp_brake(task, &then, &brake) == DP_BRAKE_FLYABLE && dp_trajectory_append_all(stop, &brake);
    }
    dp_trajectory_release(&brake);
    return found;
}

bool dp_swerve(const dp_task *task, dp_trajectory *stop) {
    const dp_motion *start = &task->start;
    const double time = dp_limits_usage(&task->limits, 2, start->d[1]) + (task->order - 2) * task->limits.level[2] / task->limits.level[3];
    const dp_vec ahead = dp_scale(start->d[1], time / 2);
    stop->count = 0;
    for (int size = 1; size <= FAN_SIZES && !dp_should_stop(task->hooks); size++) {
        for (int i = 0; i < 3 * dp_neighbour_count(task->dimensions); i++) {
            const dp_vec middle = dp_along(start->d[0], 0.8 + 0.6 * (i % 3), ahead);
            const dp_motion rest = dp_at_rest(dp_along(middle, dp_length(ahead) * size * size / 24, dp_neighbour(i / 3)));
            dp_segment join;
            if (dp_zone_admits(&task->zone, dp_box_at(rest.d[0])) &&
                isfinite(dp_join_cheaply(task, start, &rest, INFINITY, &join))) {
                return dp_trajectory_append(stop, &join) == DP_OK;
            }
        }
    }
    return false;
}
