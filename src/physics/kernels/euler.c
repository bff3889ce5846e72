/* The Euler equations for Q = (ρu, ρv, E, ρ), less those of the base flow, which thus stays steady:
 *
 *     J Q′_t + ∂ξ F′(J∇ξ) + ∂η F′(J∇η) + (J ∇p′, 0, 0) = 0,    F(n) = (ρu, ρv, E + p, ρ) u·n.
 *
 * The pressure gradient stands apart, as the walls need; summed over the grid it too is
 * conservative. The fluxes of a few rows and columns are laid out first, and then differenced. */
#include "physics/euler.h"

#include "physics/kernels/cartesian.h"

enum {
    CHUNK = 64,      /* columns at a time */
    BAND = 4,        /* rows at a time */
    MARGIN = 96,     /* the widest reach along a row, in whole vectors */
    FLUX_FIELDS = 5, /* the fluxes of the fields, then p′ */
    FLUX_PRESSURE = LW_EULER_FIELDS,
    ROWS_BEYOND = LW_MAX_CLOSURE_WIDTH
};

/* The gas at a point: what the flow carries, (ρu, ρv, E + p, ρ), and the velocity. */
typedef struct {
    state base, excess;
    vec base_u, base_v, u, v, p;
} gas;

/* At column i and `dj` rows from the cursor's. */
INLINE gas gas_at(const cursor *c, ptrdiff_t i, int dj) {
#define FIELD(f) load((const real *)c->rows[dj] + (f)*c->in_stride + i)
#define PLANE(k) load((const real *)c->op->coefficients[k] + c->row_offset + dj * c->op->pitch + i)
    const real gamma_less_1 = (real)(c->op->model->c->medium.gamma - 1), half = 0.5;
    const vec base_u = c->is.by_row ? coefficient(c, BASE_U) : PLANE(BASE_U);
    const vec base_v = c->is.by_row ? coefficient(c, BASE_V) : PLANE(BASE_V);
    const vec density = c->is.by_row ? spread(1) : PLANE(BASE_DENSITY);
    const vec enthalpy = c->is.by_row
                             ? 1 / gamma_less_1 + half * (base_u * base_u + base_v * base_v)
                             : PLANE(BASE_TOTAL_ENTHALPY);
    const state base = {density * base_u, density * base_v, enthalpy, density};
    state q = {FIELD(MOMENTUM_X), FIELD(MOMENTUM_Y), FIELD(ENERGY), FIELD(DENSITY)};
    const vec volume = 1 / (density + q.e);
    const vec u = volume * (q.u - base_u * q.e), v = volume * (q.v - base_v * q.e);
    const vec kinetic = q.u * (base_u + u) + q.v * (base_v + v) + base.u * u + base.v * v;
    const vec p = gamma_less_1 * (q.p - half * kinetic);
    q.p += p;
    return (gas){base, q, base_u, base_v, u, v, p};
#undef FIELD
}

INLINE state flux(const gas *g, vec n_x, vec n_y) {
    const vec speed = g->u * n_x + g->v * n_y;
    return plus(times(g->base_u * n_x + g->base_v * n_y + speed, g->excess), speed, g->base);
}

/* On a uniform box the metrics stay outside the derivatives. */
INLINE void store_flux(const cursor *c, int axis, ptrdiff_t i, int dj, real *to, ptrdiff_t stride) {
    const gas g = gas_at(c, i, dj);
    const state f = c->is.by_row
                        ? flux(&g, spread(axis == 0), spread(axis == 1))
                        : flux(&g, PLANE(AREA_XI_X + 2 * axis), PLANE(AREA_XI_Y + 2 * axis));
    store(to + MOMENTUM_X * stride, f.u);
    store(to + MOMENTUM_Y * stride, f.v);
    store(to + ENERGY * stride, f.p);
    store(to + DENSITY * stride, f.e);
    store(to + FLUX_PRESSURE * stride, g.p);
#undef PLANE
}

INLINE state absorb(const cursor *c, state f_x, state g_y) {
    const state w = EACH_FIELD(value, c, 0);
    if (lw_lee_layer_of(c->op->model) == LW_LEE_SPONGE)
        return times(layer_coefficient(c, SIGMA_X) + layer_coefficient(c, SIGMA_Y), w);
    const gas g = gas_at(c, c->i, 0);
    flux_terms terms = {w, flux(&g, spread(1), spread(0)), flux(&g, spread(0), spread(1)), f_x,
                        g_y};
    terms.f.u += g.p;
    terms.g.v += g.p;
    return stretch_fluxes(c, &terms);
}

