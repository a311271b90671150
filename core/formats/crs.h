/* From a survey's own coordinates to a map's frame, through PROJ, which never uses the network here. */
#ifndef DP_CRS_H
#define DP_CRS_H

#include "formats/reader.h"

/* What a file says of its coordinates. Begin with zeros. */
typedef struct dp_crs {
    char text[8192]; /* as PROJ reads it; empty if the file does not say */
    int base_code;   /* the EPSG code of the geographic system under a projection that `text` gives without one, or 0 */
    int height_code; /* the EPSG code of the heights' system, or 0 */
    double z_unit;   /* m, or 0 if the file does not say */
    double xy_unit;  /* m, where the file states it apart from `text`, which it then overrules; or 0 */
} dp_crs;

/* Whether the file or the `crs` option places the map on Earth. The option "local" says that it has no place. */
bool dp_crs_on_earth(const dp_reading *reading, const dp_crs *crs);

enum {
    DP_WARP_STEPS = 64
};

/* PROJ takes a microsecond a point, so it is asked for a lattice and the rest is interpolated. The error grows with
 * the square of the extent: under a millimetre over 10 km. */
typedef struct dp_warp {
    bool on_earth; /* otherwise x and y are only scaled */
    dp_fix anchor;
    double xy_scale; /* from the file's x and y to the unit of its system, or to metres if it has none */
    double z_unit;   /* m */
    dp_box source;
    dp_box bounds;  /* of the source's box, in the map's frame */
    double doubt;   /* m that the change of datum may be off, or infinite */
    bool z_guessed; /* the heights were taken to be in the unit of x and y, which is not the metre */
    double (*nodes)[DP_WARP_STEPS + 1][2];
} dp_warp;

/* A silent PJ_CONTEXT with no network, or NULL. */
void *dp_proj_open(void);

/* Prepares for points within `source`. The `crs` and `z_unit` options overrule the file. The frame is centred on the
 * box, at sea level, unless `anchor` is given. Release the warp whatever the result. */
dp_status dp_warp_prepare(dp_reading *reading, const dp_crs *crs, const dp_box *source, const dp_fix *anchor,
                          dp_warp *warp);
void dp_warp_release(dp_warp *warp);

/* `from` and `to` may be the same. */
void dp_warp_apply(const dp_warp *warp, const double from[3], double to[3]);

/* Gives the map its anchor, and warnings of what was assumed. */
void dp_warp_describe(const dp_warp *warp, dp_map *map);

#endif
