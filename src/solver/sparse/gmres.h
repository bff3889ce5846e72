/* Saad's flexible GMRES, preconditioned from the right. */
#ifndef LW_SOLVER_SPARSE_GMRES_H
#define LW_SOLVER_SPARSE_GMRES_H

#include "base/arena.h"

#include <complex.h>

typedef void lw_linear_map(const void *context, const double complex *in, double complex *out);

enum { LW_GMRES_RESTART = 60 };

typedef struct {
    size_t size;
    const void *context;
    lw_linear_map *apply;
    lw_linear_map *precondition; /* roughly the inverse of `apply` */
    lw_arena *arena;             /* for the vectors below, which start as NULL */
    double complex *basis[LW_GMRES_RESTART + 1], *directions[LW_GMRES_RESTART];
} lw_gmres;

/* Solves until the residual, computed afresh, is below `tolerance` times b. Fails with LW_DIVERGED
 * if it stops falling before that. */
lw_status lw_gmres_solve(lw_gmres *gmres, const double complex *b, double tolerance,
                         double complex *x, lw_error *error);

#endif
