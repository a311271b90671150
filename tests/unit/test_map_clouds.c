#include "map_files.h"

#include <math.h>
#include <string.h>

#define PCD_HEADER                                                                                                     \
    "# .PCD v0.7\nVERSION .7\nFIELDS n Z X Y\nSIZE 1 4 8 8\nTYPE U F F F\nCOUNT 2 1 1 1\nWIDTH 3\nHEIGHT 1\nDATA "
#define PLY_HEADER                                                                                                     \
    "ply\nformat %s 1.0\nelement vertex 4\nproperty short x\nproperty short y\nproperty short z\n"                     \
    "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n"

/* A float would round these northings to half a metre. */
static const double XS[] = {500000.05, 500000.25, NAN};
static const double YS[] = {6400000.15, 6400000.05, 0};

static void pcd_reads_alike_in_all_three_encodings(void **state) {
    (void)state;
    dp_buffer files[] = {EMPTY_FILE, EMPTY_FILE, EMPTY_FILE};
    dp_buffer_text(&files[0], PCD_HEADER "ascii\r\n");
    dp_buffer_text(&files[1], PCD_HEADER "binary\n");
    dp_buffer_text(&files[2], PCD_HEADER "binary_compressed\n");
    for (int i = 0; i < 3; i++) {
        dp_buffer_format(&files[0], "7 7 1.05 %.2f %.9e\r\n", XS[i], YS[i]);
        PUT(&files[1], uint8_t, '\n', 7);
        PUT(&files[1], float, 1.05F);
        PUT(&files[1], double, XS[i], YS[i]);
    }
    PUT(&files[2], uint32_t, 69, 66);
    PUT(&files[2], uint8_t, 17, 7, 7, 7, 7, 7, 7); /* LZF: each run of plain bytes follows its length less one */
    PUT(&files[2], float, 1.05F, 1.05F, 1.05F);
    for (int axis = 0; axis < 2; axis++) {
        PUT(&files[2], uint8_t, 23);
        dp_buffer_append(&files[2], axis ? YS : XS, sizeof XS);
    }
    for (int i = 0; i < 3; i++) {
        dp_map *map = upload(bytes_of(&files[i]), "resolution=0.1");
        assert_layer(map, 0, "#.. ..#");
        assert_int_equal(dp_map_get_source(map)->points, 2);
        assert_int_equal(cell_at(map, XS[0], YS[0], 1.05), DP_CELL_OCCUPIED);
        assert_every_cut_refused((dp_bytes){bytes_of(&files[i]).data, files[i].length - (i ? 0 : 17)},
                                 "resolution=0.1");
        assert_refused(bytes_of(&files[i]), "resolution=0.1&z_max=9000", DP_TOO_LARGE, "Give resolution=0.5");
        dp_map_destroy(map);
        dp_buffer_release(&files[i]);
    }
}

static void a_cloud_that_is_ambiguous_or_empty_is_refused(void **state) {
    (void)state;
    assert_refused(text_bytes("FIELDS x y z\nDATA ascii\n1,5 2 3"), "", DP_INVALID_MAP, "Line 3 has \"1,5\"");
    assert_refused(text_bytes("FIELDS x y z\nDATA ascii\nnan nan nan"), "", DP_INVALID_MAP, "no finite points");
    assert_refused(text_bytes("FIELDS x y\nDATA ascii\n1 2"), "", DP_INVALID_MAP, "z is missing");
    assert_refused(text_bytes("FIELDS x y z\nDATA ascii\n8.5 47.3 400\n8.501 47.301 430"), "", DP_INVALID_MAP,
                   "degrees");
}

