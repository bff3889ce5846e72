/* Derivatives of one field over a small window of a patch, left in the first-level cache for an
 * equation to use. They are unrolled for each stencil here, once for all equations. */
#ifndef LW_PHYSICS_KERNELS_DIFFERENCES_H
#define LW_PHYSICS_KERNELS_DIFFERENCES_H

#include "physics/kernels/stencil.h"

enum { WINDOW_VECTORS = 1024 / VECTOR_BYTES };

typedef vec window_values[WINDOW_ROWS][WINDOW_VECTORS];

/* ∂f/∂ξ and ∂f/∂η, closures included. */
void VARIANT(lw_difference_along)(const lw_patch *patch, lw_range window, lw_derivative_kind kind,
                                  int field, window_values out);
void VARIANT(lw_difference_across)(const lw_patch *patch, lw_range window, lw_derivative_kind kind,
                                   int field, window_values out);

#endif
