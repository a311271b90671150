#include "unit.h"

#include "api/buffer.h"
#include "api/number.h"
#include "api/trajectory_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void check_round_trip(double value) {
    char text[DP_NUMBER_SIZE];
    size_t length = dp_number_write(value, text);
    assert_int_equal(length, strlen(text));
    if (strtod(text, NULL) != value) {
        fail_msg("%a was written as %s", value, text);
    }
}

static void every_number_reads_back_exactly(void **state) {
    (void)state;
    dice rolls = {1};
    for (int i = 0; i < 300000; i++) {
        check_round_trip(ldexp(dice_real(&rolls, -1, 1), dice_whole(&rolls, -60, 60)));
        check_round_trip(dice_whole(&rolls, -99999, 99999) / pow(10, dice_whole(&rolls, 0, 18)));
    }
    for (int exponent = -1074; exponent < 1024; exponent++) {
        double edges[] = {ldexp(1, exponent), pow(10, exponent % 300)};
        for (int i = 0; i < 2; i++) {
            check_round_trip(edges[i]);
            check_round_trip(nextafter(edges[i], 0));
            check_round_trip(-nextafter(edges[i], INFINITY));
        }
    }
}

static void short_decimals_stay_short(void **state) {
    (void)state;
    dp_buffer out = {.limit = 200};
    dp_buffer_numbers(&out, (double[]){0, -0.0, 0.1, -2.5, 100, 0.00005, 6400000.05, 0.1 + 0.2, NAN}, 9);
    assert_string_equal(out.data, "[0,0,0.1,-2.5,100,0.00005,6400000.05,0.30000000000000004,null]");
    dp_buffer_release(&out);
}

static void any_bytes_become_a_valid_string(void **state) {
    (void)state;
    dp_buffer out = {.limit = 200};
    dp_buffer_string(&out, "\"\\\n\xc3\xa9\xff\xed\xa0\x80\xe2");
    assert_string_equal(out.data, "\"\\\"\\\\\\u000a\xc3\xa9\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd\"");
    dp_buffer_release(&out);
}

static void a_full_buffer_keeps_what_it_had_and_says_so(void **state) {
    (void)state;
    dp_buffer out = {.limit = 4};
    dp_buffer_text(&out, "abc");
    dp_buffer_format(&out, "%d", 12);
    dp_buffer_text(&out, "d");
    assert_string_equal(out.data, "abc");
    assert_int_equal(dp_buffer_check(&out, NULL), DP_TOO_LARGE);
    dp_buffer_release(&out);
}

static void a_trajectory_reads_back_exactly(void **state) {
    (void)state;
    dp_segment segment = {.duration = 1.0 / 3, .position = {{1, 0, 1e-20}, {6400000.1}, {0, -2}}, .yaw = {0.7, 0.1}};
    dp_buffer out = {.limit = 1000};
    dp_trajectory_write_json(&out, &(dp_trajectory){.segments = &segment, .count = 1}, 3);
    dp_error error;
    json_t *json = dp_json_parse(out.data, out.length, DP_INVALID_REQUEST, &error);
    dp_trajectory read = {0};
    assert_true(dp_trajectory_read_json(dp_field_root(json, DP_INVALID_REQUEST, &error), &read));
    assert_int_equal(read.count, 1);
    assert_memory_equal(read.segments, &segment, sizeof segment);
    dp_trajectory_release(&read);
    json_decref(json);
    dp_buffer_release(&out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_number_reads_back_exactly),
        cmocka_unit_test(short_decimals_stay_short),
        cmocka_unit_test(any_bytes_become_a_valid_string),
        cmocka_unit_test(a_full_buffer_keeps_what_it_had_and_says_so),
        cmocka_unit_test(a_trajectory_reads_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
