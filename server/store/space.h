/* The δ-Space's footprint, packed small enough to store several times a second. Each δ is rounded up to a 254th of the
 * largest, which is finer than a picture shows. */
#ifndef SERVER_STORE_SPACE_H
#define SERVER_STORE_SPACE_H

#include "api/buffer.h"

#include <deltaplan/planner.h>

void space_pack(const dp_footprint *footprint, dp_buffer *out);

/* No bytes, or damaged ones, give a footprint with no columns. The caller frees `delta`. */
dp_footprint space_unpack(const dp_buffer *packed);

#endif
