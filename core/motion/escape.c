#include "motion/escape.h"

#include "base/stop.h"

enum {
    LENGTHS_TRIED = 16,
    HEADINGS_TRIED = 16
};

dp_zone dp_zone_loosened(const dp_zone *zone, dp_vec point) {
    const double clearance = dp_box_clearance(zone->airspace, dp_box_at(point), zone->radius, NULL);
    return (dp_zone){zone->airspace, dp_box_including(zone->bounds, point), dp_max(clearance, DP_LEAST_RADIUS)};
}

static bool is_new(const dp_zone *zone, const dp_escapes *escapes, dp_vec end) {
    for (int i = 0; i < escapes->count; i++) {
        if (dp_line_is_clear(zone, escapes->ends[i], end)) {
            return false;
        }
    }
    return true;
}

/* Tries straight lines of growing length, away from the obstacle and along the grid. Returns true with a safe end, or
 * false with the end that has the most room, which is `from` itself if none has more. */
static bool find_line(const dp_task *task, const dp_escapes *escapes, dp_vec from, dp_vec *to) {
    const dp_zone *zone = &task->zone, loose = dp_zone_loosened(zone, from);
    dp_box obstacle;
    double most_room = dp_box_clearance(zone->airspace, dp_box_at(from), zone->radius, &obstacle);
    const dp_vec away = most_room < zone->radius ? dp_sub(from, dp_box_nearest(obstacle, from)) : (dp_vec){0};
    double length = zone->radius - most_room + zone->airspace->resolution / 16;
    *to = from;
    for (int step = 0; step < LENGTHS_TRIED && !dp_should_stop(task->hooks); step++) {
        for (int i = 0; i < dp_neighbour_count(task->dimensions); i++) {
            const dp_vec direction = i == 0 ? away : dp_neighbour(i);
            const double scale = length / dp_max(dp_length(direction), 1e-12);
            const dp_vec end = dp_box_nearest(zone->bounds, dp_along(from, scale, direction));
            const double room = dp_box_clearance(zone->airspace, dp_box_at(end), zone->radius, NULL);
            const bool safe = room >= zone->radius;
            if ((safe ? is_new(zone, escapes, end) : room > most_room) && dp_line_is_clear(&loose, from, end)) {
                *to = end;
                most_room = room;
                if (safe) {
                    return true;
                }
            }
        }
        length *= 1.4;
    }
    return false;
}

/* From over a roof or under a ceiling: a hop away from it while it is near, and then the shortest level line to where
 * the way into the allowed heights is open. */
static dp_vec sidestep(const dp_task *task, dp_vec from) {
    const dp_zone *zone = &task->zone, loose = dp_zone_loosened(zone, from);
    if (loose.radius < zone->radius) {
        dp_task anywhere = *task;
        anywhere.zone.bounds.low.v[2] = 0;
        anywhere.zone.bounds.high.v[2] = zone->airspace->open.levels[0].size[2] * zone->airspace->resolution;
        dp_vec clear_of_it;
        find_line(&anywhere, &(dp_escapes){0}, from, &clear_of_it);
        return clear_of_it;
    }
    double length = zone->airspace->resolution;
    for (int step = 0; step < 2 * LENGTHS_TRIED && !dp_should_stop(task->hooks); step++) {
        for (int i = 0; i < HEADINGS_TRIED; i++) {
            const dp_vec aside = dp_add(from, dp_turn((dp_vec){{length}}, 2 * DP_PI * i / HEADINGS_TRIED));
            const dp_vec end = dp_box_nearest(zone->bounds, aside);
            if (dp_zone_admits(zone, dp_box_at(end)) && dp_line_is_clear(&loose, from, aside) &&
                dp_line_is_clear(&loose, aside, end)) {
                return aside;
            }
        }
        length *= 1.25;
    }
    return from;
}

/* Only a start that is wedged in has a second way out. From a wall or the ground, another way could only be a squeeze
 * through some gap that the vehicle does not fit. */
static bool is_wedged(const dp_zone *zone, dp_vec from, dp_vec first_end) {
    const double missing = zone->radius - dp_zone_loosened(zone, from).radius;
    return missing > 0 && dp_zone_encloses(zone, dp_box_at(from)) &&
           dp_distance(from, first_end) > 3 * missing + zone->airspace->resolution / 4;
}

bool dp_escape_find(const dp_task *task, dp_vec from, dp_escapes *escapes) {
    if (escapes->count > 0 && !is_wedged(&task->zone, from, escapes->ends[0])) {
        return false;
    }
    dp_vec *points = escapes->points;
    points[0] = from;
    for (size_t i = 1; i < DP_MAX_ESCAPE_POINTS && escapes->count < DP_MAX_ESCAPES; i++) {
        if (find_line(task, escapes, points[i - 1], &points[i])) {
            escapes->point_count = i + 1;
            escapes->ends[escapes->count++] = points[i];
            return dp_distance(from, points[i]) <= 4 * dp_distance(from, escapes->ends[0]);
        }
        if (dp_distance(points[i - 1], points[i]) == 0 && !dp_zone_encloses(&task->zone, dp_box_at(points[i]))) {
            points[i] = sidestep(task, points[i]);
        }
        if (dp_distance(points[i - 1], points[i]) == 0) {
            break;
        }
    }
    return false;
}
