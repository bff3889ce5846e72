#include "base/nonnegative_fit.h"

#include "base/libraries.h"
#include "base/numbers.h"

#include <lapacke.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_STEPS = 400 };

typedef struct {
    const lw_nonnegative_problem *problem;
    int count, *chosen;
    double *weights, *residuals;
    double *lengths; /* of the columns; 0 for one that is not to be tried again */
    double *factors, *trial;
} fit;

static const double *column(const lw_nonnegative_problem *p, int k) {
    return p->matrix + (ptrdiff_t)k * p->rows;
}

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* Returns the largest. */
static double find_residuals(const fit *f) {
    const lw_nonnegative_problem *p = f->problem;
    double most = 0;
    for (int row = 0; row < p->rows; row++) {
        f->residuals[row] = p->target[row];
        for (int k = 0; k < f->count; k++)
            f->residuals[row] -= f->weights[f->chosen[k]] * column(p, f->chosen[k])[row];
        most = fmax(most, fabs(f->residuals[row]));
    }
    return most;
}

/* The column that points most nearly along the residuals, or -1 if none would help. */
static int best_column(const fit *f) {
    const lw_nonnegative_problem *p = f->problem;
    double most = 1e-9 * sqrt(dot(f->residuals, f->residuals, p->rows));
    int best = -1;
    for (int k = 0; k < p->columns; k++) {
        const double gain = f->weights[k] > 0 || f->lengths[k] == 0
                                ? 0
                                : dot(column(p, k), f->residuals, p->rows) / f->lengths[k];
        best = gain > most ? k : best;
        most = fmax(most, gain);
    }
    return best;
}

/* Moves towards the plain least squares of the chosen columns, until a weight would turn negative.
 * Returns whether it got there; if not, that column is dropped. */
static bool step(fit *f) {
    const lw_nonnegative_problem *p = f->problem;
    for (int k = 0; k < f->count; k++)
        memcpy(f->factors + (ptrdiff_t)k * p->rows, column(p, f->chosen[k]),
               (size_t)p->rows * sizeof(double));
    memcpy(f->trial, p->target, (size_t)p->rows * sizeof(double));
    const bool solved = LW_LAPACK(LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', p->rows, f->count, 1,
                                                f->factors, p->rows, f->trial, p->rows)) == 0;
    double share = solved;
    int blocking = solved ? -1 : f->count - 1;
    for (int k = 0; solved && k < f->count; k++) {
        const double now = f->weights[f->chosen[k]];
        if (f->trial[k] <= 0 && now <= share * (now - f->trial[k])) {
            share = now > 0 ? now / (now - f->trial[k]) : 0;
            blocking = k;
        }
    }
    for (int k = 0; share > 0 && k < f->count; k++)
        f->weights[f->chosen[k]] += share * (f->trial[k] - f->weights[f->chosen[k]]);
    if (blocking < 0)
        return true;
    if (share == 0)
        f->lengths[f->chosen[blocking]] = 0;
    f->weights[f->chosen[blocking]] = 0;
    f->chosen[blocking] = f->chosen[--f->count];
    return f->count == 0;
}

lw_status lw_nonnegative_fit(const lw_nonnegative_problem *p, lw_arena *scratch, double *weights,
                             double *residuals, lw_error *error) {
    const int most = lw_min(p->most, p->rows);
    fit f = {p, .weights = weights};
    f.residuals = residuals;
    LW_ALLOCATE(scratch, f.chosen, most);
    LW_ALLOCATE(scratch, f.lengths, p->columns);
    LW_ALLOCATE(scratch, f.factors, (size_t)most * (size_t)p->rows);
    LW_ALLOCATE(scratch, f.trial, p->rows);
    for (int k = 0; k < p->columns; k++) {
        weights[k] = 0;
        f.lengths[k] = sqrt(dot(column(p, k), column(p, k), p->rows));
    }
    for (int steps = 0; find_residuals(&f) > p->aim && f.count < most && steps < MOST_STEPS;
         steps++) {
        const int next = best_column(&f);
        if (next < 0)
            break;
        f.chosen[f.count++] = next;
        while (!step(&f))
            ;
    }
    return LW_OK;
}