/* `along` and `across` are cursors on the fluxes through faces of constant ξ and of constant η. */
INLINE void emit_rates(const cursor *c, const cursor *along, const cursor *across) {
    const bool box = c->is.by_row;
    state by_xi = times(coefficient(c, box ? XI_X : INVERSE_AREA), EACH_FIELD(d_xi, along, 0));
    state by_eta = times(coefficient(c, box ? ETA_Y : INVERSE_AREA), EACH_FIELD(d_eta, across, 0));
    const vec p_xi = gradient_xi(along, FLUX_PRESSURE), p_eta = gradient_eta(across, FLUX_PRESSURE);
    by_xi.u += coefficient(c, XI_X) * p_xi;
    by_eta.v += coefficient(c, ETA_Y) * p_eta;
    if (!box) {
        by_xi.v += coefficient(c, XI_Y) * p_xi;
        by_eta.u += coefficient(c, ETA_X) * p_eta;
    }
    state sum = plus(by_xi, spread(1), by_eta);
    if (c->is.layer)
        sum = plus(sum, spread(1), absorb(c, by_xi, by_eta));
    emit_state(c, 0, times(spread(-1), sum));
}

/* A piece of at most BAND rows and CHUNK columns. The rows of its fluxes are offset, so that
 * cursors on them count columns as the block does. */
INLINE void march_piece(cursor *c, const lw_patch *patch, lw_range piece) {
    enum { LINE = CHUNK + 2 * MARGIN };
    _Alignas(VECTOR_BYTES) real along[FLUX_FIELDS * LINE];
    _Alignas(VECTOR_BYTES) real across[BAND + 2 * ROWS_BEYOND][FLUX_FIELDS * CHUNK];
    char *rows[BAND + 2 * ROWS_BEYOND];
    const lw_operator *op = c->op;
    int first = 0, end = 0; /* the rows that are read, from the piece's first */
    for (int j = piece.j0; j < piece.j1; j++) {
        const lw_row_taps *taps = &op->row_taps[lw_operator_row(op, j)];
        first = lw_min(first, j - piece.j0 + taps->first);
        end = lw_max(end, j - piece.j0 + taps->first + taps->count);
    }
    start_row(c, patch, piece.j0);
    for (int dj = first; dj < end; dj++) {
        real *row = across[ROWS_BEYOND + dj];
        rows[ROWS_BEYOND + dj] = (char *)(row - piece.i0);
        for (ptrdiff_t i = piece.i0; i < piece.i1; i += LANES)
            store_flux(c, 1, i, dj, row + (i - piece.i0), CHUNK);
    }
    const int reach = c->closed_columns ? op->column_reach : c->half_width * (int)c->stride;
    const int margin = (reach + LANES - 1) / LANES * LANES;
    for (int j = piece.j0; j < piece.j1; j++) {
        start_row(c, patch, j);
        for (ptrdiff_t i = piece.i0 - margin; i < piece.i1 + margin; i += LANES)
            store_flux(c, 0, i, 0, along + MARGIN + (i - piece.i0), LINE);
        cursor on_along = *c, on_across = *c;
        on_along.here = along + MARGIN - piece.i0;
        on_along.in_stride = LINE;
        on_across.rows = rows + ROWS_BEYOND + (j - piece.j0);
        on_across.here = (const real *)on_across.rows[0];
        on_across.in_stride = CHUNK;
        for (c->i = piece.i0; c->i < piece.i1; c->i += LANES) {
            on_along.i = on_across.i = c->i;
            emit_rates(c, &on_along, &on_across);
        }
    }
}

INLINE void equation(const cursor *c) {
    (void)c; /* this kernel has a loop of its own */
}

KERNEL(lw_euler) {
    const lw_range all = patch->range;
    cursor c;
    start_patch(&c, patch,
                (specialisation){WITH_ENTROPY, patch->op->form.by_row, .strided = true,
                                 .layer = patch->layer, .closed = patch->closed});
    for (int j = all.j0; j < all.j1; j += BAND)
        for (int i = all.i0; i < all.i1; i += CHUNK)
            march_piece(&c, patch,
                        (lw_range){i, lw_min(i + CHUNK, all.i1), j, lw_min(j + BAND, all.j1)});
}
