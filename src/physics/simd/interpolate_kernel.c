/* f ≈ Σ weight_i[a] Σ weight_j[b] f(i + a, j + b). The width is even, so a row of the window is a
 * run of eight numbers, one of four and one of two, or some of these. */
#include "physics/simd/interpolate.h"

#include "physics/simd/vector.h"

#define RUN(type, length) \
    type __attribute__((vector_size((length) * sizeof(type)), aligned(sizeof(type))))

/* Defines the terms of the sum from `length` columns, starting at column a. */
#define DEFINE_TERMS(name, length)                                                               \
    typedef RUN(double, length) name##_sums;                                                     \
    INLINE void name(lw_rows rows, ptrdiff_t start, const lw_sample *sample, int width, int a,   \
                     name##_sums *terms) {                                                       \
        typedef RUN(real, length) stored;                                                        \
        name##_sums halves[2] = {{0}};                                                           \
        UNROLL                                                                                   \
        for (int b = 0; b < width; b++)                                                          \
            halves[b % 2] +=                                                                     \
                sample->weight_j[b] *                                                            \
                __builtin_convertvector(                                                         \
                    *(const stored *)(row_of(rows, 0, sample->j + b) + start + a), name##_sums); \
        *terms = (halves[0] + halves[1]) * *(const name##_sums *)&sample->weight_i[a];           \
    }

DEFINE_TERMS(eight, 8)
DEFINE_TERMS(four, 4)
DEFINE_TERMS(two, 2)

INLINE double interpolate_field(lw_rows rows, ptrdiff_t start, const lw_sample *sample, int width) {
    four_sums halves[2] = {{0}}, by_four = {0};
    two_sums by_two = {0};
    if (width >= 8 && VECTOR_BYTES == 64) {
        eight_sums by_eight;
        eight(rows, start, sample, width, 0, &by_eight);
        halves[0] = (four_sums){by_eight[0], by_eight[1], by_eight[2], by_eight[3]};
        halves[1] = (four_sums){by_eight[4], by_eight[5], by_eight[6], by_eight[7]};
    } else if (width >= 8) { /* GCC takes a run that is wider than a register through memory */
        four(rows, start, sample, width, 0, &halves[0]);
        four(rows, start, sample, width, 4, &halves[1]);
    }
    if (width % 8 >= 4)
        four(rows, start, sample, width, width / 8 * 8, &by_four);
    if (width % 4 != 0)
        two(rows, start, sample, width, width - 2, &by_two);
    by_four += halves[0] + halves[1];
    by_two += (two_sums){by_four[0], by_four[1]} + (two_sums){by_four[2], by_four[3]};
    return by_two[0] + by_two[1];
}

INLINE void interpolate(lw_rows rows, ptrdiff_t start, int count, const lw_sample *sample,
                        int width, double *values) {
    for (int f = 0; f < count; f++)
        values[f] = interpolate_field(rows, start + f * rows.field_stride, sample, width);
}

void VARIANT(lw_interpolate)(const lw_operator *op, lw_rows rows, int first, int count,
                             const lw_sample *sample, double *values) {
    /* Of a window's periodic images, this one reaches no farther out than the ghost points do. */
    const int half = sample->width / 2, ni = op->block->ni, middle = sample->i + half;
    const int i = (middle >= 0 && middle <= ni ? middle : lw_wrap(middle, ni)) - half;
    WITH_CONSTANT(half,
                  interpolate(rows, first * rows.field_stride + i, count, sample, 2 * N, values))
}
