/* The Euler equations for Q = (ρu, ρv, E, ρ), less those of the base flow, which thus stays steady:
 *
 *     J Q′_t + ∂ξ F′(J∇ξ) + ∂η F′(J∇η) + (J ∇p′, 0, 0) = 0,    F(n) = (ρu, ρv, E + p, ρ) u·n.
 *
 * The pressure gradient stands apart, as the walls need; summed over the grid it too is
 * conservative. */
#include "physics/euler.h"

#include "physics/kernels/cartesian.h"

enum { FLUX_PRESSURE = LW_EULER_FIELDS }; /* p′ is differenced after the fluxes of the fields */

/* The gas at a point: what the flow carries, (ρu, ρv, E + p, ρ), and the velocity. */
typedef struct {
    state base, excess;
    vec base_u, base_v, u, v, p;
} gas;

INLINE gas gas_at(const cursor *c) {
    const real gamma_less_1 = (real)(c->op->model->c->medium.gamma - 1), half = 0.5;
    const vec base_u = coefficient(c, BASE_U), base_v = coefficient(c, BASE_V);
    const vec density = c->is.by_row ? spread(1) : coefficient(c, BASE_DENSITY);
    const vec enthalpy = c->is.by_row
                             ? 1 / gamma_less_1 + half * (base_u * base_u + base_v * base_v)
                             : coefficient(c, BASE_TOTAL_ENTHALPY);
    const state base = {density * base_u, density * base_v, enthalpy, density};
    state q = {value(c, MOMENTUM_X), value(c, MOMENTUM_Y), value(c, ENERGY), value(c, DENSITY)};
    const vec volume = 1 / (density + q.e);
    const vec u = volume * (q.u - base_u * q.e), v = volume * (q.v - base_v * q.e);
    const vec kinetic = q.u * (base_u + u) + q.v * (base_v + v) + base.u * u + base.v * v;
    const vec p = gamma_less_1 * (q.p - half * kinetic);
    q.p += p;
    return (gas){base, q, base_u, base_v, u, v, p};
}

INLINE state flux(const gas *g, vec n_x, vec n_y) {
    const vec speed = g->u * n_x + g->v * n_y;
    return plus(times(g->base_u * n_x + g->base_v * n_y + speed, g->excess), speed, g->base);
}

/* On a uniform box the metrics stay outside the derivatives. */
INLINE void fluxes(const cursor *c, int axis, vec *values) {
    const gas g = gas_at(c);
    const state f = c->is.by_row ? flux(&g, spread(axis == 0), spread(axis == 1))
                                 : flux(&g, coefficient(c, AREA_XI_X + 2 * axis),
                                        coefficient(c, AREA_XI_Y + 2 * axis));
    values[MOMENTUM_X] = f.u;
    values[MOMENTUM_Y] = f.v;
    values[ENERGY] = f.p;
    values[DENSITY] = f.e;
    values[FLUX_PRESSURE] = g.p;
}

INLINE state absorb(const cursor *c, state f_x, state g_y) {
    const state w = EACH_FIELD(value, c, 0);
    if (lw_lee_layer_of(c->op->model) == LW_LEE_SPONGE)
        return times(layer_coefficient(c, SIGMA_X) + layer_coefficient(c, SIGMA_Y), w);
    const gas g = gas_at(c);
    flux_terms terms = {w, flux(&g, spread(1), spread(0)), flux(&g, spread(0), spread(1)), f_x,
                        g_y};
    terms.f.u += g.p;
    terms.g.v += g.p;
    return stretch_fluxes(c, &terms);
}

/* J U·∇ξ or J U·∇η of the base flow, k points away along that axis. */
INLINE vec base_flux(const cursor *c, int axis, int k) {
    cursor there = *c;
    there.row_offset += k * (axis == 0 ? 1 : c->op->pitch);
    return coefficient(&there, BASE_U) * coefficient(&there, AREA_XI_X + 2 * axis) +
           coefficient(&there, BASE_V) * coefficient(&there, AREA_XI_Y + 2 * axis);
}

/* ∂(VQ) - V ∂Q - Q ∂V for that base flux V, as a closure takes it. Left in, this truncation error
 * would amplify a sheet of vorticity on a wall where the flow leaves it. */
INLINE state product_error(const cursor *c, int axis) {
    const state own = EACH_FIELD(value, c, 0);
    const vec own_flux = base_flux(c, axis, 0);
    state sum = {0};
    for (int k = first_tap(c, axis); k <= last_tap(c, axis); k++)
        sum = plus(sum, tap(c, axis, LW_DERIVATIVE, k) * (base_flux(c, axis, k) - own_flux),
                   plus(tapped_state(c, axis, k), spread(-1), own));
    return sum;
}

INLINE void equation(const cursor *c) {
    const bool box = c->is.by_row;
    state by_xi = times(coefficient(c, box ? XI_X : INVERSE_AREA), EACH_FIELD(d_xi, c, 0));
    state by_eta = times(coefficient(c, box ? ETA_Y : INVERSE_AREA), EACH_FIELD(d_eta, c, 0));
    const vec p_xi = gradient_xi(c, FLUX_PRESSURE), p_eta = gradient_eta(c, FLUX_PRESSURE);
    by_xi.u += coefficient(c, XI_X) * p_xi;
    by_eta.v += coefficient(c, ETA_Y) * p_eta;
    if (!box) {
        by_xi.v += coefficient(c, XI_Y) * p_xi;
        by_eta.u += coefficient(c, ETA_X) * p_eta;
    }
    state sum = plus(by_xi, spread(1), by_eta);
    if (!box && c->is.closed && c->op->model->flow.moving)
        for (int axis = c->closed_columns ? 0 : 1; axis < 2; axis++)
            sum = plus(sum, -coefficient(c, INVERSE_AREA), product_error(c, axis));
    if (c->is.layer)
        sum = plus(sum, spread(1), absorb(c, by_xi, by_eta));
    emit_state(c, 0, times(spread(-1), sum));
}

KERNEL(lw_euler) {
    sweep_with_fluxes(patch, (specialisation){WITH_ENTROPY, patch->op->form.by_row,
                                              .fluxes = FIELD_BIT(FLUX_PRESSURE + 1) - 1,
                                              .gradient = FIELD_BIT(FLUX_PRESSURE)});
}
