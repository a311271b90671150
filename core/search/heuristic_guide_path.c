/* Hierarchical guidance (Liu, Mohta, Atanasov and Kumar, RA-L 2018): a state is drawn to where a flight of the first
 * order along the grid path is at the same time. */
#include "search/heuristic.h"

/* The guide flies at this share of the top speed. It turns on the spot, so a real flight could not follow it at all. */
static const double GUIDE_SPEED = 1.0 / 3;

static float estimate(dp_estimator *estimator, const dp_move *state, double time) {
    const dp_task *task = estimator->lattice->task;
    const dp_polyline *route = estimator->route;
    double clock = 0, chase = dp_time_to_goal(estimator->lattice, state->position);
    for (size_t i = 0; i + 1 < route->count; i++) {
        const dp_vec leg = dp_sub(route->points[i + 1], route->points[i]);
        const double duration = dp_limits_usage(&task->limits, 1, leg) / GUIDE_SPEED;
        if (time >= clock && time < clock + duration) {
            const dp_vec guide = dp_along(route->points[i], (time - clock) / duration, leg);
            chase = dp_limits_usage(&task->limits, 1, dp_sub(guide, state->position));
        }
        clock += duration;
    }
    return (float)(estimator->epsilon * task->rho * (chase + dp_max(clock - time, 0)));
}

const dp_estimator_kind dp_guide_path_estimator = {false, NULL, estimate};
