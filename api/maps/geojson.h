/* GeoJSON, as zones to keep out of and as the footprints of buildings. */
#ifndef API_MAPS_GEOJSON_H
#define API_MAPS_GEOJSON_H

#include "api/maps/shape_list.h"

#include <deltaplan/map_file.h>

/* Whether an object's `type` is one of GeoJSON's. */
bool dp_geojson_is(const json_t *json);

/* Appends the zones in any GeoJSON object, in the frame of `map`. */
void dp_geojson_read_zones(dp_shape_list *shapes, dp_field object, const dp_map *map);

/* Makes an unsealed map of the buildings in a GeoJSON document. */
void dp_geojson_read_buildings(dp_field document, const dp_map_options *options, dp_map **map);

#endif
