#include "api/maps/geojson.h"

#include "api/maps/outline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double STOREY = 3.5; /* m; on the tall side, to be safe */

typedef struct collector {
    dp_shape_list *shapes;
    const dp_map *map;     /* the frame of zones; NULL for buildings, which stay in the file's coordinates */
    double default_height; /* m, or NaN */
    size_t skipped, from_storeys, defaulted;
} collector;

static bool has_type(const json_t *json, const char *name) {
    const char *type = json_string_value(json_object_get(json, "type"));
    return type && strcmp(type, name) == 0;
}

bool dp_geojson_is(const json_t *json) {
    const char *const *names = DP_NAMES("FeatureCollection", "Feature", "GeometryCollection", "MultiPolygon", "Polygon",
                                        "MultiLineString", "LineString", "MultiPoint", "Point");
    while (*names && !has_type(json, *names)) {
        names++;
    }
    return *names;
}

/* The first property, in any case, that has one of the names and a value. */
static dp_field property(dp_field properties, const char *const *names) {
    for (; *names; names++) {
        const char *key;
        json_t *value;
        json_object_foreach((json_t *)properties.json, key, value) {
            bool blank = json_is_null(value) || (json_is_string(value) && json_string_length(value) == 0);
            if (strcasecmp(key, *names) == 0 && !blank) {
                return dp_field_member(properties, key);
            }
        }
    }
    properties.json = NULL;
    return properties;
}

/* A number, or text as OpenStreetMap has it: "12", "12 m", "40 ft". NaN if it is absent. */
static double read_measure(dp_field field) {
    double value = NAN;
    if (!json_is_string(field.json)) {
        dp_field_number(field, &value);
        return value;
    }
    const char *text = json_string_value(field.json);
    char *unit;
    value = strtod(text, &unit);
    bool found = unit != text && isfinite(value);
    unit += strspn(unit, " ");
    bool feet = strcasecmp(unit, "ft") == 0 || strcmp(unit, "'") == 0;
    if (!found || (*unit && !feet && strcasecmp(unit, "m") != 0)) {
        dp_field_refuse(field, "must be a number such as 12.5, \"12.5 m\" or \"40 ft\", not \"%.40s\"", text);
    }
    return feet ? value * 0.3048 : value;
}

/* Data sets mark a missing height with 0 or less. */
static double building_height(collector *into, dp_field properties) {
    double height =
        read_measure(property(properties, DP_NAMES("height", "building:height", "render_height", "measuredHeight")));
    if (height > 0) {
        return height;
    }
    double storeys =
        read_measure(property(properties, DP_NAMES("building:levels", "levels", "num_floors", "floors", "floor")));
    if (storeys > 0) {
        into->from_storeys++;
        return storeys * STOREY;
    }
    if (isnan(into->default_height)) {
        dp_field_refuse(
            properties,
            "has no height or building:levels. Add one, or give default_height in metres for all such buildings");
    }
    into->defaulted++;
    return into->default_height;
}

static dp_shape read_heights(collector *into, dp_field properties) {
    dp_shape shape = {.z_min = -INFINITY, .z_max = INFINITY};
    if (!into->map) {
        shape.z_max = building_height(into, properties);
        return shape;
    }
    dp_field_number(dp_field_member(properties, "z_min"), &shape.z_min);
    if (dp_field_number(dp_field_member(properties, "z_max"), &shape.z_max) && shape.z_max < shape.z_min) {
        dp_field_refuse(dp_field_member(properties, "z_max"), "must not be below z_min");
    }
    return shape;
}

static void read_polygon(collector *into, dp_field rings, dp_field properties) {
    size_t count = dp_field_array(dp_field_required(rings), DP_MAX_VERTICES);
    if (count == 0 && !into->map) {
        into->skipped++;
        return;
    }
    dp_outline outline = {.shapes = into->shapes, .field = rings};
    for (size_t i = 0; (i < count || i == 0) && dp_field_present(rings); i++) {
        dp_outline_read_ring(&outline, dp_field_item(rings, i), into->map ? DP_RING_LON_LAT : DP_RING_LOCAL, into->map);
    }
    dp_outline_finish(&outline, read_heights(into, properties));
}

