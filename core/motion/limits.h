/* What the vehicle can do. Each limit is a convex set, so a curve keeps it if its control points do. */
#ifndef DP_LIMITS_H
#define DP_LIMITS_H

#include "motion/polynomial.h"

#include <deltaplan/request.h>

/* A limit is kept if no more than this share of it is used. The excess absorbs rounding. */
#define DP_FULL_USE (1 + 1e-7)

/* The arrays are indexed by derivative: 1 is velocity, 2 acceleration and 3 jerk. */
typedef struct dp_limits {
    bool per_axis;
    int order; /* the highest derivative that is limited */
    double level[4], up[4], down[4];
} dp_limits;

/* In the grid's frame. On a turned map, per-axis limits shrink until they fit within those of the world's axes. */
dp_limits dp_limits_for(const dp_request *request, const dp_map *map);

/* The share of its limit that a velocity, acceleration or jerk takes; 1 is all of it. */
double dp_limits_usage(const dp_limits *limits, int derivative, dp_vec vector);

/* Whether the limits hold at every instant. */
bool dp_segment_keeps_limits(const dp_limits *limits, const dp_segment *segment);
bool dp_trajectory_keeps_limits(const dp_limits *limits, const dp_trajectory *trajectory);

#endif
