/* Fourier series of smooth periodic functions. */
#ifndef LW_GRID_FOURIER_H
#define LW_GRID_FOURIER_H

#include "grid/plane.h"

/* In place, values[k] ← Σ values[m] exp(sign 2πi km/count). `count` is a power of two. */
void lw_fourier_transform(lw_vector *values, int count, int sign);

/* Multiplies harmonic k of `count` periodic samples by factor(k, argument). */
void lw_fourier_filter(lw_vector *values, int count, lw_vector (*factor)(int k, double argument),
                       double argument);

#endif
