#include "flights.h"

#include <string.h>

enum {
    SAMPLES_PER_CELL = 8,
    LEAST_SAMPLES = 24
};
static const double SLACK = 1e-5;

typedef struct witness {
    const dp_map *map;
    const dp_request *request;
    const dp_hooks *hooks;
    flown outcome;
    bool keeps_limits, keeps_place; /* after a start with a warning: once these hold, they must go on holding */
    size_t vias_met;
} witness;

void set_vector(double to[3], dp_vec from) {
    memcpy(to, from.v, sizeof from.v);
}

dp_request request_between(dp_vec start, dp_vec goal, int order) {
    dp_request request = dp_request_defaults();
    set_vector(request.start.position, start);
    set_vector(request.goal.state.position, goal);
    request.vehicle.max_speed = 2;
    request.planner.order = order;
    request.planner.max_expansions = 1500;
    return request;
}

static double value_at(const double coefficients[DP_COEFFICIENTS], int derivative, double time) {
    double sum = 0, power = 1;
    for (int i = derivative; i < DP_COEFFICIENTS; i++) {
        double factor = coefficients[i];
        for (int k = 0; k < derivative; k++) {
            factor *= i - k;
        }
        sum += factor * power;
        power *= time;
    }
    return sum;
}

static dp_vec vector_at(const dp_segment *segment, int derivative, double time) {
    return AT(value_at(segment->position[0], derivative, time), value_at(segment->position[1], derivative, time),
              value_at(segment->position[2], derivative, time));
}

static double usage(const dp_vehicle *vehicle, int derivative, dp_vec vector) {
    const double limit = derivative == 1   ? vehicle->max_speed
                         : derivative == 2 ? vehicle->max_acceleration
                                           : vehicle->max_jerk;
    if (vehicle->limits == DP_LIMITS_PER_AXIS || derivative == 3) {
        return (vehicle->limits == DP_LIMITS_PER_AXIS ? dp_largest(vector) : dp_length(vector)) / limit;
    }
    const double vertical = derivative == 2   ? vehicle->max_vertical_acceleration
                            : vector.v[2] > 0 ? vehicle->max_climb
                                              : vehicle->max_descent;
    return dp_max(dp_ground_length(vector) / limit, fabs(vector.v[2]) / dp_or(vertical, limit));
}

static void assert_in_map_and_out_of_cells(const dp_map *map, dp_vec position) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    dp_vec local;
    dp_map_to_grid(map, position.v, local.v);
    for (int axis = 0; axis < 3; axis++) {
        assert_true(local.v[axis] >= -SLACK && local.v[axis] <= layout->size[axis] * layout->resolution + SLACK);
    }
    assert_true(site_clearance(map, position, 1e-3) > 0);
}

static void judge_instant(witness *seen, const dp_segment *segment, double time, double clock) {
    const dp_request *request = seen->request;
    const dp_vec position = vector_at(segment, 0, time);
    assert_in_map_and_out_of_cells(seen->map, position);
    const double radius = request->vehicle.radius;
    const bool placed = site_clearance(seen->map, position, radius) >= radius - SLACK &&
                        position.v[2] >= request->z_min - SLACK && position.v[2] <= request->z_max + SLACK;
    bool limited = true;
    for (int derivative = 1; derivative <= request->planner.order; derivative++) {
        limited = limited && usage(&request->vehicle, derivative, vector_at(segment, derivative, time)) <= 1 + SLACK;
    }
    const bool in_grace = clock < 6;
    if (!(placed || (!seen->keeps_place && in_grace)) || !(limited || (!seen->keeps_limits && in_grace))) {
        fail_msg("at %.3f s the flight is %s", clock, placed ? "over a limit" : "in an unsafe place");
    }
    assert_true(fabs(value_at(segment->yaw, 1, time)) <= request->vehicle.max_yaw_rate + SLACK);
    while (seen->vias_met < request->via_count) {
        const dp_via *via = &request->via[seen->vias_met];
        if (dp_largest(dp_sub(position, dp_vec_of(via->position))) > via->tolerance + SLACK ||
            (via->stop && dp_length(vector_at(segment, 1, time)) > SLACK)) {
            break;
        }
        seen->vias_met++;
    }
}

/* Returns the segment's effort, by Simpson's rule. */
static double judge_segment(witness *seen, const dp_segment *segment, double clock) {
    assert_true(segment->duration > 0);
    const double farthest = 2 * seen->request->vehicle.max_speed * segment->duration;
    const int samples =
        2 * (LEAST_SAMPLES + (int)(farthest / dp_map_get_layout(seen->map)->resolution * SAMPLES_PER_CELL / 2));
    double effort = 0;
    for (int i = 0; i <= samples; i++) {
        const double time = segment->duration * i / samples;
        const dp_vec command = vector_at(segment, seen->request->planner.order, time);
        judge_instant(seen, segment, time, clock + time);
        effort += (i == 0 || i == samples ? 1 : 2 + 2 * (i % 2)) * dp_dot(command, command);
    }
    return effort * segment->duration / samples / 3;
}

