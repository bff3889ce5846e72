#include "grid/core/moved_rows.h"

#include "grid/core/plane.h"

/* A moved point of a mesh keeps within this share of a cell of the straight line between its
 * neighbours. A smooth mesh is far closer; a kinked one could otherwise fold. */
static const double MOST_BOW = 0.3;

void lw_axis_weights(const lw_block *block, int axis, int first, int count, double coordinate,
                     double *value, double *slope) {
    double nodes[2 * LW_MAX_HALF_WIDTH + 1];
    for (int k = 0; k < count; k++)
        nodes[k] = lw_axis_coordinate(block, axis, first + k) - first;
    lw_polynomial_weights(nodes, count, coordinate - first, value, slope);
}

static int moved_rows(const lw_block *block, lw_side side) {
    const lw_closure *closure = block->edges[side].closure;
    return closure ? closure->moved_rows : 0;
}

bool lw_has_moved_rows(const lw_block *block) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (moved_rows(block, side) > 0)
            return true;
    return false;
}

/* The side that a moved index lies at. */
static lw_side nearer_side(const lw_block *block, int axis, int index) {
    return index <= moved_rows(block, lw_lower_side(axis)) ? lw_lower_side(axis)
                                                           : lw_upper_side(axis);
}

/* Both ways take the same points next to the wall, and so undo each other. */
static lw_restating window_at(const lw_grid *grid, const lw_block *block, lw_side side) {
    const int count = lw_sample_width(grid->stencil);
    const int points = lw_axis_points(block, lw_side_axis(side));
    return (lw_restating){.first = lw_side_is_upper(side) ? points - count : 0, .count = count};
}

void lw_axis_difference(const lw_block *block, int axis, int first, int order, double *weights) {
    double nodes[LW_MAX_DIFFERENCE_ORDER + 1], size = 0, binomial = 1;
    bool even = true;
    for (int k = 0; k <= order; k++) {
        nodes[k] = lw_axis_coordinate(block, axis, first + k);
        even = even && nodes[k] == first + k;
    }
    for (int k = 0; k <= order; k++) {
        weights[k] = even ? binomial : 1;
        binomial = -binomial * (order - k) / (k + 1);
        for (int other = 0; !even && other <= order; other++)
            weights[k] /= other == k ? 1 : nodes[other] - nodes[k];
        size += fabs(weights[k]);
    }
    for (int k = 0; k <= order; k++)
        weights[k] /= size;
}

lw_restating lw_restating_at(const lw_grid *grid, const lw_block *block, int axis, int index) {
    if (!lw_is_moved(block, axis, index))
        return (lw_restating){index, 1, {1}};
    lw_restating rule = window_at(grid, block, nearer_side(block, axis, index));
    lw_axis_weights(block, axis, rule.first, rule.count, index, rule.weight, NULL);
    return rule;
}

/* The moved rows at a side, from the points of a line counted from that side. */
typedef struct {
    int rows, count;
    double place[LW_MAX_MOVED_ROWS + 1]; /* of the solver's points */
    double weight[LW_MAX_MOVED_ROWS + 1][LW_MAX_SAMPLE_WIDTH];
} transfer;

static transfer transfer_at(const lw_grid *grid, const lw_block *block, lw_side side,
                            bool to_stated) {
    transfer t = {.rows = moved_rows(block, side), .count = window_at(grid, block, side).count};
    double nodes[LW_MAX_SAMPLE_WIDTH];
    for (int k = 0; k <= t.rows && t.rows > 0; k++)
        t.place[k] = k + block->edges[side].closure->shift[k];
    for (int k = 0; k < t.count; k++)
        nodes[k] = to_stated && k <= t.rows ? t.place[k] : k;
    for (int row = 1; row <= t.rows; row++)
        lw_polynomial_weights(nodes, t.count, to_stated ? row : t.place[row], t.weight[row], NULL);
    return t;
}

static double polynomial(const transfer *t, int row, const double *line) {
    double change = 0;
    for (int k = 0; k < t->count; k++)
        change += t->weight[row][k] * (line[k] - line[row]);
    return line[row] + change;
}

static double straight(const transfer *t, int row, const double *line) {
    const int cell = (int)t->place[row];
    return line[cell] + (t->place[row] - cell) * (line[cell + 1] - line[cell]);
}

/* Smooth values leave the straight line by an eighth of their second difference. */
static double limited(const transfer *t, int row, const double *line) {
    const int first = lw_max(1, (int)t->place[row]);
    double bend = 0;
    for (int k = first; k <= first + 1 && k + 1 < t->count; k++)
        bend = fmax(bend, fabs(line[k - 1] - 2 * line[k] + line[k + 1]));
    const double high = polynomial(t, row, line), low = straight(t, row, line);
    return fabs(high - low) <= bend / 2 ? high : low;
}

typedef enum { TO_STATED, TO_SOLVER, TO_SOLVER_LIMITED } direction;

/* `wall` is the value on the wall, and `inward` the distance to the next. */
static void transfer_line(const transfer *t, double *wall, ptrdiff_t inward, direction way) {
    double line[LW_MAX_SAMPLE_WIDTH] = {0};
    for (int k = 0; k < t->count; k++)
        line[k] = wall[k * inward];
    for (int row = 1; row <= t->rows; row++)
        wall[row * inward] = (way == TO_SOLVER_LIMITED ? limited : polynomial)(t, row, line);
}

