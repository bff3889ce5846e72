#include "physics/dissipation/stray_vorticity.h"

#include "grid/core/volumes.h"
#include "physics/core/gaussian.h"

#include <stdlib.h>
#include <string.h>

/* Of Ω, at each damping. It is then carried off within some fifty cell crossings at any scale. */
static const double SHARE_HANDED_TO_FLOW = 0.2;

bool lw_damps_stray_vorticity(const lw_model *model) {
    return lw_grid_is_overset(model->grid) && lw_marches_fluxes(model->equation) &&
           model->damping > 0;
}

static bool is_within(const lw_block *block, lw_index at, const double center[2], double width) {
    const lw_vector r = lw_block_displacement(block, lw_block_position(block, at.i, at.j), center);
    return lw_gaussian(lw_gaussian_exponent(width), lw_dot(r, r)) > 0;
}

/* Vorticity that is not carried stays where a vortex or a force put it. */
static bool holds_wanted_vorticity(const lw_operator *op, lw_index at) {
    const lw_model *model = op->model;
    for (const lw_source *source = model->sources; source < model->sources + model->source_count;
         source++)
        if (source->type != LW_MONOPOLE && is_within(op->block, at, source->center, source->width))
            return true;
    for (const lw_initial *spec = model->initial; spec < model->initial + model->initial_count;
         spec++)
        if ((spec->type == LW_VORTEX && is_within(op->block, at, spec->center, spec->half_width)) ||
            (spec->type == LW_ISENTROPIC_VORTEX &&
             is_within(op->block, at, spec->center, sqrt(2 * log(2)) * spec->radius)))
            return true;
    return false;
}

/* ψ is 0 on a body, so that nothing crosses it; in a layer, where sound has a curl; and as near the
 * box's other sides as a stencil reaches. */
static lw_range stream_range(const lw_operator *op) {
    int depth[LW_SIDES] = {[LW_JMIN] = 1};
    for (lw_side side = LW_IMIN;
         op->block == lw_grid_outer_block(op->model->grid) && side < LW_SIDES; side++) {
        const lw_edge *edge = &op->block->edges[side];
        const int reach =
            op->model->stencil->half_width + (edge->closure ? edge->closure->rows : 1);
        depth[side] = lw_has_pml(edge) ? lw_max(edge->added, reach) : edge->added + reach;
    }
    return (lw_range){depth[LW_IMIN], op->block->ni - depth[LW_IMAX], depth[LW_JMIN],
                      op->block->nj - depth[LW_JMAX]};
}

static double absolute_sum(const lw_row_taps *taps) {
    double sum = 0;
    for (int k = 0; k < taps->count; k++)
        sum += fabs(taps->weight[LW_DERIVATIVE][k]);
    return sum;
}

/* The gain is one over a bound on the curl of a curl, so no wave loses more than it has. */
lw_status lw_stray_create(const lw_operator *op, lw_arena *arena, lw_stray *stray,
                          lw_error *error) {
    const lw_block *block = op->block;
    const size_t count = lw_point_count(block);
    LW_ALLOCATE(arena, stray->gain, count);
    LW_ALLOCATE(arena, stray->covariant[0], count);
    LW_ALLOCATE(arena, stray->covariant[1], count);
    LW_ALLOCATE(arena, stray->stream, count);
    const lw_range range = stream_range(op);
    const lw_row_taps central = lw_operator_taps(op, 0, block->ni / 2);
    const double along = absolute_sum(&central);
#pragma omp parallel for
    for (int j = range.j0; j < range.j1; j++)
        for (int i = range.i0; i < range.i1; i++) {
            if (block->roles[lw_block_offset(block, i, j)] != LW_POINT_SOLVED ||
                (!lw_carries_vorticity(op) && holds_wanted_vorticity(op, (lw_index){i, j})))
                continue;
            const lw_site site = lw_model_site(op->model, op->index, i, j);
            const double mach = hypot(site.mean.u, site.mean.v) / site.mean.sound_speed;
            const double bound =
                lw_square(absolute_sum(&op->row_taps[j]) * lw_length(lw_tangent(site.metric, 0))) +
                lw_square(along * lw_length(lw_tangent(site.metric, 1)) / op->strides[j]);
            stray->gain[lw_block_offset(block, i, j)] = lw_norm_weight(block, 1, j) *
                                                        site.mean.rho * (1 - mach * mach) *
                                                        fabs(lw_jacobian(site.metric)) / bound;
        }
    return LW_OK;
}

