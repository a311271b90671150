/* The paper's Tables 1 and 2: one search with each method. */
#include "paper.h"
#include "reports.h"
#include "statistics.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct method {
    const char *title;
    dp_space space;
    double delta; /* m, or NaN where the space has no width */
    dp_heuristic heuristic;
    double epsilon;
    dp_expansion expansion;
};

/* Each list ends with this planner's own heuristic, which the paper does not have. */
static const struct method methods_2d[] = {
    {"Full state space", DP_SPACE_FULL, NAN, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"Guide path, ε = 0.6", DP_SPACE_FULL, NAN, DP_HEURISTIC_GUIDE_PATH, 0.6, DP_EXPANSION_ASTAR},
    {"Guide path, ε = 0.7", DP_SPACE_FULL, NAN, DP_HEURISTIC_GUIDE_PATH, 0.7, DP_EXPANSION_ASTAR},
    {"Guide path, ε = 0.8", DP_SPACE_FULL, NAN, DP_HEURISTIC_GUIDE_PATH, 0.8, DP_EXPANSION_ASTAR},
    {"Guide path, ε = 0.9", DP_SPACE_FULL, NAN, DP_HEURISTIC_GUIDE_PATH, 0.9, DP_EXPANSION_ASTAR},
    {"Guide path, ε = 1.0", DP_SPACE_FULL, NAN, DP_HEURISTIC_GUIDE_PATH, 1.0, DP_EXPANSION_ASTAR},
    {"Tunnel, r = 1.0 m", DP_SPACE_TUNNEL, 1.0, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"Tunnel, r = 1.5 m", DP_SPACE_TUNNEL, 1.5, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"Tunnel, r = 2.5 m", DP_SPACE_TUNNEL, 2.5, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"Tunnel, r = 3.5 m", DP_SPACE_TUNNEL, 3.5, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space, δ = 1.0 m", DP_SPACE_DELTA, 1.0, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space, δ = 1.5 m", DP_SPACE_DELTA, 1.5, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space, δ = 2.5 m", DP_SPACE_DELTA, 2.5, DP_HEURISTIC_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space heuristic, δ = 1.0 m", DP_SPACE_DELTA, 1.0, DP_HEURISTIC_DELTA_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space heuristic, δ = 1.5 m", DP_SPACE_DELTA, 1.5, DP_HEURISTIC_DELTA_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space heuristic, δ = 2.5 m", DP_SPACE_DELTA, 2.5, DP_HEURISTIC_DELTA_DISTANCE, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space, `auto` heuristic, δ = 2.5 m", DP_SPACE_DELTA, 2.5, DP_HEURISTIC_AUTO, NAN, DP_EXPANSION_ASTAR},
};

/* The paper gives no r or δ for this table; these are the first of its anytime figure. */
static const struct method methods_3d[] = {
    {"Uniform (A*)", DP_SPACE_FULL, NAN, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_ASTAR},
    {"Multiresolution (A*)", DP_SPACE_MULTIRESOLUTION, NAN, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_ASTAR},
    {"Tunnel, r = 2 m (A*)", DP_SPACE_TUNNEL, 2, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space, δ = 1 m (A*)", DP_SPACE_DELTA, 1, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_ASTAR},
    {"δ-Space heuristic (A*)", DP_SPACE_DELTA, 1, DP_HEURISTIC_DELTA_PROFILE, NAN, DP_EXPANSION_ASTAR},
    {"Uniform (Level-A*)", DP_SPACE_FULL, NAN, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_LEVEL},
    {"Multiresolution (Level-A*)", DP_SPACE_MULTIRESOLUTION, NAN, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_LEVEL},
    {"Tunnel, r = 2 m (Level-A*)", DP_SPACE_TUNNEL, 2, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_LEVEL},
    {"δ-Space, δ = 1 m (Level-A*)", DP_SPACE_DELTA, 1, DP_HEURISTIC_LQMT, NAN, DP_EXPANSION_LEVEL},
    {"δ-Space heuristic (Level-A*)", DP_SPACE_DELTA, 1, DP_HEURISTIC_DELTA_PROFILE, NAN, DP_EXPANSION_LEVEL},
    {"δ-Space, `auto` heuristic (A*)", DP_SPACE_DELTA, 1, DP_HEURISTIC_AUTO, NAN, DP_EXPANSION_ASTAR},
};

dp_planner_options paper_options(const struct suite *suite, dp_space space, double delta, dp_heuristic heuristic) {
    dp_planner_options options = suite->request.planner;
    options.direct = options.refine = false;
    options.space = space;
    options.heuristic = heuristic;
    options.weight = 1;
    if (!isnan(delta)) {
        options.delta = options.delta_max = delta;
    }
    return options;
}

static double success(const struct series *series) {
    struct sample solved = {0};
    for (size_t task = 0; task < series->count; task++) {
        sample_add(&solved, isfinite(series->runs[task].end.cost) ? 1 : 0);
    }
    return sample_mean(&solved);
}

/* The paper averages over the tasks that every method solved. One weak method would leave none, so it has no say. */
static size_t find_common_tasks(const struct series *results, size_t count, size_t common[MAX_TASKS]) {
    size_t found = 0;
    for (size_t task = 0; task < results->count; task++) {
        bool is_common = true;
        for (size_t i = 0; i < count; i++) {
            is_common &= isfinite(results[i].runs[task].end.cost) || success(&results[i]) < 0.5;
        }
        if (is_common) {
            common[found++] = task;
        }
    }
    return found;
}

static void print_method(const char *title, const struct series *series, const size_t *common, size_t common_count) {
    struct sample ms = {0}, expansions = {0}, costs = {0};
    for (size_t i = 0; i < common_count; i++) {
        const struct moment *end = &series->runs[common[i]].end;
        sample_add(&ms, end->ms);
        sample_add(&expansions, end->expansions);
        sample_add(&costs, end->cost);
    }
    printf("| %s |", title);
    print_cell(100 * success(series), 0, "%");
    print_rounded_cell(sample_mean(&ms), " ms");
    print_cell(sample_mean(&expansions), 0, "");
    print_cell(sample_mean(&costs), 2, "");
    printf("\n");
}

static void compare(int table, const struct suite *suite, const struct method *methods, size_t count, double ms) {
    printf("\n### Table %d, on %s: %zu tasks, %g ms each\n", table, suite->name.text, suite->count, ms);
    struct series *results = allocate(count, sizeof *results);
    for (size_t i = 0; i < count; i++) {
        dp_planner_options options = paper_options(suite, methods[i].space, methods[i].delta, methods[i].heuristic);
        options.epsilon = methods[i].epsilon;
        options.expansion = methods[i].expansion;
        results[i] = run_series(suite, &options, (struct conditions){.budget_ms = ms});
    }
    size_t common[MAX_TASKS];
    const size_t common_count = find_common_tasks(results, count, common);
    print_header("Method | Success | Time | Expansions | Cost");
    for (size_t i = 0; i < count; i++) {
        print_method(methods[i].title, &results[i], common, common_count);
        series_release(&results[i]);
    }
    free(results);
    printf("\nMeans are over the %zu tasks solved by every method that has 50%% success or more. A method with no cost "
           "failed\nsome of those, so it needs more time and expansions than shown.\n",
           common_count);
}

void report_paper_2d(const struct suite *suite, const struct report_options *options) {
    compare(1, suite, methods_2d, COUNT_OF(methods_2d), options->budget_ms);
}

void report_paper_3d(const struct suite *suite, const struct report_options *options) {
    compare(2, suite, methods_3d, COUNT_OF(methods_3d), options->budget_ms);
}