static void the_faces_of_a_mesh_block(void **state) {
    (void)state;
    dp_buffer files[] = {EMPTY_FILE, EMPTY_FILE, EMPTY_FILE};
    dp_buffer_format(&files[0], PLY_HEADER "0 0 0\n3 3 0\n3 3 4\n0 0 4\n4 0 1 2 3", "ascii");
    dp_buffer_format(&files[1], PLY_HEADER, "binary_little_endian");
    dp_buffer_format(&files[2], PLY_HEADER, "binary_big_endian");
    PUT(&files[1], int16_t, 0, 0, 0, 3, 3, 0, 3, 3, 4, 0, 0, 4);
    PUT(&files[2], int16_t, 0, 0, 0, 0x300, 0x300, 0, 0x300, 0x300, 0x400, 0, 0, 0x400);
    for (int i = 0; i < 3; i++) {
        dp_buffer_append(&files[i], "\4\0\1\2\3", i ? 5 : 0);
        dp_map *map = upload(bytes_of(&files[i]), "resolution=0.7");
        for (int step = 0; step <= 400; step++) {
            assert_int_equal(cell_at(map, step * 0.0075, step * 0.0075, step % 21 * 0.2), DP_CELL_OCCUPIED);
        }
        assert_int_equal(cell_at(map, 2.5, 0.5, 2), DP_CELL_FREE);
        assert_every_cut_refused(bytes_of(&files[i]), "resolution=1");
        files[i].data[files[i].length - 1]++;
        assert_refused(bytes_of(&files[i]), "", DP_INVALID_MAP, "names vertex 4");
        dp_map_destroy(map);
        dp_buffer_release(&files[i]);
    }
}

/* LAS 1.4 in UTM zone 32N with heights in feet, at 9° E on the equator: a point each metre of 9 x 9, on ground at
 * 100 ft, with a roof at 150 ft in the middle, one lost return, and a pond of 3 x 3 in a corner. */
static dp_buffer survey(void) {
    unsigned char header[375 + 54] = "LASF";
    header[25] = 4;
    header[100] = 1;
    header[105] = 20;
    uint16_t sizes[] = {375, sizeof header + 32};
    memcpy(header + 94, sizes, sizeof sizes);
    memcpy(header + 131, (double[]){1, 1, 0.01, 499996, -4, 0}, 48);
    header[247] = 81 - 10;
    memcpy(header + 375 + 2, "LASF_Projection", sizeof "LASF_Projection");
    memcpy(header + 375 + 18, (uint16_t[]){34735, 32}, 4);
    dp_buffer file = EMPTY_FILE;
    dp_buffer_append(&file, header, sizeof header);
    PUT(&file, uint16_t, 1, 1, 0, 3, 1024, 0, 1, 1, 3072, 0, 1, 32632, 4099, 0, 1, 9002);
    for (int y = 0; y < 9; y++) {
        for (int x = 0; x < 9; x++) {
            if ((x >= 3 || y >= 3) && (x != 7 || y != 7)) {
                PUT(&file, int32_t, x, y, x == 4 && y == 4 ? 15000 : 10000, 0, 0);
            }
        }
    }
    return file;
}

static void what_lies_under_an_aerial_scan_is_solid(void **state) {
    (void)state;
    dp_buffer file = survey();
    dp_map *map = upload(bytes_of(&file), "resolution=1&origin=-4.5,-4.5");
    assert_int_equal(cell_at_fix(map, 0, 9, 45.5), DP_CELL_OCCUPIED);
    assert_int_equal(cell_at_fix(map, 0, 9, 46.5), DP_CELL_FREE);
    assert_near(dp_map_get_surface(map, 4, 4), 45.72, 1e-5);
    assert_int_equal(cell_at(map, 0, 0, 35), DP_CELL_OCCUPIED);
    assert_int_equal(cell_at(map, 3, 3, 30.2), DP_CELL_OCCUPIED);
    assert_int_equal(cell_at(map, 3, 3, 35), DP_CELL_FREE);
    assert_int_equal(cell_at(map, -3, -3, 35), DP_CELL_UNKNOWN);
    dp_map_destroy(map);
    map = upload(bytes_of(&file), "resolution=1&below=free");
    assert_int_equal(cell_at(map, 0, 0, 35), DP_CELL_FREE);
    dp_map_destroy(map);
    assert_every_cut_refused(bytes_of(&file), "");
    file.data[104] = (char)0x86;
    assert_refused(bytes_of(&file), "", DP_INVALID_MAP, "LAZ");
    dp_buffer_release(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pcd_reads_alike_in_all_three_encodings),
        cmocka_unit_test(a_cloud_that_is_ambiguous_or_empty_is_refused),
        cmocka_unit_test(the_faces_of_a_mesh_block),
        cmocka_unit_test(what_lies_under_an_aerial_scan_is_solid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