/* sum += factor × ∂f/∂ξ, as if the row were periodic: where it is not, ψ is 0 near its ends. */
static void add_along(const lw_operator *op, int j, double factor, const double *f, double *sum) {
    const int ni = op->block->ni, n = op->model->stencil->half_width;
    for (int k = -n; k <= n; k++) {
        const int shift = lw_wrap(k * op->strides[j], ni);
        const double weight =
            (k < 0 ? -factor : factor) * op->model->stencil->a[abs(k)] / op->strides[j];
#pragma omp simd
        for (int i = 0; i < ni - shift; i++)
            sum[i] += weight * f[i + shift];
        for (int i = ni - shift; i < ni; i++)
            sum[i] += weight * f[i + shift - ni];
    }
}

/* sum += factor × row × the weight that ∂/∂η in row `at` puts on row `on`. */
static void add_across(const lw_operator *op, int at, int on, double factor, const double *row,
                       double *sum) {
    const lw_row_taps *taps = &op->row_taps[at];
    const int k = on - at - taps->first;
    if (k < 0 || k >= taps->count)
        return;
#pragma omp simd
    for (int i = 0; i < op->block->ni; i++)
        sum[i] += factor * taps->weight[LW_DERIVATIVE][k] * row[i];
}

static lw_range rows_near(const lw_operator *op, int j) {
    return (lw_range){.j0 = lw_max(0, j - LW_MAX_CLOSURE_WIDTH),
                      .j1 = lw_min(op->block->nj, j + LW_MAX_CLOSURE_WIDTH)};
}

/* In a layer the state holds m + z, and the curl of z would feed back into z. */
static lw_primitive read_true_point(const lw_operator *op, lw_rows rows, const lw_site *site,
                                    lw_index at) {
    const lw_range domain = lw_block_domain(op->block);
    const bool in_pml =
        op->form.pml_state == LW_PML_STRETCH &&
        (at.i < domain.i0 || at.i >= domain.i1 || at.j < domain.j0 || at.j >= domain.j1);
    double state[LW_MAX_FIELDS] = {0};
    for (int f = 0; f < op->form.fields; f++)
        state[f] = lw_get(op, rows, f, at.i, at.j);
    for (int f = 0; in_pml && f < 2; f++)
        state[f] -= lw_get(op, rows, lw_stretch_field(op, f), at.i, at.j);
    return op->model->equation->decode(op->model, site, state);
}

/* On a separable grid, each component is its own flux times a factor of the row. */
static void read_separable(const lw_operator *op, const lw_stray *stray, lw_rows rows,
                           lw_range row) {
    const int j = row.j0;
    const lw_site site = lw_model_site(op->model, op->index, row.i0, j);
    const size_t start = lw_block_offset(op->block, 0, j);
    for (int axis = 0; axis < 2; axis++) {
        const lw_primitive w = lw_decode_field(op->model, &site, axis);
        const double factor = lw_dot((lw_vector){w.u, w.v}, lw_tangent(site.metric, axis));
        for (int i = row.i0; i < row.i1; i++)
            if (!lw_is_hole(op->block, i, j))
                stray->covariant[axis][start + (size_t)i] = factor * lw_get(op, rows, axis, i, j);
    }
    memset(&stray->stream[start + (size_t)row.i0], 0, (size_t)(row.i1 - row.i0) * sizeof(double));
}

