/* The triangular solves with SuperLU's factors. Its own call BLAS for each supernode, most of which
 * are tiny, and read an index with every value of U. */
#ifndef LW_SOLVER_SPARSE_SUBSTITUTION_H
#define LW_SOLVER_SPARSE_SUBSTITUTION_H

#include "base/arena.h"
#include "solver/sparse/superlu.h"

#include <complex.h>

enum { LW_PANEL_COLUMNS = 4 };

/* U beyond the supernodes' triangles. The columns that have entries in a supernode's rows are taken
 * a panel at a time, which is stored row by row. */
typedef struct {
    size_t *first_panel; /* by supernode, and one more */
    int *columns;        /* of each panel; the matrix's size fills up the last of a supernode */
    float complex *values;
    float complex *gathered; /* scratch */
} lw_substitution;

/* Afterwards lu->upper is not needed. */
lw_status lw_substitution_create(const lw_superlu *lu, lw_arena *arena, lw_substitution *solver,
                                 lw_error *error);

/* w ← (L U)⁻ᵀ w. It has room for one value more than the matrix has rows. */
void lw_substitute_transposed(const lw_substitution *solver, const lw_superlu *lu,
                              float complex *w);

#endif
