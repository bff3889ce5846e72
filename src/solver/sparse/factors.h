/* The LU factors of a sparse matrix, in single precision: half the memory and the time, and what
 * they lose an iteration in double precision wins back. */
#ifndef LW_SOLVER_SPARSE_FACTORS_H
#define LW_SOLVER_SPARSE_FACTORS_H

#include "solver/sparse/dissection.h"
#include "solver/sparse/substitution.h"

/* Starts as {0}. */
typedef struct {
    int size;
    lw_superlu transpose; /* SuperLU reads columns, so it is given the rows */
    int *row_rank, *column_rank;
    lw_substitution substitution;
    float complex *work;
} lw_factors;

/* The rows of `matrix` should be of about unit size. */
lw_status lw_factors_create(const lw_matrix *matrix, const lw_spot *spots, lw_arena *arena,
                            lw_factors *factors, lw_error *error);
void lw_factors_release(lw_factors *factors);

/* x ≈ A⁻¹ b, for a b of about unit size. They may be the same array. */
void lw_factors_solve(const lw_factors *factors, const double complex *b, double complex *x);

/* Whether SuperLU's 32-bit indices can hold a matrix and factors of so many entries. */
bool lw_factors_can_index(double matrix_entries, double factor_entries);

/* The most memory that a factorisation takes, the matrix included. */
double lw_factors_bytes(double size, double matrix_entries, double factor_entries);

#endif
