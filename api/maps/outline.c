#include "api/maps/outline.h"

#include <math.h>
#include <stdlib.h>

static const double MAX_COORDINATE = 1e9; /* m */

/* Returns the array with room for one more item, or NULL with the fault recorded. */
static void *with_room(void *items, size_t count, size_t *capacity, size_t item_size, dp_field field) {
    if (count < *capacity) {
        return items;
    }
    void *grown = realloc(items, (2 * count + 4) * item_size);
    if (grown) {
        *capacity = 2 * count + 4;
    } else {
        dp_error_set(field.error, DP_NO_MEMORY, NULL, "There is not enough memory for the shapes.");
    }
    return grown;
}

static void release_shape(const dp_shape *shape) {
    free((void *)shape->vertices);
    free((void *)shape->ring_ends);
}

void dp_shape_list_release(dp_shape_list *shapes) {
    for (size_t i = 0; i < shapes->count; i++) {
        release_shape(&shapes->items[i]);
    }
    free(shapes->items);
    *shapes = (dp_shape_list){0};
}

void dp_shape_list_add(dp_shape_list *shapes, dp_field field, dp_shape shape) {
    if (shapes->count >= DP_MAX_SHAPES) {
        dp_field_refuse(field, "is one shape too many: the limit is %d", DP_MAX_SHAPES);
    }
    dp_shape *items = field.error->status == DP_OK
                          ? with_room(shapes->items, shapes->count, &shapes->capacity, sizeof shape, field)
                          : NULL;
    if (items) {
        shapes->items = items;
        items[shapes->count++] = shape;
    } else {
        release_shape(&shape);
    }
}

void dp_shape_list_check(const dp_shape_list *shapes, dp_field field, const dp_map *map) {
    if (dp_field_present(field)) {
        dp_map_check_shapes(map, shapes->items, shapes->count, field.error);
    }
}

static void add_vertex(dp_outline *outline, const double point[2]) {
    if (outline->shapes->vertex_count++ >= DP_MAX_VERTICES) {
        dp_field_refuse(outline->field, "takes the shapes over %d vertices. Simplify them", DP_MAX_VERTICES);
        return;
    }
    double *vertices =
        with_room(outline->vertices, outline->count, &outline->capacity, 2 * sizeof(double), outline->field);
    if (vertices) {
        outline->vertices = vertices;
        vertices[2 * outline->count] = point[0];
        vertices[2 * outline->count++ + 1] = point[1];
    }
}

/* Reads longitude and latitude, in that order. */
static bool read_degrees(dp_field field, dp_ring_kind kind, const dp_map *map, double degrees[2]) {
    double numbers[4] = {0};
    if (kind == DP_RING_LOCAL) {
        dp_field_object(field, DP_NAMES("lat", "lon"));
        dp_field_number(dp_field_required(dp_field_member(field, "lon")), &numbers[0]);
        dp_field_number(dp_field_required(dp_field_member(field, "lat")), &numbers[1]);
    } else {
        dp_field_vector(dp_field_required(field), 2, 4, numbers);
    }
    degrees[0] = numbers[kind == DP_RING_LAT_LON];
    degrees[1] = numbers[kind != DP_RING_LAT_LON];
    if (fabs(degrees[0]) > 360 || fabs(degrees[1]) > 90) {
        dp_field_refuse(field,
                        "has longitude %.9g and latitude %.9g, which is not on Earth. Give WGS 84 degrees, %s first",
                        degrees[0], degrees[1], kind == DP_RING_LAT_LON ? "latitude" : "longitude");
    }
    if (!map || !dp_map_get_anchor(map)) {
        dp_field_refuse(field, "is in degrees, but the map has no place on Earth. Upload the map with "
                               "anchor=lat,lon,alt, or give a box, cylinder or polygon in metres");
    }
    return field.error->status == DP_OK;
}

bool dp_ground_point_read(dp_field field, dp_ring_kind kind, const dp_map *map, double point[2]) {
    double numbers[3] = {0};
    if (kind == DP_RING_LOCAL && !json_is_object(field.json)) {
        dp_field_vector(dp_field_required(field), 2, 3, numbers);
    } else if (read_degrees(field, kind, map, numbers)) {
        dp_fix_to_position(dp_map_get_anchor(map), &(dp_fix){numbers[1], numbers[0], 0}, numbers);
    }
    if (fmax(fabs(numbers[0]), fabs(numbers[1])) > MAX_COORDINATE) {
        dp_field_refuse(field, "must lie within %g metres of zero", MAX_COORDINATE);
    }
    point[0] = numbers[0];
    point[1] = numbers[1];
    return field.error->status == DP_OK;
}

