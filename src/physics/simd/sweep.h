/* The loops that take an equation over a patch. */
#ifndef LW_PHYSICS_SIMD_SWEEP_H
#define LW_PHYSICS_SIMD_SWEEP_H

#include "base/prefetch.h"
#include "physics/simd/cursor.h"

/* The including file's equation: it emits the rate of every field at the cursor. */
INLINE void equation(const cursor *c);

/* Asks for a line of each of the two rows that row r of a window is to bring into the L2 cache.
 * Where a line holds several vectors, the rows take turns. */
INLINE void fetch_ahead(const lw_patch *patch, int r, ptrdiff_t i) {
    const void *const *rows = &patch->ahead[r];
    if (VECTOR_BYTES == LW_ALIGNMENT) {
        lw_prefetch((const real *)rows[0] + i, LW_ALIGNMENT);
        lw_prefetch((const real *)rows[WINDOW_ROWS] + i, LW_ALIGNMENT);
    } else {
        lw_prefetch((const real *)rows[(size_t)i / LANES % 2 * WINDOW_ROWS] + i, LW_ALIGNMENT);
    }
}

INLINE void fetch_run(const real *row, lw_range range) {
    lw_prefetch(row + range.i0, (range.i1 - range.i0) * (ptrdiff_t)sizeof(real));
}

/* In a narrow window, a kernel with planes of coefficients reads more short runs than the processor
 * can follow by itself. This asks for one row's share, a group of rows ahead of its use. */
static inline void fetch_planes(const lw_patch *patch, lw_range window, int j) {
    const lw_operator *op = patch->op;
    const int next = j + WINDOW_ROWS, far = next + op->model->stencil->half_width;
    const int row = lw_operator_row(op, next);
    for (int k = 0; !op->form.by_row && k < op->form.coefficients; k++)
        fetch_run((const real *)op->coefficients[k] + row * op->pitch, window);
    if (patch->pml && op->pml_row[row] == row)
        lw_prefetch(in_bundle(op->pml_coefficients, 0, row * op->pitch + (window.i0 & -LINE_LANES)),
                    op->pml_coefficients.count * (window.i1 - window.i0) * (ptrdiff_t)sizeof(real));
    for (int f = 0; f < op->form.fields + (patch->pml ? op->form.pml_fields : 0); f++) {
        if (patch->from_memory) {
            fetch_run(row_of(patch->in, f, f < op->form.fields ? far : next), window);
            fetch_run(row_of(patch->base, f, next), window);
        }
        if (patch->to_memory)
            fetch_run(row_of(patch->out, f, next), window);
    }
}

/* The derivatives along an axis of some fields of `in`. */
INLINE void prepare(const cursor *c, const lw_patch *patch, lw_rows in, lw_range window, int axis,
                    unsigned fields, window_values *prepared) {
    for (int f = 0; f < LW_MAX_BLOCK_FIELDS; f++)
        if (fields & FIELD_BIT(f))
            (axis == 0 ? VARIANT(lw_difference_along)
                       : VARIANT(lw_difference_across))(patch, in, window, prepared_kind(c, f), f,
                                                        prepared[axis * LW_MAX_BLOCK_FIELDS + f]);
}

enum { REGISTER_HALF_WIDTH = 5 }; /* of the default stencil */

/* The derivatives by ξ at the cursor. The fields take turns term by term, so that their sums
 * overlap. */
INLINE void difference_at_cursor(cursor *c, const vec *a) {
    UNROLL
    for (int k = REGISTER_HALF_WIDTH; k > 0; k--) {
        UNROLL
        for (int f = 0; f < LW_MAX_BLOCK_FIELDS; f++) {
            const real *row =
                c->is.fluxes & FIELD_BIT(f) ? c->flux_row : c->here + f * c->in_stride;
            if ((c->is.along | c->is.fluxes) & FIELD_BIT(f))
                c->along[f] =
                    in_order(add_term_along(c->along[f], row + c->i, a, k, REGISTER_HALF_WIDTH, 0));
        }
    }
}

/* The equation on row j of a window, which the cursor has started. */
INLINE void sweep_row(cursor *c, const lw_patch *patch, lw_range window, int j,
                      window_values *prepared) {
    vec a[REGISTER_HALF_WIDTH + 1];
    if (c->is.along_in_registers)
        spread_stencil(c->op, REGISTER_HALF_WIDTH, a);
    if (window.i1 - window.i0 <= NARROW_COLUMNS &&
        (!c->is.by_row || (c->is.pml && patch->from_memory)))
        fetch_planes(patch, window, j);
    c->prepared = prepared[0][j - window.j0];
    for (c->i = window.i0; c->i < window.i1; c->i += LANES, c->prepared++) {
        if (c->is.along_in_registers)
            difference_at_cursor(c, a);
        equation(c);
        fetch_ahead(patch, j - window.j0, c->i);
    }
}

/* First the derivatives, then the equation. */
INLINE void sweep_window(cursor *c, const lw_patch *patch, lw_range window,
                         window_values *prepared) {
    prepare(c, patch, patch->in, window, 1, c->is.across, prepared);
    if (!c->is.along_in_registers)
        prepare(c, patch, patch->in, window, 0, c->is.along, prepared);
    for (int j = window.j0; j < window.j1; j++) {
        start_row(c, patch, j);
        sweep_row(c, patch, window, j, prepared);
    }
}

