/* Puts whole flights together from those of single legs. */
#ifndef DP_LEGS_H
#define DP_LEGS_H

#include "plan/workspace.h"

/* Keeps the flight as the leg's best if it is. Once every leg has one, it offers them together, and gives them to
 * refinement. Returns the flight's cost, or infinity if it is refused. */
double dp_legs_offer(dp_workspace *workspace, int leg, const dp_trajectory *flight, dp_source source);

/* Gives refinement the best legs, with this flight in place of one. The flight is left as it was. */
void dp_legs_seed(dp_workspace *workspace, int leg, dp_trajectory *flight);

#endif
