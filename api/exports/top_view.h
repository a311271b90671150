/* A map drawn from above, along its grid's own axes. */
#ifndef API_EXPORTS_TOP_VIEW_H
#define API_EXPORTS_TOP_VIEW_H

#include "api/exports/canvas.h"

#include <deltaplan/map.h>

typedef struct dp_top_view {
    const dp_map *map;
    dp_canvas canvas;
    double pixel;  /* m, a pixel's edge */
    int factor;    /* cells along a block's edge; a block is a pixel or more, so no thin wall is lost */
    int blocks[3]; /* as dp_overview_size gives them */
    int32_t *tops; /* as dp_overview_tops gives them */
    double z_max;  /* m */
} dp_top_view;

/* Draws the map with its longer side `size` pixels long, as seen from under `z_max`. False if memory is short.
 * Release the view either way. */
bool dp_top_view_draw(dp_top_view *view, const dp_map *map, int size, double z_max);
void dp_top_view_release(dp_top_view *view);

/* Whether a pixel shows an obstacle that reaches over z_max; in 2D, any obstacle. */
bool dp_top_view_is_wall(const dp_top_view *view, int x, int y);

/* The index of the square under a pixel's middle, in a grid of `size` squares with this edge, in metres, that begins
 * at the map's origin. A pixel beyond that grid takes the nearest square. */
size_t dp_top_view_square(const dp_top_view *view, int x, int y, double edge, const int size[2]);

/* The index of the block under a pixel. */
size_t dp_top_view_block(const dp_top_view *view, int x, int y);

void dp_top_view_project(const dp_top_view *view, const double position[3], double pixel[2]);

#endif