/* GeoJSON has no circles; drawing tools write them as a Point with a radius. */
static void read_circle(collector *into, dp_field center, dp_field properties) {
    dp_shape shape = read_heights(into, properties);
    shape.kind = DP_SHAPE_CYLINDER;
    dp_ground_point_read(center, DP_RING_LON_LAT, into->map, shape.center);
    dp_field_number_in(dp_field_member(properties, "radius"), 1e-3, 1e7, &shape.radius);
    dp_shape_list_add(into->shapes, center, shape);
}

static void collect(collector *into, dp_field object, dp_field properties, int depth) {
    if (!dp_field_object(object, NULL)) {
        return;
    }
    dp_field coordinates = dp_field_member(object, "coordinates");
    bool features = has_type(object.json, "FeatureCollection");
    if (depth > 8) {
        dp_field_refuse(object, "is nested more than 8 deep. Flatten the collections");
    } else if (features || has_type(object.json, "GeometryCollection")) {
        dp_field list = dp_field_required(dp_field_member(object, features ? "features" : "geometries"));
        for (size_t i = 0, count = dp_field_array(list, DP_MAX_SHAPES); i < count; i++) {
            collect(into, dp_field_item(list, i), properties, depth + 1);
        }
    } else if (has_type(object.json, "Feature")) {
        dp_field geometry = dp_field_member(object, "geometry");
        into->skipped += !geometry.json;
        collect(into, into->map ? dp_field_required(geometry) : geometry, dp_field_member(object, "properties"),
                depth + 1);
    } else if (has_type(object.json, "Polygon")) {
        read_polygon(into, coordinates, properties);
    } else if (has_type(object.json, "MultiPolygon")) {
        for (size_t i = 0, count = dp_field_array(dp_field_required(coordinates), DP_MAX_SHAPES); i < count; i++) {
            read_polygon(into, dp_field_item(coordinates, i), properties);
        }
    } else if (!into->map && dp_geojson_is(object.json)) {
        into->skipped++;
    } else if (into->map && has_type(object.json, "Point") && dp_field_member(properties, "radius").json) {
        read_circle(into, coordinates, properties);
    } else {
        dp_field_refuse(dp_field_member(object, "type"),
                        "must be one that encloses an area: Polygon, MultiPolygon, or a "
                        "Point whose Feature has a radius in metres among its properties");
    }
}

/* The name in the `crs` member that GeoJSON had before RFC 7946, and that GDAL still writes; or NULL. */
static const char *crs_of(dp_field object) {
    return json_string_value(
        json_object_get(json_object_get(json_object_get(object.json, "crs"), "properties"), "name"));
}

void dp_geojson_read_zones(dp_shape_list *shapes, dp_field object, const dp_map *map) {
    const char *crs = crs_of(object);
    if (crs && !strstr(crs, "CRS84") && !strstr(crs, "4326")) {
        dp_field_refuse(dp_field_member(object, "crs"), "is %.60s. Export the zones in WGS 84 (EPSG:4326)", crs);
    }
    collect(&(collector){.shapes = shapes, .map = map}, object, dp_field_member(object, "properties"), 0);
}

void dp_geojson_read_buildings(dp_field document, const dp_map_options *options, dp_map **map) {
    dp_shape_list buildings = {0};
    collector into = {.shapes = &buildings, .default_height = options->default_height};
    collect(&into, document, dp_field_member(document, "properties"), 0);
    if (dp_field_present(document) && dp_map_from_footprints(buildings.items, buildings.count, crs_of(document),
                                                             options, map, document.error) == DP_OK) {
        if (into.skipped) {
            dp_map_warn(
                *map,
                "%zu features are not polygons, and were left out. Masts and wires among them are not in the map.",
                into.skipped);
        }
        if (into.from_storeys) {
            dp_map_warn(*map, "%zu buildings give storeys and no height; a storey was taken as %g m.",
                        into.from_storeys, STOREY);
        }
        if (into.defaulted) {
            dp_map_warn(*map, "%zu buildings have no height, and took default_height.", into.defaulted);
        }
    }
    dp_shape_list_release(&buildings);
}
