/* Small arithmetic that C lacks. */
#ifndef LW_BASE_NUMBERS_H
#define LW_BASE_NUMBERS_H

#include <math.h>
#include <stdint.h>

#define LW_PI 3.14159265358979323846
#define LW_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

static inline int lw_min(int a, int b) {
    return a < b ? a : b;
}

static inline int lw_max(int a, int b) {
    return a > b ? a : b;
}

/* `index` brought into [0, count). */
static inline int lw_wrap(int index, int count) {
    const int rest = index % count;
    return rest < 0 ? rest + count : rest;
}

static inline double lw_square(double x) {
    return x * x;
}

/* Uniform on [0, 1), the same on every platform (SplitMix64). */
static inline double lw_random(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
}

#endif
