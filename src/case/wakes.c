#include "case/wakes.h"

bool lw_body_wake(const lw_case *c, int body, lw_wake_line *wake) {
    if (!c->incident.present || c->incident.type != LW_GUST || body >= c->grid.body_count)
        return false;
    const lw_body *plate = &c->grid.bodies[body];
    const double *mach = c->flow.mach, *listed = plate->vertices.values;
    if (plate->type != LW_GRID_PLATE || plate->vertices.count > 4 ||
        (mach[0] == 0) == (mach[1] == 0))
        return false;
    const double *from = listed ? listed : plate->from, *to = listed ? listed + 2 : plate->to;
    const int axis = mach[0] == 0;
    const double *edge = (to[axis] - from[axis]) * mach[axis] > 0 ? to : from;
    *wake = (lw_wake_line){{edge[0], edge[1]}, {0, 0}};
    wake->along[axis] = copysign(1, mach[axis]);
    return from[1 - axis] == to[1 - axis];
}

bool lw_case_has_wakes(const lw_case *c) {
    lw_wake_line wake;
    for (int body = 0; body < c->grid.body_count; body++)
        if (lw_body_wake(c, body, &wake))
            return true;
    return false;
}
