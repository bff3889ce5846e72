/* What the kernels in Cartesian components share: a state of three or four fields, and the layer
 * that needs only its fluxes F along x and G along y, and so serves nonlinear equations too. */
#ifndef LW_PHYSICS_EQUATIONS_CARTESIAN_H
#define LW_PHYSICS_EQUATIONS_CARTESIAN_H

#include "physics/equations/lee.h"
#include "physics/simd/fluxes.h"

/* The bits of a shape. */
enum {
    UNIFORM = 1, /* a box with even spacing in x, and a uniform flow */
    ALONG_X = 2, /* which has no y component */
    WITH_ENTROPY = 4,
    PARALLEL = 8 /* such a box, and a flow along x that depends on y alone */
};

typedef struct {
    vec u, v, p, e;
} state;

INLINE state plus(state a, vec factor, state b) {
    return (state){multiply_add(factor, b.u, a.u), multiply_add(factor, b.v, a.v),
                   multiply_add(factor, b.p, a.p), multiply_add(factor, b.e, a.e)};
}

INLINE state times(vec factor, state a) {
    return (state){factor * a.u, factor * a.v, factor * a.p, factor * a.e};
}

INLINE bool has_entropy(const cursor *c) {
    return (c->is.shape & WITH_ENTROPY) != 0;
}

/* Set 0 is W, and the layer's follow. */
INLINE int first_field(const cursor *c, int set) {
    return set * (has_entropy(c) ? 4 : 3);
}

#define EACH_FIELD(function, c, set)                        \
    ((state){function(c, first_field(c, set) + VELOCITY_X), \
             function(c, first_field(c, set) + VELOCITY_Y), \
             function(c, first_field(c, set) + PRESSURE),   \
             has_entropy(c) ? function(c, first_field(c, set) + EXCESS_DENSITY) : spread(0)})

INLINE state tapped_state(const cursor *c, int axis, int k) {
    return (state){tapped(c, VELOCITY_X, axis, k), tapped(c, VELOCITY_Y, axis, k),
                   tapped(c, PRESSURE, axis, k),
                   has_entropy(c) ? tapped(c, EXCESS_DENSITY, axis, k) : spread(0)};
}

INLINE void set_state(const cursor *c, int set, state w) {
    set_value(c, first_field(c, set) + VELOCITY_X, w.u);
    set_value(c, first_field(c, set) + VELOCITY_Y, w.v);
    set_value(c, first_field(c, set) + PRESSURE, w.p);
    if (has_entropy(c))
        set_value(c, first_field(c, set) + EXCESS_DENSITY, w.e);
}

INLINE void emit_state(const cursor *c, int set, state rate) {
    set_state(c, set, plus(EACH_FIELD(old_value, c, set), c->scale, rate));
}

/* W, its fluxes and their derivatives at the cursor. */
typedef struct {
    state w, f, g, f_x, g_y;
} flux_terms;

/* Hagstrom's layer, with β = M/(1 - M²) along each axis:
 *
 *     W_t + F_x + G_y + σx βx F + σy βy G + w₁ + w₂ = 0,
 *     w₁_t + σx (w₁ + F_x + σx βx F) = 0,    and likewise w₂ along y.
 *
 * In an oblique flow w₁ also drifts at My and decays at σy, and σx σy h W joins the first
 * equation. That is Parrish and Hu's layer, with w₁ = σx q₁. They have no h: it is the cell's
 * width, the unit of their stability analysis, without which the term would depend on the case's
 * units. */
INLINE state stretch_fluxes(const cursor *c, const flux_terms *t) {
    const double *mach = c->op->model->mean_flow.mach;
    const vec sigma_x = pml_coefficient(c, SIGMA_X), sigma_y = pml_coefficient(c, SIGMA_Y);
    const vec one = spread(1);
    const state shift_x = times(sigma_x * c->beta[0], t->f);
    const state shift_y = times(sigma_y * c->beta[1], t->g);
    const state w1 = EACH_FIELD(value, c, 1), w2 = EACH_FIELD(value, c, 2);
    const state along_x = plus(w1, one, shift_x), along_y = plus(w2, one, shift_y);
    state rate1 = times(-sigma_x, plus(along_x, one, t->f_x));
    state rate2 = times(-sigma_y, plus(along_y, one, t->g_y));
    state sum = plus(along_x, one, along_y);
    if (mach[0] != 0 && mach[1] != 0) {
        rate1 = plus(plus(rate1, -sigma_y, w1), -c->mach[1] * coefficient(c, ETA_Y),
                     EACH_FIELD(pml_d_eta, c, 1));
        rate2 = plus(plus(rate2, -sigma_x, w2), -c->mach[0] * coefficient(c, XI_X),
                     EACH_FIELD(pml_d_xi, c, 2));
        const vec cell = 2 / (coefficient(c, XI_X) + coefficient(c, ETA_Y));
        sum = plus(sum, sigma_x * sigma_y * cell, t->w);
    }
    emit_state(c, 1, rate1);
    emit_state(c, 2, rate2);
    return sum;
}

#endif
