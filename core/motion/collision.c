#include "motion/collision.h"

enum { MAX_HALVINGS = 48 };

/* A cheap refusal, which spares most colliding curves their deeper halvings. */
static bool is_surely_unsafe(const dp_zone *zone, dp_vec point) {
    const dp_airspace *airspace = zone->airspace;
    if (!dp_zone_encloses(zone, dp_box_at(point))) {
        return true;
    }
    return zone->radius >= airspace->radius && !dp_bits_at(airspace->open.levels, airspace->resolution, point);
}

/* Halves the curve until the box round each part is safe, or a point on it is not. What is still undecided when the
 * parts are smaller than the slack counts as unsafe. */
static bool curve_is_clear(const dp_zone *zone, dp_bezier *curve, int halvings) {
    for (; halvings < MAX_HALVINGS; halvings++) {
        dp_box box = dp_box_at(curve->points[0]);
        for (int i = 1; i < curve->count; i++) {
            box = dp_box_including(box, curve->points[i]);
        }
        const double size = dp_largest(dp_sub(box.high, box.low));
        const bool small = size <= zone->airspace->resolution + zone->radius / 2;
        if (small ? dp_zone_admits(zone, box) : dp_zone_encloses(zone, box) && dp_zone_is_far(zone, box)) {
            return true;
        }
        dp_bezier first_half;
        dp_bezier_halve(curve, &first_half);
        const dp_vec middle = curve->points[0];
        if (!(size > DP_SLACK / 4) || is_surely_unsafe(zone, middle) ||
            (small && !dp_zone_admits(zone, dp_box_at(middle))) || !curve_is_clear(zone, &first_half, halvings + 1)) {
            return false;
        }
    }
    return false;
}

bool dp_segment_is_clear(const dp_zone *zone, const dp_segment *segment) {
    dp_bezier curve;
    dp_segment_bezier(segment, 0, &curve);
    return curve_is_clear(zone, &curve, 0);
}

bool dp_trajectory_is_clear(const dp_zone *zone, const dp_trajectory *trajectory) {
    for (size_t i = 0; i < trajectory->count; i++) {
        if (!dp_segment_is_clear(zone, &trajectory->segments[i])) {
            return false;
        }
    }
    return true;
}

bool dp_line_is_clear(const dp_zone *zone, dp_vec from, dp_vec to) {
    dp_bezier line = {2, {from, to}};
    return curve_is_clear(zone, &line, 0);
}

bool dp_is_in_sight(const dp_zone *zone, dp_vec from, dp_vec to) {
    const double least = DP_LEAST_RADIUS / 2;
    return dp_line_clearance(zone->airspace, from, to, least) >= least;
}
