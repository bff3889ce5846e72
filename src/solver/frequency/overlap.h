/* The scalar equation next to a fringe. There the product of two differences would reach past the
 * fringe, so along that axis -∂(P ∂B) is taken as -P B'' - P' B', from one polynomial through the
 * points that there are. That stiffens grid-to-grid waves without the term in Δ. */
#ifndef LW_SOLVER_FREQUENCY_OVERLAP_H
#define LW_SOLVER_FREQUENCY_OVERLAP_H

#include "solver/frequency/helmholtz.h"

/* Sets h->rims and h->rim_reach, and the lines that they need. */
lw_status lw_rims_list(lw_helmholtz *h, lw_arena *arena, lw_error *error);

/* Sets tone->rim_weights: what turns the wide stencil into the narrow one. */
lw_status lw_rims_weigh(lw_helmholtz_tone *tone, lw_arena *arena, lw_error *error);

/* That change at one of them. `enthalpy` is its block's plane. */
double complex lw_rim_change(const lw_helmholtz_tone *tone, int rim,
                             const double complex *enthalpy);

#endif
