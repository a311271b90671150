/* Doubles as decimals that read back exactly. A trajectory holds thousands, and printf takes half a microsecond each.
 */
#ifndef API_NUMBER_H
#define API_NUMBER_H

#include <stddef.h>

#define DP_NUMBER_SIZE 40

/* Writes a finite value in JSON's syntax, with a NUL, and returns its length. Negative zero becomes 0. */
size_t dp_number_write(double value, char text[DP_NUMBER_SIZE]);

#endif
