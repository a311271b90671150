/* Shapes, GeoJSON and geofences, read and then drawn into a small turned map. */
#include "api/maps/maps.h"
#include "api/maps/shape_list.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    dp_error error;
    json_t *json = dp_json_parse((const char *)bytes, size, DP_INVALID_REQUEST, &error);
    dp_map *map;
    if (dp_map_create(&(dp_map_layout){3, {70, 9, 4}, 1, {-3, -3, 0}, 0.3}, DP_CELL_UNKNOWN, &map, NULL) != DP_OK) {
        abort();
    }
    dp_map_set_anchor(map, &(dp_fix){47, 8, 400});
    dp_map_seal(map);

    dp_map *patched;
    dp_map_patch(map, json, &patched, &error);
    dp_map_destroy(patched);

    dp_shape_list fence = {0};
    dp_shape_list_read_geofence(&fence, dp_field_root(json, DP_INVALID_REQUEST, &error), map);
    for (size_t i = 0; i < fence.count; i++) {
        dp_map_add_shape(map, &fence.items[i], false, NULL);
    }
    dp_shape_list_release(&fence);
    dp_map_destroy(map);
    json_decref(json);
    return 0;
}
