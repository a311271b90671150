#include "api/exports/space_json.h"

#include <math.h>

static double three_digits(float delta) {
    if (!isfinite(delta) || delta < 1e-6F) {
        return delta < 1e-6F ? 0 : INFINITY;
    }
    const double scale = pow(10, fmax(0, 2 - floor(log10((double)delta))));
    return round(delta * scale) / scale;
}

void dp_space_write_json(dp_buffer *out, const dp_footprint *space) {
    space = space && space->delta ? space : &(const dp_footprint){0};
    dp_buffer_format(out, "{\"size\":[%d,%d],\"resolution\":", space->size[0], space->size[1]);
    dp_buffer_number(out, space->resolution);
    dp_buffer_text(out, ",\"runs\":[");
    const int count = space->size[0] * space->size[1];
    for (int first = 0, end = 0; first < count; first = end) {
        const double delta = three_digits(space->delta[first]);
        for (end = first + 1; end < count && three_digits(space->delta[end]) == delta; end++) {
        }
        dp_buffer_text(out, first > 0 ? "," : "");
        dp_buffer_number(out, delta);
        dp_buffer_text(out, ",");
        dp_buffer_number(out, end - first);
    }
    dp_buffer_text(out, "]}");
}
