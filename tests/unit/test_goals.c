/* Goals, via points, limits and yaw, as pilots ask for them. */
#include "flights.h"

static int open_room(void **state) {
    *state = site_room();
    dp_map_seal(*state);
    return 0;
}

static int close_room(void **state) {
    dp_map_destroy(*state);
    return 0;
}

static void a_flight_ends_exactly_at_a_goal_off_the_lattice(void **state) {
    for (int i = 0; i < 4; i++) {
        dp_request request = request_between(AT(1.03, 5.07, 1.01), AT(8.87, 5.13, 1.07), 2 + i % 2);
        set_vector(request.start.velocity, AT(0.37, -0.21, 0.05));
        set_vector(request.goal.state.velocity, i < 2 ? AT(0) : AT(1, 0.5, -0.3));
        request.planner.refine = request.planner.direct = false;
        assert_true(must_fly(*state, &request).by_source[DP_SOURCE_LATTICE] > 0);
        request.planner.refine = request.planner.direct = true;
        assert_true(must_fly(*state, &request).by_source[DP_SOURCE_DIRECT] > 0);
    }
}

static void a_goal_at_the_start_or_in_its_cell_gets_a_flight(void **state) {
    for (int order = 2; order <= 3; order++) {
        dp_request request = request_between(AT(5, 5, 1), AT(5, 5, 1), order);
        const flown staying = must_fly(*state, &request);
        assert_true(staying.duration < 0.1);
        assert_int_equal(staying.reason, DP_REASON_OPTIMAL);
        request.goal.state.position[0] += 0.01;
        assert_true(must_fly(*state, &request).duration < 1);
        request.start.velocity[1] = 1;
        must_fly(*state, &request);
    }
}

static void straight_up_and_down_keep_their_own_limits(void **state) {
    for (int i = 0; i < 4; i++) {
        dp_request request = request_between(AT(5, 5, i < 2 ? 0.2 : 3.8), AT(5, 5, i < 2 ? 3.8 : 0.2), 2 + i % 2);
        request.vehicle.limits = i % 3 ? DP_LIMITS_NORM : DP_LIMITS_PER_AXIS;
        request.goal.state.position[0] += 0.05;
        request.start_yaw = 1;
        request.vehicle.max_climb = 1.2;
        request.vehicle.max_descent = 0.5;
        flown outcome = fly(*state, &request);
        assert_near(dp_trajectory_sample(&outcome.best, INFINITY).yaw, 1, 1e-9);
        double speed[2];
        flown_range(&outcome, 1, 2, speed);
        assert_near(i < 2 ? speed[1] : speed[0], i < 2 ? 1.2 : -0.5, 0.01);
        flown_release(&outcome);
    }
}

static void the_lattice_follows_the_limits_of_a_very_slow_or_fast_vehicle(void **state) {
    for (int i = 0; i < 4; i++) {
        dp_request request = request_between(AT(1, 5, 1), AT(9, 6, 2), 2 + i % 2);
        request.vehicle.max_speed = i < 2 ? 0.05 : 40;
        request.planner.direct = request.planner.refine = false;
        assert_true(must_fly(*state, &request).duration < (i < 2 ? 1.3 * 8 / 0.05 : 9));
    }
}

static void a_via_point_is_passed_at_speed_unless_it_is_a_stop(void **state) {
    for (int i = 0; i < 4; i++) {
        dp_via via[] = {{{4, 6, 2}, 0, false}, {{7, 6, 2}, 0.3, false}};
        dp_request request = request_between(AT(1, 5, 1), AT(9, 3, 1), 2 + i % 2);
        request.via = via;
        request.via_count = 2;
        request.planner.refine = i >= 2;
        const double passing = must_fly(*state, &request).duration;
        via[0].stop = via[1].stop = true;
        assert_true(passing < must_fly(*state, &request).duration - 1);
    }
}

