/* The direct trajectory: brake, follow a clear route round its corners, and run up to a moving goal. It takes no time,
 * passes doors that the lattice misses, and bounds the search from above. */
#ifndef DP_DIRECT_H
#define DP_DIRECT_H

#include "plan/workspace.h"

/* Routes every leg, and unless the options say otherwise, flies and offers them. */
dp_route_outcome dp_direct_plan(dp_workspace *workspace);

/* Leaves a route for one leg in the workspace's `route`. */
dp_route_outcome dp_direct_route(dp_workspace *workspace, int leg);

/* Gives refinement a flight whose leg passes through `point`. */
void dp_direct_seed_through(dp_workspace *workspace, int leg, dp_vec point);

#endif
