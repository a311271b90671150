/* What the paper's experiments share. */
#ifndef BENCH_PAPER_H
#define BENCH_PAPER_H

#include "run.h"

/* One search of one space, with no help from a direct trajectory or from refinement. */
dp_planner_options paper_options(const struct suite *suite, dp_space space, double delta, dp_heuristic heuristic);

#endif
