#include "solver/sparse/superlu.h"

#include "base/arena.h"
#include "base/libraries.h"

#include <slu_cdefs.h>

/* The columns that are updated together, and the size below which a subtree is taken as dense. */
enum { PANEL_COLUMNS = 8, RELAXED_COLUMNS = 1 };

struct lw_superlu_storage {
    SuperMatrix lower, upper;
};

/* Returns 0, the number of a column that has no pivot, or more than the size if memory ran out. */
static int factorise(const lw_columns *matrix, int *column_rank, int *row_rank, int *tree,
                     struct lw_superlu_storage *storage) {
    const int size = matrix->size;
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = YES;
    options.DiagPivotThresh = 0;
    SuperMatrix given, ordered;
    cCreate_CompCol_Matrix(&given, size, size, matrix->start[size], (void *)matrix->value,
                           matrix->row, matrix->start, SLU_NC, SLU_C, SLU_GE);
    sp_preorder(&options, &given, column_rank, tree, &ordered);
    SuperLUStat_t statistics;
    GlobalLU_t work;
    int outcome = 0;
    StatInit(&statistics);
    lw_blas_hold();
    cgstrf(&options, &ordered, RELAXED_COLUMNS, PANEL_COLUMNS, tree, NULL, 0, column_rank, row_rank,
           &storage->lower, &storage->upper, &work, &statistics, &outcome);
    lw_blas_release(0);
    StatFree(&statistics);
    Destroy_CompCol_Permuted(&ordered);
    Destroy_SuperMatrix_Store(&given);
    return outcome;
}

lw_status lw_superlu_factorise(const lw_columns *matrix, int *column_rank, int *row_rank,
                               lw_superlu *lu, lw_error *error) {
    *lu = (lw_superlu){.storage = calloc(1, sizeof *lu->storage)};
    int *tree = calloc((size_t)matrix->size + 1, sizeof *tree);
    const int outcome =
        tree && lu->storage ? factorise(matrix, column_rank, row_rank, tree, lu->storage) : INT_MAX;
    free(tree);
    if (outcome > matrix->size)
        return lw_out_of_memory(error);
    if (outcome != 0)
        return lw_fail(error, LW_DIVERGED, "the matrix is singular");
    const SCformat *lower = lu->storage->lower.Store;
    const NCformat *upper = lu->storage->upper.Store;
    *lu = (lw_superlu){.supernodes = lower->nsuper + 1,
                       .first_column = lower->sup_to_col,
                       .row_start = lower->rowind_colptr,
                       .row = lower->rowind,
                       .value_start = lower->nzval_colptr,
                       .value = lower->nzval,
                       .upper = {matrix->size, upper->colptr, upper->rowind, upper->nzval},
                       .storage = lu->storage};
    return LW_OK;
}

void lw_superlu_release_upper(lw_superlu *lu) {
    if (!lu->storage || !lu->storage->upper.Store)
        return;
    Destroy_CompCol_Matrix(&lu->storage->upper);
    lu->storage->upper.Store = NULL;
    lu->upper = (lw_columns){0};
}

void lw_superlu_release(lw_superlu *lu) {
    if (lu->storage && lu->storage->lower.Store)
        Destroy_SuperNode_Matrix(&lu->storage->lower);
    lw_superlu_release_upper(lu);
    free(lu->storage);
    *lu = (lw_superlu){0};
}
