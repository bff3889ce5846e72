/* SuperLU behind plain arrays, since its headers take the name `complex` for their own. A complex
 * number here is two floats. */
#ifndef LW_SOLVER_SPARSE_SUPERLU_H
#define LW_SOLVER_SPARSE_SUPERLU_H

#include "base/error.h"

/* The entries of column c are those from start[c] up to start[c + 1]. */
typedef struct {
    int size;
    int *start, *row;
    float *value;
} lw_columns;

/* The factors P_r A P_c = L U. A supernode is a run of columns of L that have the same rows. It is
 * stored as a dense block, whose upper triangle belongs to U. */
typedef struct {
    int supernodes;
    const int *first_column;    /* by supernode, and one more */
    const int *row_start, *row; /* the rows of a supernode start at row_start[its first column] */
    const int *value_start;     /* by column */
    const float *value;
    lw_columns upper; /* the rest of U */
    struct lw_superlu_storage *storage;
} lw_superlu;

/* Takes the columns in the order `column_rank`, and pivots on the diagonal unless it is zero. Both
 * ranks are set to those that were used. Whatever the outcome, `lu` is to be released. */
lw_status lw_superlu_factorise(const lw_columns *matrix, int *column_rank, int *row_rank,
                               lw_superlu *lu, lw_error *error);
void lw_superlu_release(lw_superlu *lu);
void lw_superlu_release_upper(lw_superlu *lu);

#endif
