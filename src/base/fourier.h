/* Fourier series of smooth periodic functions. */
#ifndef LW_BASE_FOURIER_H
#define LW_BASE_FOURIER_H

#include "base/arena.h"

#include <complex.h>

/* In place, values[k] ← Σ values[m] exp(sign 2πi km/count). `count` is a power of two. */
void lw_fourier_transform(double complex *values, int count, int sign);

/* The same transform, with sign -1, for many lines of one length, which may be any. */
typedef struct {
    int count;
    int padded; /* a power of two: the length of the scratch that a transform needs */
    double complex *twiddles, *chirp, *chirp_spectrum;
} lw_fourier_plan;

lw_status lw_fourier_plan_create(int count, lw_arena *arena, lw_fourier_plan *plan,
                                 lw_error *error);
void lw_fourier_plan_apply(const lw_fourier_plan *plan, double complex *values,
                           double complex *scratch);

/* Multiplies harmonic k of `count` periodic samples by factor(k, argument). */
void lw_fourier_filter(double complex *values, int count,
                       double complex (*factor)(int k, double argument), double argument);

#endif
