/* Turns points and triangles into cells. A file is scanned twice, for its bounds and then for its cells, so that its
 * points are never held in memory. */
#ifndef DP_CLOUD_H
#define DP_CLOUD_H

#include "formats/crs.h"

typedef struct dp_cloud dp_cloud;

typedef struct dp_cloud_file {
    dp_status (*scan)(dp_reading *reading, const void *header, dp_cloud *cloud);
    const void *header;
    const dp_crs *crs; /* or NULL */
    bool aerial;       /* by default, what lies under the points is solid */
} dp_cloud_file;

dp_status dp_cloud_read(dp_reading *reading, dp_cloud_file file);

/* For `scan`. What is not finite is left out, and a triangle's corners must be given as points too. */
void dp_cloud_point(dp_cloud *cloud, const double point[3]);
void dp_cloud_triangle(dp_cloud *cloud, const double a[3], const double b[3], const double c[3]);

#endif
