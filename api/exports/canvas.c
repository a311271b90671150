#include "api/exports/canvas.h"

#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const dp_colour PAPER = 0xffffff, INK = 0x1d2530;

dp_colour dp_colour_mix(dp_colour from, dp_colour to, double share) {
    dp_colour mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double low = from >> shift & 0xff, high = to >> shift & 0xff;
        mixed |= (dp_colour)lrint(low + (high - low) * share) << shift;
    }
    return mixed;
}

void dp_canvas_blend(dp_canvas *canvas, int x, int y, dp_colour colour, double opacity) {
    if (x < 0 || y < 0 || x >= canvas->width || y >= canvas->height || !(opacity > 0)) {
        return;
    }
    uint8_t *pixel = canvas->pixels + 3 * ((size_t)y * (size_t)canvas->width + (size_t)x);
    if (opacity < 1) {
        colour = dp_colour_mix((dp_colour)(pixel[0] << 16 | pixel[1] << 8 | pixel[2]), colour, opacity);
    }
    for (int channel = 0; channel < 3; channel++) {
        pixel[channel] = (uint8_t)(colour >> (16 - 8 * channel));
    }
}

void dp_canvas_stroke(dp_canvas *canvas, const double from[2], const double to[2], double radius, dp_colour colour) {
    const double way[2] = {to[0] - from[0], to[1] - from[1]};
    const double length_squared = fmax(way[0] * way[0] + way[1] * way[1], 1e-12);
    int low[2], high[2];
    for (int axis = 0; axis < 2; axis++) {
        const double size = axis ? canvas->height : canvas->width;
        low[axis] = (int)fmin(fmax(fmin(from[axis], to[axis]) - radius - 1, 0), size);
        high[axis] = (int)fmin(fmax(fmax(from[axis], to[axis]) + radius + 2, 0), size);
    }
    for (int y = low[1]; y < high[1]; y++) {
        for (int x = low[0]; x < high[0]; x++) {
            const double across = x + 0.5 - from[0], down = y + 0.5 - from[1];
            const double share = fmin(fmax((across * way[0] + down * way[1]) / length_squared, 0), 1);
            dp_canvas_blend(canvas, x, y, colour, radius + 0.5 - hypot(across - share * way[0], down - share * way[1]));
        }
    }
}

static void fill(dp_canvas *canvas, int left, int top, int width, int height, dp_colour colour, double opacity) {
    for (int y = top; y < top + height; y++) {
        for (int x = left; x < left + width; x++) {
            dp_canvas_blend(canvas, x, y, colour, opacity);
        }
    }
}

enum {
    DOT = 2,
    LETTER_ROWS = 7,
    LETTER_COLUMNS = 5,
    LETTER_PITCH = (LETTER_COLUMNS + 1) * DOT
};

/* Only the letters of a round length. A row's highest bit is on the left. */
static void draw_letter(dp_canvas *canvas, int left, int top, char letter) {
    static const char letters[] = "0125ckm";
    static const uint8_t rows[][LETTER_ROWS] = {{14, 17, 17, 17, 17, 17, 14}, {4, 12, 4, 4, 4, 4, 14},
                                                {14, 17, 1, 2, 4, 8, 31},     {31, 16, 30, 1, 1, 17, 14},
                                                {0, 0, 14, 16, 16, 16, 14},   {16, 16, 18, 20, 24, 20, 18},
                                                {0, 0, 26, 21, 21, 21, 21}};
    const char *found = strchr(letters, letter);
    for (int dot = 0; found && dot < LETTER_ROWS * LETTER_COLUMNS; dot++) {
        const int row = dot / LETTER_COLUMNS, column = dot % LETTER_COLUMNS;
        if (rows[found - letters][row] & 16 >> column) {
            fill(canvas, left + column * DOT, top + row * DOT, DOT, DOT, INK, 1);
        }
    }
}

void dp_canvas_scale_bar(dp_canvas *canvas, double metres_per_pixel) {
    const double most = metres_per_pixel * canvas->width / 6;
    if (canvas->width < 300 || canvas->height < 100 || most < 0.01) {
        return;
    }
    const double decade = pow(10, floor(log10(most)));
    const double metres = decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
    const double unit = metres >= 1000 ? 1000 : metres >= 1 ? 1 : 0.01;
    char label[32];
    snprintf(label, sizeof label, "%.0f %s", metres / unit, unit > 1 ? "km" : unit < 1 ? "cm" : "m");
    const int length = (int)lrint(metres / metres_per_pixel), left = 12, top = canvas->height - 26;
    fill(canvas, left - 6, top - 5, length + 18 + (int)strlen(label) * LETTER_PITCH, 24, PAPER, 0.85);
    fill(canvas, left, top + 6, length, 3, INK, 1);
    fill(canvas, left, top + 2, 2, 11, INK, 1);
    fill(canvas, left + length - 2, top + 2, 2, 11, INK, 1);
    for (int i = 0; label[i]; i++) {
        draw_letter(canvas, left + length + 8 + i * LETTER_PITCH, top, label[i]);
    }
}

void dp_canvas_write_png(const dp_canvas *canvas, dp_buffer *out) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)canvas->width,
                       .height = (png_uint_32)canvas->height,
                       .format = PNG_FORMAT_RGB,
                       .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    void *bytes = malloc(size);
    if (bytes && png_image_write_to_memory(&image, bytes, &size, 0, canvas->pixels, 0, NULL)) {
        dp_buffer_append(out, bytes, size);
    } else {
        out->status = DP_NO_MEMORY;
    }
    free(bytes);
}
