#include "api/exports/mission_setup.h"

#include <deltaplan/checker.h>
#include <math.h>
#include <string.h>

static const double ARDUPILOT_TURN_RADIUS = 2; /* m; its default WPNAV_RADIUS, which a mission cannot change */

/* The z of the ground or roof that lies in plain sight under a position; NaN if the map does not know. */
static double ground_under(const dp_map *map, const double position[3]) {
    const dp_map_layout *layout = dp_map_get_layout(map);
    if (layout->dimensions == 2) {
        return 0;
    }
    double grid[3];
    int cell[3];
    dp_map_to_grid(map, position, grid);
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = (int)fmax(0, fmin(floor(grid[axis] / layout->resolution), layout->size[axis] - 1));
    }
    int z = cell[2];
    while (z >= 0 && dp_map_get_cell(map, cell[0], cell[1], z) == DP_CELL_FREE) {
        z--;
    }
    /* The surface is exact where cells are rounded up, but indoors or under a bridge it is overhead. */
    const double top = layout->origin[2] + (z + 1) * layout->resolution;
    const double surface = dp_map_get_surface(map, cell[0], cell[1]);
    if (fabs(top - surface) <= layout->resolution) {
        return surface;
    }
    return z < 0 || dp_map_get_cell(map, cell[0], cell[1], z) == DP_CELL_OCCUPIED ? top : NAN;
}

/* Near the ground, which is itself blocked, the vertical line need only be free. Higher up it keeps the radius, or
 * the clearance of its top if that is less. */
static bool is_column_clear(const dp_checker *checker, const double top[3], double ground, double radius, double cell) {
    const double low[3] = {top[0], top[1], fmin(ground + 1.01 * cell, top[2])};
    const double high[3] = {top[0], top[1], fmin(low[2] + 2 * radius, top[2])};
    return (low[2] == top[2] || dp_checker_clearance(checker, low, top, cell) > 0) &&
           dp_checker_clearance(checker, high, top, radius) >= dp_checker_clearance(checker, top, top, radius) - 1e-6;
}

/* Refuses a take-off or a landing unless the way between the ground and `position` is known and clear. */
static void check_column(const dp_export_job *job, const char *option, const char *place, const double position[3]) {
    const dp_map *map = job->flight->map;
    dp_request request = *job->flight->request;
    request.z_min = -INFINITY;
    request.z_max = request.max_height = INFINITY;
    dp_checker *checker = NULL;
    if (job->error->status != DP_OK || dp_checker_create(map, &request, &checker, job->error) != DP_OK) {
        return;
    }
    const double ground = ground_under(map, position), cell = dp_map_get_layout(map)->resolution;
    if (isnan(ground) || !is_column_clear(checker, position, ground, request.vehicle.radius, cell)) {
        dp_error_set(job->error, DP_EXPORT_REFUSED, option, "%s under the %s. Move the %s, or leave out %s.",
                     isnan(ground) ? "The map does not know the ground" : "An obstacle or a keep-out is in the way",
                     place, place, option);
    }
    dp_checker_destroy(checker);
}

static void read_autopilot(const dp_export_job *job, dp_mission_setup *setup) {
    int autopilot = job->flight->preset && strcmp(job->flight->preset, "ardupilot") == 0;
    dp_field_choice(dp_field_member(job->query, "autopilot"), DP_NAMES("px4", "ardupilot"), &autopilot);
    setup->ardupilot = autopilot == 1;
    setup->turn_radius = setup->ardupilot ? ARDUPILOT_TURN_RADIUS : DP_LEAST_ACCEPTANCE;
    dp_field_number_in(dp_field_member(job->query, "turn_radius"), 0, 100, &setup->turn_radius);
}

/* Home is on the ground under the start, unless it is given. A vehicle that starts on the move took off elsewhere. */
static void read_home(const dp_export_job *job, const dp_state *start, dp_mission_setup *setup) {
    const double ground = ground_under(job->flight->map, start->position);
    const bool underway = hypot(hypot(start->velocity[0], start->velocity[1]), start->velocity[2]) > 1e-3;
    const double under_start[3] = {start->position[0], start->position[1], isnan(ground) ? start->position[2] : ground};
    setup->home = dp_fix_from_position(job->anchor, under_start);

    const dp_field home = dp_field_member(job->query, "home"), takeoff = dp_field_member(job->query, "takeoff");
    double given[3];
    const bool is_given = dp_field_vector(home, 3, 3, given) == 3;
    if (is_given) {
        setup->home = (dp_fix){given[0], given[1], given[2]};
        if (fabs(given[0]) > 90 || fabs(given[1]) > 180 || fabs(given[2]) > 1e5) {
            dp_field_refuse(home, "must be latitude,longitude,altitude, in degrees and in metres above sea level.");
        }
    }
    setup->home = (dp_fix){round(setup->home.lat * 1e7) / 1e7, round(setup->home.lon * 1e7) / 1e7,
                           round(setup->home.alt * 1e3) / 1e3};
    if (dp_field_boolean(takeoff, &setup->takeoff) && setup->takeoff && underway) {
        dp_field_refuse(takeoff, "needs a flight that starts at rest, and this one starts on the move.");
    }

    const dp_field altitude = dp_field_member(job->query, "altitude");
    const bool is_known = is_given || (!isnan(ground) && !underway);
    int reference = is_known ? 0 : 1;
    dp_field_choice(altitude, DP_NAMES("home", "sea_level"), &reference);
    setup->above_home = reference == 0;
    if (setup->above_home && !is_known) {
        dp_field_refuse(altitude, "cannot be measured from home, since %s. Add home=lat,lon,alt.",
                        underway ? "the flight starts on the move" : "the ground under the start is unknown");
    }
}

static void read_landing(const dp_export_job *job, const dp_state *end, dp_mission_setup *setup) {
    if (dp_field_boolean(dp_field_member(job->query, "land"), &setup->land) && setup->land) {
        check_column(job, "land", "goal", end->position);
        setup->landing_altitude = job->anchor->alt + ground_under(job->flight->map, end->position);
    }
}

bool dp_mission_setup_read(const dp_export_job *job, dp_mission_setup *setup) {
    const dp_trajectory *trajectory = job->flight->trajectory;
    const dp_sample start = dp_trajectory_sample(trajectory, 0);
    const dp_sample end = dp_trajectory_sample(trajectory, dp_trajectory_duration(trajectory));
    *setup = (dp_mission_setup){.clearance = job->flight->request->vehicle.radius};
    dp_field_number_in(dp_field_member(job->query, "clearance"), 0, setup->clearance, &setup->clearance);
    read_autopilot(job, setup);
    read_home(job, &start.state, setup);
    if (setup->takeoff) {
        check_column(job, "takeoff", "start", start.state.position);
    }
    read_landing(job, &end.state, setup);
    if (job->dimensions == 2 && !(job->height > 0) && job->error->status == DP_OK) {
        dp_error_set(job->error, DP_EXPORT_REFUSED, "height",
                     "A mission needs an altitude, and a 2D map has none. Add height=, in metres above the map's "
                     "anchor and more than 0.");
    }
    return job->error->status == DP_OK;
}
