/* PNG pictures from above. The arguments and the result are as for dp_export_trajectory. */
#ifndef API_EXPORTS_PREVIEW_H
#define API_EXPORTS_PREVIEW_H

#include "api/exports/export.h"

#include <deltaplan/planner.h>

dp_status dp_preview_map(const dp_map *map, const json_t *query, dp_export *out, dp_error *error);

/* The map with the δ-Space, the keep-outs and the flight. `space` may be NULL, and there need be no trajectory. */
dp_status dp_preview_plan(const dp_flight *flight, const dp_footprint *space, const json_t *query, dp_export *out,
                          dp_error *error);

#endif
