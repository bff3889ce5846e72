#include "simulation/setup/trailing_edges.h"

#include "grid/core/elements.h"
#include "grid/core/plane.h"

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

lw_status lw_trailing_edges_check(const lw_case *c, const lw_model *model, lw_error *error) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    if (!elements || model->incident.count == 0 || c->incident.type != LW_GUST)
        return LW_OK;
    for (const lw_element_side *side = elements->walls.items;
         side < elements->walls.items + elements->walls.count; side++) {
        if (!ends_in_trailing_edge(model, *side))
            continue;
        const lw_index at = lw_element_side_index(*side, lw_anticlockwise(side->side, LAST));
        const lw_vector edge = lw_block_position(model->grid->blocks, at.i, at.j);
        return lw_case_fail(c, "incident.type", error,
                            "a gust would shed a wake from the sharp edge at (%.4g, %.4g), which "
                            "is not built; use a body without one",
                            edge.x, edge.y);
    }
    return LW_OK;
}
