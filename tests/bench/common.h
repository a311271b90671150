/* Failing, allocating and printing figures. The benchmark has nothing to save, so it ends at its first failure. */
#ifndef BENCH_COMMON_H
#define BENCH_COMMON_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed memory. */
void *allocate(size_t count, size_t size);
void *reallocate(void *memory, size_t count, size_t size);

/* A short string that is passed by value. */
struct label {
    char text[96];
};

struct label label_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Each of these prints the next cell of a Markdown row, or a dash if the value is not finite. */
void print_cell(double value, int decimals, const char *unit);
void print_rounded_cell(double value, const char *unit); /* to three digits, or to whole units from 100 up */

/* Prints a Markdown header from titles that are split by '|'. All columns but the first align right. */
void print_header(const char *titles);

#endif
