/* A line with the columns each way, their edge and the step of δ; then a byte for each column, deflated. */
#include "server/store/space.h"

#include <math.h>
#include <stdlib.h>
#include <zlib.h>

enum {
    OUTSIDE = 255,
    MOST_COLUMNS = 512
};

void space_pack(const dp_footprint *footprint, dp_buffer *out) {
    size_t count = (size_t)footprint->size[0] * (size_t)footprint->size[1];
    uLongf size = compressBound(count);
    unsigned char *levels = malloc(count + size);
    if (!levels) {
        out->status = DP_NO_MEMORY;
        return;
    }
    float largest = 1e-6F;
    for (size_t i = 0; i < count; i++) {
        largest = footprint->delta[i] > largest && footprint->delta[i] < INFINITY ? footprint->delta[i] : largest;
    }
    float step = largest / (OUTSIDE - 1);
    for (size_t i = 0; i < count; i++) {
        float delta = footprint->delta[i];
        levels[i] = !(delta < INFINITY) ? OUTSIDE : delta > 0 ? (unsigned char)(delta / step + 0.99F) : 0;
    }
    if (compress2(levels + count, &size, levels, count, Z_BEST_SPEED) != Z_OK) {
        out->status = DP_NO_MEMORY;
    }
    dp_buffer_format(out, "%d %d %.17g %.9g\n", footprint->size[0], footprint->size[1], footprint->resolution, step);
    dp_buffer_append(out, levels + count, size);
    free(levels);
}

dp_footprint space_unpack(const dp_buffer *packed) {
    if (packed->length == 0) {
        return (dp_footprint){0};
    }
    char *at = packed->data;
    long width = strtol(at, &at, 10);
    long height = strtol(at, &at, 10);
    double resolution = strtod(at, &at);
    float step = strtof(at, &at);
    if (width < 1 || width > MOST_COLUMNS || height < 1 || height > MOST_COLUMNS || *at++ != '\n') {
        return (dp_footprint){0};
    }
    size_t count = (size_t)(width * height);
    uLongf found = count;
    unsigned char *levels = malloc(count);
    float *delta = malloc(count * sizeof *delta);
    bool whole = levels && delta &&
                 uncompress(levels, &found, (Bytef *)at, packed->length - (size_t)(at - packed->data)) == Z_OK &&
                 found == count;
    for (size_t i = 0; whole && i < count; i++) {
        delta[i] = levels[i] == OUTSIDE ? INFINITY : (float)levels[i] * step;
    }
    free(levels);
    if (!whole) {
        free(delta);
        return (dp_footprint){0};
    }
    return (dp_footprint){.size = {(int)width, (int)height}, .resolution = resolution, .delta = delta};
}
