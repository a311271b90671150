/* Whether the work follows the flight or the map. */
#include "reports.h"
#include "run.h"
#include "statistics.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

enum {
    TILES_EAST = 5,
    TILES_NORTH = 2,
    TILES_WEST_OF_ORIGINAL = 2,
};

static double million_cells(const dp_map *map) {
    const int *size = dp_map_get_layout(map)->size;
    return 1e-6 * size[0] * size[1] * size[2];
}

/* Ten copies of a map side by side, one of them where the map itself lies. */
static dp_map *tile_map(const dp_map *map) {
    const int *size = dp_map_get_layout(map)->size;
    dp_map_layout layout = *dp_map_get_layout(map);
    dp_map_to_world(map, (double[]){-TILES_WEST_OF_ORIGINAL * size[0] * layout.resolution, 0, 0}, layout.origin);
    layout.size[0] *= TILES_EAST;
    layout.size[1] *= TILES_NORTH;
    dp_map *tiled;
    dp_error error;
    if (dp_map_create(&layout, DP_CELL_FREE, &tiled, &error) != DP_OK) {
        fail("%s", error.detail);
    }
    for (int z = 0; z < layout.size[2]; z++) {
        for (int y = 0; y < layout.size[1]; y++) {
            for (int x = 0; x < layout.size[0]; x++) {
                const dp_cell cell = dp_map_get_cell(map, x % size[0], y % size[1], z);
                if (cell != DP_CELL_FREE) {
                    dp_map_fill(tiled, (int[]){x, y, z}, (int[]){x + 1, y + 1, z + 1}, cell);
                }
            }
        }
    }
    dp_map_seal(tiled);
    return tiled;
}

/* Prints one map's row. Its times are compared with those in `base`, to the dearer of each pair of final costs. */
static void print_map_row(const char *title, const dp_map *map, const struct series *own, const struct series *base) {
    struct sample first = {0}, end = {0}, first_ratios = {0}, cost_ratios = {0}, end_ratios = {0};
    for (size_t i = 0; i < own->count; i++) {
        const struct run *run = &own->runs[i], *other = &base->runs[i];
        const double cost = COST_SLACK * fmax(run->end.cost, other->end.cost);
        sample_add(&first, run_time_to_first(run));
        sample_add(&end, run->end.ms);
        sample_add(&first_ratios, run_time_to_first(run) / run_time_to_first(other));
        sample_add(&cost_ratios, run_time_to_cost(run, cost) / run_time_to_cost(other, cost));
        sample_add(&end_ratios, run->end.ms / other->end.ms);
    }
    printf("| %s |", title);
    print_rounded_cell(million_cells(map), " M");
    print_rounded_cell(run_time_to_first(&own->cold), " ms");
    print_rounded_cell(sample_quantile(&first, 0.5), " ms");
    print_rounded_cell(sample_quantile(&end, 0.5), " ms");
    print_rounded_cell(sample_geometric_mean(&first_ratios), "×");
    print_rounded_cell(sample_geometric_mean(&cost_ratios), "×");
    print_rounded_cell(sample_geometric_mean(&end_ratios), "×");
    printf("\n");
}

void report_scaling(const struct suite *suite, const struct report_options *options) {
    printf("\n### %s in a larger map: %zu tasks, %g ms each\n", suite->name.text, suite->count, options->budget_ms);
    struct suite large = *suite;
    large.map = tile_map(suite->map);
    const struct conditions conditions = {.budget_ms = options->budget_ms};
    struct series before = run_series(suite, &suite->request.planner, conditions);
    struct series after = run_series(&large, &suite->request.planner, conditions);
    print_header("Map | Cells | First, cold | First, median | End, median | Time to the first | To the same cost | "
                 "To the end");
    print_map_row("As it is", suite->map, &before, &before);
    print_map_row("Ten copies", large.map, &after, &before);
    series_release(&before);
    series_release(&after);
    dp_map_destroy(large.map);
}

/* The given point or, if that is NaN, the one that lies a share of the way along the map's diagonal. */
static void choose_point(const dp_map *map, const double given[3], double share, double point[3]) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    double grid[3];
    for (int axis = 0; axis < 3; axis++) {
        grid[axis] = (floor(share * layout->size[axis]) + 0.5) * layout->resolution;
    }
    dp_map_to_world(map, grid, point);
    if (!isnan(given[0])) {
        memcpy(point, given, 3 * sizeof *point);
    }
}

static dp_request crossing_request(const dp_map *map, const struct report_options *options) {
    dp_request request = dp_request_defaults();
    choose_point(map, options->start, 0.05, request.start.position);
    choose_point(map, options->goal, 0.95, request.goal.state.position);
    dp_error error;
    for (int end = 0; end < 2 && dp_request_validate(&request, map, &error) != DP_OK && error.has_nearest_free; end++) {
        const bool is_start = error.status == DP_START_BLOCKED || error.status == DP_START_UNKNOWN;
        memcpy(is_start ? request.start.position : request.goal.state.position, error.nearest_free,
               sizeof error.nearest_free);
    }
    return request;
}

void report_crossing(const char *map_path, const struct report_options *options) {
    const double began_ms = clock_ms();
    dp_map *map = suite_read_map(map_path, NULL);
    const double reading_ms = clock_ms() - began_ms;
    const dp_request request = crossing_request(map, options);
    const double *start = request.start.position, *goal = request.goal.state.position;
    const char *slash = strrchr(map_path, '/');
    printf("\n### Across %s: %.1f million cells, read in %.0f ms\n", slash ? slash + 1 : map_path, million_cells(map),
           reading_ms);
    printf("The default vehicle flies from (%g, %g, %g) to (%g, %g, %g), with a budget of %g ms.\n", start[0], start[1],
           start[2], goal[0], goal[1], goal[2], options->budget_ms);
    print_header("Request | First | Its cost | End | Cost | Flight time | Peak memory");
    dp_workspace *workspace = run_workspace();
    for (int warm = 0; warm < 2; warm++) {
        struct run run = run_flight(workspace, map, &request, (struct conditions){.budget_ms = options->budget_ms});
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        printf("| %s |", warm ? "Warm" : "Cold");
        print_rounded_cell(run_time_to_first(&run), " ms");
        print_cell(run_cost_at(&run, run_time_to_first(&run)), 1, "");
        print_rounded_cell(run.end.ms, " ms");
        print_cell(run.end.cost, 1, "");
        print_cell(run.end.duration, 1, " s");
        print_cell((double)usage.ru_maxrss / 1024, 0, " MiB");
        printf("\n");
        run_release(&run);
    }
    dp_workspace_destroy(workspace);
    dp_map_destroy(map);
}
