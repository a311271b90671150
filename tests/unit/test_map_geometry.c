#include "map_files.h"

#include "map/shapes.h"

#include <geodesic.h>
#include <math.h>
#include <stdlib.h>

static void distance_and_bearing_from_the_anchor_match_the_geodesic(void **state) {
    (void)state;
    struct geod_geodesic earth;
    geod_init(&earth, 6378137, 1 / 298.257223563);
    dice random = {1};
    for (int i = 0; i < 5000; i++) {
        dp_fix anchor = {dice_real(&random, -89.9, 89.9), i % 4 ? dice_real(&random, -180, 180) : 179.99, 400};
        double bearing = dice_real(&random, -180, 180);
        double distance = dice_real(&random, 0, 50000);
        dp_fix fix = {.alt = 450};
        geod_direct(&earth, anchor.lat, anchor.lon, bearing, distance, &fix.lat, &fix.lon, NULL);
        double position[3];
        dp_fix_to_position(&anchor, &fix, position);
        assert_near(position[0], distance * sin(bearing * acos(-1) / 180), 0.01);
        assert_near(position[1], distance * cos(bearing * acos(-1) / 180), 0.01);
        assert_near(position[2], 50, 0);
        dp_fix back = dp_fix_from_position(&anchor, position);
        geod_inverse(&earth, fix.lat, fix.lon, back.lat, back.lon, &distance, NULL, NULL);
        assert_near(distance, 0, 1e-6);
        assert_near(back.alt, 450, 0);
    }
}

/* The distance to the outline; negative inside. */
static double signed_distance(const dp_shape *shape, double x, double y) {
    if (shape->kind == DP_SHAPE_CYLINDER) {
        return hypot(x - shape->center[0], y - shape->center[1]) - shape->radius;
    }
    double nearest = INFINITY;
    bool inside = false;
    for (size_t i = 0, count = shape->ring_ends[0]; i < count; i++) {
        const double *a = &shape->vertices[2 * i];
        const double *b = &shape->vertices[2 * ((i + 1) % count)];
        double along[2] = {b[0] - a[0], b[1] - a[1]};
        double part = ((x - a[0]) * along[0] + (y - a[1]) * along[1]) / (along[0] * along[0] + along[1] * along[1]);
        part = fmin(1, fmax(0, part));
        nearest = fmin(nearest, hypot(a[0] + part * along[0] - x, a[1] + part * along[1] - y));
        inside ^= (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) * along[0] / along[1];
    }
    return inside ? -nearest : nearest;
}

static void check_against_samples(const dp_shape *shape, const dp_map *map, const int offset[3],
                                  const dp_bits *window) {
    double step = dp_map_get_layout(map)->resolution;
    for (int y = 0; y < window->size[1]; y++) {
        for (int x = 0; x < window->size[0]; x++) {
            double least = INFINITY;
            for (int i = 0; i < 25; i++) {
                int row = i / 5;
                double point[3] = {(offset[0] + x + i % 5 / 4.0) * step, (offset[1] + y + row / 4.0) * step, 0};
                dp_map_to_world(map, point, point);
                least = fmin(least, (shape->inverted ? -1 : 1) * signed_distance(shape, point[0], point[1]) / step);
            }
            assert_true(dp_bits_get(window, x, y, 0) ? least < 0.18 : least > -1e-5);
        }
        assert_int_equal(dp_bits_row(window, y, 0)[1] >> (window->size[0] - 64), 0);
    }
}

static void a_shape_marks_the_cells_that_it_overlaps_and_no_others(void **state) {
    (void)state;
    dice random = {2};
    for (int round = 0; round < 120; round++) {
        dp_map_layout layout = {2, {100, 30, 1}, 0.1, {-3, -2, 0}, round % 3 ? dice_real(&random, -0.4, 0.4) : 0};
        double reach = round % 5 ? 6 : 6000;
        double vertices[12];
        for (int i = 0; i < 12; i++) {
            vertices[i] = dice_real(&random, -reach, reach);
        }
        dp_shape shape = {.kind = round % 4 ? DP_SHAPE_POLYGON : DP_SHAPE_CYLINDER,
                          .center = {vertices[0], vertices[1] / 4},
                          .radius = fabs(vertices[2]),
                          .vertices = vertices,
                          .ring_ends = &(size_t){6},
                          .ring_count = 1,
                          .inverted = dice_whole(&random, 0, 1)};
        dp_map *map;
        assert_int_equal(dp_map_create(&layout, DP_CELL_FREE, &map, NULL), DP_OK);
        int offset[3] = {dice_whole(&random, 0, 20), dice_whole(&random, 0, 10), 0};
        uint64_t words[2 * 20] = {0};
        dp_bits window = {{80, 20, 1}, 2, words};
        assert_true(dp_shape_mark(&shape, &layout, offset, &window));
        check_against_samples(&shape, map, offset, &window);
        dp_map_destroy(map);
    }
}

static uint64_t cells_marked(dp_shape shape, double origin) {
    dp_map *map;
    assert_int_equal(
        dp_map_create(&(dp_map_layout){3, {70, 10, 10}, 0.1, {origin, origin, 0}, 0}, DP_CELL_FREE, &map, NULL), DP_OK);
    assert_int_equal(dp_map_add_shape(map, &shape, false, NULL), DP_OK);
    dp_map_seal(map);
    uint64_t count = dp_map_get_count(map, DP_CELL_OCCUPIED);
    dp_map_destroy(map);
    return count;
}

static void float_noise_on_a_boundary_costs_no_cell(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        double far = i * 6400000.1;
        dp_shape box = {.z_min = 0.3, .z_max = 0.7, .min = {far + 0.3, far + 0.1 + 0.2}, .max = {far + 0.7, far + 0.6}};
        assert_int_equal(cells_marked(box, far), 4 * 3 * 4);
        box.inverted = true;
        assert_int_equal(cells_marked(box, far), (700 - 4 * 3) * 4);
    }
}

static void a_wall_of_no_thickness_still_blocks(void **state) {
    (void)state;
    dp_shape wall = {.z_min = -INFINITY, .z_max = INFINITY, .min = {0.5, -INFINITY}, .max = {0.5, INFINITY}};
    assert_int_equal(cells_marked(wall, 0), 100);
}

static void the_surface_is_the_highest_roof_or_the_floor_or_unknown(void **state) {
    (void)state;
    dp_map *map;
    assert_int_equal(dp_map_create(&(dp_map_layout){3, {70, 2, 8}, 0.5, {0, 0, 100}, 0}, DP_CELL_FREE, &map, NULL),
                     DP_OK);
    dp_map_fill(map, (int[]){65, 1, 2}, (int[]){66, 2, 5}, DP_CELL_OCCUPIED);
    dp_map_fill(map, (int[]){-9, -9, -9}, (int[]){1, 1, 99}, DP_CELL_UNKNOWN);
    dp_map_seal(map);
    assert_near(dp_map_get_surface(map, 65, 1), 102.5, 0);
    assert_near(dp_map_get_surface(map, 65, 0), 100, 0);
    assert_true(isnan(dp_map_get_surface(map, 0, 0)));
    dp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distance_and_bearing_from_the_anchor_match_the_geodesic),
        cmocka_unit_test(a_shape_marks_the_cells_that_it_overlaps_and_no_others),
        cmocka_unit_test(float_noise_on_a_boundary_costs_no_cell),
        cmocka_unit_test(a_wall_of_no_thickness_still_blocks),
        cmocka_unit_test(the_surface_is_the_highest_roof_or_the_floor_or_unknown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
