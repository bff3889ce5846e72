/* Fourier series of smooth periodic functions. */
#ifndef LW_BASE_FOURIER_H
#define LW_BASE_FOURIER_H

#include <complex.h>

/* In place, values[k] ← Σ values[m] exp(sign 2πi km/count). `count` is a power of two. */
void lw_fourier_transform(double complex *values, int count, int sign);

/* Multiplies harmonic k of `count` periodic samples by factor(k, argument). */
void lw_fourier_filter(double complex *values, int count,
                       double complex (*factor)(int k, double argument), double argument);

#endif
