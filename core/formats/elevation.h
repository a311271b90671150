/* Turns a raster of heights into a map. Each column takes the highest pixel that overlaps it. */
#ifndef DP_ELEVATION_H
#define DP_ELEVATION_H

#include "formats/crs.h"

#define DP_MAX_PIXELS (1 << 28)

typedef struct dp_raster {
    int width, height;
    float *heights;   /* row after row, NaN for no data; the caller frees it */
    double corner[2]; /* the outer corner of the first pixel, in the coordinates of `crs` */
    double column_step[2], row_step[2];
    dp_crs crs;
} dp_raster;

/* Checks the size, and allocates the heights. */
dp_status dp_raster_allocate(dp_reading *reading, double width, double height, dp_raster *raster);

dp_status dp_raster_to_map(dp_reading *reading, dp_raster *raster);

#endif
