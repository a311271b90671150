/* Starts that other planners refuse or get wrong. */
#include "flights.h"

static dp_map *sealed(dp_map *map) {
    dp_map_seal(map);
    return map;
}

static dp_map *room_with_west_wall(void) {
    dp_map *map = site_room();
    site_fill(map, AT(0, 0, 0), AT(0.75, 10, 4), DP_CELL_OCCUPIED);
    return sealed(map);
}

static void a_start_in_the_margin_is_flown_out_without_losing_clearance(void **state) {
    (void)state;
    dp_map *map = room_with_west_wall();
    for (int order = 2; order <= 3; order++) {
        const dp_request request = request_between(AT(0.85, 2, 1), AT(1.1, 9, 1), order);
        flown outcome = fly(map, &request);
        double x[2];
        flown_range(&outcome, 0, 0, x);
        assert_near(x[0], 0.85, 1e-9);
        assert_int_equal(outcome.last.warnings, 1U << DP_WARNING_START_INSIDE_MARGIN);
        flown_release(&outcome);
    }
    dp_map_destroy(map);
}

static void a_start_in_a_doorway_that_is_too_narrow_leaves_it_on_the_side_of_the_goal(void **state) {
    (void)state;
    dp_map *map = site_room();
    site_fill(map, AT(4, 0, 0), AT(6, 10, 4), DP_CELL_OCCUPIED);
    site_fill(map, AT(4, 5, 0), AT(6, 5.5, 2), DP_CELL_FREE);
    dp_map_seal(map);
    for (int goal = 1; goal <= 9; goal += 8) {
        const dp_request request = request_between(AT(4.6, 5.2, 1), AT(goal, 2, 1), 3);
        assert_int_equal(must_fly(map, &request).last.warnings, 1U << DP_WARNING_START_INSIDE_MARGIN);
    }
    dp_map_destroy(map);
}

static void a_vehicle_takes_off_from_the_ground_and_climbs_to_z_min(void **state) {
    (void)state;
    dp_map *map = site_room();
    site_fill(map, AT(0, 0, 0), AT(10, 10, 0.25), DP_CELL_OCCUPIED);
    dp_request request = request_between(AT(1, 5, 0.25), AT(9, 5, 2), 3);
    request.z_min = 1.5;
    assert_int_equal(must_fly(sealed(map), &request).last.warnings,
                     1U << DP_WARNING_START_INSIDE_MARGIN | 1U << DP_WARNING_START_OUTSIDE_HEIGHTS);
    request = request_between(AT(1, 5, 0.25), AT(9, 5, 0.25), 3);
    request.vehicle.radius = 0;
    assert_int_equal(must_fly(map, &request).last.warnings, 0);
    dp_map_destroy(map);
}

static void a_start_on_a_roof_above_z_max_steps_off_it_and_descends(void **state) {
    (void)state;
    dp_map *map = site_room();
    site_fill(map, AT(0, 0, 0), AT(4, 10, 2.5), DP_CELL_OCCUPIED);
    dp_request request = request_between(AT(2.5, 5, 2.5), AT(9, 5, 1), 2);
    request.z_max = 2;
    flown outcome = fly(sealed(map), &request);
    double z[2];
    flown_range(&outcome, 0, 2, z);
    assert_true(z[1] >= 2.8 && outcome.last.warnings & 1U << DP_WARNING_START_OUTSIDE_HEIGHTS);
    flown_release(&outcome);
    dp_map_destroy(map);
}

static void a_start_on_the_floor_does_not_slide_out_under_a_door(void **state) {
    (void)state;
    dp_map *map = site_room();
    site_fill(map, AT(0, 0, 0), AT(10, 10, 0.25), DP_CELL_OCCUPIED);
    site_fill(map, AT(5, 0, 0.5), AT(5.25, 10, 4), DP_CELL_OCCUPIED);
    const dp_request request = request_between(AT(4.6, 5, 0.25), AT(9, 5, 1), 3);
    must_fail(sealed(map), &request, DP_REASON_UNREACHABLE);
    dp_map_destroy(map);
}

