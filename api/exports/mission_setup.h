/* What a mission needs to know besides the plan: who flies it, from where, and what its altitudes are measured from. */
#ifndef API_EXPORTS_MISSION_SETUP_H
#define API_EXPORTS_MISSION_SETUP_H

#include "api/exports/format.h"

#define DP_LEAST_ACCEPTANCE 0.1 /* m; a vehicle may never get within less of a waypoint, and to PX4 0 means 2 m */

typedef struct dp_mission_setup {
    bool ardupilot;     /* or else PX4 */
    double turn_radius; /* m; the autopilot may turn this early, whatever a waypoint asks */
    double clearance;   /* m that the legs must keep: the vehicle's radius, unless less is accepted */
    dp_fix home;
    bool above_home; /* or else altitudes are above sea level */
    bool takeoff, land;
    double landing_altitude; /* m above sea level */
} dp_mission_setup;

/* Reads the options. False if the job then has an error. */
bool dp_mission_setup_read(const dp_export_job *job, dp_mission_setup *setup);

#endif
