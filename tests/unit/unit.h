/* What every unit test includes: cmocka, with the headers it expects first, and seeded dice. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

typedef struct dice {
    uint64_t state; /* any seed */
} dice;

/* A number in [low, high). */
double dice_real(dice *die, double low, double high);

/* A whole number from low to high, both included. */
int dice_whole(dice *die, int low, int high);

/* cmocka's own comparison rounds to float. */
#define assert_near(found, wanted, tolerance) check_near(found, wanted, tolerance, __FILE__, __LINE__)
void check_near(double found, double wanted, double tolerance, const char *file, int line);

#endif
