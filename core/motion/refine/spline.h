/* A trajectory as refinement sees it: full states at knots, a duration between each two, and the join that these
 * imply. Any values give a continuous trajectory, and a start, a stop or a goal is just a value that is held fixed. */
#ifndef DP_SPLINE_H
#define DP_SPLINE_H

#include "base/memory.h"
#include "motion/task.h"
#include "motion/trajectory.h"

typedef struct dp_knot {
    dp_motion motion;
    double log_duration; /* of the piece that follows; the logarithm keeps it positive */
    bool held[3][3];     /* by derivative and axis */
    int target;          /* the one that the knot meets, or -1 */
    dp_box box;          /* where the position must be, if it meets a target */
} dp_knot;

typedef struct dp_spline {
    dp_buffer storage;
    dp_knot *knots;
    size_t count;
} dp_spline;

/* Lays knots about `interval` seconds apart along a trajectory that meets the task's targets. The spline follows it
 * closely, but not exactly. False if memory is short. */
bool dp_spline_fit(dp_spline *spline, dp_budget *budget, const dp_task *task, const dp_trajectory *trajectory,
                   double interval);

/* Adds a knot in the middle of every piece that changes the velocity. The trajectory stays as it is. False if memory is
 * short. */
bool dp_spline_halve(dp_spline *spline, dp_budget *budget, const dp_task *task);

dp_segment dp_spline_piece(const dp_spline *spline, int order, size_t index);

bool dp_spline_to_trajectory(const dp_spline *spline, int order, dp_trajectory *trajectory);

/* A target must be in sight of where it is met. Where it is not, this shrinks the knot's box towards it. */
void dp_spline_keep_targets_in_sight(dp_spline *spline, const dp_task *task);

/* Whether a point can be seen from the nearest place on the spline's chords, and so is on the same route. */
bool dp_spline_sees(const dp_spline *spline, const dp_zone *zone, dp_vec point);

#endif
