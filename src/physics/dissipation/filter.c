#include "physics/dissipation/filter.h"

#include "grid/core/moved_rows.h"
#include "grid/core/volumes.h"

#include <limits.h>

typedef struct {
    const lw_operator *op;
    int order;                              /* m */
    double binomial[LW_MAX_HALF_WIDTH + 1]; /* the weights of Δ over 2^m, with their signs */
    double amount;                          /* ν τ */
} design;

static bool is_separable(const lw_operator *op) {
    return op->form.by_row && op->column_reach == 0;
}

static int mixed_fields(const lw_operator *op) {
    if (!lw_marches_fluxes(op->model->equation))
        return 0;
    return lw_is_quiescent(&op->model->mean_flow) ? 2 : 3;
}

/* Under a ghost wall's closure the gradient is not the transpose of the divergence, and smoothing a
 * steady sheet of velocity on the wall would slowly amplify it. So in still air, where such a sheet
 * stays, the velocity along the wall takes no difference across it that starts where those stencils
 * reach. That needs a grid on which this velocity is a field of its own. The wide stencils' fitted
 * closures sum by parts, and are better without it. */
static bool spares_slip(const lw_operator *op, int axis, int first) {
    const lw_block *block = op->block;
    const int last = first + op->model->stencil->damping_order;
    if (op->model->mean_flow.moving || op->model->stencil->ghost.rows > 0 ||
        !(is_separable(op) || block->layout == LW_CARTESIAN))
        return false;
    for (int upper = 0; upper < 2; upper++) {
        const lw_closure *closure = block->edges[2 * axis + upper].closure;
        const int gap = upper ? lw_axis_points(block, axis) - 1 - last : first;
        if (closure && closure->kind == LW_CLOSURE_GHOST && gap < closure->width)
            return true;
    }
    return false;
}

static bool ever_spares_slip(const lw_operator *op, int axis) {
    return spares_slip(op, axis, 0) || spares_slip(op, axis, lw_axis_points(op->block, axis) - 1);
}

int lw_filter_plane_count(const lw_operator *op) {
    if (op->model->damping == 0 || is_separable(op))
        return 0;
    return 3 + ever_spares_slip(op, 0) + ever_spares_slip(op, 1) +
           2 * mixed_fields(op) * mixed_fields(op);
}

/* ν τ per cell width: the share of the shortest wave along an axis that one filter removes. */
static double removed_share(const design *f, const lw_site *site, int axis, int j) {
    const int stride = axis == 0 ? f->op->strides[lw_operator_row(f->op, j)] : 1;
    return f->amount * lw_length(lw_index_gradient(site->metric, axis)) / stride;
}

static void difference_weights(const design *f, int axis, int first, double *weights) {
    lw_axis_difference(f->op->block, axis, first, f->order, weights);
}

/* A filter that stopped short at a wall would make grid-to-grid waves there, larger than the error
 * of an accurate closure. So it fades out along a step that holds no such wave: the running sum of
 * binomial weights. This is the factor for the difference from a point on. */
static double wall_taper(const design *f, int axis, int first) {
    static const double STEP[] = {1.0 / 16, 5.0 / 16, 11.0 / 16, 15.0 / 16};
    const lw_block *block = f->op->block;
    double taper = 1;
    for (int upper = 0; upper < 2; upper++) {
        const lw_closure *closure = block->edges[2 * axis + upper].closure;
        const int gap = upper ? lw_axis_points(block, axis) - 1 - f->order - first : first;
        if (closure && gap >= 0 && gap < LW_COUNT(STEP) &&
            (closure->kind == LW_CLOSURE_OPTIMISED || closure->kind == LW_CLOSURE_MIRROR))
            taper *= STEP[gap];
    }
    return taper;
}

/* κ 4^m for the difference over m + 1 points, `step` apart in `wanted`, which holds w × the removed
 * share. It is their harmonic mean by the difference's weights, so no wave loses more than its
 * share however fast w varies; and it is 0 if any of them lies beyond a closed edge. */
