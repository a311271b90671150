#include "request/validate.h"

dp_status dp_request_place(const dp_request *request, const dp_map *map, dp_placement *placement, dp_error *error) {
    dp_status status = dp_check_numbers(request, map, error);
    status = status == DP_OK ? dp_check_method(request, map, error) : status;
    return status == DP_OK ? dp_place_points(request, map, placement, error) : status;
}

dp_status dp_request_validate(const dp_request *request, const dp_map *map, dp_error *error) {
    dp_placement placement;
    return dp_request_place(request, map, &placement, error);
}
