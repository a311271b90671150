#include "api/exports/mission_items.h"

#include <deltaplan/mission.h>
#include <math.h>
#include <stdlib.h>

enum {
    GROUND_SPEED = 1,
    CLIMB_SPEED = 2,
    DESCENT_SPEED = 3
};

/* A take-off, the three first speeds and a landing. */
enum {
    OTHER_ITEMS = 5
};

static const double MOST_ACCEPTANCE = 2; /* m; both autopilots' default */
static const double HOLD_TIME = 1;       /* s; ArduPilot counts whole seconds */
static const double CRAWL = 0.5;         /* m/s; no leg is slower, unless the vehicle is */
static const double SPEED_BAND = 1.1;    /* a change by less than this factor is not worth an item */
static const double LEAST_RUN = 0.05;    /* m; a leg that covers less ground has no course */

typedef struct lister {
    const dp_export_job *job;
    const dp_vehicle *vehicle;
    dp_mission mission;
    dp_mission_items *list;
    double course; /* degrees */
} lister;

static double heading_of(double yaw) {
    return (double)((llround(remainder(90 - yaw / DP_DEGREE, 360) * 10) + 3600) % 3600) / 10;
}

/* Rounds down to a hundredth, but not to nothing. */
static double trimmed(double value) {
    return value < 0.01 ? value : floor(value * 100 + 1e-3) / 100;
}

static double vertical_limit(const dp_vehicle *vehicle, bool climbing) {
    const double limit = climbing ? vehicle->max_climb : vehicle->max_descent;
    return isnan(limit) || vehicle->limits == DP_LIMITS_PER_AXIS ? vehicle->max_speed : limit;
}

/* The leg that ends at `to`. Returns its length. */
static double leg_to(const dp_waypoint *to, double leg[3]) {
    for (int axis = 0; axis < 3; axis++) {
        leg[axis] = to->position[axis] - to[-1].position[axis];
    }
    return hypot(hypot(leg[0], leg[1]), leg[2]);
}

/* PX4 takes no climb or descent speed from a mission, so a steep leg is also slowed over the ground. */
static double speed_to(const dp_vehicle *vehicle, const dp_waypoint *to) {
    double leg[3];
    leg_to(to, leg);
    const double on_slope = vertical_limit(vehicle, leg[2] > 0) * hypot(leg[0], leg[1]) / fmax(fabs(leg[2]), 1e-9);
    return trimmed(fmin(fmax(fmin(to->speed, on_slope), CRAWL), vehicle->max_speed));
}

/* How far a vehicle gets from the legs for each metre that it turns early. */
static double sharpness_at(const dp_waypoint *corner) {
    double in[3], out[3];
    const double lengths = leg_to(corner, in) * leg_to(corner + 1, out);
    const double cosine = lengths > 0 ? (in[0] * out[0] + in[1] * out[1] + in[2] * out[2]) / lengths : 0;
    return cosine > 0 ? sqrt(fmax(0, 1 - cosine * cosine)) : 1;
}

static void add_speed(lister *work, int kind, double speed) {
    work->list->items[work->list->count++] =
        (dp_mission_item){DP_MAV_CHANGE_SPEED, DP_MAV_NO_POSITION, {kind, speed, -1}, 0};
}

static dp_mission_item item_at(const lister *work, dp_mav_command command, const dp_fix *fix) {
    const dp_mission_setup *setup = &work->list->setup;
    const double altitude = fix->alt - (setup->above_home ? setup->home.alt : 0);
    return (dp_mission_item){command,
                             setup->above_home ? DP_MAV_ABOVE_HOME : DP_MAV_ABOVE_SEA,
                             {0, 0, 0, NAN, fix->lat, fix->lon, round(altitude * 1e3) / 1e3},
                             work->course};
}

/* The acceptance radius is the room that the legs have to spare. Where the autopilot might turn earlier than that
 * allows, the vehicle is stopped, and so turns on the spot. */
static dp_mission_item waypoint_item(const lister *work, size_t index) {
    const dp_request *request = work->job->flight->request;
    const dp_waypoint *here = &work->mission.waypoints[index];
    const bool first = index == 0, last = index + 1 == work->mission.count;
    double spare = fmin(here->clearance, last ? INFINITY : here[1].clearance) - work->vehicle->radius;
    const double early = work->list->setup.turn_radius;
    bool hold = !last && early * (first ? 1 : sharpness_at(here)) > spare;
    if (here->via) {
        spare = fmin(spare, here->via->tolerance / 2);
        hold = hold || here->via->stop;
    }
    dp_mission_item item = item_at(work, DP_MAV_WAYPOINT, &here->fix);
    item.parameters[0] = hold ? HOLD_TIME : 0;
    item.parameters[1] = trimmed(fmin(fmax(spare, DP_LEAST_ACCEPTANCE), MOST_ACCEPTANCE));
    const double yaw = first ? request->start_yaw : last ? request->goal.yaw : NAN;
    item.parameters[3] = isnan(yaw) ? NAN : heading_of(yaw);
    return item;
}

