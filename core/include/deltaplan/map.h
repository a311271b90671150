/* An occupancy grid of square or cubic cells. One thread builds a map and seals it; from then on it is immutable,
 * and any number of threads may read it. Positions always have three numbers, and a 2D map ignores the third. */
#ifndef DELTAPLAN_MAP_H
#define DELTAPLAN_MAP_H

#include <deltaplan/error.h>
#include <deltaplan/geo.h>
#include <deltaplan/shape.h>
#include <stdint.h>

#define DP_MAX_CELLS ((uint64_t)1 << 30)
#define DP_MAX_CELLS_PER_AXIS 32768

typedef struct dp_map dp_map;

typedef enum dp_cell {
    DP_CELL_FREE,
    DP_CELL_OCCUPIED,
    DP_CELL_UNKNOWN,
} dp_cell;

typedef struct dp_map_layout {
    int dimensions;    /* 2 or 3 */
    int size[3];       /* cells; size[2] is 1 in 2D */
    double resolution; /* m, a cell's edge */
    double origin[3];  /* m, the lowest corner of cell (0, 0, 0) */
    double yaw;        /* rad, the grid's turn about its origin */
} dp_map_layout;

/* Makes a map whose cells are all `fill`. */
dp_status dp_map_create(const dp_map_layout *layout, dp_cell fill, dp_map **map, dp_error *error);
void dp_map_destroy(dp_map *map);

/* Sets the cells from `low` up to, but without, `high`. What lies outside the map is ignored. */
void dp_map_fill(dp_map *map, const int low[3], const int high[3], dp_cell value);

/* Ends the building. Only a sealed map can be planned on. */
void dp_map_seal(dp_map *map);

const dp_map_layout *dp_map_get_layout(const dp_map *map);

/* The cell must lie in the map. */
dp_cell dp_map_get_cell(const dp_map *map, int x, int y, int z);

/* Where the map lies on Earth, or NULL. */
const dp_fix *dp_map_get_anchor(const dp_map *map);

/* The height of the ground or roof in a column of a 3D map, in metres of the map's z; NaN where it is unknown. */
double dp_map_get_surface(const dp_map *map, int x, int y);

/* Between the world and the grid's frame: metres from the origin, along the grid's own axes. In 2D, z becomes 0. */
void dp_map_to_grid(const dp_map *map, const double world[3], double grid[3]);
void dp_map_to_world(const dp_map *map, const double grid[3], double world[3]);

#endif
