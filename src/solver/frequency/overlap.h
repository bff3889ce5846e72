/* The scalar equation next to a fringe. There the product of two differences would reach past the
 * fringe, so along that axis -∂(P ∂B) is taken as -P B'' - P' B', from one polynomial through the
 * points that there are. That stiffens grid-to-grid waves without the term in Δ.
 *
 * The fringes make two blocks agree at both edges of their overlap. Between those their difference
 * would resonate, like a duct with soft walls, once half a wave fits. So the last solved row of
 * each ring is tied to the other block by a term in that difference, which damps it. */
#ifndef LW_SOLVER_FREQUENCY_OVERLAP_H
#define LW_SOLVER_FREQUENCY_OVERLAP_H

#include "solver/frequency/helmholtz.h"

/* Sets h->rims and h->rim_reach, and the lines that they need. */
lw_status lw_rims_list(lw_helmholtz *h, lw_arena *arena, lw_error *error);

/* Sets h->ties. */
lw_status lw_ties_list(lw_helmholtz *h, lw_arena *arena, lw_error *error);

/* What multiplies the difference in a tied point's equation. */
double complex lw_tie_strength(const lw_helmholtz_tone *tone, const lw_tie *tie);

/* Sets tone->rim_weights: what turns the wide stencil into the narrow one. */
lw_status lw_rims_weigh(lw_helmholtz_tone *tone, lw_arena *arena, lw_error *error);

/* That change at the k-th of them. `enthalpy` is its block's plane. */
double complex lw_rim_change(const lw_helmholtz_tone *tone, int k, const double complex *enthalpy);

#endif
