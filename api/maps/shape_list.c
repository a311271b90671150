#include "api/maps/geojson.h"
#include "api/maps/outline.h"

#include <math.h>

static void read_heights(dp_field field, dp_shape *shape) {
    dp_field_number(dp_field_member(field, "z_min"), &shape->z_min);
    dp_field_number(dp_field_member(field, "z_max"), &shape->z_max);
    if (shape->z_max < shape->z_min) {
        dp_field_refuse(dp_field_member(field, "z_max"), "must not be below z_min");
    }
}

static void read_box(dp_shape_list *shapes, dp_field field) {
    dp_field_object(field, DP_NAMES("type", "name", "min", "max", "z_min", "z_max"));
    double min[3] = {0, 0, -INFINITY};
    double max[3] = {0, 0, INFINITY};
    size_t count = dp_field_vector(dp_field_required(dp_field_member(field, "min")), 2, 3, min);
    dp_field_vector(dp_field_required(dp_field_member(field, "max")), count, count, max);
    for (size_t axis = 0; axis < count; axis++) {
        if (max[axis] < min[axis]) {
            dp_field_refuse(dp_field_member(field, "max"), "must not be below min, but along %c it is %g against %g",
                            "xyz"[axis], max[axis], min[axis]);
        }
    }
    if (count == 3 && (dp_field_member(field, "z_min").json || dp_field_member(field, "z_max").json)) {
        dp_field_refuse(field, "gives its heights twice. Keep the third numbers of min and max, or z_min and z_max");
    }
    dp_shape shape = {
        .kind = DP_SHAPE_BOX, .z_min = min[2], .z_max = max[2], .min = {min[0], min[1]}, .max = {max[0], max[1]}};
    read_heights(field, &shape);
    dp_shape_list_add(shapes, field, shape);
}

static void read_cylinder(dp_shape_list *shapes, dp_field field, const dp_map *map, dp_shape shape) {
    dp_field_object(field, DP_NAMES("type", "name", "center", "radius", "z_min", "z_max"));
    dp_field center = dp_field_member(field, "center");
    if (json_array_size(center.json) == 3) {
        dp_field_refuse(center, "must be [x, y]. Give the cylinder's heights as z_min and z_max");
    }
    shape.kind = DP_SHAPE_CYLINDER;
    dp_ground_point_read(center, DP_RING_LOCAL, map, shape.center);
    dp_field_number_in(dp_field_required(dp_field_member(field, "radius")), 1e-4, 1e7, &shape.radius);
    read_heights(field, &shape);
    dp_shape_list_add(shapes, field, shape);
}

static void read_polygon(dp_shape_list *shapes, dp_field field, const dp_map *map, dp_shape shape) {
    const char *points = dp_field_member(field, "vertices").json ? "vertices" : "points";
    dp_field_object(field, DP_NAMES("type", "name", points, "holes", "z_min", "z_max"));
    dp_outline outline = {.shapes = shapes, .field = field};
    dp_outline_read_ring(&outline, dp_field_member(field, points), DP_RING_LOCAL, map);
    dp_field holes = dp_field_member(field, "holes");
    for (size_t i = 0, count = dp_field_array(holes, DP_MAX_VERTICES); i < count && dp_field_present(holes); i++) {
        dp_outline_read_ring(&outline, dp_field_item(holes, i), DP_RING_LOCAL, map);
    }
    read_heights(field, &shape);
    dp_outline_finish(&outline, shape);
}

static void read_shape(dp_shape_list *shapes, dp_field field, const dp_map *map) {
    dp_shape unbounded = {.z_min = -INFINITY, .z_max = INFINITY};
    int kind = -1;
    if (dp_geojson_is(field.json)) {
        dp_geojson_read_zones(shapes, field, map);
    } else if (dp_field_object(dp_field_required(field), NULL)) {
        dp_field_choice(dp_field_required(dp_field_member(field, "type")), DP_NAMES("box", "cylinder", "polygon"),
                        &kind);
    }
    if (kind == DP_SHAPE_BOX) {
        read_box(shapes, field);
    } else if (kind == DP_SHAPE_CYLINDER) {
        read_cylinder(shapes, field, map, unbounded);
    } else if (kind == DP_SHAPE_POLYGON) {
        read_polygon(shapes, field, map, unbounded);
    }
}

void dp_shape_list_read(dp_shape_list *shapes, dp_field field, const dp_map *map) {
    if (json_is_object(field.json)) {
        read_shape(shapes, field, map);
    } else {
        for (size_t i = 0, count = dp_field_array(field, DP_MAX_SHAPES); i < count && dp_field_present(field); i++) {
            read_shape(shapes, dp_field_item(field, i), map);
        }
    }
    dp_shape_list_check(shapes, field, map);
}