static void read_velocity(const lw_operator *op, const lw_stray *stray, lw_rows rows, int j) {
    const lw_range domain = lw_block_domain(op->block);
    const bool separable = op->form.by_row && j >= domain.j0 && j < domain.j1;
    if (separable)
        read_separable(op, stray, rows, (lw_range){domain.i0, domain.i1, j, j + 1});
    for (int i = 0; i < op->block->ni; i++) {
        const size_t at = lw_block_offset(op->block, i, j);
        if ((separable && i >= domain.i0 && i < domain.i1) || lw_is_hole(op->block, i, j))
            continue;
        const lw_site site = lw_model_site(op->model, op->index, i, j);
        const lw_primitive w = read_true_point(op, rows, &site, (lw_index){i, j});
        for (int axis = 0; axis < 2; axis++)
            stray->covariant[axis][at] =
                lw_dot((lw_vector){w.u, w.v}, lw_tangent(site.metric, axis));
        stray->stream[at] = -lw_jacobian(site.metric) * w.vorticity;
    }
}

/* Moves a share of J Ω, which a row of `stream` holds, into the vorticity that the flow carries. */
static void hand_to_flow(const lw_operator *op, const lw_stray *stray, lw_rows rows, int j) {
    const int vorticity = lw_field_with_role(op, LW_ROLE_VORTICITY);
    for (int i = 0; i < op->block->ni; i++) {
        const size_t at = lw_block_offset(op->block, i, j);
        if (stray->gain[at] == 0)
            continue;
        const lw_site site = lw_model_site(op->model, op->index, i, j);
        const double handed = SHARE_HANDED_TO_FLOW * stray->stream[at];
        lw_set(op, rows, vorticity, i, j,
               lw_get(op, rows, vorticity, i, j) +
                   handed / (site.mean.rho * lw_jacobian(site.metric)));
        stray->stream[at] -= handed;
    }
}

static void find_stream(const lw_operator *op, const lw_stray *stray, lw_rows rows, int j) {
    const size_t row = lw_block_offset(op->block, 0, j);
    double *stream = &stray->stream[row];
    add_along(op, j, 1, &stray->covariant[1][row], stream);
    const lw_range near = rows_near(op, j);
    for (int other = near.j0; other < near.j1; other++)
        add_across(op, j, other, -1, &stray->covariant[0][lw_block_offset(op->block, 0, other)],
                   stream);
    if (lw_carries_vorticity(op) && op->model->mean_flow.moving)
        hand_to_flow(op, stray, rows, j);
    for (int i = 0; i < op->block->ni; i++)
        stream[i] *= stray->gain[row + (size_t)i];
}

/* -∂/∂η is taken as the transpose of ∂/∂η, which damps under a ghost wall's closure too. */
static void change_fluxes(const lw_operator *op, const lw_stray *stray, lw_rows rows, int j) {
    const size_t row = lw_block_offset(op->block, 0, j);
    double *change[2] = {&stray->covariant[0][row], &stray->covariant[1][row]};
    const double factor = 1 / lw_norm_weight(op->block, 1, j);
    for (int axis = 0; axis < 2; axis++)
        memset(change[axis], 0, (size_t)op->block->ni * sizeof(double));
    const lw_range near = rows_near(op, j);
    for (int other = near.j0; other < near.j1; other++)
        add_across(op, other, j, factor, &stray->stream[lw_block_offset(op->block, 0, other)],
                   change[0]);
    add_along(op, j, factor, &stray->stream[row], change[1]);
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < op->block->ni; i++)
            lw_set(op, rows, axis, i, j, lw_get(op, rows, axis, i, j) + change[axis][i]);
}

void lw_stray_damp(const lw_operator *op, const lw_stray *stray, lw_rows rows, int phase, int j) {
    if (phase == 0)
        read_velocity(op, stray, rows, j);
    else if (phase == 1)
        find_stream(op, stray, rows, j);
    else
        change_fluxes(op, stray, rows, j);
}
