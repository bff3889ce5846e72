/* The central stencil on vectors, for a half-width n that is known when it is compiled. Each sum is
 * a chain of multiply-adds in one order, so a point gets the same bits from every caller. */
#ifndef LW_PHYSICS_SIMD_STENCIL_H
#define LW_PHYSICS_SIMD_STENCIL_H

#include "physics/simd/vector.h"

enum { WINDOW_ROWS = LW_ROWS_AT_ONCE, MOST_ROWS_READ = 2 * LW_MAX_HALF_WIDTH + WINDOW_ROWS };

INLINE void spread_stencil(const lw_operator *op, int n, vec *a) {
    UNROLL
    for (int k = 1; k <= n; k++)
        a[k] = spread(op->model->stencil->a[k]);
}

/* The vector that starts k numbers on from `f`, for a stencil of half-width n. A load that
 * straddles two cache lines costs twice as much, so some are made by a shuffle instead: with
 * AVX-512 those ahead, and with AVX2 those between two loads, half a vector apart, that the stencil
 * makes anyway.
 */
INLINE vec shifted(const real *f, int k, int n) {
#if VECTOR_BYTES == 64
    (void)n;
    const __m512i here = (__m512i)load(f), next = (__m512i)load(f + LANES);
    switch (k) {
#define SHIFT(count) \
    case count:      \
        return (vec)_mm512_alignr_epi32(next, here, (count) * sizeof(real) / 4)
        SHIFT(1);
        SHIFT(2);
        SHIFT(3);
        SHIFT(4);
        SHIFT(5);
        SHIFT(6);
        SHIFT(7);
#undef SHIFT
    default:
        break;
    }
#elif VECTOR_BYTES == 32
    enum { HALF = LANES / 2 };
    const int below = k & -HALF;
    if (k == below)
        return held(load(f + k));
    if (below >= -n && below + HALF <= n) {
        const __m256i low = (__m256i)held(load(f + below));
        const __m256i high = (__m256i)held(load(f + below + HALF));
        const int bytes = (k - below) * (int)sizeof(real);
        return (vec)(bytes == 4   ? _mm256_alignr_epi8(high, low, 4)
                     : bytes == 8 ? _mm256_alignr_epi8(high, low, 8)
                                  : _mm256_alignr_epi8(high, low, 12));
    }
#else
    (void)n;
#endif
    return load(f + k);
}

/* Adds term k, from n down to 1, of the difference along a row. A stride of 0 stands for a constant
 * 1. */
INLINE vec add_term_along(vec sum, const real *f, const vec *a, int k, int n, ptrdiff_t stride) {
    const vec step =
        stride ? load(f + k * stride) - load(f - k * stride) : shifted(f, k, n) - shifted(f, -k, n);
    return k == n ? a[k] * step : multiply_add(a[k], step, sum);
}

INLINE vec difference_along(const real *f, const vec *a, int n, ptrdiff_t stride) {
    vec sum = {0};
    UNROLL
    for (int k = n; k > 0; k--)
        sum = add_term_along(sum, f, a, k, n, stride);
    return sum;
}

/* Across the rows of a window, from values `f` that start n rows before it. */
INLINE void difference_of_values(const vec *f, const vec *a, int n, int count, vec *out,
                                 ptrdiff_t out_stride) {
    UNROLL
    for (int r = 0; r < count; r++) {
        vec sum = a[n] * (f[r + 2 * n] - f[r]);
        UNROLL
        for (int k = n - 1; k > 0; k--)
            sum = multiply_add(a[k], f[r + n + k] - f[r + n - k], sum);
        out[r * out_stride] = sum;
    }
}

/* The same from `rows`. Neighbouring rows share most of what they read, so each value is loaded
 * once for all of them. */
INLINE void difference_across(const real *const *rows, ptrdiff_t at, const vec *a, int n, int count,
                              vec *out, ptrdiff_t out_stride) {
    vec f[MOST_ROWS_READ];
#if VECTOR_BYTES == 32
    /* Term by term, a term's rows and the sums just fit in 16 registers. */
    vec sums[WINDOW_ROWS];
    UNROLL
    for (int k = n; k > 0; k--) {
        UNROLL
        for (int r = 0; r < count; r++) {
            if (k == n || r == 0)
                f[r + n + k] = held(load(rows[r + n + k] + at));
            if (k == n || r == count - 1)
                f[r + n - k] = held(load(rows[r + n - k] + at));
            const vec step = f[r + n + k] - f[r + n - k];
            sums[r] = in_order(k == n ? a[k] * step : multiply_add(a[k], step, sums[r]));
        }
    }
    UNROLL
    for (int r = 0; r < count; r++)
        out[r * out_stride] = sums[r];
#else
    UNROLL
    for (int k = 0; k < 2 * n + count; k++)
        f[k] = count > 1 ? held(load(rows[k] + at)) : load(rows[k] + at);
    difference_of_values(f, a, n, count, out, out_stride);
#endif
}

#endif
