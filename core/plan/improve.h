/* All that follows the direct trajectory: the lattice search, leg by leg, with refinement beside it. */
#ifndef DP_IMPROVE_H
#define DP_IMPROVE_H

#include "plan/workspace.h"

/* Returns why it ended. Whether there is a trajectory by then is for the caller to see. */
dp_reason dp_improve(dp_workspace *workspace);

#endif
