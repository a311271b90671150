/* The Motion Primitive Library's default: the straight line at top speed. */
#include "search/heuristic.h"

static float estimate(dp_estimator *estimator, const dp_move *state, double time) {
    (void)time;
    return (float)(estimator->lattice->task->rho * dp_time_to_goal(estimator->lattice, state->position));
}

const dp_estimator_kind dp_distance_estimator = {true, NULL, estimate};