static double mean_strength(const design *f, const double *weights, const double *wanted,
                            ptrdiff_t step) {
    double sum = 0;
    for (int k = 0; k <= f->order; k++) {
        if (wanted[k * step] == 0)
            return 0;
        sum += fabs(weights[k]) / wanted[k * step];
    }
    return 1 / sum;
}

/* The energy in a unit of one field, on a separable grid. */
static double field_weight(const lw_operator *op, const lw_site *site, int field, int j) {
    double size = 1;
    if (lw_marches_fluxes(op->model->equation)) {
        const lw_primitive w = lw_decode_field(op->model, site, field);
        size = lw_square(w.u) + lw_square(w.v) + lw_square(w.p);
    }
    return size * lw_cell_volume(op->block, lw_block_domain(op->block).i0, j);
}

static void fill_row(const design *f, int j, lw_filter_row *row) {
    const lw_operator *op = f->op;
    const int m = f->order;
    lw_site sites[LW_FILTER_TAPS];
    for (int k = 0; k <= 2 * m; k++)
        sites[k] = lw_model_site(op->model, op->index, lw_block_domain(op->block).i0, j - m + k);
    const double share = removed_share(f, &sites[m], 0, j);
    for (int a = 0; a <= m; a++)
        for (int b = a; b <= m; b++)
            row->along[b - a] -= share * f->binomial[a] * f->binomial[b];

    for (int field = 0; field < op->form.fields; field++) {
        double wanted[LW_FILTER_TAPS] = {0};
        for (int k = 0; k <= 2 * m; k++)
            wanted[k] =
                field_weight(op, &sites[k], field, j - m + k) * removed_share(f, &sites[k], 1, j);
        const double weight = field_weight(op, &sites[m], field, j);
        row->across[field][m] = row->along[0];
        for (int first = 0; first <= m; first++) {
            if (field == 0 && spares_slip(op, 1, j - m + first))
                continue;
            double weights[LW_MAX_HALF_WIDTH + 1];
            difference_weights(f, 1, j - m + first, weights);
            const double factor = wall_taper(f, 1, j - m + first) *
                                  mean_strength(f, weights, &wanted[first], 1) *
                                  weights[m - first] / weight;
            for (int k = 0; k <= m; k++)
                row->across[field][first + k] -= factor * weights[k];
        }
    }
}

static void fill_conversions(const lw_operator *op, const lw_site *site, int i, int j) {
    const lw_filter *filter = op->filter;
    double to_primitive[3 * 3] = {0}, to_state[3 * 3] = {0};
    for (int c = 0; c < filter->mixed; c++) {
        const lw_primitive w = lw_decode_field(op->model, site, c);
        const double primitive[LW_MAX_BLOCK_FIELDS] = {w.u, w.v, w.p};
        double state[LW_MAX_FIELDS] = {0};
        lw_encode_linear(op->model, site, (lw_primitive){.u = c == 0, .v = c == 1, .p = c == 2},
                         state);
        for (int r = 0; r < lw_min(filter->mixed, 3); r++) {
            to_primitive[r * filter->mixed + c] = primitive[r];
            to_state[r * filter->mixed + c] = state[r];
        }
    }
    lw_bundle_set(op, filter->to_primitive, i, j, to_primitive);
    lw_bundle_set(op, filter->to_state, i, j, to_state);
}

/* `wanted` is scratch for each direction, indexed like a plane. */
static void fill_planes(const design *f, double *const wanted[2]) {
    const lw_operator *op = f->op;
    const lw_filter *filter = op->filter;
    const int m = f->order, ni = op->block->ni, nj = op->block->nj;
#pragma omp parallel for
    for (int j = -m; j < nj + m; j++)
        for (int i = -op->halo; i < ni + op->halo; i++) {
            const lw_site site = lw_model_site(op->model, op->index, i, j);
            const double weight = lw_cell_volume(op->block, i, j);
            const ptrdiff_t at = j * op->pitch + i;
            for (int axis = 0; axis < 2; axis++)
                wanted[axis][at] = weight * removed_share(f, &site, axis, j);
            lw_store(filter->inverse_weight, at, op->single, weight > 0 ? 1 / weight : 0);
            fill_conversions(op, &site, i, j);
        }
    const double scale = pow(4, -m);
#pragma omp parallel for
    for (int j = -m; j < nj; j++) {
        const int stride = op->strides[lw_operator_row(op, j)];
        double across[LW_MAX_HALF_WIDTH + 1], along[LW_MAX_HALF_WIDTH + 1];
        difference_weights(f, 1, j, across);
        const double taper = wall_taper(f, 1, j);
        for (int i = -op->halo; i < ni + op->halo; i++) {
            const ptrdiff_t at = j * op->pitch + i;
            const bool even = i >= filter->even.i0 && i < filter->even.i1;
            if (!even)
                difference_weights(f, 0, i, along);
            if (i + m * stride < ni + op->halo)
                lw_store(filter->strength[0], at, op->single,
                         scale * wall_taper(f, 0, i) *
                             mean_strength(f, even ? f->binomial : along, &wanted[0][at], stride));
            lw_store(filter->strength[1], at, op->single,
                     scale * taper * mean_strength(f, across, &wanted[1][at], op->pitch));
        }
    }
}

