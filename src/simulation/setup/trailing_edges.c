#include "simulation/setup/trailing_edges.h"

#include "case/wakes.h"
#include "grid/core/elements.h"
#include "grid/core/plane.h"
#include "physics/boundary/wake.h"

enum { LAST = LW_ELEMENT_POINTS - 1 };

/* A trailing edge has a wedge narrower than this, as the potential flow's Kutta condition asks. */
static const double WIDEST_WEDGE = 60 * LW_PI / 180;

/* At a side's k-th point anticlockwise: the unit tangent that way, and the flow's speed along it.
 */
static lw_planar heading(const lw_model *model, lw_element_side side, int k, double *speed) {
    const lw_index at = lw_element_side_index(side, lw_anticlockwise(side.side, k));
    const lw_site site = lw_model_site(model, 0, at.i, at.j);
    const lw_vector normal = lw_outward_normal(site.metric, side.side);
    *speed = normal.x * site.mean.v - normal.y * site.mean.u;
    return lw_planar_of(-normal.y, normal.x);
}

static bool ends_in_trailing_edge(const lw_model *model, lw_element_side side) {
    static const double STILL = 1e-6;
    const lw_element_side next = lw_next_boundary_side(lw_grid_elements(model->grid), side, 1);
    if (!lw_boundary_is_solid(lw_element_boundary(lw_grid_elements(model->grid), side)->type) ||
        !lw_boundary_is_solid(lw_element_boundary(lw_grid_elements(model->grid), next)->type))
        return false;
    double before = 0, after = 0;
    const double turn =
        lw_turn(heading(model, side, LAST, &before), heading(model, next, 0, &after));
    const bool turns_back = turn < WIDEST_WEDGE - LW_PI || turn > LW_PI - 1e-3;
    heading(model, side, 0, &before);
    heading(model, next, LAST, &after);
    return turns_back && before > -STILL && after < STILL && before - after > STILL;
}

/* What to do about an edge that gets no wake, or NULL. */
static const char *remedy(const lw_case *c, const lw_model *model, lw_element_side side,
                          lw_wake_line *line) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    const int border = elements->links[side.element][side.side].border;
    if (!lw_body_wake(c, elements->owners ? elements->owners[border] : border, line) ||
        model->mean_flow.states)
        return "only a flat plate in a uniform flow along x or y can have one; use such a plate, "
               "or a body without a sharp edge";
    if (!model->by_tones)
        return "that cannot be marched; use 'solver: frequency'";
    return model->vorticity ? "that needs the default layer, and no force among the sources" : NULL;
}

lw_status lw_wakes_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_error *error) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    if (!elements || model->incident.count == 0 || c->incident.type != LW_GUST)
        return LW_OK;
    lw_wake *wakes = NULL;
    LW_ALLOCATE(arena, wakes, c->grid.body_count);
    model->wakes = wakes;
    for (const lw_element_side *side = elements->walls.items;
         side < elements->walls.items + elements->walls.count; side++) {
        if (!ends_in_trailing_edge(model, *side))
            continue;
        const lw_index at = lw_element_side_index(*side, lw_anticlockwise(side->side, LAST));
        const lw_vector edge = lw_block_position(model->grid->blocks, at.i, at.j);
        lw_wake_line line;
        const char *obstacle = remedy(c, model, *side, &line);
        if (obstacle)
            return lw_case_fail(c, "incident.type", error,
                                "a gust sheds a wake from the sharp edge at (%.4g, %.4g), and %s",
                                edge.x, edge.y, obstacle);
        wakes[model->wake_count++] = (lw_wake){edge,
                                               {line.along[0], line.along[1]},
                                               {*side, lw_next_boundary_side(elements, *side, 1)}};
    }
    return LW_OK;
}
