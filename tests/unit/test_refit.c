#include "flights.h"

#include <deltaplan/refit.h>
#include <string.h>

enum {
    MOST = 31
};

/* Staggered walls, so that a flight along the hall grazes one corner after another. */
static dp_map *slalom(int dimensions, int walls) {
    dp_map *map = site_create(2 * walls + 3, 4, dimensions == 3 ? 2 : 0, 0.25);
    for (int i = 0; i < walls; i++) {
        site_fill(map, AT(2 * i + 2, i % 2 ? 1.5 : 0, 0), AT(2 * i + 2.5, i % 2 ? 4 : 2.5, 2), DP_CELL_OCCUPIED);
    }
    dp_map_seal(map);
    return map;
}

static void check_same_state(const dp_state *found, const dp_state *wanted, int order) {
    for (int axis = 0; axis < 3; axis++) {
        assert_near(found->position[axis], wanted->position[axis], 1e-6);
        assert_near(found->velocity[axis], wanted->velocity[axis], 1e-6);
        assert_near(found->acceleration[axis], wanted->acceleration[axis], order == 3 ? 1e-6 : INFINITY);
    }
}

static void check_pieces(const dp_map *map, const dp_request *request, const dp_trajectory *pieces) {
    const dp_vehicle *vehicle = &request->vehicle;
    dp_sample sample = {.state = request->start, .yaw = pieces->segments[0].yaw[0]};
    size_t passed = 0;
    for (const dp_segment *piece = pieces->segments; piece < pieces->segments + pieces->count; piece++) {
        const dp_sample first = dp_segment_sample(piece, 0);
        check_same_state(&first.state, &sample.state, request->planner.order);
        assert_near(first.yaw, sample.yaw, 1e-6);
        for (int i = 0; i <= 200; i++) {
            sample = dp_segment_sample(piece, piece->duration * i / 200);
            const dp_vec position = dp_vec_of(sample.state.position);
            assert_true(site_clearance(map, position, 0.5) >= vehicle->radius - 1e-6);
            assert_true(position.v[2] <= request->z_max + 1e-6);
            assert_true(dp_ground_length(dp_vec_of(sample.state.velocity)) <= vehicle->max_speed + 1e-5);
            assert_true(dp_ground_length(dp_vec_of(sample.state.acceleration)) <= vehicle->max_acceleration + 1e-5);
            assert_true(fabs(sample.yaw_rate) <= vehicle->max_yaw_rate + 1e-6);
            const dp_via *via = passed < request->via_count ? &request->via[passed] : NULL;
            passed += via && dp_largest(dp_sub(position, dp_vec_of(via->position))) <= via->tolerance + 1e-3;
        }
    }
    assert_int_equal(passed, request->via_count);
    check_same_state(&sample.state, &request->goal.state, request->planner.order);
}

static void long_flights_merge_into_clear_continuous_pieces_within_the_limits(void **state) {
    (void)state;
    int merged = 0;
    for (int kind = 0; kind < 16; kind++) {
        const int dimensions = 2 + kind % 2, walls = 12;
        const double z = dimensions == 3 ? 1 : 0;
        dp_map *map = slalom(dimensions, walls);
        dp_request request = request_between(AT(0.7, 1, z), AT(2 * walls + 2, 2, z), 2 + kind / 2 % 2);
        const dp_via via = {{7.3, 3, z}, 0, false};
        request.via = &via;
        request.via_count = kind % 3 == 0;
        request.z_max = dimensions == 3 ? z : INFINITY;
        request.planner.refine = kind / 4 % 2;
        request.start.velocity[1] = kind >= 8 ? 0.5 : 0;
        flown outcome = fly(map, &request);
        dp_trajectory pieces = {0};
        dp_error error = {0};
        dp_trajectory_refit(map, &request, &outcome.best, MOST, &pieces, &error);
        assert_string_equal(error.detail, "");
        assert_in_range(pieces.count, 1, MOST);
        check_pieces(map, &request, &pieces);
        merged += outcome.best.count > MOST;
        dp_trajectory_release(&pieces);
        flown_release(&outcome);
        dp_map_destroy(map);
    }
    assert_true(merged >= 8);
}

static void a_flight_with_more_bends_than_its_pieces_can_follow_is_refused(void **state) {
    (void)state;
    dp_map *map = slalom(2, 12);
    const dp_request request = request_between(AT(0.7, 1), AT(26, 2), 3);
    flown outcome = fly(map, &request);
    dp_trajectory pieces = {0};
    dp_error error;
    assert_int_equal(dp_trajectory_refit(map, &request, &outcome.best, 2, &pieces, &error), DP_EXPORT_REFUSED);
    assert_non_null(strstr(error.detail, "in parts"));
    assert_int_equal(pieces.count, 0);
    flown_release(&outcome);
    dp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_flights_merge_into_clear_continuous_pieces_within_the_limits),
        cmocka_unit_test(a_flight_with_more_bends_than_its_pieces_can_follow_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
