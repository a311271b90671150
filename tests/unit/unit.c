#include "unit.h"

#include <math.h>

double dice_real(dice *die, double low, double high) {
    die->state += 0x9e3779b97f4a7c15U;
    uint64_t bits = die->state;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    bits ^= bits >> 31;
    return low + (high - low) * ldexp((double)(bits >> 11), -53);
}

int dice_whole(dice *die, int low, int high) {
    return (int)floor(dice_real(die, low, high + 1.0));
}

void check_near(double found, double wanted, double tolerance, const char *file, int line) {
    if (!(fabs(found - wanted) <= tolerance)) {
        fail_msg("%s:%d: %.12g is not within %g of %.12g", file, line, found, tolerance, wanted);
    }
}