static void judge_ends(const dp_request *request, const dp_vec here[3], double yaw) {
    const dp_goal *goal = &request->goal;
    assert_true(dp_largest(dp_sub(here[0], dp_vec_of(goal->state.position))) <= goal->tolerance + SLACK);
    assert_true(goal->any_velocity || dp_distance(here[1], dp_vec_of(goal->state.velocity)) < SLACK);
    assert_true(goal->any_velocity || request->planner.order == 2 ||
                dp_distance(here[2], dp_vec_of(goal->state.acceleration)) < SLACK);
    assert_near(remainder(yaw - dp_or(goal->yaw, yaw), 2 * DP_PI), 0, SLACK);
}

static void judge(witness *seen, const dp_progress *progress) {
    const dp_request *request = seen->request;
    const dp_trajectory *trajectory = progress->trajectory;
    seen->keeps_limits = !(progress->warnings & 1U << DP_WARNING_START_OVER_LIMIT);
    seen->keeps_place = (progress->warnings & ~(1U << DP_WARNING_START_OVER_LIMIT)) == 0;
    seen->vias_met = 0;
    dp_vec here[3] = {dp_vec_of(request->start.position), dp_vec_of(request->start.velocity),
                      dp_vec_of(request->start.acceleration)};
    double clock = 0, effort = 0, yaw = dp_or(request->start_yaw, trajectory->segments[0].yaw[0]);
    for (const dp_segment *segment = trajectory->segments; segment < trajectory->segments + trajectory->count;
         segment++) {
        for (int derivative = 0; derivative < request->planner.order && derivative < 3; derivative++) {
            assert_near(dp_distance(here[derivative], vector_at(segment, derivative, 0)), 0, SLACK);
            here[derivative] = vector_at(segment, derivative, segment->duration);
        }
        assert_near(segment->yaw[0], yaw, SLACK);
        yaw = value_at(segment->yaw, 0, segment->duration);
        effort += judge_segment(seen, segment, clock);
        clock += segment->duration;
    }
    judge_ends(request, here, yaw);
    assert_int_equal(seen->vias_met, request->via_count);
    assert_near(progress->cost, effort + request->planner.rho * clock, 1e-4 * progress->cost);
    seen->outcome.duration = clock;
}

static void on_improvement(void *context, const dp_progress *progress) {
    witness *seen = context;
    judge(seen, progress);
    assert_true(progress->cost < seen->outcome.last.cost);
    seen->outcome.first_cost = seen->outcome.improvements++ ? seen->outcome.first_cost : progress->cost;
    seen->outcome.by_source[progress->source]++;
    seen->outcome.last = *progress;
    assert_int_equal(dp_trajectory_copy(&seen->outcome.best, progress->trajectory), DP_OK);
}

static void on_iteration(void *context, const dp_progress *progress) {
    (void)progress;
    ((witness *)context)->outcome.iterations++;
}

static bool should_stop(void *context) {
    const dp_hooks *hooks = ((const witness *)context)->hooks;
    return hooks->should_stop && hooks->should_stop(hooks->context);
}

static bool lend_core(void *context, void (*task)(void *argument), void *argument) {
    const dp_hooks *hooks = ((const witness *)context)->hooks;
    return hooks->lend_core && hooks->lend_core(hooks->context, task, argument);
}

static void join_core(void *context) {
    const dp_hooks *hooks = ((const witness *)context)->hooks;
    hooks->join_core(hooks->context);
}

flown fly_with(dp_workspace *workspace, const dp_map *map, const dp_request *request, const dp_hooks *hooks) {
    witness seen = {map, request, hooks ? hooks : &(const dp_hooks){0}, .outcome.last.cost = INFINITY};
    const dp_hooks watching = {&seen, should_stop, on_improvement, on_iteration, lend_core, join_core};
    dp_result result;
    dp_error error;
    if (dp_plan(workspace, map, request, &watching, &result, &error) != DP_OK) {
        fail_msg("%s", error.detail);
    }
    assert_true(result.progress.cost == seen.outcome.last.cost);
    seen.outcome.reason = result.reason;
    seen.outcome.last = result.progress;
    return seen.outcome;
}

flown fly(const dp_map *map, const dp_request *request) {
    dp_workspace *workspace = dp_workspace_create((size_t)512 << 20);
    const flown outcome = fly_with(workspace, map, request, NULL);
    dp_workspace_destroy(workspace);
    return outcome;
}

flown must_fly(const dp_map *map, const dp_request *request) {
    flown outcome = fly(map, request);
    if (outcome.improvements == 0) {
        fail_msg("no trajectory: %s", dp_reason_code(outcome.reason));
    }
    flown_release(&outcome);
    return outcome;
}

void must_fail(const dp_map *map, const dp_request *request, dp_reason reason) {
    flown outcome = fly(map, request);
    flown_release(&outcome);
    assert_int_equal(outcome.improvements, 0);
    assert_string_equal(dp_reason_code(outcome.reason), dp_reason_code(reason));
}

void flown_release(flown *outcome) {
    dp_trajectory_release(&outcome->best);
}

void flown_range(const flown *outcome, int derivative, int axis, double range[2]) {
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (size_t i = 0; i < outcome->best.count; i++) {
        const dp_segment *segment = &outcome->best.segments[i];
        for (int k = 0; k <= LEAST_SAMPLES; k++) {
            const double value = value_at(segment->position[axis], derivative, segment->duration * k / LEAST_SAMPLES);
            range[0] = dp_min(range[0], value);
            range[1] = dp_max(range[1], value);
        }
    }
}
