/* From a position to fractional indices, and from those to interpolation weights. */
#include "grid/builder.h"

/* A point this many cells outside an edge counts as on it. */
static const double edge_tolerance = 1e-4;

/* The coordinates along one grid line of a Cartesian or polar block. */
typedef struct {
    const double *values;
    size_t stride;
    int first, end; /* the stated points */
    double period;  /* 0 if the line has ends */
} coordinate_line;

static double line_value(const coordinate_line *line, int index) {
    const int wrapped = line->period > 0 ? lw_wrap(index, line->end) : index;
    const int turns = (index - wrapped) / line->end;
    return line->values[(size_t)wrapped * line->stride] + turns * line->period;
}

/* The first of `width` points centred on `index`, kept within [first, end) unless periodic. */
static int window_start(double index, int width, int first, int end, bool periodic) {
    const int start = (int)floor(index) - (width / 2 - 1);
    return periodic ? start : lw_max(first, lw_min(start, end - width));
}

/* The fractional index of `value`: below `first` or above the last point if it lies outside. */
static double line_index(const coordinate_line *line, int width, double value) {
    const bool periodic = line->period > 0;
    int low = line->first;
    int high = periodic ? line->end : line->end - 1;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        *(line_value(line, middle) <= value ? &low : &high) = middle;
    }
    const double origin = line_value(line, low);
    double index = low + (value - origin) / (line_value(line, high) - origin);
    if (!(index > low && index < high))
        return index;
    const int start = window_start(index, width, line->first, line->end, periodic);
    for (int iteration = 0; iteration < 5; iteration++) {
        double weight[LW_MAX_SAMPLE_WIDTH];
        double slope_weight[LW_MAX_SAMPLE_WIDTH];
        lw_lagrange_weights(width, index - start, weight, slope_weight);
        double excess = origin - value;
        double slope = 0;
        for (int a = 0; a < width; a++) {
            excess += weight[a] * (line_value(line, start + a) - origin);
            slope += slope_weight[a] * (line_value(line, start + a) - origin);
        }
        index = fmax(low, fmin(high, index - excess / slope));
    }
    return index;
}

static void cartesian_indices(const lw_block *block, int width, double x, double y,
                              double index[2]) {
    const lw_range domain = lw_block_domain(block);
    const coordinate_line along_x = {block->x, 1, domain.i0, domain.i1,
                                     block->edges[LW_IMIN].period[0]};
    const coordinate_line along_y = {block->y, (size_t)block->ni, domain.j0, domain.j1,
                                     block->edges[LW_JMIN].period[1]};
    index[0] = line_index(&along_x, width, x);
    index[1] = line_index(&along_y, width, y);
}

static void polar_indices(const lw_block *block, int width, double x, double y, double index[2]) {
    const lw_range domain = lw_block_domain(block);
    const coordinate_line outward = {block->x, (size_t)block->ni, domain.j0, domain.j1, 0};
    x -= block->center[0];
    y -= block->center[1];
    double angle = atan2(y, x);
    if (angle < (lw_axis_is_periodic(block, 0) ? 0 : -LW_PI / 2))
        angle += 2 * LW_PI;
    index[0] = angle / block->spacing_i[0];
    index[1] = line_index(&outward, width, block->center[0] + hypot(x, y));
}

static bool is_within(const lw_block *block, int axis, double index) {
    const int first = block->edges[lw_lower_side(axis)].added;
    const int end = lw_axis_points(block, axis) - block->edges[lw_upper_side(axis)].added;
    const int last = lw_axis_is_periodic(block, axis) ? end : end - 1;
    return index >= first - edge_tolerance && index <= last + edge_tolerance;
}

static int place_window(const lw_block *block, int axis, int width, double index, double *weight) {
    const int points = lw_axis_points(block, axis);
    const bool periodic = lw_axis_is_periodic(block, axis);
    const int start = window_start(index, width, block->edges[lw_lower_side(axis)].added,
                                   points - block->edges[lw_upper_side(axis)].added, periodic);
    lw_lagrange_weights(width, index - start, weight, NULL);
    return lw_wrap(start, points);
}

lw_place lw_grid_locate(const lw_grid *grid, double x, double y, lw_sample *sample) {
    const lw_block *block = &grid->blocks[0];
    const int width = lw_sample_width(grid->stencil);
    double index[2];
    if (block->layout == LW_POLAR)
        polar_indices(block, width, x, y, index);
    else
        cartesian_indices(block, width, x, y, index);
    if (block->layout == LW_POLAR && index[1] < -edge_tolerance)
        return LW_IN_BODY;
    if (!is_within(block, 0, index[0]) || !is_within(block, 1, index[1]))
        return LW_OUTSIDE;
    *sample = (lw_sample){.width = width};
    sample->i = place_window(block, 0, width, index[0], sample->weight_i);
    sample->j = place_window(block, 1, width, index[1], sample->weight_j);
    return LW_IN_DOMAIN;
}