static void a_start_that_must_graze_the_margin_or_z_max_is_warned_and_one_that_must_do_more_fails(void **state) {
    (void)state;
    dp_map *map = room_with_west_wall();
    dp_request request = request_between(AT(1.06, 5, 2), AT(9, 5, 1), 2);
    request.start.velocity[0] = -0.3;
    assert_int_equal(must_fly(map, &request).last.warnings, 1U << DP_WARNING_START_INSIDE_MARGIN);
    request.start.velocity[0] = -0.8;
    must_fail(map, &request, DP_REASON_UNAVOIDABLE_COLLISION);
    request = request_between(AT(3, 5, 2), AT(9, 5, 1), 3);
    request.z_max = 2;
    request.start.velocity[2] = 0.05;
    assert_int_equal(must_fly(map, &request).last.warnings, 1U << DP_WARNING_START_OUTSIDE_HEIGHTS);
    request.start.velocity[2] = 1;
    must_fail(map, &request, DP_REASON_UNAVOIDABLE_COLLISION);
    dp_map_destroy(map);
}

static void a_start_just_inside_the_margin_or_above_z_max_keeps_its_speed(void **state) {
    (void)state;
    dp_map *map = room_with_west_wall();
    for (int i = 0; i < 4; i++) {
        double costs[2];
        for (int strayed = 0; strayed < 2; strayed++) {
            const double by = 0.02 * strayed - 0.01;
            dp_request request =
                request_between(i < 2 ? AT(1.05 - by, 1, 1) : AT(3, 1, 2 + by), AT(2, 9, 1), 2 + i % 2);
            request.z_max = 2;
            request.start.velocity[1] = 2;
            costs[strayed] = must_fly(map, &request).last.cost;
        }
        assert_true(costs[true] < 1.12 * costs[false]);
    }
    dp_map_destroy(map);
}

static void a_replan_during_the_take_off_or_the_first_braking_is_no_worse(void **state) {
    (void)state;
    dp_map *map = site_room();
    site_fill(map, AT(0, 0, 0), AT(10, 10, 0.25), DP_CELL_OCCUPIED);
    dp_map_seal(map);
    for (int i = 0; i < 6; i++) {
        dp_request request = request_between(AT(1, 2, i < 4 ? 0.25 : 2), AT(9, 8, 3), 2 + i % 2);
        request.z_min = i / 2 == 1 ? 2.5 : -INFINITY;
        request.start.velocity[0] = i < 4 ? 0 : 3.5;
        flown first = fly(map, &request);
        for (int tenth = 1; tenth <= 10; tenth++) {
            dp_request_continue(&request, &first.best, 0.1 * tenth);
            assert_true(must_fly(map, &request).first_cost <= first.last.cost - tenth + 1e-6);
        }
        flown_release(&first);
    }
    dp_map_destroy(map);
}

static void a_goal_on_the_ground_is_approached_as_near_as_the_radius_allows(void **state) {
    (void)state;
    dp_map *map = site_room();
    site_fill(map, AT(0, 0, 0), AT(10, 10, 0.25), DP_CELL_OCCUPIED);
    dp_request request = request_between(AT(1, 5, 2), AT(9, 5, 0.25), 3);
    request.goal.tolerance = request.vehicle.radius;
    must_fly(sealed(map), &request);
    request.goal.tolerance += 0.2;
    assert_int_equal(must_fly(map, &request).last.source, DP_SOURCE_REFINED);
    dp_map_destroy(map);
}

static void a_start_that_is_too_fast_brakes_first(void **state) {
    (void)state;
    dp_map *map = sealed(site_room());
    for (int i = 0; i < 4; i++) {
        dp_request request = request_between(AT(1, 5, 1), AT(9, 5, 1), 2 + i % 2);
        request.start.velocity[0] = i < 2 ? 2.01 : 4;
        flown outcome = fly(map, &request);
        assert_int_equal(outcome.last.warnings, 1U << DP_WARNING_START_OVER_LIMIT);
        assert_true(dp_length(dp_vec_of(dp_trajectory_sample(&outcome.best, i < 2 ? 0.1 : 1.3).state.velocity)) <=
                    2 + 1e-6);
        flown_release(&outcome);
    }
    dp_map_destroy(map);
}

