/* Builds the polygons of a shape list, vertex by vertex. A fault goes to the given field's error. */
#ifndef API_MAPS_OUTLINE_H
#define API_MAPS_OUTLINE_H

#include "api/maps/shape_list.h"

typedef struct dp_outline {
    dp_shape_list *shapes;
    dp_field field;
    double *vertices;
    size_t *ring_ends;
    size_t count, capacity, ring_count, ring_capacity;
} dp_outline;

/* How a ring's points are written. */
typedef enum dp_ring_kind {
    DP_RING_LOCAL,   /* [x, y], or {"lat":…,"lon":…} */
    DP_RING_LON_LAT, /* GeoJSON */
    DP_RING_LAT_LON, /* QGroundControl, whose edges may cross the 180th meridian */
} dp_ring_kind;

/* Appends a shape, and takes over its arrays whatever the result. */
void dp_shape_list_add(dp_shape_list *shapes, dp_field field, dp_shape shape);

/* Refuses a list that is too much work for the map. */
void dp_shape_list_check(const dp_shape_list *shapes, dp_field field, const dp_map *map);

/* Reads a point of the ground into the map's frame. */
bool dp_ground_point_read(dp_field field, dp_ring_kind kind, const dp_map *map, double point[2]);

/* Adds a ring, closed or not. An edge that is straight in degrees is bent to follow that line in the map's frame. */
void dp_outline_read_ring(dp_outline *outline, dp_field ring, dp_ring_kind kind, const dp_map *map);

/* Appends the rings to the list as one polygon, with the heights and the side of `shape`. Call it after a fault too. */
void dp_outline_finish(dp_outline *outline, dp_shape shape);

#endif
