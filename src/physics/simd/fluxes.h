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
_Static_assert(WINDOW_VECTORS <= LW_MAX_FIELDS * NARROW_VECTORS, "a lone flux must fit");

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
        vec values[LW_MAX_FIELDS] = {{0}};
        fluxes(&at, axis, values);
        UNROLL
        for (int f = 0; f < LW_MAX_FIELDS; f++)
            if (c->is.fluxes & FIELD_BIT(f))
                store(row + f * field_stride + at.i, values[f]);
    }
}

INLINE void prepare_fluxes_along(cursor *c, const lw_patch *patch, lw_range window,
                                 window_values *prepared) {
    enum { BEYOND = 2 * WIDEST_MARGIN };
    _Alignas(VECTOR_BYTES) real numbers[LW_MAX_FIELDS * WINDOW_ROWS * (NARROW_COLUMNS + BEYOND)];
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
    _Alignas(VECTOR_BYTES) real numbers[LW_MAX_FIELDS * FLUX_ROWS * (NARROW_COLUMNS + LANES)];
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

INLINE void sweep_flux_windows(const lw_patch *patch, specialisation is) {
    window_values prepared[2 * LW_MAX_FIELDS];
    cursor c;
    start_patch(&c, patch, is);
    for (lw_range window = first_window(patch->range, window_vectors(is)); window.j0 < window.j1;
         window = next_window(patch->range, window_vectors(is), window)) {
        prepare_fluxes_across(&c, patch, window, prepared);
        prepare_fluxes_along(&c, patch, window, prepared);
        sweep_window(&c, patch, window, prepared);
    }
}

/* The interior has a copy of the loop to itself if that gains anything; one serves all the rest. */
INLINE void sweep_with_fluxes(const lw_patch *patch, specialisation is) {
    if (is.along && !patch->pml && !patch->closure && takes_along_in_registers(patch))
        sweep_flux_windows(patch, with_along_in_registers(is));
    else
        sweep_flux_windows(patch, for_any_patch(patch, is));
}

#endif