static void an_overshoot_that_the_jerk_limit_forces_is_the_least_there_is(void **state) {
    (void)state;
    dp_map *map = sealed(site_room());
    dp_request request = request_between(AT(1, 5, 1), AT(9, 5, 1), 3);
    request.start.velocity[0] = 1.9;
    request.start.acceleration[0] = 2;
    flown outcome = fly(map, &request);
    double speed[2];
    flown_range(&outcome, 1, 0, speed);
    assert_near(speed[1], 1.9 + 2 * 2 / (2 * request.vehicle.max_jerk), 2e-3);
    assert_int_equal(outcome.last.warnings, 1U << DP_WARNING_START_OVER_LIMIT);
    flown_release(&outcome);
    dp_map_destroy(map);
}

static void braking_that_leaves_the_map_or_hits_a_wall_is_an_unavoidable_collision(void **state) {
    (void)state;
    dp_map *map = room_with_west_wall();
    for (int order = 2; order <= 3; order++) {
        dp_request request = request_between(AT(5, 5, 3.5), AT(9, 5, 1), order);
        request.start.velocity[2] = 2;
        must_fail(map, &request, DP_REASON_UNAVOIDABLE_COLLISION);
        request = request_between(AT(1.5, 5, 2), AT(9, 5, 1), order);
        request.start.velocity[0] = -2;
        must_fail(map, &request, DP_REASON_UNAVOIDABLE_COLLISION);
    }
    dp_map_destroy(map);
}

static void a_start_that_cannot_stop_before_a_pole_swerves_round_it(void **state) {
    (void)state;
    dp_map *map = site_create(30, 10, 0, 0.1);
    site_fill(map, AT(8, 4.9), AT(8.2, 5.1), DP_CELL_OCCUPIED);
    for (int order = 2; order <= 3; order++) {
        dp_request request = request_between(AT(2.5, 5), AT(28, 5), order);
        request.vehicle.max_speed = 6;
        request.start.velocity[0] = 5.5;
        assert_int_equal(must_fly(sealed(map), &request).last.warnings, 0);
    }
    dp_map_destroy(map);
}

static void any_start_within_the_limits_gets_a_flight_in_open_space(void **state) {
    (void)state;
    dice die = {10};
    dp_map *map = sealed(site_create(60, 60, 40, 1));
    for (int i = 0; i < 60; i++) {
        dp_request request = request_between(AT(30, 30, 20), site_free_point(&die, map, 0), 2 + i % 2);
        request.vehicle.limits = i % 5 ? DP_LIMITS_NORM : DP_LIMITS_PER_AXIS;
        request.vehicle.max_speed = dice_real(&die, 1, 5);
        request.vehicle.max_jerk = dice_real(&die, 2, 10);
        request.planner.max_expansions = 100;
        request.planner.refine = i % 3 == 0;
        for (int axis = 0; axis < 3; axis++) {
            request.start.velocity[axis] = dice_real(&die, -0.7, 0.7) * request.vehicle.max_speed;
            request.start.acceleration[axis] = dice_real(&die, -1.4, 1.4);
        }
        must_fly(map, &request);
    }
    dp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_start_in_the_margin_is_flown_out_without_losing_clearance),
        cmocka_unit_test(a_start_in_a_doorway_that_is_too_narrow_leaves_it_on_the_side_of_the_goal),
        cmocka_unit_test(a_vehicle_takes_off_from_the_ground_and_climbs_to_z_min),
        cmocka_unit_test(a_start_on_a_roof_above_z_max_steps_off_it_and_descends),
        cmocka_unit_test(a_start_on_the_floor_does_not_slide_out_under_a_door),
        cmocka_unit_test(a_start_that_must_graze_the_margin_or_z_max_is_warned_and_one_that_must_do_more_fails),
        cmocka_unit_test(a_start_just_inside_the_margin_or_above_z_max_keeps_its_speed),
        cmocka_unit_test(a_replan_during_the_take_off_or_the_first_braking_is_no_worse),
        cmocka_unit_test(a_goal_on_the_ground_is_approached_as_near_as_the_radius_allows),
        cmocka_unit_test(a_start_that_is_too_fast_brakes_first),
        cmocka_unit_test(an_overshoot_that_the_jerk_limit_forces_is_the_least_there_is),
        cmocka_unit_test(braking_that_leaves_the_map_or_hits_a_wall_is_an_unavoidable_collision),
        cmocka_unit_test(a_start_that_cannot_stop_before_a_pole_swerves_round_it),
        cmocka_unit_test(any_start_within_the_limits_gets_a_flight_in_open_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
