/* The bodies and refined regions of a box, as far as they can be checked without meshing it. */
#include "case/reading.h"

#include <string.h>

static lw_status check_airfoil(const lw_case *c, const lw_body *body, const char *key,
                               lw_error *error) {
    if (!body->naca && !body->file && lw_is_auto(body->joukowski[0]))
        return lw_case_fail(c, key, error,
                            "an airfoil needs one of 'naca', 'joukowski' and 'file', as in naca: "
                            "\"0012\"");
    if (!body->file && (body->contour != LW_CONTOUR_AUTO || body->element > 0))
        return lw_case_fail(
            c, key, error,
            "'contour' and 'element' apply to an airfoil from a 'file'; remove them");
    if (!body->naca || (strlen(body->naca) == 4 && strspn(body->naca, "0123456789") == 4))
        return LW_OK;
    lw_phrase naca = {""};
    lw_phrase_add(&naca, "%s.naca", key);
    return lw_case_fail(c, naca.text, error,
                        "naca must be four digits, as in \"0012\", not '%.40s'; other sections "
                        "can come from a 'file'",
                        body->naca);
}

static lw_status resolve_polygon(const lw_case *c, lw_body *body, const char *key,
                                 lw_error *error) {
    if (!body->file && body->vertices.count < 2 * 3)
        return lw_case_fail(c, key, error,
                            "a polygon needs a 'file', or three or more 'vertices', as in "
                            "vertices: [[0, 0], [1, 0], [0, 1]]");
    if (!body->file && body->element > 0)
        return lw_case_fail(c, key, error,
                            "'element' applies to a polygon from a 'file'; remove it");
    if (!lw_node_child(lw_node_find(c->document, key), "contour"))
        body->contour = LW_CONTOUR_POLYGON;
    return LW_OK;
}

static lw_status check_plate(const lw_case *c, const lw_body *body, const char *key,
                             lw_error *error) {
    const bool has_ends = !lw_is_auto(body->from[0]) && !lw_is_auto(body->to[0]);
    if (!has_ends && body->vertices.count < 2 * 2)
        return lw_case_fail(c, key, error,
                            "a plate needs 'from' and 'to', as in from: [0, 0], to: [0, 2], or two "
                            "or more 'vertices'");
    if (has_ends && body->from[0] == body->to[0] && body->from[1] == body->to[1])
        return lw_case_fail(c, key, error, "both ends of the plate are at (%g, %g); move one",
                            body->to[0], body->to[1]);
    return LW_OK;
}

static lw_status resolve_body(const lw_case *c, lw_body *body, const char *key, lw_error *error) {
    if (body->type == LW_GRID_AIRFOIL)
        return check_airfoil(c, body, key, error);
    if (body->type != LW_GRID_POLYGON && body->type != LW_GRID_PLATE)
        return LW_OK;
    if (c->grid.method == LW_METHOD_OVERSET)
        return lw_case_fail(c, "grid.method", error,
                            "overset grids fit only cylinders, ellipses and airfoils, which %s is "
                            "not; remove grid.method",
                            key);
    return body->type == LW_GRID_PLATE ? check_plate(c, body, key, error)
                                       : resolve_polygon(c, body, key, error);
}

static lw_status check_regions(const lw_case *c, lw_error *error) {
    for (int k = 0; k < c->grid.region_count; k++) {
        const unsigned ratio = (unsigned)c->grid.regions[k].ratio;
        lw_phrase key = {""};
        lw_phrase_add(&key, "grid.refine[%d].ratio", k);
        if (ratio & (ratio - 1))
            return lw_case_fail(c, key.text, error,
                                "%s must be a power of two, such as 2, 4 or 8, not %u", key.text,
                                ratio);
    }
    return LW_OK;
}

static lw_status check_method(const lw_case *c, lw_error *error) {
    const lw_grid_spec *grid = &c->grid;
    if (grid->method == LW_METHOD_OVERSET && (grid->body_count == 0 || grid->region_count > 0))
        return lw_case_fail(c, "grid.method", error, "overset grids %s; remove grid.method",
                            grid->region_count > 0 ? "take no 'refine'" : "need 'bodies'");
    if (grid->method == LW_METHOD_OVERSET && lw_case_need_for_elements(c))
        return lw_case_fail(c, "grid.method", error, "%s needs elements; leave grid.method out",
                            lw_case_need_for_elements(c));
    const char *rival = grid->body_count > 0                 ? "bodies"
                        : grid->region_count > 0             ? "refine"
                        : grid->method == LW_METHOD_ELEMENTS ? "method: elements"
                                                             : NULL;
    if (rival && (grid->stretch[0] != 1 || grid->stretch[1] != 1))
        return lw_case_fail(c, "grid.stretch", error,
                            "a box with '%s' cannot be stretched; remove 'stretch', and ask for "
                            "finer cells with 'refine'",
                            rival);
    return LW_OK;
}

lw_status lw_resolve_bodies(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    if (grid->type == LW_GRID_AIRFOIL)
        return check_airfoil(c, &grid->body, "grid", error);
    if (grid->type == LW_GRID_OVERSET && grid->body_count == 0)
        return lw_case_fail(c, "grid.bodies", error,
                            "grid.bodies is empty; list a body, or use type box");
    if (grid->body_count > 0)
        grid->type = LW_GRID_OVERSET;
    for (int axis = 0; grid->type == LW_GRID_BOX && axis < 2; axis++)
        if (lw_is_auto(axis ? grid->y[0] : grid->x[0]))
            return lw_case_fail(c, "grid", error, "grid needs the key %s edges",
                                axis ? "'y': bottom and top" : "'x': left and right");
    for (int k = 0; k < grid->body_count; k++)
        LW_TRY(resolve_body(c, &grid->bodies[k], lw_case_body_key(c, k).text, error));
    LW_TRY(check_regions(c, error));
    return check_method(c, error);
}

/* The bodies that were split from one file share its path, and not just the path's text. */
lw_phrase lw_case_body_key(const lw_case *c, int body) {
    const lw_body *bodies = c->grid.bodies;
    int written = 0;
    for (int k = 1; k <= body; k++)
        written += !bodies[k].file || bodies[k].file != bodies[k - 1].file;
    lw_phrase key = {""};
    lw_phrase_add(&key, "grid.bodies[%d]", written);
    return key;
}
