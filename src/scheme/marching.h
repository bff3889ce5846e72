/* Time marching schemes for W_t = L(W). */
#ifndef LW_SCHEME_MARCHING_H
#define LW_SCHEME_MARCHING_H

#include <complex.h>
#include <stdbool.h>

enum { LW_MAX_STAGES = 8 };

typedef enum {
    LW_RUNGE_KUTTA,
    LW_MULTISTEP, /* W += Δt Σ weight[k] L(W at step n - k), k < 4 */
    LW_LEAPFROG   /* the staggered stencil's own */
} lw_marching_kind;

typedef struct {
    const char *name;
    lw_marching_kind kind;
    int stages; /* right-hand sides a step */
    int order;
    /* A step amplifies long waves by up to this much, which still counts as stable. */
    double growth;
    /* Runge-Kutta on linear equations: a step multiplies W by Σ polynomial[k] (Δt L)^k. */
    double polynomial[LW_MAX_STAGES + 1];
    /* Runge-Kutta on nonlinear ones, if `nonlinear`: K[k] = L(W + node[k] Δt K[k - 1]), then
     * W += Δt Σ weight[k] K[k]. */
    bool nonlinear;
    double node[LW_MAX_STAGES], weight[LW_MAX_STAGES];
} lw_marching;

/* NULL for an unknown name, or past the last. */
const lw_marching *lw_marching_find(const char *name);
const lw_marching *lw_marching_at(int index);

/* What a step multiplies the physical solution of W_t = λW by, at z = λΔt; exactly, e^z. */
double complex lw_marching_amplification(const lw_marching *marching, double complex z);

/* Whether W_t = λW stays bounded at z = λΔt. */
bool lw_marching_is_stable(const lw_marching *marching, double complex z);

/* The largest Δt that is stable for the eigenvalue λ, as are all smaller ones. */
double lw_marching_max_step(const lw_marching *marching, double complex lambda);

/* The largest ωΔt up to which the error in amplitude and phase, per radian travelled, stays below
 * `tolerance`. */
double lw_marching_accurate_step(const lw_marching *marching, double tolerance);

#endif
