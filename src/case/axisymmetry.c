/* A case that is turned about the x axis. */
#include "base/numbers.h"
#include "case/node.h"
#include "case/reading.h"

static lw_status resolve_sphere(lw_case *c, lw_grid_type *type, const lw_body *body,
                                const char *key, lw_error *error) {
    if (*type != LW_GRID_SPHERE)
        return LW_OK;
    if (!c->axisymmetry.on && lw_node_find(c->document, "axisymmetric"))
        return lw_case_fail(c, "axisymmetric", error,
                            "a sphere is axisymmetric; remove that key, or make it a cylinder");
    if (body->center[1] != 0)
        return lw_case_fail(
            c, key, error,
            "a sphere's centre lies on the axis, at y = 0; a 'cylinder' off it is a torus");
    *type = LW_GRID_CYLINDER;
    c->axisymmetry.on = true;
    return LW_OK;
}

lw_status lw_resolve_axis(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    LW_TRY(resolve_sphere(c, &grid->type, &grid->body, "grid.center", error));
    for (int k = 0; k < grid->body_count; k++)
        LW_TRY(resolve_sphere(c, &grid->bodies[k].type, &grid->bodies[k],
                              lw_case_body_key(c, k).text, error));
    if (!c->axisymmetry.on || grid->type == LW_GRID_FILE || lw_is_body_grid(grid))
        return LW_OK;
    lw_boundary *bottom = &c->boundaries[LW_JMIN];
    if (grid->y[0] < 0)
        return lw_case_fail(
            c, "grid.y", error,
            "y is the radius in an axisymmetric case, so grid.y cannot start at %g; start it at 0",
            grid->y[0]);
    if (grid->y[0] > 0 ? bottom->type == LW_AXIS
                       : bottom->part_count > 0 ||
                             (bottom->type != LW_BOUNDARY_AUTO && bottom->type != LW_AXIS &&
                              bottom->type != LW_SYMMETRY && bottom->type != LW_WALL))
        return lw_case_fail(c, "boundaries.bottom", error,
                            "the bottom of an axisymmetric box is the axis just when grid.y starts "
                            "at 0; change grid.y, or leave boundaries.bottom out");
    if (!(grid->y[0] > 0))
        bottom->type = LW_AXIS;
    return LW_OK;
}

static bool is_along_axis(double degrees) {
    return fabs(sin(degrees * LW_PI / 180)) < 1e-12;
}

bool lw_case_sums_orders(const lw_case *c) {
    bool oblique = false;
    for (int k = 0;
         c->axisymmetry.on && lw_is_scattered(&c->incident) && k < c->incident.angles.count; k++)
        oblique = oblique || !is_along_axis(c->incident.angles.values[k]);
    return oblique;
}

static lw_status check_source(const lw_case *c, int k, lw_error *error) {
    const lw_source *source = &c->sources[k];
    const char *key = c->drives[k].key;
    if (source->type == LW_SOURCE_FILE || source->center[1] > 0)
        return LW_OK;
    if (source->center[1] < 0)
        return lw_case_fail(c, key, error,
                            "y is the radius in an axisymmetric case, so %s cannot lie at y = %g",
                            key, source->center[1]);
    if (c->axisymmetry.order != 0)
        return lw_case_fail(c, key, error,
                            "%s lies on the axis, where a field of order %d vanishes; move it off "
                            "to make a ring, or use order 0",
                            key, c->axisymmetry.order);
    if (source->type != LW_MONOPOLE && (source->lateral || !is_along_axis(source->angle)))
        return lw_case_fail(c, key, error,
                            "%s lies on the axis, so it must point along it and not be lateral; "
                            "give it 'angle: 0', or move it off to make a ring",
                            key);
    return LW_OK;
}

lw_status lw_check_axisymmetry(const lw_case *c, lw_error *error) {
    if (!c->axisymmetry.on)
        return LW_OK;
    bool centred = false, has_side_axis = false;
    for (const lw_initial *it = c->initial; it < c->initial + c->initial_count; it++)
        centred = centred ||
                  (lw_initial_width(it) > 0 && (it->type == LW_WAVE_PACKET || it->center[1] <= 0));
    for (lw_side side = LW_IMIN; c->grid.type != LW_GRID_FILE && side < LW_SIDES; side++)
        has_side_axis = has_side_axis || (side != LW_JMIN && c->boundaries[side].type == LW_AXIS);
    const bool spins = c->axisymmetry.order != 0;
    // clang-format off
    const struct {
        bool holds;
        const char *key, *message;
    } rows[] = {
        {c->flow.mach[1] != 0, "flow.mach", "an axisymmetric flow runs along the axis; give flow.mach one number"},
        {c->flow.type == LW_FLOW_JET && c->flow.center[1] < 0, "flow.center", "y is the radius in an axisymmetric case; put the jet at y = 0, or above for an annular one"},
        {has_side_axis, "boundaries", "only the bottom of a box can be the axis"},
        {c->grid.type != LW_GRID_FILE && (c->boundaries[LW_JMIN].type == LW_PERIODIC || c->boundaries[LW_JMAX].type == LW_SYMMETRY), "boundaries", "a side at one radius cannot be periodic or a symmetry line; make it a wall"},
        {c->grid.type != LW_GRID_FILE && lw_boundary_is_open(c->boundaries[LW_JMIN].type), "grid.y", "sound cannot leave towards the axis; start grid.y at 0, or make boundaries.bottom a wall"},
        {lw_is_carried(&c->incident), "incident.type", "gusts and entropy waves are not built for axisymmetric cases; start from a vortex ring or an entropy spot"},
        {spins && lw_is_scattered(&c->incident), "axisymmetric.order", "a plane wave has all orders, and is summed over them; remove the order"},
        {spins && centred, "initial", "a field of this order vanishes on the axis; move the disturbance off it to make a ring, or use order 0"},
    };
    // clang-format on
    for (int k = 0; k < LW_COUNT(rows); k++)
        if (rows[k].holds)
            return lw_case_fail(c, rows[k].key, error, "%s", rows[k].message);
    for (int k = 0; k < c->source_count; k++)
        LW_TRY(check_source(c, k, error));
    return LW_OK;
}
