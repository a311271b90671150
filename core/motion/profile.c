#include "motion/profile.h"

/* s. Phase ends that are nearer than this count as one. */
static const double SAME_TIME = 1e-11;

static void add_phase(dp_profile *profile, double duration, double acceleration, double jerk) {
    if (duration > 0) {
        profile->phases[profile->count++] = (dp_phase){duration, acceleration, jerk};
    }
}

void dp_profile_change_speed(dp_profile *profile, double change, double acceleration, dp_pace pace) {
    if (isinf(pace.jerk)) {
        add_phase(profile, fabs(change) / pace.acceleration, copysign(pace.acceleration, change), 0);
        return;
    }
    const double coasting_change = acceleration * fabs(acceleration) / (2 * pace.jerk);
    const double sign = change >= coasting_change ? 1 : -1, first = sign * acceleration;
    const double peak = dp_min(sqrt(dp_max(pace.jerk * sign * change + first * first / 2, 0)), pace.acceleration);
    const double rise = fabs(peak - first) / pace.jerk, fall = peak / pace.jerk;
    const double left = sign * change - (first + peak) / 2 * rise - peak / 2 * fall;
    add_phase(profile, rise, acceleration, sign * copysign(pace.jerk, peak - first));
    add_phase(profile, peak == pace.acceleration ? left / peak : 0, sign * peak, 0);
    add_phase(profile, fall, sign * peak, -sign * pace.jerk);
}

dp_profile dp_profile_between_stops(dp_vec direction, double length, dp_pace pace, double *ramp) {
    /* Both ramps together cover the top speed times one ramp's duration. */
    const double rise = pace.acceleration / pace.jerk;
    double top = pace.acceleration / 2 * (sqrt(rise * rise + 4 * length / pace.acceleration) - rise);
    if (top < pace.acceleration * rise) {
        top = cbrt(length * length * pace.jerk / 4);
    }
    top = dp_min(top, pace.speed);
    dp_profile profile = {.direction = direction};
    dp_profile_change_speed(&profile, top, 0, pace);
    *ramp = dp_profile_duration(&profile);
    add_phase(&profile, length / top - *ramp, 0, 0);
    dp_profile_change_speed(&profile, -top, 0, pace);
    return profile;
}

double dp_profile_duration(const dp_profile *profile) {
    double duration = 0;
    for (int i = 0; i < profile->count; i++) {
        duration += profile->phases[i].duration;
    }
    return duration;
}

/* Adds the profile's share of the motion that begins at `time`, and returns when its phase ends. */
static double add_share(const dp_profile *profile, double time, dp_motion *motion, dp_vec *jerk) {
    double opens = profile->delay, distance = 0, speed = profile->speed;
    if (time + SAME_TIME < opens) {
        return opens;
    }
    for (const dp_phase *phase = profile->phases; phase < profile->phases + profile->count; phase++) {
        const bool current = time + SAME_TIME < opens + phase->duration;
        const double t = current ? time - opens : phase->duration;
        distance += t * (speed + t * (phase->acceleration / 2 + t * phase->jerk / 6));
        speed += t * (phase->acceleration + t * phase->jerk / 2);
        opens += phase->duration;
        if (current) {
            const double values[3] = {distance, speed, phase->acceleration + t * phase->jerk};
            for (int derivative = 0; derivative < 3; derivative++) {
                motion->d[derivative] = dp_along(motion->d[derivative], values[derivative], profile->direction);
            }
            *jerk = dp_along(*jerk, phase->jerk, profile->direction);
            return opens;
        }
    }
    motion->d[0] = dp_along(motion->d[0], distance, profile->direction);
    return INFINITY;
}

bool dp_profiles_append(dp_trajectory *to, dp_vec origin, const dp_profile *profiles, int count, double begin,
                        double end) {
    double time = begin;
    while (time + SAME_TIME < end) {
        dp_motion motion = dp_at_rest(origin);
        dp_vec jerk = {0};
        double until = end;
        for (int i = 0; i < count; i++) {
            until = dp_min(until, add_share(&profiles[i], time, &motion, &jerk));
        }
        const dp_segment segment = dp_segment_from(&motion, jerk, until - time);
        if (dp_trajectory_append(to, &segment) != DP_OK) {
            return false;
        }
        time = until;
    }
    return true;
}
