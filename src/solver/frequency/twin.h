/* The scalar equation's compact twin: bilinear elements on the same points, nine to a row. Its
 * factors are some hundred times cheaper than the wide stencil's, and it is within about a fifth of
 * that for every wave on the grid, so each step of GMRES gains about a digit. */
#ifndef LW_SOLVER_FREQUENCY_TWIN_H
#define LW_SOLVER_FREQUENCY_TWIN_H

#include "solver/frequency/helmholtz.h"
#include "solver/frequency/layout.h"
#include "solver/sparse/factors.h"

typedef struct {
    const lw_helmholtz_tone *equation;
    /* By point: */
    double *scale; /* one over the size of its equation; 0 if it has none */
    bool *stiff;   /* a wall rules its equation */
    int *unknown;  /* its row here, or -1 */
    lw_factors factors;
    double complex *planes[2], *vector; /* scratch */
} lw_twin;

/* Whatever the outcome, twin->factors is to be released. */
lw_status lw_twin_create(const lw_helmholtz_tone *equation, lw_arena *arena, lw_twin *twin,
                         lw_error *error);

/* About the B whose residual, times `scale`, is the one given. */
void lw_twin_solve(const lw_twin *twin, const double complex *residual, double complex *enthalpy);

#endif
