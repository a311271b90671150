#include "sites.h"

#include "api/plan_request.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define ENDS "\"map\":\"m\",\"start\":{\"position\":[1,2,1]},\"goal\":{\"position\":[8,7,2]}"

static int make_room(void **state) {
    dp_map *map = site_room();
    dp_map_set_anchor(map, &(dp_fix){47, 8, 400});
    dp_map_seal(map);
    *state = map;
    return 0;
}

static int destroy_room(void **state) {
    dp_map_destroy(*state);
    return 0;
}

static bool read_members(const dp_map *map, const char *members, dp_plan_request *plan, dp_problem *problem) {
    char text[2000];
    size_t length = (size_t)snprintf(text, sizeof text, "{%s}", members);
    *plan = (dp_plan_request){0};
    *problem = (dp_problem){0};
    return dp_plan_request_parse(plan, text, length, problem) && dp_plan_request_resolve(plan, map, NULL, problem);
}

static void null_means_the_default(void **state) {
    dp_plan_request plan;
    assert_true(read_members(*state, ENDS ",\"via\":null,\"deadline_ms\":null,\"planner\":{\"rho\":null}", &plan,
                             &(dp_problem){0}));
    assert_near(plan.request.planner.rho, dp_request_defaults().planner.rho, 0);
    assert_near(plan.time_budget_ms, 1000, 0);
    assert_true(isinf(plan.deadline_ms) && isnan(plan.request.vehicle.max_climb) && plan.request.via_count == 0);
    dp_plan_request_release(&plan);
}

static void every_field_lands_in_its_place(void **state) {
    dp_plan_request plan;
    assert_true(read_members(
        *state,
        "\"map\":\"m\",\"start\":{\"position\":[1,0,0],\"velocity\":[0,2,0],\"acceleration\":[0,0,3],\"yaw\":4},"
        "\"goal\":{\"position\":[5,0,0],\"velocity\":[0,6,0],\"acceleration\":[0,0,7],\"tolerance\":8,\"yaw\":9},"
        "\"via\":[{\"position\":[10,0,0],\"tolerance\":11,\"stop\":true}],\"z_min\":12,\"z_max\":13,\"max_height\":14,"
        "\"vehicle\":{\"limits\":\"per_axis\",\"radius\":15,\"max_speed\":16,\"max_climb\":17,\"max_descent\":18,"
        "\"max_acceleration\":19,\"max_vertical_acceleration\":20,\"max_jerk\":21,\"max_yaw_rate\":22,\"preset\":"
        "\"px4\"},"
        "\"planner\":{\"rho\":23,\"tau\":24,\"du\":25,\"delta\":26,\"delta_step\":27,\"delta_max\":28,\"weight\":29,"
        "\"epsilon\":30,\"max_expansions\":31,\"order\":2,\"space\":\"multiresolution\",\"heuristic\":\"delta_"
        "profile\","
        "\"expansion\":\"level\",\"primitives\":\"time_optimal\",\"direct\":false,\"refine\":false},"
        "\"time_budget_ms\":32,\"deadline_ms\":33,\"unknown\":\"free\"",
        &plan, &(dp_problem){0}));
    const dp_request *request = &plan.request;
    const dp_goal *goal = &request->goal;
    const dp_vehicle *vehicle = &request->vehicle;
    const dp_planner_options *planner = &request->planner;
    // clang-format off
    double found[] = {
        request->start.position[0], request->start.velocity[1], request->start.acceleration[2], request->start_yaw,
        goal->state.position[0], goal->state.velocity[1], goal->state.acceleration[2], goal->tolerance, goal->yaw,
        request->via->position[0], request->via->tolerance, request->z_min, request->z_max, request->max_height,
        vehicle->radius, vehicle->max_speed, vehicle->max_climb, vehicle->max_descent, vehicle->max_acceleration,
        vehicle->max_vertical_acceleration, vehicle->max_jerk, vehicle->max_yaw_rate,
        planner->rho, planner->tau, planner->du, planner->delta, planner->delta_step, planner->delta_max,
        planner->weight, planner->epsilon, (double)planner->max_expansions, plan.time_budget_ms, plan.deadline_ms,
    };
    // clang-format on
    for (size_t i = 0; i < sizeof found / sizeof *found; i++) {
        assert_near(found[i], (double)i + 1, 0);
    }
    assert_true(request->via->stop && request->unknown_is_free && vehicle->limits == DP_LIMITS_PER_AXIS);
    assert_true(planner->order == 2 && !planner->direct && !planner->refine);
    assert_true(planner->space == DP_SPACE_MULTIRESOLUTION && planner->heuristic == DP_HEURISTIC_DELTA_PROFILE);
    assert_true(planner->expansion == DP_EXPANSION_LEVEL && planner->primitives == DP_PRIMITIVES_TIME_OPTIMAL);
    dp_plan_request_release(&plan);
}

