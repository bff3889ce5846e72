#include "scheme/closure.h"

#include "base/numbers.h"

#include <string.h>

enum { MAX_POINTS = 2 * LW_MAX_HALF_WIDTH + 1 };

/* The slope at point `at` from the points 0 … count - 1. */
static void biased_stencil(int count, int at, double *weights) {
    lw_lagrange_weights(count, at, NULL, weights);
}

static void fill_one_sided(const lw_stencil *stencil, int points, lw_closure *closure) {
    closure->rows = stencil->half_width;
    closure->width = points;
    for (int r = 0; r < closure->rows; r++)
        biased_stencil(points, r, closure->derivative[r]);
    memcpy(closure->gradient, closure->derivative, sizeof closure->gradient);
}

static void add_ghost_point(int points, lw_closure *closure) {
    double extrapolation[MAX_POINTS], weights[MAX_POINTS], at_wall = 1;
    lw_lagrange_weights(points, -1, extrapolation, NULL);
    closure->lift_rows = closure->rows;
    for (int r = 0; r < closure->rows; r++) {
        biased_stencil(points, r + 1, weights);
        for (int c = 0; c < points; c++)
            closure->gradient[r][c] =
                weights[0] * extrapolation[c] + (c + 1 < points ? weights[c + 1] : 0);
        if (r == 0)
            at_wall = weights[0];
        closure->lift[r] = weights[0] / at_wall;
    }
}

lw_status lw_closure_create(const lw_stencil *stencil, lw_closure_kind kind, lw_closure *closure,
                            lw_error *error) {
    *closure = (lw_closure){.lift_rows = 1, .lift = {1}, .stiffness = 1};
    for (int r = 0; r < LW_MAX_CLOSURE_ROWS; r++)
        closure->weight[r] = 1;
    if (kind == LW_CLOSURE_SBP)
        return lw_fail(error, LW_BAD_INPUT, "the sbp wall is not built; use scheme.wall: ghost");
    const int points = 2 * stencil->half_width + 1;
    fill_one_sided(stencil, points, closure);
    if (kind == LW_CLOSURE_GHOST)
        add_ghost_point(points, closure);
    return LW_OK;
}