static void via_points_may_repeat_and_lie_at_the_ends(void **state) {
    const dp_via via[] = {
        {{1, 5, 1}, 0, false}, {{5, 8, 2}, 0.2, false}, {{5, 8, 2}, 0, true}, {{9, 5, 1}, 0.5, false}};
    dp_request request = request_between(AT(1, 5, 1), AT(9, 5, 1), 3);
    request.via = via;
    request.via_count = 4;
    assert_true(must_fly(*state, &request).by_source[DP_SOURCE_REFINED] > 0);
}

static void a_flight_at_one_fixed_height_is_refined_too(void **state) {
    dp_request request = request_between(AT(1, 1, 1.6), AT(9, 7, 1.6), 3);
    request.z_min = request.z_max = 1.6;
    assert_true(must_fly(*state, &request).by_source[DP_SOURCE_REFINED] > 0);
}

static void yaw_follows_the_track_round_a_full_circle_without_a_jump(void **state) {
    const dp_via via[] = {{{8, 5, 1}, 0, false}, {{5, 8, 1}, 0, false}, {{2, 5, 1}, 0, false}, {{5, 2, 1}, 0, false}};
    dp_request request = request_between(AT(5, 2, 1), AT(8, 5, 1), 3);
    request.via = via;
    request.via_count = 4;
    request.vehicle.max_yaw_rate = 2;
    flown outcome = fly(*state, &request);
    const dp_sample middle = dp_trajectory_sample(&outcome.best, outcome.duration / 2);
    assert_near(remainder(middle.yaw - atan2(middle.state.velocity[1], middle.state.velocity[0]), 2 * DP_PI), 0, 0.1);
    assert_true(dp_trajectory_sample(&outcome.best, INFINITY).yaw - dp_trajectory_sample(&outcome.best, 0).yaw >
                1.7 * DP_PI);
    flown_release(&outcome);
}

static void a_turn_that_outlasts_the_flight_goes_the_short_way_and_is_hovered_out(void **state) {
    for (int i = 0; i < 3; i++) {
        dp_request request = request_between(AT(5, 5, 1), AT(5 + 0.5 * i, 5, 1), 3);
        request.start_yaw = 2;
        request.goal.yaw = -2;
        request.goal.state.velocity[0] = i == 2 ? 0.5 : 0;
        request.vehicle.max_yaw_rate = 0.2;
        assert_near(must_fly(*state, &request).duration, (2 * DP_PI - 4) / 0.2, 1e-6);
    }
}

static void each_preset_flies_with_no_other_setting(void **state) {
    static const char *const names[] = {"px4", "ardupilot", "crazyflie"};
    for (int i = 0; i < 3; i++) {
        dp_request request = request_between(AT(1, 1, 1), AT(9, 8, 3), 3);
        assert_true(dp_vehicle_preset(names[i], &request.vehicle));
        must_fly(*state, &request);
    }
    assert_false(dp_vehicle_preset("zeppelin", &(dp_vehicle){0}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flight_ends_exactly_at_a_goal_off_the_lattice),
        cmocka_unit_test(a_goal_at_the_start_or_in_its_cell_gets_a_flight),
        cmocka_unit_test(straight_up_and_down_keep_their_own_limits),
        cmocka_unit_test(the_lattice_follows_the_limits_of_a_very_slow_or_fast_vehicle),
        cmocka_unit_test(a_via_point_is_passed_at_speed_unless_it_is_a_stop),
        cmocka_unit_test(via_points_may_repeat_and_lie_at_the_ends),
        cmocka_unit_test(a_flight_at_one_fixed_height_is_refined_too),
        cmocka_unit_test(yaw_follows_the_track_round_a_full_circle_without_a_jump),
        cmocka_unit_test(a_turn_that_outlasts_the_flight_goes_the_short_way_and_is_hovered_out),
        cmocka_unit_test(each_preset_flies_with_no_other_setting),
    };
    return cmocka_run_group_tests(tests, open_room, close_room);
}
