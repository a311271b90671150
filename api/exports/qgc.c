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

/* A request may leave out a zone's version, which QGroundControl insists on. */
static void write_zone(dp_buffer *out, bool first, const json_t *zone, const char *outline) {
    dp_buffer_format(out, "%s\n      {\"version\":1,\"inclusion\":%s,\"%s\":", first ? "" : ",",
                     json_is_false(json_object_get(zone, "inclusion")) ? "false" : "true", outline);
    dp_buffer_json(out, json_object_get(zone, outline));
    dp_buffer_text(out, "}");
}

static void write_geofence(dp_buffer *out, const json_t *given) {
    const json_t *in_plan = json_object_get(given, "geoFence");
    const json_t *fence = json_is_object(in_plan) ? in_plan : given;
    const json_t *polygons = json_object_get(fence, "polygons"), *circles = json_object_get(fence, "circles");
    dp_buffer_text(out, "  \"geoFence\": {\n    \"version\": 2,\n    \"polygons\": [");
    for (size_t i = 0; i < json_array_size(polygons); i++) {
        write_zone(out, i == 0, json_array_get(polygons, i), "polygon");
    }
    /* A fence of version 1 is itself one polygon to stay inside. */
    if (json_array_size(json_object_get(fence, "polygon")) > 0) {
        write_zone(out, json_array_size(polygons) == 0, fence, "polygon");
    }
    dp_buffer_text(out, "],\n    \"circles\": [");
    for (size_t i = 0; i < json_array_size(circles); i++) {
        write_zone(out, i == 0, json_array_get(circles, i), "circle");
    }
    dp_buffer_text(out, "]");
    const json_t *breach_return = json_object_get(fence, "breachReturn");
    if (json_array_size(breach_return) == 3) {
        dp_buffer_text(out, ",\n    \"breachReturn\": ");
        dp_buffer_json(out, breach_return);
    }
    dp_buffer_text(out, "\n  },\n");
}

void dp_export_qgc(const dp_export_job *job) {
    dp_mission_items list;
    if (!dp_mission_items_list(job, &list)) {
        return;
    }
    dp_buffer *out = &job->out->body;
    dp_buffer_text(out, "{\n  \"fileType\": \"Plan\",\n  \"version\": 1,\n  \"groundStation\": \"deltaplan\",\n");
    write_mission(out, &list);
    write_geofence(out, job->flight->geofence);
    dp_buffer_text(out, "  \"rallyPoints\": {\"version\": 2, \"points\": []}\n}\n");
}
