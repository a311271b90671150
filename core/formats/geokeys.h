/* GeoTIFF's way to name a coordinate system, which LAS borrows. */
#ifndef DP_GEOKEYS_H
#define DP_GEOKEYS_H

#include "formats/crs.h"

enum {
    DP_GEOKEY_DIRECTORY = 34735,
    DP_GEOKEY_DOUBLES,
    DP_GEOKEY_TEXT
};

/* `tags` holds the content of those three, in the machine's byte order; any may be empty. Sets what they say in
 * `crs`. `pixel_is_point` says whether a raster's coordinates name the centres of its pixels. */
dp_status dp_geokeys_read(dp_reading *reading, const dp_bytes tags[3], dp_crs *crs, bool *pixel_is_point);

#endif