static void transfer_array(const lw_grid *grid, const lw_block *block, double *values,
                           size_t stride, direction way) {
    const lw_range domain = lw_block_domain(block);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const transfer t = transfer_at(grid, block, side, way == TO_STATED);
        const bool along_j = lw_side_axis(side) == 0;
        const int end = along_j ? domain.j1 : domain.i1;
        const ptrdiff_t inward = (lw_side_is_upper(side) ? -1 : 1) * (ptrdiff_t)stride *
                                 (along_j ? 1 : domain.i1 - domain.i0);
        for (int along = along_j ? domain.j0 : domain.i0; t.rows > 0 && along < end; along++) {
            const lw_index at = lw_side_point(block, side, along, 0);
            transfer_line(&t, &values[stride * lw_domain_offset(block, at.i, at.j)], inward, way);
        }
    }
}

void lw_restate_row_ends(const lw_grid *grid, const lw_block *block, double *row) {
    const lw_range domain = lw_block_domain(block);
    for (lw_side side = LW_IMIN; side <= LW_IMAX; side++)
        if (moved_rows(block, side) > 0) {
            const transfer t = transfer_at(grid, block, side, true);
            const bool upper = side == LW_IMAX;
            transfer_line(&t, upper ? row + (domain.i1 - domain.i0 - 1) : row, upper ? -1 : 1,
                          TO_STATED);
        }
}

void lw_to_stated_mesh(const lw_grid *grid, const lw_block *block, double *values, size_t stride) {
    transfer_array(grid, block, values, stride, TO_STATED);
}

void lw_to_solver_points(const lw_grid *grid, const lw_block *block, double *values, bool limit) {
    transfer_array(grid, block, values, 1, limit ? TO_SOLVER_LIMITED : TO_SOLVER);
}

/* NULL for a point that has not moved. One in a corner is kept with the side of constant j. */
static lw_mesh_point *kept_point(const lw_block *block, int i, int j) {
    const int axis = lw_is_moved(block, 1, j);
    if (axis == 0 && !lw_is_moved(block, 0, i))
        return NULL;
    const lw_side side = nearer_side(block, axis, axis == 0 ? i : j);
    const int row = lw_side_depth(block, side, (lw_index){i, j});
    return &block->stated[side][(size_t)(row - 1) * (size_t)lw_side_length(block, side) +
                                (size_t)(axis == 0 ? j : i)];
}

static lw_mesh_point own_point(const lw_block *block, int i, int j, bool with_metric) {
    const size_t point = lw_block_offset(block, i, j);
    return (lw_mesh_point){block->x[point], block->y[point],
                           with_metric ? lw_block_metric(block, i, j) : (lw_metric){0}};
}

lw_mesh_point lw_stated_point(const lw_block *block, int i, int j) {
    const lw_mesh_point *kept = kept_point(block, i, j);
    return kept ? *kept : own_point(block, i, j, true);
}

lw_status lw_keep_stated_points(const lw_builder *builder, lw_block *block, lw_error *error) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const int length = lw_side_length(block, side);
        LW_ALLOCATE(builder->arena, block->stated[side],
                    (size_t)moved_rows(block, side) * (size_t)length);
        for (int k = 0; k < moved_rows(block, side) * length; k++) {
            const lw_index at = lw_side_point(block, side, k % length, 1 + k / length);
            block->stated[side][k] = own_point(block, at.i, at.j, block->layout != LW_CURVILINEAR);
        }
    }
    return LW_OK;
}

static void move_line(lw_block *block, lw_side side, int along, const transfer *t) {
    double x[LW_MAX_SAMPLE_WIDTH] = {0}, y[LW_MAX_SAMPLE_WIDTH] = {0};
    for (int k = 0; k < t->count; k++) {
        x[k] = block->x[lw_side_index(block, side, along, k)];
        y[k] = block->y[lw_side_index(block, side, along, k)];
    }
    for (int row = 1; row <= t->rows; row++) {
        const int cell = (int)t->place[row];
        const lw_planar high = lw_planar_of(polynomial(t, row, x), polynomial(t, row, y));
        const lw_planar low = lw_planar_of(straight(t, row, x), straight(t, row, y));
        const double width = hypot(x[cell + 1] - x[cell], y[cell + 1] - y[cell]);
        lw_set_point(block, lw_side_index(block, side, along, row),
                     lw_planar_length(high - low) <= MOST_BOW * width ? high : low);
    }
}

lw_status lw_move_rows(const lw_builder *builder, lw_block *block, lw_error *error) {
    LW_TRY(lw_keep_stated_points(builder, block, error));
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const transfer t = transfer_at(builder->grid, block, side, false);
        for (int along = 0; t.rows > 0 && along < lw_side_length(block, side); along++)
            move_line(block, side, along, &t);
    }
    return LW_OK;
}

static lw_metric restated_metric(const lw_grid *grid, const lw_block *block, lw_index at) {
    const lw_restating by_i = lw_restating_at(grid, block, 0, at.i);
    const lw_restating by_j = lw_restating_at(grid, block, 1, at.j);
    lw_metric sum = {0};
    for (int b = 0; b < by_j.count; b++)
        for (int a = 0; a < by_i.count; a++)
            lw_metric_add(&sum, by_i.weight[a] * by_j.weight[b],
                          lw_block_metric(block, by_i.first + a, by_j.first + b));
    return sum;
}

void lw_restate_metrics(const lw_grid *grid, lw_block *block) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const int length = lw_side_length(block, side);
        for (int k = 0; k < moved_rows(block, side) * length; k++)
            block->stated[side][k].metric = restated_metric(
                grid, block, lw_side_point(block, side, k % length, 1 + k / length));
    }
}
