#include "solver/frequency/lines.h"

#include "base/wide_loops.h"
#include "grid/core/moved_rows.h"
#include "grid/core/volumes.h"
#include "solver/sparse/matrix.h"

#include <stdlib.h>

/* GᵀG does not see grid-to-grid waves, which would resonate. ΔᵀΔ gives them this many times the
 * largest value of GᵀG, as a compact stencil would, and has too high an order to touch sound. */
static const double ROUGHNESS_STRENGTH = 1.75;

static int roughness_reach(const lw_stencil *stencil) {
    return (stencil->half_width + 3) / 2;
}

static bool is_mirrored(const lw_edge *edge) {
    return lw_is_symmetry(edge) || (edge->closure && edge->closure->kind == LW_CLOSURE_MIRROR);
}

/* The point that an index stands for, or -1. */
static int image_of(const lw_block *block, int axis, int index) {
    const int count = lw_axis_points(block, axis);
    if (lw_is_periodic(block, axis))
        return lw_wrap(index, count);
    if (index < 0 && is_mirrored(&block->edges[lw_lower_side(axis)]))
        index = -index;
    else if (index >= count && is_mirrored(&block->edges[lw_upper_side(axis)]))
        index = 2 * (count - 1) - index;
    return index >= 0 && index < count ? index : -1;
}

bool lw_axis_neighbour(const lw_block *block, int axis, int index, int side, int *neighbour,
                       double *width) {
    const int count = lw_axis_points(block, axis), next = index + side;
    *neighbour = lw_wrap(next, count);
    *width = fabs(lw_axis_coordinate(block, axis, next) - lw_axis_coordinate(block, axis, index));
    return *neighbour == next || lw_is_periodic(block, axis);
}

static bool is_shifted_copy(const lw_line *line, int n, int model) {
    const int taps = line->start[model + 1] - line->start[model];
    bool same = line->start[n + 1] - line->start[n] == taps;
    for (int k = 0; same && k < taps; k++)
        same = line->index[line->start[n] + k] - n == line->index[line->start[model] + k] - model &&
               line->weight[line->start[n] + k] == line->weight[line->start[model] + k];
    return same;
}

static lw_status create_line(lw_entries *entries, int count, lw_arena *arena, lw_line *line,
                             lw_error *error) {
    lw_matrix matrix;
    LW_TRY(lw_matrix_create(entries, count, arena, &matrix, error));
    const int middle = count / 2;
    *line = (lw_line){count, matrix.start, matrix.column, NULL, middle, middle + 1};
    LW_ALLOCATE(arena, line->weight, matrix.start[count]);
    for (int k = 0; k < matrix.start[count]; k++)
        line->weight[k] = creal(matrix.value[k]);
    while (line->even_first > 0 && is_shifted_copy(line, line->even_first - 1, middle))
        line->even_first--;
    while (line->even_end < count && is_shifted_copy(line, line->even_end, middle))
        line->even_end++;
    return LW_OK;
}

/* factor × H⁻¹AᵀH. */
static lw_status create_adjoint(const lw_line *a, const double *norm, double factor,
                                lw_arena *arena, lw_line *adjoint, lw_error *error) {
    lw_entries entries = {0};
    for (int n = 0; n < a->count; n++)
        for (int k = a->start[n]; k < a->start[n + 1]; k++)
            lw_entries_add(&entries, a->index[k], n,
                           factor * a->weight[k] * norm[n] / norm[a->index[k]]);
    return create_line(&entries, a->count, arena, adjoint, error);
}

/* Beyond the end of a layer the values are zero. */
static void add_gradient(const lw_operator *op, int axis, int n, lw_entries *entries) {
    const lw_row_taps taps = lw_operator_taps(op, axis, n);
    for (int k = 0; k < taps.count; k++) {
        const int image = image_of(op->block, axis, n + taps.first + k);
        if (image >= 0 && taps.weight[LW_GRADIENT][k] != 0)
            lw_entries_add(entries, n, image, taps.weight[LW_GRADIENT][k]);
    }
}

/* A difference that would pass an end is left out. */
static void add_roughness(const lw_block *block, int axis, int reach, int n, lw_entries *entries) {
    if (image_of(block, axis, n - reach) < 0 || image_of(block, axis, n + reach) < 0)
        return;
    double weights[LW_MAX_DIFFERENCE_ORDER + 1];
    lw_axis_difference(block, axis, n - reach, 2 * reach, weights);
    for (int k = -reach; k <= reach; k++)
        lw_entries_add(entries, n, image_of(block, axis, n + k), weights[reach + k]);
}

static void add_blending(const lw_block *block, int axis, int n, lw_entries *entries) {
    int neighbours[2];
    double widths[2], length = 0;
    for (int side = 0; side < 2; side++) {
        if (!lw_axis_neighbour(block, axis, n, 2 * side - 1, &neighbours[side], &widths[side]))
            widths[side] = 0;
        length += widths[side] / 2;
    }
    lw_entries_add(entries, n, n, 1 - 2 * LW_FAR_MASS);
    for (int side = 0; side < 2; side++)
        if (widths[side] > 0)
            lw_entries_add(entries, neighbours[side], n, LW_FAR_MASS * widths[side] / length);
}

