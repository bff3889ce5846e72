/* out = in - (1/w) Σ Δᵀ κ Δ in; see physics/damping.h. The layer's own fields pass unchanged. */
#include "physics/damping.h"

#include "physics/kernels/vector.h"

INLINE void damp_separable_row(const lw_patch *patch, int j, int m) {
    const lw_operator *op = patch->op;
    const lw_damping_row *taps = &op->damping->rows[lw_operator_row(op, j)];
    const ptrdiff_t stride = op->strides[lw_operator_row(op, j)];
    for (int field = 0; field < op->form.fields; field++) {
        vec along[LW_MAX_HALF_WIDTH + 1], across[LW_DAMPING_TAPS];
        const real *rows[LW_DAMPING_TAPS];
        UNROLL
        for (int k = 0; k <= 2 * m; k++) {
            along[k / 2] = spread(taps->along[k / 2]);
            across[k] = spread(taps->across[field][k]);
            rows[k] = row_of(patch->in, field, j - m + k);
        }
        real *out = row_of(patch->out, field, j);
        for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES) {
            const real *here = rows[m] + i;
            vec in_row = across[m] * load(here), below = {0}, above = {0};
            UNROLL
            for (int k = 1; k <= m; k++) {
                in_row += along[k] * (load(here + k * stride) + load(here - k * stride));
                below += across[m - k] * load(rows[m - k] + i);
                above += across[m + k] * load(rows[m + k] + i);
            }
            store(out + i, load(here) + (in_row + (below + above)));
        }
    }
}

/* Δᵀ κ Δ of component r along one axis, at the vector that starts at (i, j). */
INLINE vec smoothed(const lw_patch *patch, int r, int axis, ptrdiff_t i, int j, int m) {
    const lw_operator *op = patch->op;
    const lw_damping *damping = op->damping;
    const int row = lw_operator_row(op, j), dj = axis;
    const ptrdiff_t di = axis == 0 ? op->strides[row] : 0;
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
            w[m + k] +=
                load(share + k * step) * load(row_of(patch->in, c, j + k * dj) + i + k * di);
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

INLINE void damp_general_row(const lw_patch *patch, int j, int m) {
    const lw_operator *op = patch->op;
    const lw_damping *damping = op->damping;
    for (ptrdiff_t i = patch->range.i0; i < patch->range.i1; i += LANES) {
        const ptrdiff_t at = lw_operator_row(op, j) * op->pitch + i;
        vec loss[LW_MAX_FIELDS];
        for (int r = 0; r < op->form.fields; r++)
            loss[r] = load((const real *)damping->inverse_weight + at) *
                      (smoothed(patch, r, 0, i, j, m) + smoothed(patch, r, 1, i, j, m));
        for (int field = 0; field < op->form.fields; field++) {
            vec change = field < damping->mixed ? spread(0) : loss[field];
            for (int c = 0; field < damping->mixed && c < damping->mixed; c++)
                change += load((const real *)damping->to_state[field][c] + at) * loss[c];
            store(row_of(patch->out, field, j) + i, load(row_of(patch->in, field, j) + i) - change);
        }
    }
}

INLINE void damp_row(const lw_patch *patch, int j, bool separable, int m) {
    if (separable)
        damp_separable_row(patch, j, m);
    else
        damp_general_row(patch, j, m);
}

INLINE void damp(const lw_patch *patch, bool separable) {
    const lw_form *form = &patch->op->form;
    for (int j = patch->range.j0; j < patch->range.j1; j++) {
#define ORDER(m)                          \
    case m:                               \
        damp_row(patch, j, separable, m); \
        break;
        switch (patch->op->model->stencil->damping_order) {
            ORDER(2)
            ORDER(3)
            ORDER(4)
            ORDER(5)
            ORDER(6)
        default:
            damp_row(patch, j, separable, LW_MAX_HALF_WIDTH);
        }
#undef ORDER
        for (int f = form->fields; patch->layer && f < form->fields + form->layer_fields; f++)
            for (ptrdiff_t i = patch->range.i0; i < patch->range.i1; i += LANES)
                store(row_of(patch->out, f, j) + i, load(row_of(patch->in, f, j) + i));
    }
}

KERNEL(lw_damp_separable) {
    damp(patch, true);
}

KERNEL(lw_damp_general) {
    damp(patch, false);
}
