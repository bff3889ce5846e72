/* The loop for an equation that differentiates products, or other functions of a point. They are
 * laid out for a window and the points round it, and then differenced like fields. */
#ifndef LW_PHYSICS_SIMD_FLUXES_H
#define LW_PHYSICS_SIMD_FLUXES_H

#include "physics/simd/sweep.h"

/* The including file's: sets values[f], for each f in `is.fluxes`, to what d_xi(c, f) is to be the
 * derivative of for axis 0, and d_eta(c, f) for axis 1. */
INLINE void fluxes(const cursor *c, int axis, vec *values);

enum { FLUX_ROWS = WINDOW_ROWS + 2 * LW_MAX_CLOSURE_WIDTH };

/* A lone flux has the room that all would take in a narrow window, and so can have a wide one. */
_Static_assert(WINDOW_VECTORS <= LW_MAX_BLOCK_FIELDS * NARROW_VECTORS, "a lone flux must fit");

INLINE bool has_one_flux(specialisation is) {
    return (is.fluxes & (is.fluxes - 1)) == 0;
}

INLINE unsigned window_vectors(specialisation is) {
    return has_one_flux(is) ? WINDOW_VECTORS : NARROW_VECTORS;
}

/* Columns i0 ≤ i < i1 of the row `dj` from the cursor's. */
INLINE void lay_out_row(const cursor *c, int axis, int dj, lw_range columns, real *row,
                        ptrdiff_t field_stride) {
    cursor at = *c;
    at.here = (const real *)c->rows[dj];
    at.row_offset += dj * c->op->pitch;
    for (at.i = columns.i0; at.i < columns.i1; at.i += LANES) {
        vec values[LW_MAX_BLOCK_FIELDS] = {{0}};
        fluxes(&at, axis, values);
        UNROLL
        for (int f = 0; f < LW_MAX_BLOCK_FIELDS; f++)
            if (c->is.fluxes & FIELD_BIT(f))
                store(row + f * field_stride + at.i, values[f]);
    }
}

INLINE void prepare_fluxes_along(cursor *c, const lw_patch *patch, lw_range window,
                                 window_values *prepared) {
    enum { BEYOND = 2 * WIDEST_MARGIN };
    _Alignas(VECTOR_BYTES)
        real numbers[LW_MAX_BLOCK_FIELDS * WINDOW_ROWS * (NARROW_COLUMNS + BEYOND)];
    const ptrdiff_t line = (ptrdiff_t)window_vectors(c->is) * LANES + BEYOND;
    char *rows[WINDOW_ROWS];
    const int margin =
        whole_vectors(c->closure_columns ? c->op->column_reach : c->half_width * (int)c->stride);
    const lw_range columns = {.i0 = window.i0 - margin, .i1 = window.i1 + margin};
    const lw_rows laid_out = {rows - window.j0, has_one_flux(c->is) ? 0 : WINDOW_ROWS * line};
    for (int j = window.j0; j < window.j1; j++) {
        laid_out.row[j] = (char *)(numbers + (j - window.j0) * line + WIDEST_MARGIN - window.i0);
        start_row(c, patch, j);
        lay_out_row(c, 0, 0, columns, row_of(laid_out, 0, j), laid_out.field_stride);
    }
    prepare(c, patch, laid_out, window, 0, c->is.fluxes, prepared);
}

INLINE void prepare_fluxes_across(cursor *c, const lw_patch *patch, lw_range window,
                                  window_values *prepared) {
    /* One vector more, so that rows fall in different cache sets. */
    _Alignas(VECTOR_BYTES) real numbers[LW_MAX_BLOCK_FIELDS * FLUX_ROWS * (NARROW_COLUMNS + LANES)];
    const ptrdiff_t line = ((ptrdiff_t)window_vectors(c->is) + 1) * LANES;
    char *rows[FLUX_ROWS];
    const lw_rows laid_out = {rows + LW_MAX_CLOSURE_WIDTH - window.j0,
                              has_one_flux(c->is) ? 0 : FLUX_ROWS * line};
    for (int j = window.j0, next = j - LW_MAX_CLOSURE_WIDTH, count = 0; j < window.j1; j++) {
        start_row(c, patch, j);
        const int first = j + c->row_taps->first;
        for (next = lw_max(next, first); next < first + c->row_taps->count; next++) {
            laid_out.row[next] = (char *)(numbers + count++ * line - window.i0);
            lay_out_row(c, 1, next - j, window, row_of(laid_out, 0, next), laid_out.field_stride);
        }
    }
    prepare(c, patch, laid_out, window, 1, c->is.fluxes, prepared);
}

