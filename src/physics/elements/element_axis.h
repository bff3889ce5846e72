/* What turning about the x axis adds to an element's equation; part of element_kernel.c.
 *
 * With the order m, the velocity w round the axis and the swirl F, the divergence becomes
 *
 *     d = (∂ξ r S₁ + ∂η r S₂)/r + J ρ₀ m w/r,    w_t = (m B - F)/r.
 *
 * That keeps the energy with the weight r, in which the points on the axis do not count. So they
 * are no unknowns: each line of points that leaves the axis holds a polynomial of one degree less,
 * which gives them their values, and the other points share their divergence. Unless m = 0, B is 0
 * there instead.
 *
 * A matched layer moves the radius to r + Σ/s, with s = -iω, and multiplies the term in w by
 * 1 + tr G/s + det G/s². Two more fields hold what that adds to d:
 *
 *     k_t = (∂ξ Σ S₁ + ∂η Σ S₂ - Σ d)/r + n + tr G J ρ₀ m w/r,    n_t = det G J ρ₀ m w/r. */
#ifndef LW_PHYSICS_ELEMENTS_ELEMENT_AXIS_H
#define LW_PHYSICS_ELEMENTS_ELEMENT_AXIS_H

#include "physics/elements/element_sides.h"

INLINE void weigh_fluxes(const lw_element_stage *s, const double *a, lw_element_plane flux[2]) {
    const lw_element_plane *in = s->in;
    UNROLL
    for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES) {
        store(&flux[0][at], load(&a[at]) * load(&in[FLUX_XI][at]));
        store(&flux[1][at], load(&a[at]) * load(&in[FLUX_ETA][at]));
    }
}

/* (∂ξ a S₁ + ∂η a S₂)/r. */
static void find_weighted_divergence(const lw_element_stage *s, const double *a,
                                     double *divergence) {
    const lw_element_operator *op = s->op;
    const lw_element_terms *terms = &op->terms[s->element];
    _Alignas(LW_ALIGNMENT) lw_element_plane flux[2];
    weigh_fluxes(s, a, flux);
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i += LANES)
            store(&divergence[j * N + i],
                  derivative(op, 0, flux[0], i, j) + derivative(op, 1, flux[1], i, j));
    const double *norm = op->op->block->elements->norm;
    for (int n = 0; terms->axis && op->op->model->azimuth.order == 0 && n < terms->axis->count;
         n++) {
        double *line = &divergence[terms->axis->points[n]];
        for (ptrdiff_t k = 1; k < N; k++)
            line[k * terms->axis->strides[n]] += op->to_axis[k] * norm[0] / norm[k] * line[0];
    }
    UNROLL
    for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES)
        store(&divergence[at],
              load(&divergence[at]) * load(&terms->revolved[LW_INVERSE_RADIUS][at]));
}

static void stretch_radius(const lw_element_stage *s, lw_element_plane *rate, double *divergence) {
    const lw_element_terms *terms = &s->op->terms[s->element];
    const lw_element_plane *revolved = terms->revolved, *pml = terms->pml;
    const int w = s->op->op->form.fields - 1, k = w + 1 + LW_SOUND_PML_FIELDS, n = k + 1;
    find_weighted_divergence(s, revolved[LW_RADIAL_SHIFT], rate[k]);
    for (int at = 0; at < LW_ELEMENT_SIZE; at += LANES) {
        const vec whole = load(&divergence[at]) + load(&s->in[k][at]);
        vec own = load(&rate[k][at]) - load(&revolved[LW_RADIAL_SHIFT][at]) *
                                           load(&revolved[LW_INVERSE_RADIUS][at]) * whole;
        if (s->op->op->model->azimuth.order != 0) {
            const vec turning = load(&revolved[LW_TURNING_MASS][at]) * load(&s->in[w][at]);
            const vec along = load(&pml[A_XI_XI][at]), across = load(&pml[A_ETA_ETA][at]);
            own += load(&s->in[n][at]) + (along + across) * turning;
            store(&rate[n][at],
                  (along * across - load(&pml[A_XI_ETA][at]) * load(&pml[A_ETA_XI][at])) * turning);
        }
        store(&rate[k][at], own);
        store(&divergence[at], whole);
    }
}

/* Sets d, and the rates of w, k and n. */
static void revolve(const lw_element_stage *s, lw_element_plane *rate, double *divergence) {
    const lw_element_terms *terms = &s->op->terms[s->element];
    const lw_element_plane *revolved = terms->revolved;
    const int w = s->op->op->form.fields - 1;
    const double order = s->op->op->model->azimuth.order;
    find_weighted_divergence(s, revolved[LW_RADIUS], divergence);
    for (int at = 0; order != 0 && at < LW_ELEMENT_SIZE; at += LANES) {
        const vec own = load(&s->in[w][at]);
        const vec push = order * load(&s->in[ENTHALPY][at]) -
                         (s->op->vortical ? load(&s->in[SWIRL][at]) : (vec){0});
        store(&divergence[at], load(&divergence[at]) + load(&revolved[LW_TURNING_MASS][at]) * own);
        store(&rate[w][at], push * load(&revolved[LW_INVERSE_RADIUS][at]) -
                                load(&revolved[LW_TURNING_DECAY][at]) * own);
    }
    if (terms->pml)
        stretch_radius(s, rate, divergence);
}

#endif
