/* The layer's own fields through a filter; see physics/dissipation/filter.h. */
#include "physics/dissipation/filter.h"

#include "physics/simd/vector.h"

/* out += sign × z in the two fluxes, where `stretches` holds z. */
INLINE void add_stretch(const lw_patch *patch, lw_rows stretches, real sign) {
    for (int f = 0; f < 2; f++)
        for (int j = patch->range.j0; j < patch->range.j1; j++) {
            const real *z = row_of(stretches, lw_stretch_field(patch->op, f), j);
            real *sum = row_of(patch->out, f, j);
            for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES)
                store(sum + i, load(sum + i) + sign * load(z + i));
        }
}

/* In a corner I = σy w₁ + σx w₂ - σx σy W never changes, and it is 0 for any sound that comes from
 * the domain. Any that a filter left would force W for ever, so the least change of w₁ and w₂ that
 * clears it is made. The layer's first two coefficients are σx and σy. */
INLINE void clear_corner_invariant(const lw_patch *patch) {
    const lw_operator *op = patch->op;
    const int fields = op->form.fields;
    const vec tiny = spread(1e-30);
    for (int j = patch->range.j0; j < patch->range.j1; j++)
        for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES) {
            const ptrdiff_t at = lw_operator_row(op, j) * op->pitch + i;
            const vec x = load(in_bundle(op->pml_coefficients, 0, at)),
                      y = load(in_bundle(op->pml_coefficients, 1, at));
            for (int f = 0; f < fields; f++) {
                real *w1 = row_of(patch->out, fields + f, j) + i,
                     *w2 = row_of(patch->out, 2 * fields + f, j) + i;
                const vec invariant =
                    y * load(w1) + x * load(w2) - x * y * load(row_of(patch->out, f, j) + i);
                const vec excess = invariant / (x * x + y * y + tiny);
                store(w1, load(w1) - y * excess);
                store(w2, load(w2) - x * excess);
            }
        }
}

KERNEL(lw_remove_stretch) {
    if (patch->pml)
        add_stretch(patch, patch->out, -1);
}

INLINE void copy_row(const lw_patch *patch, int field, int j) {
    const real *in = row_of(patch->in, field, j);
    real *out = row_of(patch->out, field, j);
    for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES)
        store(out + i, load(in + i));
}

INLINE void filter_row(const lw_patch *patch, const lw_pml_filter *filter, int field, int j,
                       int m) {
    const double row_share = filter->row_share[lw_operator_row(patch->op, j)];
    const real *column_share = filter->column_share;
    const int di = filter->axis == 0, dj = filter->axis == 1;
    real *out = row_of(patch->out, field, j);
    for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES) {
        const vec here = load(row_of(patch->in, field, j) + i);
        vec sum = (real)filter->taps[0] * here;
        UNROLL
        for (int k = 1; k <= m; k++)
            sum =
                multiply_add(spread(filter->taps[k]),
                             load(row_of(patch->in, field, j - k * dj) + i - (ptrdiff_t)k * di) +
                                 load(row_of(patch->in, field, j + k * dj) + i + (ptrdiff_t)k * di),
                             sum);
        store(out + i, multiply_add((real)row_share * load(column_share + i), sum, here));
    }
}

KERNEL(lw_filter_pml_fields) {
    const lw_operator *op = patch->op;
    const lw_pml_filter *filter = op->filter->pml;
    for (int f = 0; patch->pml && f < op->form.pml_fields; f++)
        for (int j = patch->range.j0; j < patch->range.j1; j++) {
            if (!filter || filter->row_share[lw_operator_row(op, j)] == 0)
                copy_row(patch, op->form.fields + f, j);
            else
                WITH_CONSTANT(op->model->stencil->damping_order,
                              filter_row(patch, filter, op->form.fields + f, j, N))
        }
    if (patch->pml && op->form.pml_state == LW_PML_STRETCH)
        add_stretch(patch, patch->in, 1);
    if (patch->pml && op->form.pml_state == LW_PML_RELAXED_GRADIENTS)
        clear_corner_invariant(patch);
}