/* One copy of the loop serves any patch. */
INLINE void sweep_with_fluxes(const lw_patch *patch, specialisation is) {
    window_values prepared[2 * LW_MAX_BLOCK_FIELDS];
    cursor c;
    start_patch(&c, patch, for_any_patch(patch, is));
    for (lw_range window = first_window(patch->range, window_vectors(is)); window.j0 < window.j1;
         window = next_window(patch->range, window_vectors(is), window)) {
        prepare_fluxes_across(&c, patch, window, prepared);
        prepare_fluxes_along(&c, patch, window, prepared);
        sweep_window(&c, patch, window, prepared);
    }
}

/* ∂/∂η of a lone flux, which is differenced as it is worked out. */
INLINE void difference_flux_across(cursor *c, const lw_patch *patch, lw_range window, int field,
                                   window_values out) {
    enum { N = REGISTER_HALF_WIDTH, ROWS = 2 * N + WINDOW_ROWS };
    vec a[N + 1];
    const real *rows[ROWS];
    ptrdiff_t offsets[ROWS];
    spread_stencil(c->op, N, a);
    start_row(c, patch, window.j0);
    for (int k = 0; k < ROWS; k++) {
        /* A window may straddle a periodic side, past which the planes go only a stencil's reach.
         */
        const int j = lw_min(window.j0 - N + k, window.j1 - 1 + N);
        const int nearest = lw_max(window.j0, lw_min(j, window.j1 - 1));
        rows[k] = row_of(patch->in, 0, j);
        offsets[k] = (lw_operator_row(c->op, nearest) + j - nearest) * c->op->pitch;
    }
    cursor at = *c;
    vec *result = (vec *)out;
    for (at.i = window.i0; at.i < window.i1; at.i += LANES) {
        vec column[ROWS], values[LW_MAX_BLOCK_FIELDS];
        UNROLL
        for (int k = 0; k < ROWS; k++) {
            at.here = rows[k];
            at.row_offset = offsets[k];
            fluxes(&at, 1, values);
            column[k] = values[field];
        }
        difference_of_values(column, a, N, WINDOW_ROWS, result++, WINDOW_VECTORS);
    }
}

/* Whether a patch can take the next loop, which is a copy for wide vectors and the default stencil.
 */
INLINE bool takes_lone_flux_in_registers(const lw_patch *patch) {
    return !patch->closure && takes_along_in_registers(patch);
}

INLINE void sweep_with_lone_flux(const lw_patch *patch, specialisation is) {
    enum { MARGIN = (REGISTER_HALF_WIDTH / LINE_LANES + 1) * LINE_LANES };
    _Alignas(LW_ALIGNMENT) real numbers[WINDOW_COLUMNS + 2 * MARGIN];
    window_values prepared[2 * LW_MAX_BLOCK_FIELDS];
    const int field = __builtin_ctz(is.fluxes);
    cursor c;
    start_patch(&c, patch, with_along_in_registers(is));
    for (lw_range window = first_window(patch->range, WINDOW_VECTORS); window.j0 < window.j1;
         window = next_window(patch->range, WINDOW_VECTORS, window)) {
        const lw_range columns = {.i0 = window.i0 - MARGIN, .i1 = window.i1 + MARGIN};
        c.flux_row = numbers - columns.i0;
        difference_flux_across(&c, patch, window, field, prepared[LW_MAX_BLOCK_FIELDS + field]);
        prepare(&c, patch, patch->in, window, 1, is.across, prepared);
        for (int j = window.j0; j < window.j1; j++) {
            start_row(&c, patch, j);
            lay_out_row(&c, 0, 0, columns, numbers - columns.i0, 0);
            sweep_row(&c, patch, window, j, prepared);
        }
    }
}

#endif
