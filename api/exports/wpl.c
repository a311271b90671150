/* The plain-text waypoint list, QGC WPL 110, that Mission Planner and MAVProxy use. */
#include "api/exports/mission_items.h"

#include <math.h>

static void write_row(dp_buffer *out, size_t index, const dp_mission_item *item) {
    const double *values = item->parameters;
    dp_buffer_format(out, "%zu\t%d\t%d\t%d\t%.6f\t%.6f\t%.6f\t%.6f\t%.8f\t%.8f\t%.6f\t1\n", index, index == 0,
                     (int)item->frame, (int)item->command, values[0], values[1], values[2],
                     isnan(values[3]) ? item->course : values[3], values[4], values[5], values[6]);
}

void dp_export_wpl(const dp_export_job *job) {
    dp_mission_items list;
    if (!dp_mission_items_list(job, &list)) {
        return;
    }
    dp_buffer *out = &job->out->body;
    const dp_fix *home = &list.setup.home;
    dp_buffer_text(out, "QGC WPL 110\n");
    write_row(out, 0,
              &(dp_mission_item){DP_MAV_WAYPOINT, DP_MAV_ABOVE_SEA, {0, 0, 0, 0, home->lat, home->lon, home->alt}, 0});
    for (size_t i = 0; i < list.count; i++) {
        write_row(out, i + 1, &list.items[i]);
    }
}
