#include "physics/simd/differences.h"

typedef struct {
    const lw_patch *patch;
    lw_rows in;
    lw_range window;
    int field, vectors;
    vec (*out)[WINDOW_VECTORS];
} task;

INLINE const real *start_of_row(const task *t, int j) {
    return row_of(t->in, t->field, j) + t->window.i0;
}

INLINE void central_along(const task *t, int n, ptrdiff_t stride) {
    vec a[LW_MAX_HALF_WIDTH + 1];
    spread_stencil(t->patch->op, n, a);
    const vec inverse_stride = spread(stride ? 1 / (double)stride : 1);
    for (int r = 0; r < t->window.j1 - t->window.j0; r++) {
        const real *f = start_of_row(t, t->window.j0 + r);
        vec *result = t->out[r];
        for (ptrdiff_t v = 0, end = t->vectors; v < end; v++)
            result[v] = inverse_stride * difference_along(f + v * LANES, a, n, stride);
    }
}

INLINE void central_across(const task *t, int n) {
    vec a[LW_MAX_HALF_WIDTH + 1];
    const real *rows[MOST_ROWS_READ];
    spread_stencil(t->patch->op, n, a);
    UNROLL
    for (int k = 0; k < 2 * n + WINDOW_ROWS; k++)
        rows[k] = start_of_row(t, lw_min(t->window.j0 - n + k, t->window.j1 - 1 + n));
    vec *out = (vec *)t->out;
    for (ptrdiff_t v = 0, end = t->vectors; v < end; v++)
        difference_across(rows, v * LANES, a, n, WINDOW_ROWS, out + v, WINDOW_VECTORS);
}

static void closed_along(const task *t, lw_derivative_kind kind) {
    const lw_operator *op = t->patch->op;
    const real *taps = (const real *)op->column_taps[kind] + t->window.i0;
    for (int r = 0; r < t->window.j1 - t->window.j0; r++) {
        const real *f = start_of_row(t, t->window.j0 + r);
        for (ptrdiff_t v = 0; v < t->vectors; v++) {
            vec sum = {0};
            for (int k = -op->column_reach; k <= op->column_reach; k++)
                sum = multiply_add(load(taps + k * op->pitch + v * LANES), load(f + v * LANES + k),
                                   sum);
            t->out[r][v] = sum;
        }
    }
}

/* Four vectors at a time, to hide the latency of each sum. The last may repeat one. */
static void closed_across(const task *t, lw_derivative_kind kind) {
    enum { TOGETHER = 4 };
    for (int r = 0; r < t->window.j1 - t->window.j0; r++) {
        const int j = t->window.j0 + r;
        const lw_row_taps *taps = &t->patch->op->row_taps[j];
        for (int first = 0; first < t->vectors; first += TOGETHER) {
            vec sums[TOGETHER] = {{0}};
            for (int k = 0; k < taps->count; k++) {
                const real *f = start_of_row(t, j + taps->first + k);
                UNROLL
                for (int v = 0; v < TOGETHER; v++)
                    sums[v] = multiply_add(
                        spread(taps->weight[kind][k]),
                        load(f + (ptrdiff_t)lw_min(first + v, t->vectors - 1) * LANES), sums[v]);
            }
            UNROLL
            for (int v = 0; v < TOGETHER; v++)
                t->out[r][lw_min(first + v, t->vectors - 1)] = sums[v];
        }
    }
}

void VARIANT(lw_difference_along)(const lw_patch *patch, lw_rows in, lw_range window,
                                  lw_derivative_kind kind, int field, window_values out) {
    const task t = {patch, in, window, field, whole_vectors(window.i1 - window.i0) / LANES, out};
    const int stride = patch->op->strides[lw_operator_row(patch->op, window.j0)];
    if (patch->closure_columns)
        closed_along(&t, kind);
    else if (stride <= 1)
        WITH_CONSTANT(patch->op->model->stencil->half_width, central_along(&t, N, 0))
    else
        WITH_CONSTANT(patch->op->model->stencil->half_width, central_along(&t, N, stride))
}

void VARIANT(lw_difference_across)(const lw_patch *patch, lw_rows in, lw_range window,
                                   lw_derivative_kind kind, int field, window_values out) {
    const task t = {patch, in, window, field, whole_vectors(window.i1 - window.i0) / LANES, out};
    if (window.j0 < patch->op->central.j0 || window.j0 >= patch->op->central.j1)
        closed_across(&t, kind);
    else
        WITH_CONSTANT(patch->op->model->stencil->half_width, central_across(&t, N))
}
