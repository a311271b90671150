/* Turns a PNG or a Netpbm picture into a 2D map, by the rules of ROS's map server. */
#ifndef DP_PICTURE_H
#define DP_PICTURE_H

#include "formats/reader.h"

typedef enum dp_shading_mode {
    DP_SHADING_TRINARY,
    DP_SHADING_SCALE,
    DP_SHADING_RAW,
} dp_shading_mode;

typedef struct dp_shading {
    dp_shading_mode mode;
    bool negate;
    double occupied_from, free_to; /* occupancy, from 0 to 1 */
} dp_shading;

/* What ROS's map saver has long written. */
#define DP_USUAL_SHADING ((dp_shading){DP_SHADING_TRINARY, false, 0.65, 0.196})

/* A map that is being made from a picture. */
typedef struct dp_canvas {
    dp_reading *reading;
    dp_map_layout layout;
    dp_shading shading;
    uint64_t free_greys; /* pixels of the grey that stands for unknown, which the thresholds made free */
} dp_canvas;

/* Makes the reading's map from a picture in either format. */
dp_status dp_picture_read(dp_reading *reading, dp_bytes picture, dp_map_layout layout, dp_shading shading);

/* For the decoders. Rows count from the top, and `grey` runs from 0 to 255. */
dp_status dp_canvas_begin(dp_canvas *canvas, double width, double height);
void dp_canvas_put(dp_canvas *canvas, int column, int row, double grey, bool opaque);
dp_status dp_png_decode(dp_bytes picture, dp_canvas *canvas);
dp_status dp_netpbm_decode(dp_bytes picture, dp_canvas *canvas);

#endif
