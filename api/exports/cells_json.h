/* A map's cells, coarsened for display: {"size":[nx,ny,nz],"resolution":r,"runs":[value,count,value,count,…]}.
 * The runs go along x, then y, then z, from the map's origin. A value is a dp_cell. */
#ifndef API_EXPORTS_CELLS_JSON_H
#define API_EXPORTS_CELLS_JSON_H

#include "api/exports/export.h"

/* The query may set `max_cells`. The arguments and the result are as for dp_export_trajectory. */
dp_status dp_export_cells(const dp_map *map, const json_t *query, dp_export *out, dp_error *error);

#endif
