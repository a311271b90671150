#include "motion/yaw.h"

#include <stdlib.h>
#include <string.h>

/* Yaw is a cubic between joints, so that its rate is continuous. That rate peaks at no more than this times its mean.
 */
static const double PEAK_RATE = 1.5;

/* A flight has no heading while its speed over the ground is below this many m/s, or this share of its climb. */
static const double LEAST_SPEED = 0.02, LEAST_SHARE = 0.1;

/* The angle that equals `angle` and is nearest to `near`. */
static double unwrap(double angle, double near) {
    return near + remainder(angle - near, 2 * DP_PI);
}

double dp_yaw_wait(const dp_yaw_rules *rules, double duration) {
    const double wait = fabs(unwrap(rules->goal, rules->start) - rules->start) / rules->max_rate - duration;
    return wait > 1e-9 ? wait : 0;
}

/* A long segment gets a joint near each end, or a turn would be spread over all of it. */
static bool append_split(dp_trajectory *to, dp_segment segment, double turn_time) {
    const dp_trajectory whole = {&segment, 1, 1};
    if (segment.duration <= 3 * turn_time) {
        return dp_trajectory_append_all(to, &whole);
    }
    return dp_trajectory_append_part(to, &whole, 0, turn_time) &&
           dp_trajectory_append_part(to, &whole, turn_time, segment.duration - turn_time) &&
           dp_trajectory_append_part(to, &whole, segment.duration - turn_time, segment.duration);
}

/* Finds the last joint at rest, as the count of segments before it, and makes a hover there. */
static bool find_rest(const dp_trajectory *flight, int order, double wait, size_t *joint, dp_segment *hover) {
    for (size_t i = flight->count + 1; i-- > 0;) {
        const dp_segment *segment = &flight->segments[i ? i - 1 : 0];
        const dp_motion motion = dp_segment_motion(segment, i ? segment->duration : 0);
        if (dp_length(motion.d[1]) < 1e-6 && (order == 2 || dp_length(motion.d[2]) < 1e-6)) {
            const dp_motion rest = dp_at_rest(motion.d[0]);
            *hover = dp_segment_from(&rest, (dp_vec){0}, wait);
            *joint = i;
            return true;
        }
    }
    return false;
}

static bool lay_out(const dp_yaw_rules *rules, int order, const dp_trajectory *flight, dp_trajectory *to) {
    const double wait = dp_yaw_wait(rules, dp_trajectory_duration(flight));
    const double turn_time = PEAK_RATE * DP_PI / 2 / rules->max_rate;
    size_t joint = 0;
    dp_segment hover = {0};
    bool done = wait == 0 || find_rest(flight, order, wait, &joint, &hover);
    for (size_t i = 0; i <= flight->count && done; i++) {
        done = (wait == 0 || i != joint || dp_trajectory_append(to, &hover) == DP_OK) &&
               (i == flight->count || append_split(to, flight->segments[i], turn_time));
    }
    return done;
}

static double heading_at(const dp_segment *segment, double time) {
    const double east = dp_polynomial_at(segment->position[0], 1, time);
    const double north = dp_polynomial_at(segment->position[1], 1, time);
    const double climb = fabs(dp_polynomial_at(segment->position[2], 1, time));
    return hypot(east, north) > dp_max(LEAST_SPEED, LEAST_SHARE * climb) ? atan2(north, east) : NAN;
}

/* Writes the yaw at each joint. It chases the heading at `rate`; where there is none, the next one ahead. */
static void follow_track(const dp_yaw_rules *rules, const dp_trajectory *flight, double rate, double *yaw) {
    double ahead = NAN;
    for (size_t i = flight->count; i-- > 0;) {
        const dp_segment *segment = &flight->segments[i];
        const double middle = heading_at(segment, segment->duration / 2);
        yaw[i + 1] = dp_or(heading_at(segment, segment->duration), dp_or(ahead, middle));
        ahead = dp_or(heading_at(segment, 0), dp_or(middle, yaw[i + 1]));
    }
    yaw[0] = dp_or(rules->start, dp_or(ahead, dp_or(rules->goal, 0)));
    for (size_t i = 0; i < flight->count; i++) {
        const double most = rate * flight->segments[i].duration;
        yaw[i + 1] = dp_clamp(unwrap(dp_or(yaw[i + 1], yaw[i]), yaw[i]), yaw[i] - most, yaw[i] + most);
    }
}

/* Bends the end of the yaw to the goal's. Returns true if there is only just time, and the rate must be constant. */
static bool meet_goal(const dp_yaw_rules *rules, const dp_trajectory *flight, double rate, double *yaw) {
    const double duration = dp_trajectory_duration(flight);
    double goal = unwrap(rules->goal, yaw[flight->count]);
    if (fabs(goal - rules->start) > rate * duration) {
        goal = unwrap(goal, rules->start);
    }
    const bool hurried = fabs(goal - rules->start) > rate * duration;
    yaw[flight->count] = goal;
    for (size_t i = flight->count; i-- > 0;) {
        const double span = flight->segments[i].duration;
        yaw[i] = hurried ? yaw[i + 1] - (goal - rules->start) * span / duration
                         : dp_clamp(yaw[i], yaw[i + 1] - rate * span, yaw[i + 1] + rate * span);
    }
    return hurried;
}

/* The gentler of the mean rates on both sides of a joint; 0 at the ends and where the turn reverses. */
static double rate_at(const dp_trajectory *flight, const double *yaw, size_t joint) {
    if (joint == 0 || joint == flight->count) {
        return 0;
    }
    const double before = (yaw[joint] - yaw[joint - 1]) / flight->segments[joint - 1].duration;
    const double after = (yaw[joint + 1] - yaw[joint]) / flight->segments[joint].duration;
    return dp_clamp(0, dp_min(before, after), dp_max(before, after));
}

bool dp_yaw_apply(const dp_yaw_rules *rules, int order, const dp_trajectory *flight, dp_trajectory *to) {
    double *yaw = lay_out(rules, order, flight, to) ? calloc(to->count + 1, sizeof *yaw) : NULL;
    if (!yaw) {
        return false;
    }
    const double rate = rules->max_rate / PEAK_RATE;
    follow_track(rules, to, rate, yaw);
    const bool hurried = !isnan(rules->goal) && meet_goal(rules, to, rate, yaw);
    for (size_t i = 0; i < to->count; i++) {
        const double span = to->segments[i].duration, mean = (yaw[i + 1] - yaw[i]) / span;
        const double first = hurried ? mean : rate_at(to, yaw, i), last = hurried ? mean : rate_at(to, yaw, i + 1);
        const double cubic[DP_COEFFICIENTS] = {yaw[i], first, (3 * mean - 2 * first - last) / span,
                                               (first + last - 2 * mean) / (span * span)};
        memcpy(to->segments[i].yaw, cubic, sizeof cubic);
    }
    free(yaw);
    return true;
}
