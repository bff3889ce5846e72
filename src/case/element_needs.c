/* What only elements offer, and the box that a lone body gets in order to have them. */
#include "base/numbers.h"
#include "case/reading.h"

static const char *need_of_wall(const lw_case *c, const lw_boundary *wall) {
    if (wall->part_count > 0)
        return "a boundary in parts";
    if (wall->type == LW_FLUID || wall->type == LW_VIBRATING)
        return wall->type == LW_FLUID ? "a body of another fluid" : "a vibrating wall";
    if (wall->type != LW_IMPEDANCE)
        return NULL;
    if (wall->law != LW_OSCILLATOR && (wall->law != LW_REACTANCE || lw_only_tone(c) == 0))
        return "an impedance that has to be fitted";
    if (lw_has_history(&c->incident))
        return "a lining under an incident signal";
    return lw_case_has_flow(c) && c->flow.type <= LW_FLOW_POTENTIAL ? "a lining in a flow" : NULL;
}

/* Whether the incident wave differs in phase between a pair of the box's periodic sides. */
static bool shifts_phase(const lw_case *c, int axis) {
    const double *edges = axis ? c->grid.y : c->grid.x;
    for (int a = 0; a < c->incident.angles.count; a++) {
        const double angle = c->incident.angles.values[a] * LW_PI / 180;
        const double speed = 1 + c->flow.mach[0] * cos(angle) + c->flow.mach[1] * sin(angle);
        const double delay = (axis ? sin(angle) : cos(angle)) * (edges[1] - edges[0]) /
                             (speed * c->medium.sound_speed);
        for (int n = 0; n < c->incident.omega.count; n++)
            if (fabs(remainder(c->incident.omega.values[n] * delay, 2 * LW_PI)) > 1e-6)
                return true;
    }
    return false;
}

static bool is_grating(const lw_case *c) {
    const bool has_new_bodies =
        c->grid.body_count > 0 && !c->grid.named_overset && c->grid.method != LW_METHOD_OVERSET;
    for (int axis = 0; c->incident.omega.count > 0 && c->grid.type != LW_GRID_FILE && axis < 2;
         axis++)
        if (c->boundaries[axis ? LW_JMIN : LW_IMIN].type == LW_PERIODIC &&
            (has_new_bodies || shifts_phase(c, axis)))
            return true;
    return false;
}

const char *lw_case_need_for_elements(const lw_case *c) {
    if (c->axisymmetry.on)
        return "an axisymmetric case";
    if (c->incident.present && c->incident.type != LW_PLANE_WAVE)
        return c->incident.type == LW_DUCT_MODE ? "a duct's mode" : "a gust or an entropy wave";
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++)
        if (lw_is_auto(source->half_width))
            return source->type == LW_SOURCE_FILE ? "a source from a file"
                                                  : "a source without a 'half_width'";
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (need_of_wall(c, at.it))
            return need_of_wall(c, at.it);
    for (int k = 0; k < c->grid.body_count; k++)
        if (c->grid.bodies[k].type == LW_GRID_POLYGON || c->grid.bodies[k].type == LW_GRID_PLATE)
            return "a polygon or a plate";
    if (c->grid.region_count > 0)
        return "grid.refine";
    return is_grating(c) ? "a grating" : NULL;
}

lw_status lw_box_lone_body(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    LW_ALLOCATE(&c->arena, grid->bodies, 1);
    grid->body.type = grid->type;
    grid->body.boundary = c->boundaries[LW_JMIN];
    grid->bodies[0] = grid->body;
    grid->body_count = 1;
    grid->body.file = NULL;
    grid->type = LW_GRID_OVERSET;
    grid->stretch[1] = 1;
    for (int side = 0; side < LW_JMAX; side++)
        c->boundaries[side] = c->boundaries[LW_JMAX];
    return LW_OK;
}

lw_status lw_box_body_for_elements(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    const char *need = lw_is_body_grid(grid) ? lw_case_need_for_elements(c) : NULL;
    if (!need)
        return LW_OK;
    const lw_boundary_type outer = c->boundaries[LW_JMAX].type;
    if (outer != LW_BOUNDARY_AUTO && outer != LW_ABSORBING)
        return lw_case_fail(c, "boundaries.outer", error,
                            "%s puts the body in an open box of elements; leave boundaries.outer "
                            "out, or give a box with 'bodies'",
                            need);
    if (grid->resolution.points[0] > 0 || grid->stretch[0] != 1)
        return lw_case_fail(c, grid->stretch[0] != 1 ? "grid.stretch" : "grid.points", error,
                            "%s puts the body in a box of elements, which takes no 'points' round "
                            "it and no 'stretch'; give 'spacing' or 'tolerance'",
                            need);
    LW_TRY(lw_box_lone_body(c, error));
    const double *center = grid->bodies->center;
    for (int end = 0; end < 2; end++) {
        grid->x[end] = center[0] + (end ? 1 : -1) * grid->outer_radius;
        grid->y[end] = center[1] + (end ? 1 : -1) * grid->outer_radius;
    }
    if (c->axisymmetry.on) {
        c->boundaries[LW_JMIN].type = LW_AXIS;
        grid->y[0] = lw_is_auto(grid->y[0]) ? LW_AUTO : 0;
    }
    if (grid->half && !c->axisymmetry.on)
        return lw_case_fail(c, "grid.half", error,
                            "%s puts the body in a box of elements, which is whole; remove "
                            "grid.half, or give a box with 'bottom: symmetry'",
                            need);
    return LW_OK;
}
