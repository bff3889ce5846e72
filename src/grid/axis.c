#include "grid/axis.h"

static double modulation(const lw_axis *axis) {
    return (axis->stretch - 1) / (axis->stretch + 1);
}

static double phase_step(const lw_axis *axis) {
    return (axis->fine == LW_FINE_IN_MIDDLE ? 2 : 1) * LW_PI / axis->cells;
}

static double phase(const lw_axis *axis, double index) {
    return phase_step(axis) * index - (axis->fine == LW_FINE_AT_START ? 0 : LW_PI);
}

double lw_axis_position(const lw_axis *axis, double index) {
    if (index == 0)
        return axis->start;
    if (index == axis->cells)
        return axis->end;
    const double even_index = index - modulation(axis) * sin(phase(axis, index)) / phase_step(axis);
    return axis->start + (axis->end - axis->start) * even_index / axis->cells;
}

double lw_axis_spacing(const lw_axis *axis, double index) {
    const double mean = (axis->end - axis->start) / axis->cells;
    return mean * (1 - modulation(axis) * cos(phase(axis, index)));
}

int lw_axis_cells(const lw_axis *axis, double spacing) {
    return lw_cells_across((axis->end - axis->start) * (1 + fabs(modulation(axis))), spacing);
}

void lw_axis_extend(const lw_builder *builder, const lw_axis *axis, bool at_end, lw_edge *edge) {
    const int index = at_end ? axis->cells : 0;
    const int outward = at_end ? 1 : -1;
    const double position = lw_axis_position(axis, index);
    double spacing = lw_axis_spacing(axis, index);
    /* A layer of given thickness takes its count from the mean spacing within it. */
    for (int pass = 0; pass < 3; pass++) {
        edge->added = lw_added_points(builder, edge->boundary.type, spacing);
        edge->thickness = fabs(lw_axis_position(axis, index + outward * edge->added) - position);
        if (edge->added > 0)
            spacing = edge->thickness / edge->added;
    }
    edge->convex = true;
}
