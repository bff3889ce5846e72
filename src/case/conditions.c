/* The conditions of a case, wherever they are written, and the parts of a side or a body. */
#include "base/numbers.h"
#include "case/reading.h"

static bool is_on_body(const lw_case *c, const lw_boundary_cursor *at) {
    if (at->owner > LW_SIDES)
        return at->owner <= LW_SIDES + c->grid.body_count;
    return at->owner - 1 == LW_JMIN && lw_is_body_grid(&c->grid);
}

static lw_boundary *whole_of(const lw_case *c, int owner) {
    const int body = owner - 1 - LW_SIDES, face = body - c->grid.body_count;
    return body < 0               ? (lw_boundary *)&c->boundaries[owner - 1]
           : face < 0             ? &c->grid.bodies[body].boundary
           : face < c->face_count ? &c->faces[face].boundary
                                  : NULL;
}

bool lw_next_boundary(const lw_case *c, lw_boundary_cursor *at) {
    const lw_boundary *whole = at->owner > 0 ? whole_of(c, at->owner) : NULL;
    if (whole && at->part < whole->part_count)
        *at = (lw_boundary_cursor){&whole->parts[at->part], at->owner, at->part + 1};
    else
        *at = (lw_boundary_cursor){whole_of(c, at->owner + 1), at->owner + 1, 0};
    return at->it != NULL;
}

const char *lw_side_name(lw_grid_type type, lw_side side) {
    static const char *const box[LW_SIDES] = {"left", "right", "bottom", "top"};
    static const char *const body[LW_SIDES] = {"imin", "imax", "inner", "outer"};
    static const char *const file[LW_SIDES] = {"imin", "imax", "jmin", "jmax"};
    if (type == LW_GRID_BOX || type == LW_GRID_OVERSET)
        return box[side];
    return type == LW_GRID_FILE ? file[side] : body[side];
}

lw_phrase lw_boundary_key(const lw_case *c, const lw_boundary_cursor *at) {
    const int body = at->owner - 1 - LW_SIDES, face = body - c->grid.body_count;
    lw_phrase key = {""};
    if (body < 0)
        lw_phrase_add(&key, "boundaries.%s", lw_side_name(c->grid.type, (lw_side)(at->owner - 1)));
    else if (face < 0)
        lw_phrase_add(&key, "%s.boundary", lw_case_body_key(c, body).text);
    else
        lw_phrase_add(&key, "boundaries.faces[%d]", face);
    if (at->part > 0)
        lw_phrase_add(&key, "[%d]", at->part - 1);
    return key;
}

bool lw_case_has_boundary(const lw_case *c, lw_boundary_type type) {
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (at.it->type == type)
            return true;
    return false;
}

bool lw_case_has_parts(const lw_case *c) {
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (at.part > 0)
            return true;
    return false;
}

static lw_status check_fluid(const lw_case *c, const lw_boundary_cursor *at, const char *key,
                             lw_error *error) {
    const int body = at->owner - 1 - LW_SIDES;
    if (!is_on_body(c, at) || (body >= 0 && c->grid.bodies[body].type == LW_GRID_PLATE))
        return lw_case_fail(
            c, key, error,
            "%s cannot be a fluid, which fills a closed body; give a body that boundary", key);
    if (lw_case_has_flow(c))
        return lw_case_fail(c, key, error,
                            "a body of another fluid cannot go with a flow, which would deform it; "
                            "remove 'flow', or make the body a wall");
    return LW_OK;
}

