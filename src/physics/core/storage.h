/* Numbers in the run's precision, and fields of them laid out in rows. */
#ifndef LW_PHYSICS_CORE_STORAGE_H
#define LW_PHYSICS_CORE_STORAGE_H

#include <stdbool.h>
#include <stddef.h>

/* Field f of point (i, j) is number f * field_stride + i of row[j]. The rows need not be evenly
 * spaced, so the same kernel reads a whole block or a small ring of its rows. */
typedef struct {
    char **row;
    ptrdiff_t field_stride;
} lw_rows;

/* Several planes that are read together, interleaved a cache line at a time. They make one stream
 * from memory, which the processor fetches ahead by itself, and take one pointer in a kernel. */
typedef struct {
    void *numbers;
    ptrdiff_t count; /* of planes */
} lw_bundle;

/* Where number `at` of plane k is, with `lanes` numbers in a line. */
static inline ptrdiff_t lw_bundle_index(lw_bundle bundle, ptrdiff_t lanes, int k, ptrdiff_t at) {
    return (at & -lanes) * bundle.count + k * lanes + (at & (lanes - 1));
}

static inline double lw_load(const void *numbers, ptrdiff_t index, bool single) {
    return single ? (double)((const float *)numbers)[index] : ((const double *)numbers)[index];
}

static inline void lw_store(void *numbers, ptrdiff_t index, bool single, double value) {
    if (single)
        ((float *)numbers)[index] = (float)value;
    else
        ((double *)numbers)[index] = value;
}

#endif
