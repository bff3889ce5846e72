/* Least squares with weights that may not be negative (Lawson and Hanson 1974). */
#ifndef LW_BASE_NONNEGATIVE_FIT_H
#define LW_BASE_NONNEGATIVE_FIT_H

#include "base/arena.h"

typedef struct {
    int rows, columns;
    const double *matrix; /* by columns */
    const double *target;
    int most;   /* of the weights that are not zero */
    double aim; /* it stops once no row is further off than this */
} lw_nonnegative_problem;

/* Sets a weight for each column, and what is left of each row's target. */
lw_status lw_nonnegative_fit(const lw_nonnegative_problem *problem, lw_arena *scratch,
                             double *weights, double *residuals, lw_error *error);

#endif
