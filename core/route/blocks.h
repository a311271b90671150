/* The zone cut into cubes of all sizes: large where it is wholly safe, single cells along obstacles, and fractions of
 * a cell where a narrow gap has called for a closer look. Nothing is built: the airspace's pyramids are the tree. */
#ifndef DP_BLOCKS_H
#define DP_BLOCKS_H

#include "base/table.h"
#include "map/clearance.h"

/* The smallest block is 2⁻⁵ cells wide. */
enum {
    DP_MAX_DEPTH = 5
};

typedef struct dp_block {
    int cell[3];
    int16_t level; /* its edge is 2 to this power, in cells */
    bool mixed;    /* it may hold both safe and unsafe points; otherwise all are safe */
} dp_block;

typedef struct dp_blocks {
    const dp_zone *zone;
    int top;         /* the level of the largest blocks */
    dp_table depths; /* for the cells that may be divided, how often */
    bool gave_up;    /* a mixed block was left out, so finding no way proves nothing */
} dp_blocks;

typedef void dp_block_visitor(void *context, dp_block block);

uint64_t dp_block_key(dp_block block);

/* The part of the block that lies within the zone's bounds. */
dp_box dp_block_box(const dp_blocks *blocks, dp_block block);

/* Visits the block that holds a safe point. */
void dp_blocks_visit_at(dp_blocks *blocks, dp_vec point, dp_block_visitor *visit, void *context);

/* Visits the blocks that share a face with this one, except those without any safe point. */
void dp_blocks_visit_beside(dp_blocks *blocks, dp_block block, dp_block_visitor *visit, void *context);

/* Divides the cells round a mixed block further than it is. After the last division, they are given up. */
bool dp_blocks_deepen(dp_budget *budget, dp_blocks *blocks, dp_block block);

#endif
