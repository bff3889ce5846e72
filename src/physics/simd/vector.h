/* The number and vector types of the variant being compiled. */
#ifndef LW_PHYSICS_SIMD_VECTOR_H
#define LW_PHYSICS_SIMD_VECTOR_H

#include "physics/core/operator.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

#ifdef LW_SINGLE
typedef float real;
#else
typedef double real;
#endif

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

enum { LANES = VECTOR_BYTES / sizeof(real), LINE_LANES = LW_ALIGNMENT / sizeof(real) };

/* Neighbouring points of a row. Arithmetic works lane by lane, and spreads a `real` to all. */
typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real unaligned_vec __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(real))));

#ifdef LW_NO_UNROLLING
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

#ifdef LW_NO_UNROLLING
#define UNROLL
#elif defined(__clang__)
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 20")
#endif

/* The head of this variant's definition of a kernel declared with LW_DECLARE_KERNEL. */
#ifndef LW_SUFFIX
#define LW_SUFFIX _baseline_double
#endif
#define JOIN(name, suffix) name##suffix
#define WITH_SUFFIX(name, suffix) JOIN(name, suffix)
#define VARIANT(name) WITH_SUFFIX(name, LW_SUFFIX)
#define KERNEL(name) void VARIANT(name)(const lw_patch *patch)

/* Runs `call` with the constant N equal to `width`, from 1 to LW_MAX_HALF_WIDTH. */
#ifdef LW_NO_UNROLLING
#define WITH_CONSTANT(width, call)                                 \
    {                                                              \
        const int N = lw_max(1, lw_min(width, LW_MAX_HALF_WIDTH)); \
        call;                                                      \
    }
#else
#define CONSTANT_CASE(n, call) \
    case n: {                  \
        enum { N = (n) };      \
        call;                  \
        break;                 \
    }
#define WITH_CONSTANT(width, call) \
    switch (width) {               \
        CONSTANT_CASE(1, call)     \
        CONSTANT_CASE(2, call)     \
        CONSTANT_CASE(3, call)     \
        CONSTANT_CASE(4, call)     \
        CONSTANT_CASE(5, call)     \
        CONSTANT_CASE(6, call)     \
        CONSTANT_CASE(7, call)     \
    default:                       \
        break;                     \
    }
#endif

INLINE int whole_vectors(int columns) {
    return (columns + LANES - 1) / LANES * LANES;
}

INLINE vec load(const real *numbers) {
    return *(const unaligned_vec *)numbers;
}

INLINE void store(real *numbers, vec value) {
    *(unaligned_vec *)numbers = value;
}

INLINE vec spread(double value) {
    return (real)value - (vec){0};
}

/* a b + c. The compiler fuses nothing by itself, so every copy of a loop rounds alike. */
INLINE vec multiply_add(vec a, vec b, vec c) {
#if VECTOR_BYTES == 64 && defined(LW_SINGLE)
    return _mm512_fmadd_ps(a, b, c);
#elif VECTOR_BYTES == 64
    return _mm512_fmadd_pd(a, b, c);
#elif VECTOR_BYTES == 32 && defined(LW_SINGLE)
    return _mm256_fmadd_ps(a, b, c);
#elif VECTOR_BYTES == 32
    return _mm256_fmadd_pd(a, b, c);
#else
    return a * b + c;
#endif
}

/* Keeps a loaded value in a register; compilers prefer to load it again. */
INLINE vec held(vec value) {
#if VECTOR_BYTES >= 32
    __asm__("" : "+v"(value));
#endif
    return value;
}

/* Has a value worked out here. Compilers would finish one sum before starting the next, and the
 * processor cannot look far enough ahead to overlap such chains by itself. */
INLINE vec in_order(vec value) {
#if VECTOR_BYTES == 32
    __asm__ volatile("" : "+v"(value));
#endif
    return value;
}

INLINE const real *in_bundle(lw_bundle bundle, int k, ptrdiff_t at) {
    return (const real *)bundle.numbers + lw_bundle_index(bundle, LINE_LANES, 0, at) +
           (ptrdiff_t)k * LINE_LANES;
}

INLINE real *row_of(lw_rows rows, int field, int j) {
    return (real *)rows.row[j] + field * rows.field_stride;
}

#endif
