/* Growing buffers under one cap. They keep their memory from plan to plan, so a warm planner seldom allocates. */
#ifndef DP_MEMORY_H
#define DP_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is an empty buffer. Once it holds memory it must not move, because its budget points to it. */
typedef struct dp_buffer {
    void *data;
    size_t bytes;
    struct dp_buffer *next;
} dp_buffer;

typedef struct dp_budget {
    size_t used, limit; /* bytes */
    dp_buffer *buffers;
    bool exceeded; /* something was refused; the owner clears this */
} dp_budget;

void *dp_buffer_grow(dp_budget *budget, dp_buffer *buffer, size_t count, size_t item_size);

/* Makes room for `count` items and keeps the content. Returns the data, or NULL if the cap or the system refuses. */
static inline void *dp_buffer_reserve(dp_budget *budget, dp_buffer *buffer, size_t count, size_t item_size) {
    size_t bytes = 0;
    const bool fits = !__builtin_mul_overflow(count, item_size, &bytes) && bytes <= buffer->bytes && buffer->data;
    return fits ? buffer->data : dp_buffer_grow(budget, buffer, count, item_size);
}

/* The same, with the `count` items set to zero. */
void *dp_buffer_zeroed(dp_budget *budget, dp_buffer *buffer, size_t count, size_t item_size);

/* Frees every buffer of the budget. */
void dp_budget_release(dp_budget *budget);

#endif