/* One row of a plane for each of `count`. */
static lw_status create_lines(const lw_operator *op, int count, lw_arena *arena, void **lines,
                              lw_error *error) {
    char *numbers = NULL;
    LW_ALLOCATE(arena, numbers, count * op->pitch * op->number_size);
    *lines = numbers + (ptrdiff_t)op->halo * op->number_size;
    return LW_OK;
}

static lw_status create_uneven_weights(const design *f, lw_arena *arena, lw_error *error) {
    const lw_operator *op = f->op;
    const lw_block *block = op->block;
    lw_filter *filter = op->filter;
    const int m = f->order, reach = LW_MAX_MOVED_ROWS + m + 1;
    filter->even = (lw_range){lw_is_moved(block, 0, 1) ? reach : INT_MIN,
                              lw_is_moved(block, 0, block->ni - 2) ? block->ni - reach : INT_MAX,
                              lw_is_moved(block, 1, 1) ? reach : INT_MIN,
                              lw_is_moved(block, 1, block->nj - 2) ? block->nj - reach : INT_MAX};
    LW_ALLOCATE(arena, filter->row_weights, block->nj);
    LW_TRY(create_lines(op, m + 1, arena, &filter->column_weights, error));
    double weights[LW_MAX_HALF_WIDTH + 1];
    for (int j = 0; j < block->nj; j++) {
        difference_weights(f, 1, j, weights);
        for (int k = 0; k <= m; k++)
            filter->row_weights[j][k] = ldexp(weights[k], m);
    }
    for (int i = -op->halo; i < block->ni + op->halo; i++) {
        difference_weights(f, 0, i, weights);
        for (int k = 0; k <= m; k++)
            lw_store(filter->column_weights, k * op->pitch + i, op->single, ldexp(weights[k], m));
    }
    return LW_OK;
}

static lw_status create_slip_strength(lw_operator *op, int axis, lw_arena *arena, lw_error *error) {
    lw_filter *filter = op->filter;
    filter->slip_strength[axis] = filter->strength[axis];
    if (!ever_spares_slip(op, axis))
        return LW_OK;
    LW_TRY(lw_plane_create(op, arena, &filter->slip_strength[axis], error));
    for (int j = -op->model->stencil->damping_order; j < op->block->nj; j++)
        for (int i = -op->halo; i < op->block->ni + op->halo; i++)
            if (!spares_slip(op, axis, axis == 0 ? i : j))
                lw_store(filter->slip_strength[axis], j * op->pitch + i, op->single,
                         lw_load(filter->strength[axis], j * op->pitch + i, op->single));
    return LW_OK;
}

