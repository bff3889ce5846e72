#include "solver/sparse/factors.h"

#include "base/float_mode.h"

#include <limits.h>

static lw_status factorise(const lw_matrix *matrix, lw_arena *scratch, lw_factors *f,
                           lw_error *error) {
    float complex *values = NULL;
    LW_ALLOCATE(scratch, values, matrix->start[matrix->size]);
    for (int k = 0; k < matrix->start[matrix->size]; k++)
        values[k] = (float complex)matrix->value[k];
    const lw_columns transpose = {matrix->size, matrix->start, matrix->column, (float *)values};
    return lw_superlu_factorise(&transpose, f->row_rank, f->column_rank, &f->transpose, error);
}

lw_status lw_factors_create(const lw_matrix *matrix, const lw_spot *spots, lw_arena *arena,
                            lw_factors *f, lw_error *error) {
    *f = (lw_factors){.size = matrix->size};
    LW_ALLOCATE(arena, f->row_rank, f->size);
    LW_ALLOCATE(arena, f->column_rank, f->size);
    LW_ALLOCATE(arena, f->work, f->size + 1);
    LW_TRY(lw_dissect(matrix, spots, f->row_rank, error));
    lw_arena scratch = {0};
    const lw_float_mode mode = lw_flush_subnormals();
    const lw_status status = factorise(matrix, &scratch, f, error);
    lw_float_mode_restore(mode);
    lw_arena_release(&scratch);
    LW_TRY(status);
    LW_TRY(lw_substitution_create(&f->transpose, arena, &f->substitution, error));
    lw_superlu_release_upper(&f->transpose);
    return LW_OK;
}

void lw_factors_release(lw_factors *factors) {
    lw_superlu_release(&factors->transpose);
}

void lw_factors_solve(const lw_factors *f, const double complex *b, double complex *x) {
    const lw_float_mode mode = lw_flush_subnormals();
    for (int k = 0; k < f->size; k++)
        f->work[f->row_rank[k]] = (float complex)b[k];
    lw_substitute_transposed(&f->substitution, &f->transpose, f->work);
    for (int k = 0; k < f->size; k++)
        x[k] = f->work[f->column_rank[k]];
    lw_float_mode_restore(mode);
}

/* SuperLU first reserves 30 times the matrix for each factor, and then half as much again. */
bool lw_factors_can_index(double matrix_entries, double factor_entries) {
    return 30 * matrix_entries < INT_MAX && 0.75 * factor_entries < INT_MAX;
}

double lw_factors_bytes(double size, double matrix_entries, double factor_entries) {
    enum { A_ROW = 300, AN_ENTRY = 28, A_FACTOR_ENTRY = 12 }; /* U is held twice for a moment */
    return A_ROW * size + AN_ENTRY * matrix_entries + A_FACTOR_ENTRY * factor_entries;
}
