#include "api/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

/* Writes digits · 10^-places. */
static size_t write_decimal(uint64_t digits, int places, char *text) {
    char reversed[DP_NUMBER_SIZE];
    size_t count = 0;
    for (; places < 0; places++) {
        digits *= 10;
    }
    for (int place = 0; digits > 0 || place <= places; place++, digits /= 10) {
        if (place == places && places > 0) {
            reversed[count++] = '.';
        }
        reversed[count++] = (char)('0' + digits % 10);
    }
    for (size_t i = 0; i < count; i++) {
        text[i] = reversed[count - 1 - i];
    }
    text[count] = '\0';
    return count;
}

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

/* For values from 1e-14 to 1e15, value · 10^places is mantissa · 5^places / 2^shift, which 128 bits hold exactly.
 * Seventeen digits always read back; digits are then dropped for as long as the error stays under half the gap to the
 * next double. */
static size_t write_fraction(double value, char *text) {
    int exponent;
    uint64_t mantissa = (uint64_t)(frexp(value, &exponent) * 0x1p53);
    int places = 16 - (int)floor((exponent - 1) * 0.30102999566398);
    int shift = 53 - exponent - places;
    wide gap = 1;
    for (int i = 0; i < places; i++) {
        gap *= 5;
    }
    wide exact = mantissa * gap;
    wide allowed = mantissa == (uint64_t)1 << 52 ? gap / 4 : gap / 2; /* below a power of two, doubles lie closer */
    uint64_t digits = (uint64_t)((exact + ((wide)1 << shift >> 1)) >> shift);
    uint64_t kept = (uint64_t)(exact >> shift);
    for (uint64_t unit = 10; kept > 0; unit *= 10, kept /= 10, places--) {
        uint64_t shorter = (kept + 5) / 10;
        wide candidate = (wide)(shorter * unit) << shift;
        if ((candidate > exact ? candidate - exact : exact - candidate) > allowed) {
            break;
        }
        digits = shorter;
    }
    return write_decimal(digits, places, text);
}
#endif

size_t dp_number_write(double value, char text[DP_NUMBER_SIZE]) {
    double size = fabs(value);
    size_t sign = value < 0 ? 1 : 0;
    text[0] = '-';
    if (size < 1e15 && size == (double)(uint64_t)size) {
        return sign + write_decimal((uint64_t)size, 0, text + sign);
    }
#ifdef __SIZEOF_INT128__
    if (size >= 1e-14 && size < 1e15) {
        return sign + write_fraction(size, text + sign);
    }
#endif
    return (size_t)snprintf(text, DP_NUMBER_SIZE, "%.17g", value);
}
