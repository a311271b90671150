/* The δ-Space from above: {"size":[w,h],"resolution":r,"runs":[δ,count,δ,count,…]}.
 * The runs go along x, then y. δ has three digits, and is null for columns that were not admitted. */
#ifndef API_EXPORTS_SPACE_JSON_H
#define API_EXPORTS_SPACE_JSON_H

#include "api/buffer.h"

#include <deltaplan/planner.h>

/* NULL is written as a space of size 0. The text is under 4 MB. */
void dp_space_write_json(dp_buffer *out, const dp_footprint *space);

#endif
