/* Shapes on the wire: boxes, cylinders and polygons in the map's frame, GeoJSON, and QGroundControl's geofence. */
#ifndef API_MAPS_SHAPE_LIST_H
#define API_MAPS_SHAPE_LIST_H

#include "api/field.h"

#include <deltaplan/map.h>

#define DP_MAX_SHAPES 200000
#define DP_MAX_VERTICES 4000000 /* in all the shapes of a list */

/* Begin with zeros. The list owns its shapes' arrays, and none of the JSON. */
typedef struct dp_shape_list {
    dp_shape *items;
    size_t count, capacity, vertex_count;
} dp_shape_list;

void dp_shape_list_release(dp_shape_list *shapes);

/* The readers append to the list, in the frame of `map`, and leave a fault in the field's error. An absent field adds
 * nothing. Release the list whatever the result. */

/* An array of shapes and GeoJSON objects (polygons, Features, collections), or one of them alone. */
void dp_shape_list_read(dp_shape_list *shapes, dp_field field, const dp_map *map);

/* The geoFence object of a .plan. Each inclusion zone becomes an inverted shape, so a flight keeps inside them all. */
void dp_shape_list_read_geofence(dp_shape_list *shapes, dp_field field, const dp_map *map);

#endif
