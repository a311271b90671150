/* Looks in the δ-Space for a way round the obstacles that refinement has not tried. */
#ifndef DP_ALTERNATIVES_H
#define DP_ALTERNATIVES_H

#include "refine/refiner.h"
#include "search/delta_space.h"

enum {
    DP_MAX_ALTERNATIVES = 12
};

typedef struct dp_alternatives {
    dp_vec points[DP_MAX_ALTERNATIVES]; /* those proposed so far */
    int count;
} dp_alternatives;

/* Adds a safe point that is out of sight of every draft, on as short a path as there is. False if there is none. */
bool dp_alternatives_propose(dp_alternatives *found, const dp_delta_space *space, const dp_refiner *refiner);

#endif
