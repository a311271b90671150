/* An RGB picture with a few things to draw on it. Coordinates are pixels from the top left corner. */
#ifndef API_EXPORTS_CANVAS_H
#define API_EXPORTS_CANVAS_H

#include "api/buffer.h"

#include <stdint.h>

typedef uint32_t dp_colour; /* 0xRRGGBB */

typedef struct dp_canvas {
    int width, height;
    uint8_t *pixels; /* three bytes each, row after row */
} dp_canvas;

dp_colour dp_colour_mix(dp_colour from, dp_colour to, double share);

/* Whatever lies outside the picture is left out. */
void dp_canvas_blend(dp_canvas *canvas, int x, int y, dp_colour colour, double opacity);

/* A short, smooth stroke with round ends; between equal points, a disc. */
void dp_canvas_stroke(dp_canvas *canvas, const double from[2], const double to[2], double radius, dp_colour colour);

/* A bar of a round length, with that length on it, in the bottom left corner of a picture that has room for one. */
void dp_canvas_scale_bar(dp_canvas *canvas, double metres_per_pixel);

void dp_canvas_write_png(const dp_canvas *canvas, dp_buffer *out);

#endif
