/* Central first derivatives: f'(0) ≈ Σ a[k] (f(k) - f(-k)), k = 1 … half_width. */
#ifndef LW_SCHEME_STENCIL_H
#define LW_SCHEME_STENCIL_H

#include <stdbool.h>

enum { LW_MAX_HALF_WIDTH = 7, LW_MAX_MOVED_ROWS = 5 };

/* What a summation-by-parts closure is solved for. */
typedef struct {
    int rows, order;
    double band;      /* its error is least over kΔx from 0 to this */
    double restraint; /* the weight against large coefficients, which would shorten the step */
    /* How far rows 1, 2, … lie from their even places, in cells, up to the first 0. */
    double shift[LW_MAX_MOVED_ROWS];
} lw_closure_recipe;

typedef struct {
    const char *name;
    int half_width;
    int order;
    double a[LW_MAX_HALF_WIDTH + 1];
    int damping_order; /* m in the damping -ν ΔᵀΔ/4^m, Δ the m-th difference; m ≤ 7 */
    double damping;    /* the default ν, in c per cell width */
    bool staggered;    /* a[1] differences over one cell, between staggered points */
    lw_closure_recipe sbp;
    lw_closure_recipe optimised; /* no rows: moving them gains nothing over `sbp` */
    lw_closure_recipe ghost;     /* no rows: the ghost wall takes Taylor stencils */
} lw_stencil;

/* NULL for an unknown name, or past the last. */
const lw_stencil *lw_stencil_find(const char *name);
const lw_stencil *lw_stencil_at(int index);

/* The wavenumber k*Δx that the stencil sees in a wave of kΔx, and its largest value. */
double lw_stencil_wavenumber(const lw_stencil *stencil, double k);
double lw_stencil_max_wavenumber(const lw_stencil *stencil);

/* The slope of k* against k: the speed of a wave packet over the true one. */
double lw_stencil_group_velocity(const lw_stencil *stencil, double k);

/* The largest kΔx up to which |k*Δx - kΔx| stays below `tolerance`. */
double lw_stencil_resolved_wavenumber(const lw_stencil *stencil, double tolerance);

/* Weights of the polynomial through `count` nodes, for its value and its slope at x. Either output
 * may be NULL. The second takes the nodes 0 … count - 1, of which there are at most 16. */
void lw_polynomial_weights(const double *nodes, int count, double x, double *value, double *slope);
void lw_lagrange_weights(int count, double x, double *value, double *slope);

#endif