lw_status lw_axis_lines_create(const lw_operator *op, int axis, lw_arena *arena,
                               lw_axis_lines *lines, lw_error *error) {
    const lw_block *block = op->block;
    const int count = lw_axis_points(block, axis);
    lines->rough_reach = roughness_reach(op->model->stencil);
    LW_ALLOCATE(arena, lines->norm, count);
    for (int n = 0; n < count; n++)
        lines->norm[n] = lw_norm_weight(block, axis, n);
    for (int upper = 0; upper < 2; upper++)
        if (is_mirrored(&block->edges[2 * axis + upper]))
            lines->norm[upper ? count - 1 : 0] = 0.5;
    lw_entries entries = {0};
    for (int n = 0; n < count; n++)
        add_gradient(op, axis, n, &entries);
    LW_TRY(create_line(&entries, count, arena, &lines->gradient, error));
    for (int n = 0; n < count; n++)
        add_roughness(block, axis, lines->rough_reach, n, &entries);
    LW_TRY(create_line(&entries, count, arena, &lines->roughness, error));
    for (int n = 0; n < count; n++)
        add_blending(block, axis, n, &entries);
    LW_TRY(create_line(&entries, count, arena, &lines->blending, error));
    const double strength =
        ROUGHNESS_STRENGTH * lw_square(lw_stencil_max_wavenumber(op->model->stencil));
    LW_TRY(create_adjoint(&lines->gradient, lines->norm, -1, arena, &lines->divergence, error));
    return create_adjoint(&lines->roughness, lines->norm, strength, arena, &lines->smoothing,
                          error);
}

/* The first and second derivatives at the middle of a window. With l the Lagrange polynomials,
 * l_k'' = 2 l_k' (l_m' - 1/(x_m - x_k)) at a node m other than k, and all add up to zero. */
static void add_narrow(const lw_block *block, int axis, int reach, int n, lw_entries entries[2]) {
    if (image_of(block, axis, n - reach) < 0 || image_of(block, axis, n + reach) < 0)
        return;
    const double here = lw_axis_coordinate(block, axis, n);
    double slope[2 * LW_MAX_HALF_WIDTH + 1], nodes[2 * LW_MAX_HALF_WIDTH + 1] = {0}, sum = 0;
    for (int k = -reach; k <= reach; k++)
        nodes[reach + k] = lw_axis_coordinate(block, axis, n + k) - here;
    lw_polynomial_weights(nodes, 2 * reach + 1, 0, NULL, slope);
    for (int k = 0; k <= 2 * reach; k++) {
        const double curvature = k == reach ? 0 : 2 * slope[k] * (slope[reach] + 1 / nodes[k]);
        lw_entries_add(&entries[0], n, image_of(block, axis, n + k - reach), slope[k]);
        lw_entries_add(&entries[1], n, image_of(block, axis, n + k - reach), curvature);
        sum += curvature;
    }
    lw_entries_add(&entries[1], n, n, -sum);
}

lw_status lw_narrow_lines_create(const lw_block *block, int axis, int reach, lw_arena *arena,
                                 lw_axis_lines *lines, lw_error *error) {
    const int count = lw_axis_points(block, axis);
    lw_entries entries[2] = {{0}};
    for (int n = 0; n < count; n++)
        add_narrow(block, axis, reach, n, entries);
    const lw_status first = create_line(&entries[0], count, arena, &lines->slope, error);
    LW_TRY(create_line(&entries[1], count, arena, &lines->curvature, error));
    return first;
}

/* Applies the stencil of point n to `count` values in a row, whose neighbours are `pitch` apart. */
__attribute__((always_inline)) static inline void add_run(const lw_line *line, int n,
                                                          const double complex *values,
                                                          ptrdiff_t pitch, int count,
                                                          double complex *sum) {
    typedef double pair __attribute__((vector_size(2 * sizeof *sum), aligned(8), may_alias));
    enum { PAIRS = 4 }; /* whose sums stay in registers */
    const int *index = line->index, first = line->start[n], end = line->start[n + 1];
    int done = 0;
    for (; done + 2 * PAIRS <= count; done += 2 * PAIRS) {
        pair part[PAIRS] = {{0}};
        for (int k = first; k < end; k++) {
#pragma GCC unroll 4
            for (int p = 0; p < PAIRS; p++)
                part[p] += line->weight[k] * ((const pair *)(values + index[k] * pitch + done))[p];
        }
#pragma GCC unroll 4
        for (int p = 0; p < PAIRS; p++)
            ((pair *)(sum + done))[p] += part[p];
    }
    for (; done < count; done++) {
        double complex part = 0;
        for (int k = first; k < end; k++)
            part += line->weight[k] * values[index[k] * pitch + done];
        sum[done] += part;
    }
}

LW_WIDE_LOOPS void lw_line_add(const lw_line *line, int axis, const double complex *plane, int ni,
                               int j, double complex *sum) {
    if (axis == 1) {
        add_run(line, j, plane, ni, ni, sum);
        return;
    }
    for (int i = 0, count; i < ni; i += count) {
        count = i == line->even_first ? line->even_end - i : 1;
        add_run(line, i, plane + (ptrdiff_t)j * ni, 1, count, sum + i);
    }
}
