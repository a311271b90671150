/* The methods that the paper compares. */
#include "flights.h"

static int open_town(void **state) {
    dp_map *map = site_create(48, 32, 0, 0.25);
    site_fill(map, AT(12, 4), AT(17, 15), DP_CELL_OCCUPIED);
    site_fill(map, AT(26, 15), AT(32, 27), DP_CELL_OCCUPIED);
    dp_map_seal(map);
    *state = map;
    return 0;
}

static int close_town(void **state) {
    dp_map_destroy(*state);
    return 0;
}

static dp_request paper_request(int order) {
    dp_request request = request_between(AT(3.07, 6.07), AT(43.2, 24.1), order);
    request.vehicle = order == 2 ? (dp_vehicle){DP_LIMITS_PER_AXIS, 0, 4, NAN, NAN, 2, NAN, 1, 1}
                                 : (dp_vehicle){DP_LIMITS_PER_AXIS, 0, 3, NAN, NAN, 1, NAN, 1, 1};
    request.goal.tolerance = 0.5;
    request.planner.tau = order == 2 ? 0.5 : 1;
    request.planner.du = order == 2 ? 2 : 1;
    request.planner.direct = request.planner.refine = false;
    request.planner.max_expansions = 150000;
    return request;
}

static void every_combination_flies_or_is_refused_and_none_claims_too_much(void **state) {
    int flights = 0, refusals = 0;
    for (int order = 2; order <= 3; order++) {
        dp_request request = paper_request(order);
        const double optimum = must_fly(*state, &request).last.cost;
        for (int choice = 0; choice < 4 * 6 * 2 * 2; choice++) {
            dp_planner_options *options = &request.planner;
            options->space = (dp_space)(choice % 4);
            options->heuristic = (dp_heuristic)(choice / 4 % 6);
            options->expansion = (dp_expansion)(choice / 24 % 2);
            options->primitives = (dp_primitives)(choice / 48);
            options->delta = options->space <= DP_SPACE_TUNNEL ? 2 : NAN;
            options->delta_max = dp_or(options->delta, INFINITY);
            dp_error error;
            if (dp_request_validate(&request, *state, &error) != DP_OK) {
                assert_memory_equal(error.field, "planner.", 8);
                refusals++;
                continue;
            }
            const flown outcome = must_fly(*state, &request);
            const bool admissible = options->heuristic <= DP_HEURISTIC_DISTANCE && choice < 24 &&
                                    options->space != DP_SPACE_MULTIRESOLUTION;
            assert_true(admissible ? outcome.last.lattice_lower_bound <= optimum + 1e-3
                                   : isnan(outcome.last.lattice_lower_bound));
            assert_true(outcome.reason != DP_REASON_OPTIMAL || (admissible && outcome.last.cost <= optimum + 1e-3));
            assert_true(outcome.last.cost < 3.5 * optimum);
            flights++;
        }
    }
    assert_int_equal(flights, 104);
    assert_int_equal(refusals, 88);
}

static void a_weight_saves_expansions_within_its_bound_and_proves_nothing(void **state) {
    dp_request request = paper_request(2);
    request.planner.space = DP_SPACE_FULL;
    request.planner.heuristic = DP_HEURISTIC_DISTANCE;
    const flown exact = must_fly(*state, &request);
    request.planner.weight = 2;
    const flown greedy = must_fly(*state, &request);
    assert_int_equal(exact.reason, DP_REASON_OPTIMAL);
    assert_int_equal(greedy.reason, DP_REASON_DELTA_MAX);
    assert_true(greedy.last.expansions < exact.last.expansions / 4 && greedy.last.cost <= 2 * exact.last.cost);
}

static void a_tunnel_keeps_near_its_path_and_widens_like_a_delta_space(void **state) {
    dp_request request = paper_request(3);
    request.planner.space = DP_SPACE_TUNNEL;
    request.planner.weight = 1;
    request.planner.delta = 0.5;
    request.planner.delta_step = 0.5;
    request.planner.delta_max = 4;
    const flown outcome = must_fly(*state, &request);
    assert_true(outcome.improvements > 1 && outcome.last.delta <= 4);
}

static void time_optimal_moves_use_full_jerk_or_none_and_keep_the_axes_in_step(void **state) {
    dp_request request = paper_request(3);
    set_vector(request.goal.state.position, AT(7.07, 7.07));
    request.planner.du = 0.5;
    request.goal.tolerance = 0;
    request.planner.rho = 1000;
    request.planner.heuristic = DP_HEURISTIC_DISTANCE;
    request.planner.primitives = DP_PRIMITIVES_TIME_OPTIMAL;
    flown outcome = fly(*state, &request);
    for (size_t i = 0; i < 2 * outcome.best.count; i++) {
        const double jerk = 6 * fabs(outcome.best.segments[i / 2].position[i % 2][3]);
        assert_near(jerk * (jerk - 1), 0, 1e-9);
    }
    /* Four metres are four moves, or 8 s at 2τ each. No flight within these limits takes less than 5.1 s. */
    assert_true(outcome.duration > 5.1 && outcome.duration < 7.9);
    flown_release(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_combination_flies_or_is_refused_and_none_claims_too_much),
        cmocka_unit_test(a_weight_saves_expansions_within_its_bound_and_proves_nothing),
        cmocka_unit_test(a_tunnel_keeps_near_its_path_and_widens_like_a_delta_space),
        cmocka_unit_test(time_optimal_moves_use_full_jerk_or_none_and_keep_the_axes_in_step),
    };
    return cmocka_run_group_tests(tests, open_town, close_town);
}
