/* Turns shapes into cells. */
#ifndef DP_SHAPES_H
#define DP_SHAPES_H

#include "map/bits.h"

#include <deltaplan/map.h>

/* Sets the bit of every cell that the shape overlaps; a cell that it merely touches is left alone. `window` covers
 * the cells of a map with this layout from `offset` on, and the work is in proportion to it. False if memory is short. */
bool dp_shape_mark(const dp_shape *shape, const dp_map_layout *layout, const int offset[3], dp_bits *window);

#endif
