#include "sites.h"

#include <deltaplan/overview.h>
#include <string.h>

enum {
    WIDTH = 70,
    LENGTH = 11,
    DEPTH = 7
};

static void coarse_cells_agree_with_a_look_at_every_cell(void **state) {
    (void)state;
    dice die = {3};
    dp_map *map = site_create(WIDTH, LENGTH, DEPTH, 1);
    site_fill(map, AT(0, 0, 0), AT(WIDTH, LENGTH, DEPTH), DP_CELL_UNKNOWN);
    for (int i = 0; i < 120; i++) {
        const dp_vec low = AT(dice_whole(&die, 0, WIDTH), dice_whole(&die, 0, LENGTH), dice_whole(&die, 0, DEPTH));
        site_fill(map, low, dp_add(low, AT(2, 1, 1)), i % 3 ? DP_CELL_FREE : DP_CELL_OCCUPIED);
    }
    dp_map_seal(map);
    for (int factor = 1; factor <= 5; factor++) {
        uint8_t found[WIDTH * LENGTH * DEPTH], wanted[WIDTH * LENGTH * DEPTH];
        int size[3];
        dp_overview_size(map, factor, size);
        dp_overview_cells(map, factor, found);
        memset(wanted, DP_CELL_UNKNOWN, sizeof wanted);
        for (int i = 0; i < WIDTH * LENGTH * DEPTH; i++) {
            const int x = i % WIDTH, y = i / WIDTH % LENGTH, z = i / WIDTH / LENGTH;
            const dp_cell cell = dp_map_get_cell(map, x, y, z);
            uint8_t *block = &wanted[(z / factor * size[1] + y / factor) * size[0] + x / factor];
            *block = *block == DP_CELL_OCCUPIED || cell == DP_CELL_UNKNOWN ? *block : cell;
        }
        assert_memory_equal(found, wanted, (size_t)(size[0] * size[1] * size[2]));
    }
    dp_map_destroy(map);
}

static void the_view_from_above_looks_past_a_ceiling_and_under_what_is_too_high(void **state) {
    (void)state;
    dp_map *map = site_create(6, 1, 8, 1);
    site_fill(map, AT(0, 0, 6), AT(2, 1, 8), DP_CELL_UNKNOWN);
    site_fill(map, AT(0, 0, 5), AT(3, 1, 6), DP_CELL_OCCUPIED); /* a ceiling on two columns, a bridge on the third */
    site_fill(map, AT(0, 0, 0), AT(1, 1, 5), DP_CELL_OCCUPIED); /* a wall */
    site_fill(map, AT(1, 0, 0), AT(3, 1, 2), DP_CELL_OCCUPIED); /* a table */
    site_fill(map, AT(5, 0, 0), AT(6, 1, 8), DP_CELL_UNKNOWN);
    dp_map_seal(map);
    int32_t tops[6];
    dp_overview_tops(map, 1, INFINITY, tops);
    assert_memory_equal(tops, ((int32_t[]){6, 2, 6, DP_TOP_FREE, DP_TOP_FREE, DP_TOP_UNKNOWN}), sizeof tops);
    dp_overview_tops(map, 1, 4, tops);
    assert_int_equal(tops[2], 2);
    dp_overview_tops(map, 2, INFINITY, tops);
    assert_memory_equal(tops, ((int32_t[]){6, 6, DP_TOP_FREE}), 3 * sizeof *tops);
    dp_map_destroy(map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coarse_cells_agree_with_a_look_at_every_cell),
        cmocka_unit_test(the_view_from_above_looks_past_a_ceiling_and_under_what_is_too_high),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
