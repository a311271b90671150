#include "common.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("deltaplan-bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count > 0 ? count : 1, size);
    if (!memory) {
        fail("out of memory");
    }
    return memory;
}

void *reallocate(void *memory, size_t count, size_t size) {
    void *grown = realloc(memory, count * size);
    if (!grown) {
        fail("out of memory");
    }
    return grown;
}

struct label label_format(const char *format, ...) {
    struct label result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

void print_cell(double value, int decimals, const char *unit) {
    if (isfinite(value)) {
        printf(" %.*f%s |", decimals, value, unit);
    } else {
        printf(" – |");
    }
}

void print_rounded_cell(double value, const char *unit) {
    print_cell(value, (value < 99.95) + (value < 9.995), unit);
}

void print_header(const char *titles) {
    printf("\n| %s |\n|---|", titles);
    for (const char *letter = titles; *letter; letter++) {
        if (*letter == '|') {
            printf("--:|");
        }
    }
    printf("\n");
}