static lw_status create_planes(const design *f, lw_operator *op, lw_arena *arena, lw_error *error) {
    lw_filter *filter = op->filter;
    filter->mixed = mixed_fields(op);
    LW_TRY(create_uneven_weights(f, arena, error));
    LW_TRY(lw_plane_create(op, arena, &filter->strength[0], error));
    LW_TRY(lw_plane_create(op, arena, &filter->strength[1], error));
    LW_TRY(lw_plane_create(op, arena, &filter->inverse_weight, error));
    const int entries = filter->mixed * filter->mixed;
    LW_TRY(lw_bundle_create(op, entries, arena, &filter->to_primitive, error));
    LW_TRY(lw_bundle_create(op, entries, arena, &filter->to_state, error));
    lw_arena scratch = {0};
    const ptrdiff_t size = (op->block->nj + 2 * f->order) * op->pitch;
    double *numbers = lw_arena_allocate(&scratch, 2 * (size_t)size, sizeof *numbers);
    if (!numbers)
        return lw_out_of_memory(error);
    double *origin = numbers + f->order * op->pitch + op->halo;
    fill_planes(f, (double *[]){origin, origin + size});
    lw_arena_release(&scratch);
    LW_TRY(create_slip_strength(op, 0, arena, error));
    return create_slip_strength(op, 1, arena, error);
}

static bool is_in_pml(const lw_block *block, int axis, int index) {
    const lw_edge *lower = &block->edges[lw_lower_side(axis)], *upper = lower + 1;
    return (lw_has_pml(lower) && index < lower->added) ||
           (lw_has_pml(upper) && index >= lw_axis_points(block, axis) - upper->added);
}

/* Vorticity that the flow carries along Hu's layer grows if the filter slows it but not the layer's
 * integral of it. σ is constant in that direction, so filtering there leaves the layer matched. */
static lw_status create_pml_filter(const design *f, lw_operator *op, lw_arena *arena,
                                   lw_error *error) {
    const lw_model *model = op->model;
    const lw_block *block = op->block;
    if (op->form.pml_state != LW_PML_GRADIENT_INTEGRAL || !model->mean_flow.moving ||
        block->layout != LW_CARTESIAN)
        return LW_OK;
    LW_ALLOCATE(arena, op->filter->pml, 1);
    lw_pml_filter *pml = op->filter->pml;
    pml->axis = model->mean_flow.mach[0] == 0;
    for (int a = 0; a <= f->order; a++)
        for (int b = a; b <= f->order; b++)
            pml->taps[b - a] -= f->amount * f->binomial[a] * f->binomial[b];
    LW_ALLOCATE(arena, pml->row_share, block->nj);
    for (int j = 0; j < block->nj; j++)
        pml->row_share[j] = pml->axis == 0 ? is_in_pml(block, 1, j) : 1 / block->spacing_j[j];
    LW_TRY(create_lines(op, 1, arena, &pml->column_share, error));
    for (int i = -op->halo; i < block->ni + op->halo; i++) {
        const int column = lw_wrap(i, block->ni);
        lw_store(pml->column_share, i, op->single,
                 pml->axis == 0 ? 1 / block->spacing_i[column] : is_in_pml(block, 0, column));
    }
    return LW_OK;
}

lw_status lw_filter_create(lw_operator *op, double period, lw_arena *arena, lw_error *error) {
    const lw_model *model = op->model;
    if (model->damping == 0)
        return LW_OK;
    design f = {
        .op = op, .order = model->stencil->damping_order, .amount = model->damping * period};
    f.binomial[0] = pow(2, -f.order);
    for (int k = 1; k <= f.order; k++)
        f.binomial[k] = -f.binomial[k - 1] * (f.order - k + 1) / k;

    LW_ALLOCATE(arena, op->filter, 1);
    LW_TRY(create_pml_filter(&f, op, arena, error));
    if (!is_separable(op)) {
        op->filter->kernel = lw_filter_general_for(model->variant);
        return create_planes(&f, op, arena, error);
    }
    op->filter->kernel = lw_filter_separable_for(model->variant);
    LW_ALLOCATE(arena, op->filter->rows, op->block->nj);
    for (int j = 0; j < op->block->nj; j++)
        fill_row(&f, j, &op->filter->rows[j]);
    return LW_OK;
}

void lw_filter_prepare(const lw_patch *patch) {
    if (patch->op->form.pml_state == LW_PML_STRETCH)
        lw_operator_run(lw_remove_stretch_for(patch->op->model->variant), patch);
}

void lw_filter_apply(const lw_patch *patch) {
    lw_operator_run(patch->op->filter->kernel, patch);
    lw_operator_run(lw_filter_pml_fields_for(patch->op->model->variant), patch);
}
