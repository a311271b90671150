/* The geoFence object of a QGroundControl .plan. A fence has no heights. */
#include "api/maps/outline.h"

#include <math.h>

static dp_shape read_side(dp_field zone) {
    dp_shape shape = {.z_min = -INFINITY, .z_max = INFINITY};
    dp_field_object(dp_field_required(zone), NULL);
    dp_field_boolean(dp_field_required(dp_field_member(zone, "inclusion")), &shape.inverted);
    return shape;
}

static void read_polygon(dp_shape_list *shapes, dp_field zone, const dp_map *map, dp_shape side) {
    dp_outline outline = {.shapes = shapes, .field = zone};
    dp_outline_read_ring(&outline, dp_field_member(zone, "polygon"), DP_RING_LAT_LON, map);
    dp_outline_finish(&outline, side);
}

static void read_circle(dp_shape_list *shapes, dp_field zone, const dp_map *map) {
    dp_shape shape = read_side(zone);
    dp_field circle = dp_field_required(dp_field_member(zone, "circle"));
    dp_field_object(circle, NULL);
    shape.kind = DP_SHAPE_CYLINDER;
    dp_ground_point_read(dp_field_member(circle, "center"), DP_RING_LAT_LON, map, shape.center);
    dp_field_number_in(dp_field_required(dp_field_member(circle, "radius")), 1e-3, 1e7, &shape.radius);
    dp_shape_list_add(shapes, zone, shape);
}

void dp_shape_list_read_geofence(dp_shape_list *shapes, dp_field field, const dp_map *map) {
    if (dp_field_member(field, "geoFence").json) {
        field = dp_field_member(field, "geoFence"); /* the whole .plan was given */
    }
    dp_field_object(field, DP_NAMES("version", "polygons", "circles", "breachReturn", "polygon", "parameters"));
    dp_field polygons = dp_field_member(field, "polygons");
    for (size_t i = 0, count = dp_field_array(polygons, DP_MAX_SHAPES); i < count && dp_field_present(field); i++) {
        dp_field zone = dp_field_item(polygons, i);
        read_polygon(shapes, zone, map, read_side(zone));
    }
    dp_field circles = dp_field_member(field, "circles");
    for (size_t i = 0, count = dp_field_array(circles, DP_MAX_SHAPES); i < count && dp_field_present(field); i++) {
        read_circle(shapes, dp_field_item(circles, i), map);
    }
    /* Version 1 has a single polygon to stay inside. */
    if (dp_field_array(dp_field_member(field, "polygon"), DP_MAX_VERTICES) > 0) {
        read_polygon(shapes, field, map, (dp_shape){.z_min = -INFINITY, .z_max = INFINITY, .inverted = true});
    }
    dp_shape_list_check(shapes, field, map);
}