/* With AVX2 or AVX-512, the differences along a row fit in registers beside the equation. That
 * takes a copy of the loop for each stencil, so only the default one has it. */
INLINE bool takes_along_in_registers(const lw_patch *patch) {
    const lw_operator *op = patch->op;
    const bool plain = op->model->stencil->half_width == REGISTER_HALF_WIDTH &&
                       !patch->closure_columns &&
                       op->strides[lw_operator_row(op, patch->range.j0)] == 1;
    return plain && VECTOR_BYTES >= 32;
}

INLINE specialisation with_along_in_registers(specialisation is) {
    is.along_in_registers = true;
    is.strided = false;
    return is;
}

INLINE void sweep(const lw_patch *patch, specialisation is) {
    window_values prepared[2 * LW_MAX_BLOCK_FIELDS];
    cursor c;
    start_patch(&c, patch, is);
    for (lw_range window = first_window(patch->range, WINDOW_VECTORS); window.j0 < window.j1;
         window = next_window(patch->range, WINDOW_VECTORS, window))
        sweep_window(&c, patch, window, prepared);
}

/* The same, with a second copy of the loop for patches that can take that. */
INLINE void sweep_fast(const lw_patch *patch, specialisation is) {
    if (takes_along_in_registers(patch))
        sweep(patch, with_along_in_registers(is));
    else
        sweep(patch, is);
}

/* Makes one copy of a loop serve any patch, at some cost in speed. */
INLINE specialisation for_any_patch(const lw_patch *patch, specialisation is) {
    is.pml = patch->pml;
    is.closure = patch->closure;
    is.strided = true;
    return is;
}

/* With AVX-512's 32 registers, a column of a window fits in them from the loads to the stores.
 * That is about a third faster, but takes a copy of the loop for each stencil, so only the default
 * one has it, and only the commonest equations ask for it. */
#if VECTOR_BYTES == 64 && !defined(LW_NO_UNROLLING)
INLINE void sweep_in_registers(const lw_patch *patch, specialisation is, int j0, int count) {
    enum { N = REGISTER_HALF_WIDTH };
    vec a[N + 1];
    const real *rows[2 * N + WINDOW_ROWS];
    cursor at[WINDOW_ROWS];
    is.in_registers = true;
    spread_stencil(patch->op, N, a);
    UNROLL
    for (int k = 0; k < 2 * N + count; k++)
        rows[k] = row_of(patch->in, 0, j0 - N + k);
    UNROLL
    for (int r = 0; r < count; r++) {
        start_patch(&at[r], patch, is);
        start_row(&at[r], patch, j0 + r);
    }
    const ptrdiff_t stride = is.strided ? at[0].stride : 0, field_stride = at[0].in_stride;
    if (is.strided && stride < 1)
        __builtin_unreachable();
    for (ptrdiff_t i = patch->range.i0, end = patch->range.i1; i < end; i += LANES) {
        vec across[LW_PRESSURE_FIELD + 1][WINDOW_ROWS] = {{{0}}};
        UNROLL
        for (int f = 0; f <= LW_PRESSURE_FIELD; f++)
            if (is.across & FIELD_BIT(f))
                difference_across(rows, f * field_stride + i, a, N, count, across[f], 1);
        UNROLL
        for (int r = 0; r < count; r++) {
            vec ready[2 * LW_MAX_BLOCK_FIELDS];
            UNROLL
            for (int f = 0; f <= LW_PRESSURE_FIELD; f++) {
                const vec along =
                    difference_along(rows[N + r] + f * field_stride + i, a, N, stride);
                ready[f] = is.strided ? at[r].inverse_stride * along : along;
                ready[LW_MAX_BLOCK_FIELDS + f] = across[f][r];
            }
            cursor c = at[r];
            c.is = is;
            c.i = i;
            c.prepared = ready;
            equation(&c);
            fetch_ahead(patch, (j0 - patch->range.j0 + r) % WINDOW_ROWS, i);
        }
    }
}

/* For a state of three fields. Set `strided` if the equation can meet a polar grid. Strides and
 * layers leave too few registers for more than one row at a time. */
INLINE void sweep_fastest(const lw_patch *patch, specialisation is) {
    const lw_operator *op = patch->op;
    const lw_range range = patch->range;
    const bool strided = op->strides[lw_operator_row(op, range.j0)] > 1;
    const bool whole = range.j1 - range.j0 == WINDOW_ROWS;
    if (patch->closure || patch->widened || op->model->stencil->half_width != REGISTER_HALF_WIDTH ||
        (strided ? !is.strided : !is.pml && !whole)) {
        sweep(patch, is);
    } else if (is.pml || (is.strided && strided)) {
        for (int j = range.j0; j < range.j1; j++)
            sweep_in_registers(patch, is, j, 1);
    } else {
        is.strided = false;
        sweep_in_registers(patch, is, range.j0, WINDOW_ROWS);
    }
}
#else
INLINE void sweep_fastest(const lw_patch *patch, specialisation is) {
    sweep_fast(patch, is);
}
#endif

#endif
