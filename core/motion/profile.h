/* Motion along one direction, in phases of constant jerk, and the sum of several such motions. */
#ifndef DP_PROFILE_H
#define DP_PROFILE_H

#include "motion/trajectory.h"

typedef struct dp_phase {
    double duration, acceleration, jerk; /* the acceleration is that at the phase's start */
} dp_phase;

/* It stands still before `delay`, and after its phases. */
typedef struct dp_profile {
    dp_vec direction;
    double delay; /* s */
    double speed; /* m/s at its start */
    int count;
    dp_phase phases[7];
} dp_profile;

/* Bounds along the profile's direction. At order 2 the jerk is infinite. */
typedef struct dp_pace {
    double speed, acceleration, jerk;
} dp_pace;

/* Appends up to three phases: the quickest change of speed that ends without acceleration. */
void dp_profile_change_speed(dp_profile *profile, double change, double acceleration, dp_pace pace);

/* The quickest motion from rest to rest. `ramp` gets the time that it takes to speed up, and so to slow down. */
dp_profile dp_profile_between_stops(dp_vec direction, double length, dp_pace pace, double *ramp);

double dp_profile_duration(const dp_profile *profile);

/* Appends the sum of the profiles, from `origin`, between two times. False if memory is short. */
bool dp_profiles_append(dp_trajectory *to, dp_vec origin, const dp_profile *profiles, int count, double begin,
                        double end);

#endif
