/* Points the vehicle along its track, as far as its rate limit and the wanted end angles allow. */
#ifndef DP_YAW_H
#define DP_YAW_H

#include "motion/trajectory.h"

typedef struct dp_yaw_rules {
    double start, goal; /* rad, or NaN */
    double max_rate;    /* rad/s */
} dp_yaw_rules;

/* How long a flight of this duration must hover besides, to turn from the start's yaw to the goal's. */
double dp_yaw_wait(const dp_yaw_rules *rules, double duration);

/* Appends `flight` with its yaw set, and with the hover where it last rests. False if it must hover but never rests,
 * or if memory is short. */
bool dp_yaw_apply(const dp_yaw_rules *rules, int order, const dp_trajectory *flight, dp_trajectory *to);

#endif
