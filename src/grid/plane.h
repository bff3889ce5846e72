/* Points and vectors of the plane, as x + iy. */
#ifndef LW_GRID_PLANE_H
#define LW_GRID_PLANE_H

#include "grid/builder.h"

#include <complex.h>

typedef double complex lw_vector;

static inline lw_vector lw_vector_of(double x, double y) {
    const union {
        double parts[2];
        lw_vector vector;
    } both = {{x, y}};
    return both.vector;
}

static inline lw_vector lw_direction(double radians) {
    return lw_vector_of(cos(radians), sin(radians));
}

static inline double lw_dot(lw_vector a, lw_vector b) {
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}

static inline double lw_cross(lw_vector a, lw_vector b) {
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

static inline double lw_length(lw_vector a) {
    return sqrt(lw_dot(a, a));
}

static inline lw_vector lw_unit(lw_vector a) {
    return a / lw_length(a);
}

static inline lw_vector lw_left_of(lw_vector a) {
    return lw_vector_of(-cimag(a), creal(a));
}

/* The anticlockwise angle from `a` to `b`, within ±π. */
static inline double lw_turn(lw_vector a, lw_vector b) {
    return atan2(lw_cross(a, b), lw_dot(a, b));
}

static inline double lw_distance_to_segment(lw_vector z, lw_vector a, lw_vector b) {
    const double along = lw_dot(z - a, b - a) / lw_dot(b - a, b - a);
    return lw_length(z - a - (along > 0 ? along < 1 ? along : 1 : 0) * (b - a));
}

/* Whether the segment crosses the level `y`, and at which x. */
static inline bool lw_crosses_level(lw_vector a, lw_vector b, double y, double *x) {
    if ((cimag(a) > y) == (cimag(b) > y))
        return false;
    *x = creal(a) + creal(b - a) * (y - cimag(a)) / cimag(b - a);
    return true;
}

static inline lw_vector lw_block_point(const lw_block *block, int i, int j) {
    const size_t point = lw_point_index(block, i, j);
    return lw_vector_of(block->x[point], block->y[point]);
}

/* The point `inward` rows in from a side's last row, at index `along` of that side. */
static inline size_t lw_side_index(const lw_block *block, lw_side side, int along, int inward) {
    const int axis = lw_side_axis(side);
    const int across = lw_side_is_upper(side) ? lw_axis_points(block, axis) - 1 - inward : inward;
    return axis == 0 ? lw_point_index(block, across, along) : lw_point_index(block, along, across);
}

static inline lw_vector lw_side_point(const lw_block *block, lw_side side, int along, int inward) {
    const size_t point = lw_side_index(block, side, along, inward);
    return lw_vector_of(block->x[point], block->y[point]);
}

static inline int lw_side_points(const lw_block *block, lw_side side) {
    return lw_axis_points(block, 1 - lw_side_axis(side));
}

static inline void lw_set_point(lw_block *block, size_t point, lw_vector z) {
    block->x[point] = creal(z);
    block->y[point] = cimag(z);
}

/* The shift from one period of a periodic direction to the next. */
static inline lw_vector lw_axis_period(const lw_block *block, int axis) {
    const double *period = block->edges[lw_lower_side(axis)].period;
    return lw_vector_of(period[0], period[1]);
}

/* As lw_block_point, for indices that may run past a periodic side. */
static inline lw_vector lw_wrapped_point(const lw_block *block, int i, int j) {
    if (i >= 0 && i < block->ni && j >= 0 && j < block->nj)
        return lw_block_point(block, i, j);
    const int inner_i = lw_wrap(i, block->ni);
    const int inner_j = lw_wrap(j, block->nj);
    return lw_block_point(block, inner_i, inner_j) +
           (double)(i - inner_i) / block->ni * lw_axis_period(block, 0) +
           (double)(j - inner_j) / block->nj * lw_axis_period(block, 1);
}

/* In order round the cell between lines i, i + 1 and j, j + 1. */
static inline void lw_cell_corners(const lw_block *block, int i, int j, lw_vector corners[4]) {
    corners[0] = lw_wrapped_point(block, i, j);
    corners[1] = lw_wrapped_point(block, i + 1, j);
    corners[2] = lw_wrapped_point(block, i + 1, j + 1);
    corners[3] = lw_wrapped_point(block, i, j + 1);
}

#endif
