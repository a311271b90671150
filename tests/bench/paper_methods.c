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

static bool is_solved_by_all(const struct series *results, size_t count, size_t task) {
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(results[i].runs[task].end.cost)) {
            return false;
        }
    }
    return true;
}

/* Returns the count of tasks that the means cover. */
static size_t print_method(const char *title, const struct series *own, const struct series *results, size_t count) {
    struct sample solved = {0}, ms = {0}, expansions = {0}, costs = {0};
    for (size_t task = 0; task < own->count; task++) {
        const struct moment *end = &own->runs[task].end;
        sample_add(&solved, isfinite(end->cost) ? 100 : 0);
        if (is_solved_by_all(results, count, task)) {
            sample_add(&ms, end->ms);
            sample_add(&expansions, end->expansions);
            sample_add(&costs, end->cost);
        }
    }
    printf("| %s |", title);
    print_cell(sample_mean(&solved), 0, "%");
    print_rounded_cell(sample_mean(&ms), " ms");
    print_cell(sample_mean(&expansions), 0, "");
    print_cell(sample_mean(&costs), 2, "");
    printf("\n");
    return costs.count;
}

static void compare(const struct suite *suite, const struct method *methods, size_t count, double ms,
                    uint64_t max_expansions) {
    struct series *results = allocate(count, sizeof *results);
    for (size_t i = 0; i < count; i++) {
        dp_planner_options options = paper_options(suite, methods[i].space, methods[i].delta, methods[i].heuristic);
        options.epsilon = methods[i].epsilon;
        options.expansion = methods[i].expansion;
        options.max_expansions = max_expansions;
        results[i] = run_series(suite, &options, (struct conditions){.budget_ms = ms});
    }
    print_header("Method | Success | Time | Expansions | Cost");
    size_t common = 0;
    for (size_t i = 0; i < count; i++) {
        common = print_method(methods[i].title, &results[i], results, count);
    }
    printf("\nTime, expansions and cost are means over the %zu tasks that every method solved.\n", common);
    for (size_t i = 0; i < count; i++) {
        series_release(&results[i]);
    }
    free(results);
}

void report_paper_2d(const struct suite *suite, const struct report_options *options) {
    printf("\n### Table 1, on %s: %zu tasks, %g ms each\n", suite->name.text, suite->count, options->budget_ms);
    compare(suite, methods_2d, COUNT_OF(methods_2d), options->budget_ms, 0);
}

void report_paper_3d(const struct suite *suite, const struct report_options *options) {
    /* The paper stops this experiment by a count, not a clock: a million expansions, at the default budget. */
    const double expansions = ceil(1000 * options->budget_ms);
    printf("\n### Table 2, on %s: %zu tasks, %.0f expansions each\n", suite->name.text, suite->count, expansions);
    compare(suite, methods_3d, COUNT_OF(methods_3d), INFINITY, (uint64_t)expansions);
}
