#include "search/route/flood.h"

#include "base/stop.h"

enum {
    WORDS_BETWEEN_STOP_CHECKS = 1 << 12
};

/* Spreads `seeds` both ways along their runs of `open` bits. */
static uint64_t spread(uint64_t seeds, uint64_t open) {
    uint64_t up = open, down = open;
    for (int shift = 1; shift < 64; shift *= 2) {
        seeds |= (up & seeds << shift) | (down & seeds >> shift);
        up &= up << shift;
        down &= down >> shift;
    }
    return seeds;
}

typedef struct filling {
    const uint64_t *open;
    uint64_t *reached;
    uint32_t *stack;
    size_t count;
} filling;

static void wet(filling *fill, size_t word, uint64_t seeds) {
    seeds &= fill->open[word] & ~fill->reached[word];
    if (seeds) {
        fill->reached[word] |= spread(seeds, fill->open[word]);
        fill->stack[fill->count++] = (uint32_t)word;
    }
}

static void wet_neighbours(filling *fill, const dp_bits *bits, const dp_cells *range, size_t word) {
    const size_t row = bits->row_words, layer = row * (size_t)bits->size[1];
    const size_t strides[3] = {1, row, layer}, at[3] = {word % row, word % layer / row, word / layer};
    const uint64_t cells = fill->reached[word];
    for (int axis = 0; axis < 3; axis++) {
        const int shift = axis == 0 ? 6 : 0;
        if (at[axis] > (size_t)range->low[axis] >> shift) {
            wet(fill, word - strides[axis], axis == 0 ? cells << 63 : cells);
        }
        if (at[axis] < (size_t)range->high[axis] >> shift) {
            wet(fill, word + strides[axis], axis == 0 ? cells >> 63 : cells);
        }
    }
}

bool dp_flood_fill(dp_flood *flood, dp_budget *budget, const dp_zone *zone, dp_vec from, const dp_hooks *hooks) {
    const dp_bits *open = zone->airspace->open.levels;
    const dp_cells range = dp_cells_under(open, zone->airspace->resolution, zone->bounds);
    const dp_cells first = dp_cells_under(open, zone->airspace->resolution, dp_box_at(from));
    flood->reached = *open;
    flood->reached.words = dp_buffer_zeroed(budget, &flood->storage, dp_bits_words(open), sizeof(uint64_t));
    filling fill = {open->words, flood->reached.words, dp_buffer_reserve(budget, &flood->stack, 1, sizeof(uint32_t)),
                    0};
    if (!fill.reached || !fill.stack) {
        return false;
    }
    const size_t row = (size_t)(dp_bits_row(open, first.low[1], first.low[2]) - open->words);
    wet(&fill, row + (size_t)first.low[0] / 64, (uint64_t)1 << first.low[0] % 64);
    for (size_t done = 1; fill.count > 0; done++) {
        fill.stack = dp_buffer_reserve(budget, &flood->stack, fill.count + 6, sizeof *fill.stack);
        if (!fill.stack || (done % WORDS_BETWEEN_STOP_CHECKS == 0 && dp_should_stop(hooks))) {
            return false;
        }
        wet_neighbours(&fill, open, &range, fill.stack[--fill.count]);
    }
    return true;
}
