/* QGroundControl's .plan: the mission, with the geofence that the flight was planned in. */
#include "api/exports/mission_items.h"

enum {
    FIRMWARE_ARDUPILOT = 3,
    FIRMWARE_PX4 = 12
};
enum {
    MODE_ABOVE_HOME = 1,
    MODE_ABOVE_SEA = 2
};

static void write_item(dp_buffer *out, const dp_mission_item *item, size_t number, int mode) {
    dp_buffer_format(out,
                     "      {\"type\":\"SimpleItem\",\"doJumpId\":%zu,\"command\":%d,\"frame\":%d,"
                     "\"autoContinue\":true,\"params\":",
                     number, (int)item->command, (int)item->frame);
    dp_buffer_numbers(out, item->parameters, 7);
    if (item->frame != DP_MAV_NO_POSITION) {
        dp_buffer_format(out, ",\"AltitudeMode\":%d,\"AMSLAltAboveTerrain\":null,\"Altitude\":", mode);
        dp_buffer_number(out, item->parameters[6]);
    }
    dp_buffer_text(out, "}");
}

static void write_mission(dp_buffer *out, const dp_mission_items *list) {
    const dp_mission_setup *setup = &list->setup;
    const int mode = setup->above_home ? MODE_ABOVE_HOME : MODE_ABOVE_SEA;
    dp_buffer_format(out,
                     "  \"mission\": {\n    \"version\": 2,\n    \"firmwareType\": %d,\n    \"vehicleType\": 2,\n"
                     "    \"cruiseSpeed\": %g,\n    \"hoverSpeed\": %g,\n    \"globalPlanAltitudeMode\": %d,\n"
                     "    \"plannedHomePosition\": ",
                     setup->ardupilot ? FIRMWARE_ARDUPILOT : FIRMWARE_PX4, list->first_speed, list->first_speed, mode);
    dp_buffer_numbers(out, (const double[3]){setup->home.lat, setup->home.lon, setup->home.alt}, 3);
    dp_buffer_text(out, ",\n    \"items\": [\n");
    for (size_t i = 0; i < list->count; i++) {
        write_item(out, &list->items[i], i + 1, mode);
        dp_buffer_text(out, i + 1 < list->count ? ",\n" : "\n");
    }
    dp_buffer_text(out, "    ]\n  },\n");
}

/* A request may leave out what QGroundControl insists on, so each zone is written afresh round its outline. */
static void write_zones(dp_buffer *out, const json_t *geofence, const char *list, const char *outline) {
    const json_t *zones = json_object_get(geofence, list);
    dp_buffer_format(out, ",\n    \"%s\": [", list);
    for (size_t i = 0; i < json_array_size(zones); i++) {
        const json_t *zone = json_array_get(zones, i);
        dp_buffer_format(out, "%s\n      {\"version\":1,\"inclusion\":%s,\"%s\":", i ? "," : "",
                         json_is_false(json_object_get(zone, "inclusion")) ? "false" : "true", outline);
        dp_buffer_json(out, json_object_get(zone, outline));
        dp_buffer_text(out, "}");
    }
    dp_buffer_text(out, "]");
}

void dp_export_qgc(const dp_export_job *job) {
    dp_mission_items list;
    if (!dp_mission_items_list(job, &list)) {
        return;
    }
    dp_buffer *out = &job->out->body;
    dp_buffer_text(out, "{\n  \"fileType\": \"Plan\",\n  \"version\": 1,\n  \"groundStation\": \"deltaplan\",\n");
    write_mission(out, &list);
    dp_buffer_text(out, "  \"geoFence\": {\n    \"version\": 2");
    write_zones(out, job->flight->geofence, "polygons", "polygon");
    write_zones(out, job->flight->geofence, "circles", "circle");
    dp_buffer_text(out, "\n  },\n  \"rallyPoints\": {\"version\": 2, \"points\": []}\n}\n");
}
