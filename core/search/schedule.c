#include "search/schedule.h"

#include <stdlib.h>

static double env(const char *name, double fallback) { const char *v = getenv(name); return v ? atof(v) : fallback; }

/* Of the flight's length: the first δ, and the one beyond which nothing is pruned. */
static const double FIRST_DELTA = 0.04, LAST_DELTA = 0.5;

dp_delta_extent dp_schedule_extent(const dp_planner_options *options, dp_vec start, dp_vec goal, double length) {
    const double reach = dp_max(LAST_DELTA * length, 4 * dp_or(options->delta, 0));
    /* A δ that the user chose is only worth its name on cells that are smaller. */
    return (dp_delta_extent){start, goal, length, isfinite(options->delta_max) ? options->delta_max : reach,
                             options->delta / 2};
}

dp_schedule dp_schedule_first(const dp_planner_options *options, double length, double grid_edge) {
    const bool descends = isnan(options->weight) && options->heuristic == DP_HEURISTIC_AUTO &&
                          options->expansion == DP_EXPANSION_ASTAR;
    const double delta = dp_or(options->delta, dp_max(env("D0", FIRST_DELTA) * length, grid_edge));
    return (dp_schedule){options, descends, 1, dp_min(delta, options->delta_max),
                         descends ? env("W0", 1.5) : dp_or(options->weight, 1), descends ? (uint64_t)env("A0", 300) : UINT64_MAX / 2};
}

bool dp_schedule_advance(dp_schedule *schedule, bool converged, bool region_is_final) {
    const dp_planner_options *options = schedule->options;
    if (converged && region_is_final && (!schedule->descends || schedule->weight == 1)) {
        return false;
    }
    schedule->iteration++;
    schedule->delta = dp_min(schedule->delta + dp_or(options->delta_step, env("DG", 0.5) * schedule->delta), options->delta_max);
    if (schedule->descends) {
        if (converged || schedule->allowance > env("AW", 20000)) {
            const double excess = (schedule->weight - 1) * env("WG", 0.5);
            schedule->weight = excess < env("WL", 0.02) ? 1 : 1 + excess;
        }
        schedule->allowance = converged ? schedule->allowance : (uint64_t)dp_min((double)schedule->allowance * env("AG", 2), 1e15);
    }
    return true;
}
