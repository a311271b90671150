#include "unit.h"

#include <deltaplan/error.h>
#include <string.h>

static void an_error_holds_its_field_and_detail(void **state) {
    (void)state;
    dp_error error;
    assert_int_equal(dp_error_set(&error, DP_INVALID_MAP, "resolution", "got %d", 0), DP_INVALID_MAP);
    assert_string_equal(error.field, "resolution");
    assert_string_equal(error.detail, "got 0");
    assert_string_equal(dp_status_code(error.status), "invalid_map");
}

static void a_long_detail_is_cut_short(void **state) {
    (void)state;
    dp_error error;
    dp_error_set(&error, DP_TOO_LARGE, NULL, "%2000d", 1);
    assert_int_equal(strlen(error.detail), sizeof error.detail - 1);
    assert_string_equal(error.field, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_error_holds_its_field_and_detail),
        cmocka_unit_test(a_long_detail_is_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