/* An edge on its way into the map's frame. */
typedef struct bending {
    dp_outline *outline;
    const dp_fix *anchor;
    double reach; /* m from the anchor, within which the whole map lies */
} bending;

/* Longitudes are held near the anchor's. That changes nothing on the map, and keeps a ring as large as the world from
 * going round the far side of the Earth, which would turn it inside out. */
static void project(const dp_fix *anchor, const double degrees[2], double point[3]) {
    dp_fix_to_position(anchor, &(dp_fix){degrees[1], fmin(anchor->lon + 90, fmax(anchor->lon - 90, degrees[0])), 0},
                       point);
}

/* Adds the edge's start, and as many points after it as keep it within 5 mm of its course over the map. */
static void add_edge(const bending *edge, const double from[2], const double to[2], int depth) {
    double half[2] = {(from[0] + to[0]) / 2, (from[1] + to[1]) / 2};
    double start[3];
    double middle[3];
    double end[3];
    project(edge->anchor, from, start);
    project(edge->anchor, half, middle);
    project(edge->anchor, to, end);
    double sag = hypot(middle[0] - (start[0] + end[0]) / 2, middle[1] - (start[1] + end[1]) / 2);
    double away = hypot(middle[0], middle[1]) - hypot(end[0] - start[0], end[1] - start[1]) - edge->reach;
    bool long_edge = fabs(to[0] - from[0]) + fabs(to[1] - from[1]) > 1 && away < 1e6;
    if ((long_edge || sag > 0.005 + 0.01 * fmax(0, away)) && depth < 20 && dp_field_present(edge->outline->field)) {
        add_edge(edge, from, half, depth + 1);
        add_edge(edge, half, to, depth + 1);
    } else {
        add_vertex(edge->outline, start);
    }
}

static void read_ring_in_degrees(dp_outline *outline, dp_field ring, size_t count, dp_ring_kind kind,
                                 const dp_map *map) {
    double(*points)[2] = calloc(count, sizeof *points);
    if (!points) {
        dp_error_set(ring.error, DP_NO_MEMORY, NULL, "There is not enough memory for the shapes.");
        return;
    }
    double west = INFINITY;
    double east = -INFINITY;
    for (size_t i = 0; i < count && read_degrees(dp_field_item(ring, i), kind, map, points[i]); i++) {
        if (kind == DP_RING_LAT_LON && i > 0) {
            points[i][0] = points[i - 1][0] + remainder(points[i][0] - points[i - 1][0], 360);
        }
        west = fmin(west, points[i][0]);
        east = fmax(east, points[i][0]);
    }
    double min[3] = {0};
    double max[3] = {0};
    if (dp_field_present(ring)) {
        dp_map_get_bounds(map, min, max);
    }
    bending edge = {outline, dp_map_get_anchor(map), hypot(fmax(-min[0], max[0]), fmax(-min[1], max[1]))};
    for (size_t i = 0; i < count && dp_field_present(ring); i++) {
        double turns = 360 * round((edge.anchor->lon - (west + east) / 2) / 360);
        const double *next = points[(i + 1) % count];
        add_edge(&edge, (double[]){points[i][0] + turns, points[i][1]}, (double[]){next[0] + turns, next[1]}, 0);
    }
    free(points);
}

void dp_outline_read_ring(dp_outline *outline, dp_field ring, dp_ring_kind kind, const dp_map *map) {
    size_t count = dp_field_array(dp_field_required(ring), DP_MAX_VERTICES);
    if (count < 3) {
        dp_field_refuse(ring, "has %zu points, and needs at least 3", count);
        return;
    }
    if (kind != DP_RING_LOCAL) {
        read_ring_in_degrees(outline, ring, count, kind, map);
    }
    double point[2];
    for (size_t i = 0;
         kind == DP_RING_LOCAL && i < count && dp_ground_point_read(dp_field_item(ring, i), kind, map, point); i++) {
        add_vertex(outline, point);
    }
    size_t *ends = with_room(outline->ring_ends, outline->ring_count, &outline->ring_capacity, sizeof *ends, ring);
    if (ends) {
        outline->ring_ends = ends;
        ends[outline->ring_count++] = outline->count;
    }
}

void dp_outline_finish(dp_outline *outline, dp_shape shape) {
    shape.kind = DP_SHAPE_POLYGON;
    shape.vertices = outline->vertices;
    shape.ring_ends = outline->ring_ends;
    shape.ring_count = outline->ring_count;
    dp_shape_list_add(outline->shapes, outline->field, shape);
}
