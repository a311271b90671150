#include "request/validate.h"

dp_status dp_check_method(const dp_request *request, const dp_map *map, dp_error *error) {
    (void)map;
    const double limit = request->planner.order == 2 ? request->vehicle.max_acceleration : request->vehicle.max_jerk;
    if (request->planner.du > limit) {
        return dp_error_set(error, DP_INVALID_REQUEST, "planner.du", "planner.du exceeds the command's limit.");
    }
    return DP_OK;
}
