/* Derivatives of one field over a window of a patch, left in the cache for an equation to use.
 * They are unrolled for each stencil here, once for all equations. */
#ifndef LW_PHYSICS_SIMD_DIFFERENCES_H
#define LW_PHYSICS_SIMD_DIFFERENCES_H

#include "physics/simd/stencil.h"

enum {
    /* What a narrow window holds stays in the first-level cache. With wide vectors it is faster to
     * read rows in long runs, which the processor fetches ahead by itself. An odd number of cache
     * lines puts a window's rows in different cache sets. */
    NARROW_VECTORS = 1024 / VECTOR_BYTES,
    WINDOW_VECTORS = VECTOR_BYTES >= 32 ? 67 * LW_ALIGNMENT / VECTOR_BYTES : NARROW_VECTORS,
    NARROW_COLUMNS = NARROW_VECTORS * LANES,
    WINDOW_COLUMNS = WINDOW_VECTORS * LANES,
    /* The widest reach along a row, in whole vectors. */
    WIDEST_MARGIN = (LW_MAX_STRIDE * LW_MAX_HALF_WIDTH / LANES + 1) * LANES
};

typedef vec window_values[WINDOW_ROWS][WINDOW_VECTORS];

/* A range is cut into windows of at most `vectors`, of which a row's last two share what is left so
 * that neither is a sliver. After them all comes one with no rows. */
INLINE lw_range window_at(lw_range range, unsigned vectors, int i, int j) {
    const unsigned left = (unsigned)whole_vectors(range.i1 - i) / LANES;
    const unsigned width = left <= vectors ? left : left < 2 * vectors ? (left + 1) / 2 : vectors;
    return (lw_range){i, lw_min(i + (int)width * LANES, range.i1), j,
                      lw_min(j + WINDOW_ROWS, range.j1)};
}

INLINE lw_range first_window(lw_range range, unsigned vectors) {
    return window_at(range, vectors, range.i0, range.j0);
}

INLINE lw_range next_window(lw_range range, unsigned vectors, lw_range window) {
    return window.i1 < range.i1 ? window_at(range, vectors, window.i1, window.j0)
                                : window_at(range, vectors, range.i0, window.j1);
}

/* ∂f/∂ξ and ∂f/∂η, closures included. */
void VARIANT(lw_difference_along)(const lw_patch *patch, lw_rows in, lw_range window,
                                  lw_derivative_kind kind, int field, window_values out);
void VARIANT(lw_difference_across)(const lw_patch *patch, lw_rows in, lw_range window,
                                   lw_derivative_kind kind, int field, window_values out);

#endif
