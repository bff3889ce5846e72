/* The solver's points and the stated mesh.
 *
 * The stated mesh has its points at whole values of the coordinates ξ and η. The closure at a wall
 * draws the next few rows towards the wall, so the solver's points there lie at other values. A
 * block's own arrays are the solver's; results go out on the stated mesh, and fields from files
 * come in on it. */
#ifndef LW_GRID_CORE_MOVED_ROWS_H
#define LW_GRID_CORE_MOVED_ROWS_H

#include "grid/core/sides.h"

/* ξ (axis 0) or η (axis 1) of the solver's point at an index, which may lie beyond the block. */
static inline double lw_axis_coordinate(const lw_block *block, int axis, int index) {
    const lw_closure *lower = block->edges[lw_lower_side(axis)].closure;
    const lw_closure *upper = block->edges[lw_upper_side(axis)].closure;
    const int from_end = lw_axis_points(block, axis) - 1 - index;
    if (lower && index > 0 && index <= lower->moved_rows)
        return index + lower->shift[index];
    if (upper && from_end > 0 && from_end <= upper->moved_rows)
        return index - upper->shift[from_end];
    return index;
}

static inline bool lw_is_moved(const lw_block *block, int axis, int index) {
    return lw_axis_coordinate(block, axis, index) != index;
}

bool lw_has_moved_rows(const lw_block *block);

/* Weights of the polynomial through `count` of the solver's points from `first` on, for its value
 * and its slope at a coordinate. Either output may be NULL. */
void lw_axis_weights(const lw_block *block, int axis, int first, int count, double coordinate,
                     double *value, double *slope);

/* The weights of the difference of an order over the points from `first` on, scaled so that their
 * sizes add up to 1. Between uneven points it is a divided difference. */
enum { LW_MAX_DIFFERENCE_ORDER = 12 };
void lw_axis_difference(const lw_block *block, int axis, int first, int order, double *weights);

/* A value on the stated mesh is Σ weight[k] f(first + k) of those on the solver's points. */
typedef struct {
    int first, count;
    double weight[LW_MAX_SAMPLE_WIDTH];
} lw_restating;

lw_restating lw_restating_at(const lw_grid *grid, const lw_block *block, int axis, int index);

/* An array over the stated domain, in place: from the solver's points to the stated mesh, and back.
 * `stride` counts the doubles from one value to the next. With `limit` the way back gives up its
 * order where the values are rough, as in a boundary layer, and so does not overshoot there. */
void lw_to_stated_mesh(const lw_grid *grid, const lw_block *block, double *values, size_t stride);
void lw_to_solver_points(const lw_grid *grid, const lw_block *block, double *values, bool limit);

/* The same as lw_to_stated_mesh, for the moved columns of one row. */
void lw_restate_row_ends(const lw_grid *grid, const lw_block *block, double *row);

typedef struct lw_mesh_point {
    double x, y;
    lw_metric metric;
} lw_mesh_point;

lw_mesh_point lw_stated_point(const lw_block *block, int i, int j);

#endif