/* Waypoints at one place become one, with the demands of both. */
static void add_waypoint(lister *work, const dp_mission_item *item) {
    dp_mission_item *last = &work->list->items[work->list->count - 1];
    double *had = last->parameters;
    const double *has = item->parameters;
    if (last->command != DP_MAV_WAYPOINT || had[4] != has[4] || had[5] != has[5] || had[6] != has[6]) {
        work->list->items[work->list->count++] = *item;
        return;
    }
    had[0] = fmax(had[0], has[0]);
    had[1] = fmin(had[1], has[1]);
    had[3] = isnan(has[3]) ? had[3] : has[3];
}

/* Stops at DP_MOST_ITEMS and returns false. With `steady`, the speed is set once, to that of the fastest leg. */
static bool list_items(lister *work, bool steady) {
    dp_mission_items *list = work->list;
    const dp_waypoint *waypoints = work->mission.waypoints;
    double speed = 0;
    for (size_t i = 1; i < (steady ? work->mission.count : 2); i++) {
        speed = fmax(speed, speed_to(work->vehicle, &waypoints[i]));
    }
    list->count = 0;
    list->first_speed = speed;
    work->course = heading_of(work->job->flight->trajectory->segments[0].yaw[0]);
    if (list->setup.takeoff) {
        list->items[list->count++] = item_at(work, DP_MAV_TAKEOFF, &waypoints[0].fix);
    }
    /* PX4 reads every kind of speed as the ground speed, so that one comes last. */
    add_speed(work, CLIMB_SPEED, trimmed(vertical_limit(work->vehicle, true)));
    add_speed(work, DESCENT_SPEED, trimmed(vertical_limit(work->vehicle, false)));
    add_speed(work, GROUND_SPEED, speed);
    for (size_t i = 0; i < work->mission.count; i++) {
        double leg[3];
        if (!steady && list->count + 3 > DP_MOST_ITEMS) {
            return false;
        }
        if (i > 0 && leg_to(&waypoints[i], leg) > 0) {
            const double wanted = speed_to(work->vehicle, &waypoints[i]);
            if (!steady && (SPEED_BAND * wanted < speed || wanted > SPEED_BAND * speed)) {
                speed = wanted;
                add_speed(work, GROUND_SPEED, speed);
            }
            work->course = hypot(leg[0], leg[1]) > LEAST_RUN ? heading_of(atan2(leg[1], leg[0])) : work->course;
        }
        const dp_mission_item item = waypoint_item(work, i);
        add_waypoint(work, &item);
    }
    if (list->setup.land) {
        const dp_fix *goal = &waypoints[work->mission.count - 1].fix;
        list->items[list->count++] =
            item_at(work, DP_MAV_LAND, &(dp_fix){goal->lat, goal->lon, list->setup.landing_altitude});
    }
    return true;
}

bool dp_mission_items_list(const dp_export_job *job, dp_mission_items *list) {
    const dp_flight *flight = job->flight;
    lister work = {.job = job, .vehicle = &flight->request->vehicle, .list = list};
    if (!dp_mission_setup_read(job, &list->setup)) {
        return false;
    }
    /* The height limit is a ceiling that hangs a radius higher, and it stays where the plan had it. */
    dp_request request = *flight->request;
    request.max_height += request.vehicle.radius - list->setup.clearance;
    request.vehicle.radius = list->setup.clearance;
    if (dp_mission_create(flight->map, &request, flight->trajectory, DP_MOST_ITEMS - OTHER_ITEMS, &work.mission,
                          job->error) != DP_OK) {
        return false;
    }
    job->out->clearance = INFINITY;
    for (size_t i = 0; i < work.mission.count; i++) {
        work.mission.waypoints[i].fix.alt += isnan(job->height) ? 0 : job->height;
        job->out->clearance = fmin(job->out->clearance, work.mission.waypoints[i].clearance);
    }
    if (!list_items(&work, false)) {
        list_items(&work, true);
    }
    free(work.mission.waypoints);
    return true;
}
