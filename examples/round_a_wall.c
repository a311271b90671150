/* Plans a flight round a wall for at most 200 ms, and prints where the vehicle is each second.
 * Build it with: cc round_a_wall.c $(pkg-config --cflags --libs deltaplan) */
#include <deltaplan/planner.h>

#include <stdio.h>
#include <time.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool is_past_deadline(void *deadline) {
    return now() > *(const double *)deadline;
}

static void print_improvement(void *deadline, const dp_progress *progress) {
    (void)deadline;
    printf("%s trajectory, cost %.1f\n", dp_source_code(progress->source), progress->cost);
}

static void print_flight(const dp_trajectory *trajectory) {
    const double duration = dp_trajectory_duration(trajectory);
    for (int second = 0; second < duration + 1; second++) {
        const dp_state state = dp_trajectory_sample(trajectory, second).state;
        printf("%2d s: %.2f %.2f %.2f\n", second, state.position[0], state.position[1], state.position[2]);
    }
}

static bool fly(dp_workspace *workspace, const dp_map *map) {
    dp_request request = dp_request_defaults();
    request.start = (dp_state){.position = {2, 2, 1}};
    request.goal.state = (dp_state){.position = {18, 2, 2}};
    dp_vehicle_preset("px4", &request.vehicle);

    double deadline = now() + 0.2;
    const dp_hooks hooks = {.context = &deadline, .should_stop = is_past_deadline, .on_improvement = print_improvement};
    dp_result result;
    dp_error error;
    if (dp_plan(workspace, map, &request, &hooks, &result, &error) != DP_OK) {
        fprintf(stderr, "%s\n", error.detail);
        return false;
    }
    printf("ended: %s\n", dp_reason_code(result.reason));
    if (result.progress.trajectory) {
        print_flight(result.progress.trajectory);
    }
    return result.progress.trajectory != NULL;
}

int main(void) {
    const dp_map_layout hall = {.dimensions = 3, .size = {80, 40, 16}, .resolution = 0.25}; /* 20 × 10 × 4 m */
    dp_map *map;
    dp_error error;
    if (dp_map_create(&hall, DP_CELL_FREE, &map, &error) != DP_OK) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }
    dp_map_fill(map, (int[]){38, 0, 0}, (int[]){42, 28, 16}, DP_CELL_OCCUPIED);
    dp_map_seal(map);

    dp_workspace *workspace = dp_workspace_create((size_t)256 << 20);
    const bool has_flown = workspace && fly(workspace, map);
    dp_workspace_destroy(workspace);
    dp_map_destroy(map);
    return has_flown ? 0 : 1;
}
