/* An order of elimination that keeps the factors sparse: George's nested dissection. The unknowns
 * are cut in two along a straight line, and those that link the halves come after both. */
#ifndef LW_SOLVER_SPARSE_DISSECTION_H
#define LW_SOLVER_SPARSE_DISSECTION_H

#include "solver/sparse/matrix.h"

/* Where an unknown lies, in any coordinates in which its neighbours are near. */
typedef struct {
    float along[2];
} lw_spot;

/* rank[k] is the turn of unknown k. */
lw_status lw_dissect(const lw_matrix *matrix, const lw_spot *spots, int *rank, lw_error *error);

#endif
