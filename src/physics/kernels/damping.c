/* out = in - (1/w) Σ Δᵀ κ Δ in; see physics/damping.h. The layer's own fields pass unchanged. */
#include "physics/damping.h"

#include "physics/kernels/vector.h"

INLINE void damp_separable_row(const lw_patch *patch, int field, lw_range row, int m) {
    const lw_operator *op = patch->op;
    const lw_damping_row *taps = &op->damping->rows[lw_operator_row(op, row.j0)];
    const ptrdiff_t stride = lw_filter_stride(patch, row.j0);
    vec along[LW_MAX_HALF_WIDTH + 1], across[LW_DAMPING_TAPS];
    const real *rows[LW_DAMPING_TAPS];
    UNROLL
    for (int k = 0; k <= 2 * m; k++) {
        along[k / 2] = spread(taps->along[k / 2]);
        across[k] = spread(taps->across[field][k]);
        rows[k] = row_of(patch->in, field, row.j0 - m + k);
    }
    real *out = row_of(patch->out, field, row.j0);
    for (ptrdiff_t i = row.i0; i < row.i1; i += LANES) {
        const real *here = rows[m] + i;
        vec in_row = across[m] * load(here), below = {0}, above = {0};
        UNROLL
        for (int k = 1; k <= m; k++) {
            in_row =
                multiply_add(along[k], load(here + k * stride) + load(here - k * stride), in_row);
            below = multiply_add(across[m - k], load(rows[m - k] + i), below);
            above = multiply_add(across[m + k], load(rows[m + k] + i), above);
        }
        store(out + i, load(here) + (in_row + (below + above)));
    }
}

/* In strips narrow enough for the rows that neighbours share to stay in the first-level cache. */
INLINE void damp_separable(const lw_patch *patch, int m) {
    enum { STRIP = 1536 / sizeof(real) };
    const lw_range r = patch->range;
    for (int field = 0; field < patch->op->form.fields; field++)
        for (int i = r.i0; i < r.i1; i += STRIP)
            for (int j = r.j0; j < r.j1; j++)
                damp_separable_row(patch, field, (lw_range){i, lw_min(i + STRIP, r.i1), j, j + 1},
                                   m);
}

/* Δᵀ κ Δ of component r along one axis, at the vector that starts at (i, j). */
INLINE vec smoothed(const lw_patch *patch, int r, int axis, ptrdiff_t i, int j, int m) {
    const lw_operator *op = patch->op;
    const lw_damping *damping = op->damping;
    const int row = lw_operator_row(op, j), dj = axis;
    const ptrdiff_t di = axis == 0 ? lw_filter_stride(patch, j) : 0;
    const ptrdiff_t at = row * op->pitch + i, step = di + dj * op->pitch;
    vec w[LW_DAMPING_TAPS];
    UNROLL
    for (int k = -m; k <= m; k++)
        w[m + k] =
            r < damping->mixed ? spread(0) : load(row_of(patch->in, r, j + k * dj) + i + k * di);
    for (int c = 0; r < damping->mixed && c < damping->mixed; c++) {
        const real *share = (const real *)damping->to_primitive[r][c] + at;
        UNROLL
        for (int k = -m; k <= m; k++)
            w[m + k] = multiply_add(load(share + k * step),
                                    load(row_of(patch->in, c, j + k * dj) + i + k * di), w[m + k]);
    }
    UNROLL
    for (int count = 2 * m; count > 0; count--) {
        UNROLL
        for (int k = 0; k < count; k++) {
            w[k] = count > m ? w[k + 1] - w[k] : w[k] - w[k + 1];
            if (count == m + 1)
                w[k] *= load((const real *)damping->strength[axis] + at + (k - m) * step);
        }
    }
    return w[0];
}

INLINE void damp_general_vector(const lw_patch *patch, ptrdiff_t i, int j, int m) {
    const lw_operator *op = patch->op;
    const lw_damping *damping = op->damping;
    const ptrdiff_t at = lw_operator_row(op, j) * op->pitch + i;
    vec loss[LW_MAX_FIELDS] = {{0}};
    for (int term = 0; term < 2 * op->form.fields; term++)
        loss[term / 2] += load((const real *)damping->inverse_weight + at) *
                          smoothed(patch, term / 2, term % 2, i, j, m);
    for (int field = 0; field < op->form.fields; field++) {
        vec change = field < damping->mixed ? spread(0) : loss[field];
        for (int c = 0; field < damping->mixed && c < damping->mixed; c++)
            change += load((const real *)damping->to_state[field][c] + at) * loss[c];
        store(row_of(patch->out, field, j) + i, load(row_of(patch->in, field, j) + i) - change);
    }
}

/* Asks for the coefficients that the same strip of the next group of rows will be first to read. */
static void fetch_filter(const lw_patch *patch, lw_range strip, int m) {
    const lw_operator *op = patch->op;
    const lw_damping *damping = op->damping;
    const ptrdiff_t next = lw_operator_row(op, strip.j0 + LW_ROWS_AT_ONCE) * op->pitch;
    fetch_run((const real *)damping->inverse_weight + next, strip);
    for (int axis = 0; axis < 2; axis++)
        fetch_run((const real *)damping->strength[axis] + next, strip);
    for (int r = 0; r < damping->mixed; r++)
        for (int c = 0; c < damping->mixed; c++) {
            fetch_run((const real *)damping->to_primitive[r][c] + next + m * op->pitch, strip);
            fetch_run((const real *)damping->to_state[r][c] + next, strip);
        }
}

INLINE void damp_general(const lw_patch *patch, int m) {
    enum { STRIP = 512 / sizeof(real) };
    const lw_range r = patch->range;
    for (int i0 = r.i0; i0 < r.i1; i0 += STRIP)
        for (int j = r.j0; j < r.j1; j++) {
            const lw_range strip = {i0, lw_min(i0 + STRIP, r.i1), j, j + 1};
            fetch_filter(patch, strip, m);
            for (ptrdiff_t i = strip.i0; i < strip.i1; i += LANES)
                damp_general_vector(patch, i, j, m);
        }
}

static void carry_layer_fields(const lw_patch *patch) {
    const lw_form *form = &patch->op->form;
    for (int f = form->fields; patch->layer && f < form->fields + form->layer_fields; f++)
        for (int j = patch->range.j0; j < patch->range.j1; j++) {
            const real *in = row_of(patch->in, f, j);
            real *out = row_of(patch->out, f, j);
            for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES)
                store(out + i, load(in + i));
        }
}

KERNEL(lw_damp_separable) {
    WITH_CONSTANT(patch->op->model->stencil->damping_order, damp_separable(patch, N))
    carry_layer_fields(patch);
}

KERNEL(lw_damp_general) {
    WITH_CONSTANT(patch->op->model->stencil->damping_order, damp_general(patch, N))
    carry_layer_fields(patch);
}
