/* A sparse system whose own factors, in single precision, precondition GMRES. */
#ifndef LW_SOLVER_SPARSE_DIRECT_H
#define LW_SOLVER_SPARSE_DIRECT_H

#include "solver/sparse/factors.h"
#include "solver/sparse/gmres.h"

/* Starts as {0}. */
typedef struct {
    lw_matrix matrix;
    double *scale; /* by which each row has been brought to unit size */
    double complex *known, *solution;
    lw_factors factors;
    lw_gmres gmres;
} lw_direct_system;

/* Given its matrix. It must not move afterwards, and its factors are to be released. */
lw_status lw_direct_factorise(lw_direct_system *system, const lw_spot *spots, lw_arena *arena,
                              lw_error *error);

/* `known` is the right side, with each row times its scale. */
static inline lw_status lw_direct_solve(lw_direct_system *system, double tolerance,
                                        lw_error *error) {
    return lw_gmres_solve(&system->gmres, system->known, tolerance, system->solution, error);
}

#endif
