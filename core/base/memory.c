#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    SMALLEST_BUFFER = 4096
};

void *dp_buffer_grow(dp_budget *budget, dp_buffer *buffer, size_t count, size_t item_size) {
    const size_t others = budget->used - buffer->bytes;
    const size_t room = budget->limit > others ? budget->limit - others : 0;
    size_t needed = 0;
    if (__builtin_mul_overflow(count, item_size, &needed) || needed > room || room < SMALLEST_BUFFER) {
        budget->exceeded = true;
        return NULL;
    }
    size_t bytes = buffer->bytes + buffer->bytes / 2 + SMALLEST_BUFFER;
    bytes = bytes < needed ? needed : bytes;
    bytes = bytes > room ? room : bytes;
    void *data = realloc(buffer->data, bytes);
    if (!data) {
        budget->exceeded = true;
        return NULL;
    }
    if (!buffer->data) {
        buffer->next = budget->buffers;
        budget->buffers = buffer;
    }
    budget->used = others + bytes;
    buffer->data = data;
    buffer->bytes = bytes;
    return data;
}

void *dp_buffer_zeroed(dp_budget *budget, dp_buffer *buffer, size_t count, size_t item_size) {
    void *data = dp_buffer_reserve(budget, buffer, count, item_size);
    return data ? memset(data, 0, count * item_size) : NULL;
}

void dp_budget_release(dp_budget *budget) {
    while (budget->buffers) {
        dp_buffer *buffer = budget->buffers;
        budget->buffers = buffer->next;
        budget->used -= buffer->bytes;
        free(buffer->data);
        *buffer = (dp_buffer){0};
    }
}
