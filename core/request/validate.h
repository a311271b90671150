#ifndef DP_VALIDATE_H
#define DP_VALIDATE_H

#include "motion/task.h"

/* A valid request's points, in the grid's frame. */
typedef struct dp_placement {
    dp_motion start;
    dp_target targets[DP_MAX_VIA + 1];
} dp_placement;

/* The three parts of dp_request_validate, to be called in this order. */
dp_status dp_check_numbers(const dp_request *request, const dp_map *map, dp_error *error);
dp_status dp_check_method(const dp_request *request, const dp_map *map, dp_error *error);
dp_status dp_place_points(const dp_request *request, const dp_map *map, dp_placement *placement, dp_error *error);

/* dp_request_validate, keeping the points. */
dp_status dp_request_place(const dp_request *request, const dp_map *map, dp_placement *placement, dp_error *error);

#endif
