/* Points and vectors of the plane, as x + iy. */
#ifndef LW_GRID_CORE_PLANE_H
#define LW_GRID_CORE_PLANE_H

#include "base/complex_parts.h"
#include "grid/core/builder.h"

#include <complex.h>

typedef double complex lw_planar;

static inline lw_planar lw_planar_of(double x, double y) {
    return CMPLX(x, y);
}

static inline lw_planar lw_direction(double radians) {
    return lw_planar_of(cos(radians), sin(radians));
}

static inline double lw_planar_dot(lw_planar a, lw_planar b) {
    return creal(a) * creal(b) + cimag(a) * cimag(b);
}

static inline double lw_cross(lw_planar a, lw_planar b) {
    return creal(a) * cimag(b) - cimag(a) * creal(b);
}

static inline double lw_planar_length(lw_planar a) {
    return sqrt(lw_planar_dot(a, a));
}

static inline lw_planar lw_unit(lw_planar a) {
    return a / lw_planar_length(a);
}

static inline lw_planar lw_left_of(lw_planar a) {
    return lw_planar_of(-cimag(a), creal(a));
}

/* The anticlockwise angle from `a` to `b`, within ±π. */
static inline double lw_turn(lw_planar a, lw_planar b) {
    return atan2(lw_cross(a, b), lw_planar_dot(a, b));
}

static inline double lw_distance_to_segment(lw_planar z, lw_planar a, lw_planar b) {
    const double along = lw_planar_dot(z - a, b - a) / lw_planar_dot(b - a, b - a);
    return lw_planar_length(z - a - (along > 0 ? along < 1 ? along : 1 : 0) * (b - a));
}

/* Whether the segment crosses the level `y`, and at which x. */
static inline bool lw_crosses_level(lw_planar a, lw_planar b, double y, double *x) {
    if ((cimag(a) > y) == (cimag(b) > y))
        return false;
    *x = creal(a) + creal(b - a) * (y - cimag(a)) / cimag(b - a);
    return true;
}

static inline lw_planar lw_block_point(const lw_block *block, int i, int j) {
    const size_t point = lw_block_offset(block, i, j);
    return lw_planar_of(block->x[point], block->y[point]);
}

/* The place of lw_side_point in the block's arrays. */
static inline size_t lw_side_index(const lw_block *block, lw_side side, int along, int inward) {
    const lw_index at = lw_side_point(block, side, along, inward);
    return lw_block_offset(block, at.i, at.j);
}

static inline lw_planar lw_side_position(const lw_block *block, lw_side side, int along,
                                         int inward) {
    const size_t point = lw_side_index(block, side, along, inward);
    return lw_planar_of(block->x[point], block->y[point]);
}

static inline void lw_set_point(lw_block *block, size_t point, lw_planar z) {
    block->x[point] = creal(z);
    block->y[point] = cimag(z);
}

/* The shift from one period of a periodic direction to the next. */
static inline lw_planar lw_axis_period(const lw_block *block, int axis) {
    const double *period = block->edges[lw_lower_side(axis)].period;
    return lw_planar_of(period[0], period[1]);
}

/* As lw_block_point, for indices that may run past a periodic side. */
static inline lw_planar lw_wrapped_point(const lw_block *block, int i, int j) {
    if (i >= 0 && i < block->ni && j >= 0 && j < block->nj)
        return lw_block_point(block, i, j);
    const int inner_i = lw_wrap(i, block->ni);
    const int inner_j = lw_wrap(j, block->nj);
    return lw_block_point(block, inner_i, inner_j) +
           (double)(i - inner_i) / block->ni * lw_axis_period(block, 0) +
           (double)(j - inner_j) / block->nj * lw_axis_period(block, 1);
}

/* In order round the cell between lines i, i + 1 and j, j + 1. */
static inline void lw_cell_corners(const lw_block *block, int i, int j, lw_planar corners[4]) {
    corners[0] = lw_wrapped_point(block, i, j);
    corners[1] = lw_wrapped_point(block, i + 1, j);
    corners[2] = lw_wrapped_point(block, i + 1, j + 1);
    corners[3] = lw_wrapped_point(block, i, j + 1);
}

#endif
