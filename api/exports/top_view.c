#include "api/exports/top_view.h"

#include <deltaplan/overview.h>
#include <math.h>
#include <stdlib.h>

static const dp_colour FREE = 0xfbfaf7, WALL = 0x262e38, UNKNOWN = 0xd3cfdc, UNKNOWN_STRIPE = 0xc3bed0;
static const dp_colour HEIGHTS[] = {0xe9ebdf, 0xbcc9b0, 0x8a9c93, 0x5a6875, 0x2f3745};

typedef struct relief {
    const int32_t *tops;
    int32_t lowest, highest; /* among the occupied */
} relief;

static int index_of(double place, double edge, int count) {
    const double index = place / edge;
    return index < 0 ? 0 : index < count ? (int)index : count - 1;
}

size_t dp_top_view_square(const dp_top_view *view, int x, int y, double edge, const int size[2]) {
    const int column = index_of((x + 0.5) * view->pixel, edge, size[0]);
    const int row = index_of((view->canvas.height - y - 0.5) * view->pixel, edge, size[1]);
    return (size_t)row * (size_t)size[0] + (size_t)column;
}

size_t dp_top_view_block(const dp_top_view *view, int x, int y) {
    return dp_top_view_square(view, x, y, view->factor * dp_map_get_layout(view->map)->resolution, view->blocks);
}

void dp_top_view_project(const dp_top_view *view, const double position[3], double pixel[2]) {
    double grid[3];
    dp_map_to_grid(view->map, position, grid);
    pixel[0] = grid[0] / view->pixel;
    pixel[1] = view->canvas.height - grid[1] / view->pixel;
}

/* Darker with height, and lit from the top left, so that slopes and the edges of roofs stand out. */
static dp_colour shade(const dp_top_view *view, const relief *ground, size_t block) {
    const int32_t top = ground->tops[block];
    if (top == DP_TOP_FREE || dp_map_get_layout(view->map)->dimensions == 2) {
        return top == DP_TOP_FREE ? FREE : WALL;
    }
    const int last = sizeof HEIGHTS / sizeof *HEIGHTS - 1;
    const double level = last * (top - ground->lowest + 0.0) / fmax(ground->highest - ground->lowest, 1);
    const int below = (int)fmin(level, last - 1);
    const dp_colour colour = dp_colour_mix(HEIGHTS[below], HEIGHTS[below + 1], level - below);

    const size_t width = (size_t)view->blocks[0];
    const bool at_edge = block % width == 0 || block / width + 1 == (size_t)view->blocks[1];
    const int32_t lit_side = at_edge ? top : ground->tops[block + width - 1];
    const double slope = lit_side <= DP_TOP_FREE ? 0 : (double)(top - lit_side) / view->factor;
    return dp_colour_mix(colour, slope > 0 ? 0xffffff : 0x000000, 0.35 * fabs(slope) / (fabs(slope) + 3));
}

/* Where columns are free down to the map's floor, the scale begins under it, so that the lowest obstacle shows. */
static void find_range(relief *ground, size_t count) {
    bool has_floor = false;
    ground->lowest = INT32_MAX;
    for (size_t i = 0; i < count; i++) {
        const int32_t top = ground->tops[i];
        has_floor = has_floor || top == DP_TOP_FREE;
        ground->lowest = top > DP_TOP_FREE && top < ground->lowest ? top : ground->lowest;
        ground->highest = top > ground->highest ? top : ground->highest;
    }
    ground->lowest = has_floor ? -ground->highest / 8 : ground->lowest;
}

static void paint(dp_top_view *view, const relief *ground) {
    size_t shaded = SIZE_MAX;
    dp_colour colour = 0;
    for (int y = 0; y < view->canvas.height; y++) {
        for (int x = 0; x < view->canvas.width; x++) {
            const size_t block = dp_top_view_block(view, x, y);
            if (ground->tops[block] == DP_TOP_UNKNOWN) {
                colour = (x + y) % 8 < 2 ? UNKNOWN_STRIPE : UNKNOWN;
            } else if (block != shaded) {
                colour = shade(view, ground, block);
            }
            shaded = block;
            dp_canvas_blend(&view->canvas, x, y, colour, 1);
        }
    }
}

bool dp_top_view_draw(dp_top_view *view, const dp_map *map, int size, double z_max) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    const int longer = layout->size[0] > layout->size[1] ? layout->size[0] : layout->size[1];
    *view = (dp_top_view){
        .map = map, .z_max = z_max, .pixel = longer * layout->resolution / size, .factor = (longer + size - 1) / size};
    view->canvas.width = (layout->size[0] * size + longer - 1) / longer;
    view->canvas.height = (layout->size[1] * size + longer - 1) / longer;
    dp_overview_size(map, view->factor, view->blocks);
    const size_t count = (size_t)view->blocks[0] * (size_t)view->blocks[1];
    view->tops = calloc(count, sizeof *view->tops);
    relief ground = {.tops = view->tops};
    view->canvas.pixels = calloc((size_t)view->canvas.width * (size_t)view->canvas.height, 3);
    const bool has_memory = view->tops && view->canvas.pixels;
    if (has_memory) {
        dp_overview_tops(map, view->factor, z_max, view->tops);
        find_range(&ground, count);
        paint(view, &ground);
    }
    return has_memory;
}

void dp_top_view_release(dp_top_view *view) {
    free(view->tops);
    free(view->canvas.pixels);
}

bool dp_top_view_is_wall(const dp_top_view *view, int x, int y) {
    const dp_map_layout *layout = dp_map_get_layout(view->map);
    const int32_t top = view->tops[dp_top_view_block(view, x, y)];
    return top > DP_TOP_FREE && (layout->dimensions == 2 || layout->origin[2] + top * layout->resolution > view->z_max);
}
