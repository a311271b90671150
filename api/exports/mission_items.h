/* A mission as the list of MAVLink items that both mission files hold. */
#ifndef API_EXPORTS_MISSION_ITEMS_H
#define API_EXPORTS_MISSION_ITEMS_H

#include "api/exports/mission_setup.h"

#define DP_MOST_ITEMS 499 /* PX4 holds 500, and in a waypoint file home is one more */

typedef enum dp_mav_command {
    DP_MAV_WAYPOINT = 16,
    DP_MAV_LAND = 21,
    DP_MAV_TAKEOFF = 22,
    DP_MAV_CHANGE_SPEED = 178,
} dp_mav_command;

typedef enum dp_mav_frame {
    DP_MAV_ABOVE_SEA = 0,
    DP_MAV_NO_POSITION = 2,
    DP_MAV_ABOVE_HOME = 3,
} dp_mav_frame;

typedef struct dp_mission_item {
    dp_mav_command command;
    dp_mav_frame frame;
    double parameters[7]; /* the last three are latitude, longitude and altitude; the fourth, a heading, may be NaN */
    double course;        /* degrees from north; a harmless heading, for a file that cannot hold NaN */
} dp_mission_item;

typedef struct dp_mission_items {
    dp_mission_setup setup;
    double first_speed; /* m/s over the ground */
    size_t count;
    dp_mission_item items[DP_MOST_ITEMS];
} dp_mission_items;

/* Also sets the export's clearance. False if the job then has an error. */
bool dp_mission_items_list(const dp_export_job *job, dp_mission_items *list);

#endif
