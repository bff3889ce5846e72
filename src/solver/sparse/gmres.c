#include "solver/sparse/gmres.h"

#include "base/complex_parts.h"
#include "base/numbers.h"
#include "base/wide_loops.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* A restart must leave no more than this share of the residual that it began with. */
static const double LEAST_PROGRESS = 0.7;

/* Near a sharp resonance the solution is so large that its rounding holds the residual up. This
 * much is then accepted, as it is far below the error of any grid. */
static const double ROUNDING_LIMIT = 1e-8;

/* Two complex numbers, as real and imaginary parts in turn. */
typedef double pair __attribute__((vector_size(2 * sizeof(double complex)), aligned(8), may_alias));

LW_WIDE_LOOPS static double complex inner_product(const double complex *a, const double complex *b,
                                                  size_t size) {
    pair alike[2] = {{0}}, crossed[2] = {{0}};
    size_t k = 0;
    for (; k + 4 <= size; k += 4)
#pragma GCC unroll 2
        for (int n = 0; n < 2; n++) {
            const pair x = ((const pair *)(a + k))[n], y = ((const pair *)(b + k))[n];
            alike[n] += x * y;
            crossed[n] += x * (pair){y[1], y[0], y[3], y[2]};
        }
    const pair re = alike[0] + alike[1], im = crossed[0] + crossed[1];
    double complex sum = CMPLX(re[0] + re[1] + re[2] + re[3], im[0] - im[1] + im[2] - im[3]);
    for (; k < size; k++)
        sum += conj(a[k]) * b[k];
    return sum;
}

LW_WIDE_LOOPS static void add_multiple(double complex *sum, double complex factor,
                                       const double complex *a, size_t size) {
    const pair im = cimag(factor) * (pair){-1, 1, -1, 1};
    for (size_t k = 0; k + 2 <= size; k += 2) {
        const pair x = *(const pair *)(a + k);
        *(pair *)(sum + k) += creal(factor) * x + im * (pair){x[1], x[0], x[3], x[2]};
    }
    if (size % 2)
        sum[size - 1] += factor * a[size - 1];
}

/* Returns the length that it had. */
static double normalise(double complex *a, size_t size) {
    const double length = sqrt(creal(inner_product(a, a, size)));
    const double factor = length > 0 ? 1 / length : 0;
    for (size_t k = 0; k < size; k++)
        a[k] *= factor;
    return length;
}

/* The least-squares problem of one restart, kept triangular by Givens's rotations. */
typedef struct {
    double complex column[LW_GMRES_RESTART][LW_GMRES_RESTART + 1];
    double complex cosine[LW_GMRES_RESTART], sine[LW_GMRES_RESTART];
    double complex target[LW_GMRES_RESTART + 1];
} projection;

static void rotate(const projection *p, int k, double complex *values) {
    const double complex upper = values[k], lower = values[k + 1];
    values[k] = conj(p->cosine[k]) * upper + conj(p->sine[k]) * lower;
    values[k + 1] = p->cosine[k] * lower - p->sine[k] * upper;
}

static lw_status add_direction(lw_gmres *g, projection *p, int n, lw_error *error) {
    if (!g->directions[n]) {
        LW_ALLOCATE(g->arena, g->basis[n + 1], g->size);
        LW_ALLOCATE(g->arena, g->directions[n], g->size);
    }
    double complex *fresh = g->basis[n + 1], *column = p->column[n];
    g->precondition(g->context, g->basis[n], g->directions[n]);
    g->apply(g->context, g->directions[n], fresh);
    for (int k = 0; k <= n; k++) {
        column[k] = inner_product(g->basis[k], fresh, g->size);
        add_multiple(fresh, -column[k], g->basis[k], g->size);
    }
    column[n + 1] = normalise(fresh, g->size);
    for (int k = 0; k < n; k++)
        rotate(p, k, column);
    const double length = hypot(cabs(column[n]), cabs(column[n + 1]));
    p->cosine[n] = column[n] / length;
    p->sine[n] = column[n + 1] / length;
    p->target[n + 1] = 0;
    rotate(p, n, column);
    rotate(p, n, p->target);
    return LW_OK;
}

/* Improves x, whose residual is `length` times the first vector of the basis. */
static lw_status restart(lw_gmres *g, double length, double aim, double complex *x, int *steps,
                         lw_error *error) {
    projection p;
    int count = 0;
    for (p.target[0] = length; count < LW_GMRES_RESTART && cabs(p.target[count]) > aim; count++)
        LW_TRY(add_direction(g, &p, count, error));
    *steps += count;
    for (int n = count - 1; n >= 0; n--) {
        const double complex weight = p.target[n] / p.column[n][n];
        add_multiple(p.target, -weight, p.column[n], (size_t)n);
        add_multiple(x, weight, g->directions[n], g->size);
    }
    return LW_OK;
}

lw_status lw_gmres_solve(lw_gmres *g, const double complex *b, double tolerance, double complex *x,
                         lw_error *error) {
    if (!g->basis[0])
        LW_ALLOCATE(g->arena, g->basis[0], g->size);
    double complex *residual = g->basis[0];
    memset(x, 0, g->size * sizeof *x);
    memcpy(residual, b, g->size * sizeof *b);
    const double first = normalise(residual, g->size), aim = tolerance * first;
    double length = first;
    int steps = 0;
    for (bool gaining = true; gaining && length > aim;) {
        LW_TRY(restart(g, length, 0.9 * aim, x, &steps, error));
        g->apply(g->context, x, residual);
        for (size_t k = 0; k < g->size; k++)
            residual[k] = b[k] - residual[k];
        const double before = length;
        length = normalise(residual, g->size);
        gaining = length < LEAST_PROGRESS * before;
    }
    if (isfinite(first) && length <= fmax(aim, ROUNDING_LIMIT * first))
        return LW_OK;
    return lw_fail(error, LW_DIVERGED, "the iteration stalled at a residual of %.1e after %d steps",
                   length / first, steps);
}
