/* The inside of a map, for the rest of the library. */
#ifndef DP_GRID_H
#define DP_GRID_H

#include "map/bits.h"

#include <deltaplan/map.h>

struct dp_map {
    dp_map_layout layout;
    dp_bits occupied, unknown; /* no cell is both */
    uint64_t fingerprint;      /* set by dp_map_seal: a hash of the layout, the cells and the surface; never 0 */
};

#endif