static void a_fault_names_its_field_and_the_mend(void **state) {
    static const char *const cases[][3] = {
        {"\"start\":{}", "map", "required"},
        {ENDS ",\"vehicle\":{\"speed\":1}", "vehicle.speed", "\"max_speed\""},
        {ENDS ",\"vehicle\":{\"preset\":\"PX4\"}", "vehicle.preset", "\"px4\""},
        {ENDS ",\"vehicle\":{\"radius\":\"0,3\"}", "vehicle.radius", "must be a number"},
        {ENDS ",\"planner\":{\"order\":2.5}", "planner.order", "whole number"},
        {ENDS ",\"planner\":{\"refine\":0}", "planner.refine", "true or false"},
        {ENDS ",\"via\":[{\"position\":[1,1,1]},[1,1,1]]", "via[1]", "position"},
        {ENDS ",\"via\":[null]", "via[0]", "required"},
        {ENDS ",\"via\":[{\"position\":[1,1]}]", "via[0].position", "Add z"},
        {ENDS ",\"via\":[{\"position\":[1,null,1]}]", "via[0].position[1]", "required"},
        {ENDS ",\"via\":[{\"position\":[1,1,1],\"alt\":5}]", "via[0].alt", "one or the other"},
        {ENDS ",\"via\":[{\"lat\":47,\"lon\":8}]", "via[0]", "one of alt"},
        {ENDS ",\"via\":[{\"lat\":47,\"lon\":8,\"alt\":1,\"height\":1}]", "via[0]", "one of alt"},
        {ENDS ",\"via\":[{\"lat\":147,\"lon\":8,\"alt\":1}]", "via[0].lat", "-90 to 90"},
        {"\"map\":\"m\",\"start\":{\"plan\":\"p\"}", "start.time", "required"},
        {"\"map\":\"m\",\"start\":{\"position\":[1,1,1],\"time\":1}", "start.time", "start.plan"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        dp_plan_request plan;
        dp_problem problem;
        assert_false(read_members(*state, cases[i][0], &plan, &problem));
        assert_string_equal(problem.error.field, cases[i][1]);
        if (!strstr(problem.error.detail, cases[i][2])) {
            fail_msg("%s gave: %s", cases[i][0], problem.error.detail);
        }
        assert_int_equal(dp_problem_status(&problem), 422);
        dp_plan_request_release(&plan);
    }
}

static void an_option_is_a_plain_finite_decimal(void **state) {
    (void)state;
    static const char *const texts[] = {" 1.5, -2e1", "1,nan", "1,inf", "0x1,2",   "1,2,",
                                        "1;2",        "1",     "1,2,3", "1,1e999", ""};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        json_t *query = json_pack("{ss}", "origin", texts[i]);
        dp_error error;
        double values[2] = {0};
        dp_field_vector(dp_field_member(dp_field_query(query, DP_INVALID_MAP, &error), "origin"), 2, 2, values);
        assert_int_equal(error.status, i == 0 ? DP_OK : DP_INVALID_MAP);
        assert_true(i > 0 || (values[0] == 1.5 && values[1] == -20));
        json_decref(query);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(null_means_the_default),
        cmocka_unit_test(every_field_lands_in_its_place),
        cmocka_unit_test(a_fault_names_its_field_and_the_mend),
        cmocka_unit_test(an_option_is_a_plain_finite_decimal),
    };
    return cmocka_run_group_tests(tests, make_room, destroy_room);
}
