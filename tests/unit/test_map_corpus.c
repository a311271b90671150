/* Real files, against what independent readers found in them. They are not part of the project. */
#include "map_files.h"

#include <string.h>

#define CORPUS "../shared/corpus/"

static const char *text_in(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static double number_in(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static dp_buffer contents(const char *name) {
    char chunk[4096];
    snprintf(chunk, sizeof chunk, CORPUS "%s", name);
    FILE *stream = fopen(chunk, "rb");
    assert_non_null(stream);
    dp_buffer file = EMPTY_FILE;
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, stream));) {
        dp_buffer_append(&file, chunk, length);
    }
    fclose(stream);
    return file;
}

static void check_facts(const dp_map *map, json_t *facts) {
    dp_buffer out = EMPTY_FILE;
    dp_map_describe(&out, map, "real", 1);
    json_t *found = json_loads(out.data, 0, NULL);
    json_object_update(found, json_object_get(found, "cells"));
    const char *key;
    json_t *wanted;
    json_object_foreach(facts, key, wanted) {
        if (!json_equal(json_object_get(found, key), wanted)) {
            fail_msg("%s is wrong in %s", key, out.data);
        }
    }
    json_decref(found);
    dp_buffer_release(&out);
}

static void check_points(const dp_map *map, const json_t *points, dp_cell wanted) {
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        const json_t *position = json_object_get(point, "position");
        double at[3];
        for (size_t axis = 0; axis < 3; axis++) {
            at[axis] = json_number_value(json_array_get(position, axis));
        }
        assert_int_equal(wanted, position ? cell_at(map, at[0], at[1], at[2])
                                          : cell_at_fix(map, number_in(point, "lat"), number_in(point, "lon"),
                                                        number_in(point, "alt")));
    }
}

static void real_files_have_their_known_cells(void **state) {
    (void)state;
    json_t *entries = json_load_file(CORPUS "expected.json", 0, NULL);
    if (!entries) {
        skip();
    }
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        print_message("%s\n", text_in(entry, "file"));
        dp_buffer file = contents(text_in(entry, "file"));
        dp_buffer image = text_in(entry, "image") ? contents(text_in(entry, "image")) : EMPTY_FILE;
        dp_map *map =
            upload_pair(bytes_of(&file), bytes_of(&image), text_in(entry, "query") ? text_in(entry, "query") : "");
        check_facts(map, json_object_get(entry, "facts"));
        check_points(map, json_object_get(entry, "blocked"), DP_CELL_OCCUPIED);
        check_points(map, json_object_get(entry, "free"), DP_CELL_FREE);
        dp_map_destroy(map);
        dp_buffer_release(&file);
        dp_buffer_release(&image);
    }
    json_decref(entries);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_files_have_their_known_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