static lw_status resolve_condition(lw_case *c, const lw_boundary_cursor *at, lw_error *error) {
    lw_boundary *it = at->it;
    const lw_phrase key = lw_boundary_key(c, at);
    if (it->part_count > 0 && c->grid.type == LW_GRID_FILE)
        return lw_case_fail(c, key.text, error,
                            "the parts of a mesh's side are given by their points; list them under "
                            "boundaries.faces, each with a 'range'");
    if (it->part_count > 0)
        it->type = LW_WALL;
    if (at->part > 0 && !lw_boundary_is_solid(it->type))
        return lw_case_fail(c, key.text, error,
                            "%s is a part, so it must be wall, soft, impedance or vibrating",
                            key.text);
    if (it->type == LW_AXIS && (!c->axisymmetry.on || is_on_body(c, at)))
        return lw_case_fail(c, key.text, error,
                            "%s can be the axis only if it is a side at y = 0, and the case has "
                            "'axisymmetric: true'",
                            key.text);
    if (it->type == LW_VIBRATING && it->order > 0 && !is_on_body(c, at) &&
        lw_is_auto(it->center[0]))
        return lw_case_fail(
            c, key.text, error,
            "%s has an 'order', and is no body; give the 'center' about which that counts",
            key.text);
    if (it->type == LW_VIBRATING)
        return lw_check_drive(c, &it->drive, key.text, error);
    if (it->type == LW_FLUID)
        return check_fluid(c, at, key.text, error);
    return it->type == LW_IMPEDANCE ? lw_resolve_impedance(c, it, key.text, error) : LW_OK;
}

lw_status lw_resolve_conditions(lw_case *c, lw_error *error) {
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        LW_TRY(resolve_condition(c, &at, error));
    return LW_OK;
}

/* Round a body, a part that ends before it starts passes through 0°. */
static lw_status bound_part(const lw_case *c, const lw_boundary_cursor *at, lw_error *error) {
    static const double CIRCLE[2] = {0, 360};
    const bool circular = is_on_body(c, at);
    const double *range = circular ? CIRCLE : at->owner - 1 < LW_JMIN ? c->grid.y : c->grid.x;
    const lw_phrase key = lw_boundary_key(c, at);
    lw_boundary *it = at->it;
    it->from = lw_is_auto(it->from) ? range[0] : it->from;
    it->to = lw_is_auto(it->to) ? range[1] : it->to;
    it->to += circular && it->to < it->from ? 360 : 0;
    if (!(it->from < it->to) ||
        (circular ? it->to > it->from + 360 : it->to <= range[0] || it->from >= range[1]))
        return lw_case_fail(
            c, key.text, error,
            "%s runs from %g to %g, which is no part of %s%g to %g; change 'from' or 'to'",
            key.text, it->from, it->to, circular ? "a circle of " : "the side from ", range[0],
            range[1]);
    for (const lw_boundary *other = it - (at->part - 1); other < it; other++) {
        const double shift =
            circular ? 360 * round((it->from + it->to - other->from - other->to) / 720) : 0;
        if (fmin(it->to, other->to + shift) - fmax(it->from, other->from + shift) >
            1e-9 * (range[1] - range[0]))
            return lw_case_fail(
                c, key.text, error,
                "%s overlaps the part from %g to %g; let one start where the other ends", key.text,
                other->from, other->to);
    }
    return LW_OK;
}

lw_status lw_resolve_parts(lw_case *c, lw_error *error) {
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);) {
        lw_boundary *it = at.it;
        if (at.part > 0)
            LW_TRY(bound_part(c, &at, error));
        if ((it->part_count > 0 || it->type == LW_VIBRATING) && is_on_body(c, &at) &&
            lw_is_auto(it->center[0]))
            LW_TRY(lw_case_blame(
                c, "grid",
                lw_body_center(&c->grid.bodies[at.owner - 1 - LW_SIDES], it->center, error),
                error));
    }
    return LW_OK;
}

/* For one tone a reactance is exactly a mass or a spring, which every grid can march. */
void lw_simplify_reactances(lw_case *c) {
    const double omega = lw_only_tone(c);
    for (lw_boundary_cursor at = {0}; omega > 0 && lw_next_boundary(c, &at);)
        if (at.it->law == LW_REACTANCE) {
            at.it->law = LW_OSCILLATOR;
            at.it->mass = fmax(at.it->reactance, 0) / omega;
            at.it->stiffness = fmax(-at.it->reactance, 0) * omega;
        }
}
