/* The number and vector types of the variant being compiled. */
#ifndef LW_PHYSICS_KERNELS_VECTOR_H
#define LW_PHYSICS_KERNELS_VECTOR_H

#include "physics/operator.h"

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

enum { LANES = VECTOR_BYTES / sizeof(real) };

/* Neighbouring points of a row. Arithmetic works lane by lane, and spreads a `real` to all. */
typedef real vec __attribute__((vector_size(VECTOR_BYTES)));
typedef real unaligned_vec __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(real))));

#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

/* The head of this variant's definition of a kernel declared with LW_DECLARE_KERNEL. */
#ifndef LW_SUFFIX
#define LW_SUFFIX _baseline_double
#endif
#define JOIN(name, suffix) name##suffix
#define WITH_SUFFIX(name, suffix) JOIN(name, suffix)
#define KERNEL(name) void WITH_SUFFIX(name, LW_SUFFIX)(const lw_patch *patch)

INLINE vec load(const real *numbers) {
    return *(const unaligned_vec *)numbers;
}

INLINE void store(real *numbers, vec value) {
    *(unaligned_vec *)numbers = value;
}

INLINE vec spread(double value) {
    return (real)value - (vec){0};
}

INLINE real *row_of(lw_rows rows, int field, int j) {
    return (real *)rows.row[j] + field * rows.field_stride;
}

#endif
