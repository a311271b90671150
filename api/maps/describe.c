#include "api/maps/maps.h"

#include <inttypes.h>
#include <math.h>

/* To a nanometre, so that 604 cells of 0.05 m read as 30.2. */
static void write_metres(dp_buffer *out, const char *before, const double *values, size_t count) {
    double rounded[3];
    for (size_t i = 0; i < count; i++) {
        rounded[i] = fabs(values[i]) < 1e6 ? round(values[i] * 1e9) / 1e9 : values[i];
    }
    dp_buffer_text(out, before);
    dp_buffer_numbers(out, rounded, count);
}

static void write_number(dp_buffer *out, const char *before, double value) {
    dp_buffer_text(out, before);
    dp_buffer_number(out, value);
}

static void write_layout(dp_buffer *out, const dp_map *map) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    size_t axes = layout->dimensions == 3 ? 3 : 2;
    double min[3];
    double max[3];
    dp_map_get_bounds(map, min, max);
    write_number(out, ",\"resolution\":", layout->resolution);
    dp_buffer_text(out, ",\"size\":");
    dp_buffer_numbers(out, (double[]){layout->size[0], layout->size[1], layout->size[2]}, axes);
    write_metres(out, ",\"origin\":", layout->origin, axes);
    write_number(out, ",\"yaw\":", layout->yaw);
    write_metres(out, ",\"bounds\":{\"min\":", min, axes);
    write_metres(out, ",\"max\":", max, axes);
    dp_buffer_text(out, "}");
}

static void write_georeference(dp_buffer *out, const dp_map *map) {
    const dp_fix *anchor = dp_map_get_anchor(map);
    if (!anchor) {
        dp_buffer_text(out, "null");
        return;
    }
    write_number(out, "{\"lat\":", anchor->lat);
    write_number(out, ",\"lon\":", anchor->lon);
    write_number(out, ",\"alt\":", anchor->alt);
    dp_buffer_text(out, "}");
}

void dp_map_describe(dp_buffer *out, const dp_map *map, const char *id, int64_t version) {
    const dp_map_source *source = dp_map_get_source(map);
    dp_buffer_text(out, "{\"id\":");
    dp_buffer_string(out, id);
    dp_buffer_format(out, ",\"version\":%" PRId64 ",\"format\":", version);
    dp_buffer_string(out, source->format);
    write_layout(out, map);
    dp_buffer_format(out, ",\"cells\":{\"occupied\":%" PRIu64 ",\"free\":%" PRIu64 ",\"unknown\":%" PRIu64 "}",
                     dp_map_get_count(map, DP_CELL_OCCUPIED), dp_map_get_count(map, DP_CELL_FREE),
                     dp_map_get_count(map, DP_CELL_UNKNOWN));
    if (source->points) {
        dp_buffer_format(out, ",\"points\":%" PRIu64, source->points);
    }
    dp_buffer_text(out, ",\"georeference\":");
    write_georeference(out, map);
    dp_buffer_text(out, ",\"warnings\":[");
    for (int i = 0; i < source->warning_count; i++) {
        dp_buffer_text(out, i ? "," : "");
        dp_buffer_string(out, source->warnings[i]);
    }
    dp_buffer_text(out, "]}");
}
