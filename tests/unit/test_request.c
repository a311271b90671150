#include "flights.h"

#include <stddef.h>
#include <string.h>

static int open_site(void **state) {
    dp_map *map = site_create(40, 10, 4, 0.25);
    site_fill(map, AT(4, 4, 0), AT(6, 6, 4), DP_CELL_OCCUPIED);
    site_fill(map, AT(12, 0, 0), AT(40, 10, 4), DP_CELL_UNKNOWN);
    dp_map_seal(map);
    *state = map;
    return 0;
}

static int close_site(void **state) {
    dp_map_destroy(*state);
    return 0;
}

static dp_error refusal(const dp_map *map, const dp_request *request, const char *code, const char *field) {
    dp_error error;
    assert_string_equal(dp_status_code(dp_request_validate(request, map, &error)), code);
    assert_string_equal(error.field, field);
    return error;
}

static void each_bad_point_has_a_code_of_its_own_and_a_free_place_nearby(void **state) {
    static const char *const codes[3][3] = {{"start_outside_map", "start_blocked", "start_unknown"},
                                            {"via_outside_map", "via_blocked", "via_unknown"},
                                            {"goal_outside_map", "goal_blocked", "goal_unknown"}};
    static const char *const fields[] = {"start", "via[0]", "goal"};
    const dp_vec places[] = {AT(5, 11, 1), AT(5.5, 5, 1), AT(35, 5, 1)};
    for (int i = 0; i < 9; i++) {
        dp_via via = {{8, 8, 1}, 0, false};
        dp_request request = request_between(AT(1, 1, 1), AT(9, 1, 1), 3);
        request.via = &via;
        request.via_count = 1;
        double *point = i / 3 == 0 ? request.start.position : i / 3 == 1 ? via.position : request.goal.state.position;
        set_vector(point, places[i % 3]);
        const dp_error error = refusal(*state, &request, codes[i / 3][i % 3], fields[i / 3]);
        assert_int_equal(error.has_nearest_free, i % 3 > 0);
        if (error.has_nearest_free) {
            assert_near(dp_distance(dp_vec_of(error.nearest_free), places[i % 3]), i % 3 == 1 ? 0.8 : 23.3, 0.25);
            set_vector(point, dp_vec_of(error.nearest_free));
            assert_int_equal(dp_request_validate(&request, *state, NULL), DP_OK);
        }
    }
}

static void a_goal_in_the_margin_is_refused_unless_its_tolerance_reaches_out(void **state) {
    dp_request request = request_between(AT(1, 1, 1), AT(6.1, 5, 1), 3);
    const dp_error error = refusal(*state, &request, "goal_blocked", "goal");
    assert_non_null(strstr(error.detail, "radius"));
    assert_near(error.nearest_free[0], 6.3, 0.01);
    request.goal.tolerance = 0.3;
    must_fly(*state, &request);
}

static void a_goal_in_a_keep_out_or_above_z_max_is_refused_with_that_cause(void **state) {
    dp_request request = request_between(AT(1, 1, 1), AT(9, 5, 3), 3);
    request.z_max = 2;
    dp_error error = refusal(*state, &request, "goal_blocked", "goal");
    assert_non_null(strstr(error.detail, "z_max"));
    assert_near(error.nearest_free[2], 2, 1e-9);
    request.z_max = INFINITY;
    request.keep_out = &(dp_shape){.kind = DP_SHAPE_CYLINDER, .z_max = 4, .center = {9, 5}, .radius = 1};
    request.keep_out_count = 1;
    error = refusal(*state, &request, "goal_blocked", "goal");
    assert_non_null(strstr(error.detail, "keep-out"));
}

static void a_number_out_of_range_is_refused_by_its_field(void **state) {
    static const struct {
        size_t offset;
        double value;
        const char *field;
    } cases[] = {
        {offsetof(dp_request, start.position), 1e308, "start.position"},
        {offsetof(dp_request, start.velocity), NAN, "start.velocity"},
        {offsetof(dp_request, goal.state.velocity), 2.5, "goal.velocity"},
        {offsetof(dp_request, goal.tolerance), -1, "goal.tolerance"},
        {offsetof(dp_request, vehicle.max_speed), 0, "vehicle.max_speed"},
        {offsetof(dp_request, vehicle.radius), 17, "vehicle.radius"},
        {offsetof(dp_request, z_min), 5, "z_min"},
        {offsetof(dp_request, z_max), -1, "z_max"},
        {offsetof(dp_request, planner.rho), 0, "planner.rho"},
        {offsetof(dp_request, planner.du), 1e-9, "planner.du"},
        {offsetof(dp_request, planner.du), 0.01, "planner.du"},
        {offsetof(dp_request, planner.du), 5, "planner.du"},
        {offsetof(dp_request, planner.epsilon), 1, "planner.epsilon"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        dp_request request = request_between(AT(1, 1, 1), AT(9, 1, 1), 3);
        memcpy((char *)&request + cases[i].offset, &cases[i].value, sizeof(double));
        refusal(*state, &request, "invalid_request", cases[i].field);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_bad_point_has_a_code_of_its_own_and_a_free_place_nearby),
        cmocka_unit_test(a_goal_in_the_margin_is_refused_unless_its_tolerance_reaches_out),
        cmocka_unit_test(a_goal_in_a_keep_out_or_above_z_max_is_refused_with_that_cause),
        cmocka_unit_test(a_number_out_of_range_is_refused_by_its_field),
    };
    return cmocka_run_group_tests(tests, open_site, close_site);
}
