/* Real operators along one axis of a block, on complex values. Periodic and mirror images are
 * folded in, so the values need no ghost points. */
#ifndef LW_SOLVER_FREQUENCY_LINES_H
#define LW_SOLVER_FREQUENCY_LINES_H

#include "physics/core/operator.h"

/* Point n gets Σ weight[k] f(index[k]), for k from start[n] up to start[n + 1]. */
typedef struct {
    int count;
    int *start, *index;
    double *weight;
    int even_first, even_end; /* these points all have the same stencil */
} lw_line;

/* With G the gradient, Δ a high difference that is centred on each point and H the norm: */
typedef struct {
    double *norm;
    lw_line gradient, divergence; /* G, and -H⁻¹GᵀH, which lets no flux through the ends */
    lw_line roughness, smoothing; /* Δ, and its adjoint H⁻¹ΔᵀH times a strength */
    lw_line blending;             /* the compact twin's mass matrix, over its column sums */
    int rough_reach;              /* of Δ */
} lw_axis_lines;

lw_status lw_axis_lines_create(const lw_operator *op, int axis, lw_arena *arena,
                               lw_axis_lines *lines, lw_error *error);

/* The next point towards a side, -1 or 1, and how far off it is; false at an end. */
bool lw_axis_neighbour(const lw_block *block, int axis, int index, int side, int *neighbour,
                       double *width);

/* The share of a cell's mass that goes to its far end. Halfway between none and that of linear
 * elements, it gives waves their speed to fourth order. */
#define LW_FAR_MASS (1.0 / 12)

/* Row j of the operator on a block's plane of values, added to `sum`. */
void lw_line_add(const lw_line *line, int axis, const double complex *plane, int ni, int j,
                 double complex *sum);

#endif
