#include "map_files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

dp_bytes json_bytes(const char *text) {
    static char copy[4096];
    snprintf(copy, sizeof copy, "%s", text);
    for (char *quote = copy; (quote = strchr(quote, '\''));) {
        *quote = '"';
    }
    return text_bytes(copy);
}

json_t *json_of(const char *text) {
    json_t *json = json_loads((const char *)json_bytes(text).data, 0, NULL);
    assert_non_null(json);
    return json;
}

dp_bytes text_bytes(const char *text) {
    return (dp_bytes){(const unsigned char *)text, strlen(text)};
}

dp_bytes bytes_of(const dp_buffer *file) {
    return (dp_bytes){(const unsigned char *)file->data, file->length};
}

dp_status try_upload(dp_bytes file, dp_bytes image, const char *query, dp_map **map, dp_error *error) {
    json_t *pairs = json_object();
    char name[32];
    char value[200];
    for (int used = 0; sscanf(query, "%31[^=]=%199[^&]%n", name, value, &used) == 2; query += used + !!query[used]) {
        json_object_set_new(pairs, name, json_string(value));
    }
    *map = NULL;
    dp_map_options options;
    dp_status status = dp_map_options_read(pairs, &options, error);
    status = status == DP_OK ? dp_map_read_bytes(file, image, &options, map, error) : status;
    json_decref(pairs);
    return status;
}

dp_map *upload_pair(dp_bytes file, dp_bytes image, const char *query) {
    dp_map *map;
    dp_error error;
    if (try_upload(file, image, query, &map, &error) != DP_OK) {
        fail_msg("refused: %s", error.detail);
    }
    return map;
}

dp_map *upload(dp_bytes file, const char *query) {
    return upload_pair(file, (dp_bytes){0}, query);
}

void assert_refused(dp_bytes file, const char *query, dp_status status, const char *words) {
    dp_map *map;
    dp_error error;
    if (try_upload(file, (dp_bytes){0}, query, &map, &error) != status || map || !strstr(error.detail, words)) {
        fail_msg("wanted %s with \"%s\", but got %s: %s", dp_status_code(status), words, dp_status_code(error.status),
                 error.detail);
    }
}

void assert_every_cut_refused(dp_bytes file, const char *query) {
    for (size_t length = 1; length < file.length; length++) {
        unsigned char *exact = memcpy(malloc(length), file.data, length); /* so that a sanitizer sees an overrun */
        assert_refused((dp_bytes){exact, length}, query, DP_INVALID_MAP, "");
        free(exact);
    }
}

void assert_layer(const dp_map *map, int z, const char *picture) {
    const int *size = dp_map_get_layout(map)->size;
    dp_buffer found = EMPTY_FILE;
    for (int y = size[1] - 1; y >= 0; y--) {
        for (int x = 0; x < size[0]; x++) {
            dp_buffer_append(&found, &".#?"[dp_map_get_cell(map, x, y, z)], 1);
        }
        dp_buffer_text(&found, y ? " " : "");
    }
    assert_string_equal(found.data, picture);
    dp_buffer_release(&found);
}

bool warns_of(const dp_map *map, const char *words) {
    const dp_map_source *source = dp_map_get_source(map);
    for (int i = 0; i < source->warning_count; i++) {
        if (strstr(source->warnings[i], words)) {
            return true;
        }
    }
    return false;
}

dp_cell cell_at(const dp_map *map, double x, double y, double z) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    double grid[3];
    dp_map_to_grid(map, (double[]){x, y, z}, grid);
    int cell[3];
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = (int)floor(grid[axis] / layout->resolution);
        assert_in_range(cell[axis], 0, layout->size[axis] - 1);
    }
    return dp_map_get_cell(map, cell[0], cell[1], cell[2]);
}

dp_cell cell_at_fix(const dp_map *map, double lat, double lon, double alt) {
    double position[3];
    assert_non_null(dp_map_get_anchor(map));
    dp_fix_to_position(dp_map_get_anchor(map), &(dp_fix){lat, lon, alt}, position);
    return cell_at(map, position[0], position[1], position[2]);
}
