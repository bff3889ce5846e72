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
    LW_ALLOCATE(arena, f->work, f->size);
    LW_ALLOCATE(arena, f->gathered, f->size);
    LW_TRY(lw_dissect(matrix, spots, f->row_rank, error));
    lw_arena scratch = {0};
    const lw_float_mode mode = lw_flush_subnormals();
    const lw_status status = factorise(matrix, &scratch, f, error);
    lw_float_mode_restore(mode);
    lw_arena_release(&scratch);
    return status;
}

void lw_factors_release(lw_factors *factors) {
    lw_superlu_release(&factors->transpose);
}

/* Σ a[k] b[k], on the parts as they lie, so that it needs no shuffling to fill vectors. */
static inline float complex dot(const float complex *a, const float complex *b, int count) {
    const float *x = (const float *)a, *y = (const float *)b;
    float alike[4] = {0}, crossed[4] = {0};
    int k = 0;
    for (; k + 4 <= 2 * count; k += 4)
#pragma omp simd
        for (int lane = 0; lane < 4; lane++) {
            alike[lane] += x[k + lane] * y[k + lane];
            crossed[lane] += x[k + lane] * y[k + (lane ^ 1)];
        }
    const float complex sum = CMPLXF(alike[0] - alike[1] + alike[2] - alike[3],
                                     crossed[0] + crossed[1] + crossed[2] + crossed[3]);
    return count % 2 ? sum + a[count - 1] * b[count - 1] : sum;
}

/* The entries of a column of U lie in runs, one to a supernode, that end where it does. */
static void solve_upper_transposed(const lw_superlu *lu, float complex *w) {
    const float complex *blocks = (const float complex *)lu->value;
    const float complex *upper = (const float complex *)lu->upper.value;
    for (int s = 0; s < lu->supernodes; s++)
        for (int first = lu->first_column[s], c = first; c < lu->first_column[s + 1]; c++) {
            const float complex *column = blocks + lu->value_start[c];
            float complex sum = w[c] - dot(column, w + first, c - first);
            for (int k = lu->upper.start[c]; k < lu->upper.start[c + 1]; k++)
                sum -= upper[k] * w[lu->upper.row[k]];
            w[c] = sum / column[c - first];
        }
}

static void solve_lower_transposed(const lw_superlu *lu, float complex *w,
                                   float complex *gathered) {
    const float complex *blocks = (const float complex *)lu->value;
    for (int s = lu->supernodes - 1; s >= 0; s--) {
        const int first = lu->first_column[s], width = lu->first_column[s + 1] - first;
        const int *rows = lu->row + lu->row_start[first];
        const int height = lu->row_start[first + 1] - lu->row_start[first];
        for (int r = width; r < height; r++)
            gathered[r] = w[rows[r]];
        for (int c = width - 1; c >= 0; c--)
            gathered[c] = w[first + c] -=
                dot(blocks + lu->value_start[first + c] + c + 1, gathered + c + 1, height - c - 1);
    }
}

/* SuperLU's own solve calls BLAS for each supernode, and most of these are tiny. */
void lw_factors_solve(const lw_factors *f, const double complex *b, double complex *x) {
    const lw_float_mode mode = lw_flush_subnormals();
    for (int k = 0; k < f->size; k++)
        f->work[f->row_rank[k]] = (float complex)b[k];
    solve_upper_transposed(&f->transpose, f->work);
    solve_lower_transposed(&f->transpose, f->work, f->gathered);
    for (int k = 0; k < f->size; k++)
        x[k] = f->work[f->column_rank[k]];
    lw_float_mode_restore(mode);
}

/* SuperLU first reserves 30 times the matrix for each factor, and then half as much again. */
bool lw_factors_can_index(double matrix_entries, double factor_entries) {
    return 30 * matrix_entries < INT_MAX && 0.75 * factor_entries < INT_MAX;
}

double lw_factors_bytes(double size, double matrix_entries, double factor_entries) {
    enum { A_ROW = 300, AN_ENTRY = 28, A_FACTOR_ENTRY = 11 }; /* U has an index for each value */
    return A_ROW * size + AN_ENTRY * matrix_entries + A_FACTOR_ENTRY * factor_entries;
}
