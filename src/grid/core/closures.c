/* Which closure each side of a block takes. */
#include "grid/core/builder.h"

/* A mirror reflects the tail of a source back into the fluid, where other walls cut it off. This
 * many half-widths out, that tail holds 2e-4 of the source. */
static const double SOURCE_REACH = 3;

static bool has_radiating_side(const lw_block *block) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_boundary_radiates(block->edges[side].boundary.type))
            return true;
    return false;
}

/* Whether the field continues smoothly through a side as its own mirror image: the wall is flat and
 * rigid, the equations treat both halves alike, and nothing is forced at the wall itself. */
static bool is_mirror(const lw_case *c, const lw_block *block, lw_side side) {
    const int axis = lw_side_axis(side);
    const bool uniform =
        !lw_case_has_flow(c) || (c->grid.type == LW_GRID_BOX && c->flow.type <= LW_FLOW_UNIFORM);
    if (block->layout != LW_CARTESIAN || block->edges[side].boundary.type != LW_WALL || !uniform ||
        c->equations == LW_EULER || has_radiating_side(block))
        return false;
    for (int k = 0; c->incident.present && k < c->incident.angles.count; k++) {
        const double heading = c->incident.angles.values[k] * LW_PI / 180;
        if (fabs(axis == 0 ? cos(heading) : sin(heading)) > 1e-9)
            return false;
    }
    const double wall = (axis == 0 ? c->grid.x : c->grid.y)[lw_side_is_upper(side)];
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++)
        if (fabs(source->center[axis] - wall) < SOURCE_REACH * source->half_width)
            return false;
    return true;
}

/* The closure that needs fewest points, on the stated mesh itself. */
static lw_closure_kind compact_wall(const lw_case *c, const lw_block *block, lw_side side) {
    const bool safe =
        !lw_boundary_yields(block->edges[side].boundary.type) &&
        (block->layout == LW_CARTESIAN || (block->layout == LW_POLAR && !lw_case_has_flow(c)));
    const bool ghost = c->scheme.wall == LW_WALL_AUTO ? safe : c->scheme.wall == LW_WALL_GHOST;
    return ghost ? LW_CLOSURE_GHOST : LW_CLOSURE_SBP;
}

/* Tam's wall does not conserve energy. Between two of them, at some widths, a pair of cross modes
 * of about four points a wavelength merges into one that outgrows the filter. */
static bool ghost_wall_may_grow(const lw_case *c, const lw_block *block, lw_side side) {
    const lw_boundary_type facing = block->edges[lw_opposite_side(side)].boundary.type;
    return c->scheme.wall == LW_WALL_GHOST && block->layout == LW_CARTESIAN &&
           (lw_boundary_is_solid(facing) || facing == LW_SYMMETRY);
}

static lw_closure_kind wall_closure(const lw_builder *builder, const lw_block *block,
                                    lw_side side) {
    const lw_case *c = builder->c;
    if (ghost_wall_may_grow(c, block, side) && !builder->options->first_release) {
        const char *name = lw_side_name(c->grid.type, side);
        if (is_mirror(c, block, side)) {
            lw_note(builder->remarks,
                    "the ghost points at '%s' are mirror images, since Tam's can grow in a duct",
                    name);
            return LW_CLOSURE_MIRROR;
        }
        lw_warn(builder->remarks,
                "the 'ghost' wall at '%s' can grow slowly in a duct; leave scheme.wall "
                "out for a long run",
                name);
    }
    if (c->scheme.wall == LW_WALL_GHOST || builder->options->even_rows)
        return compact_wall(c, block, side);
    return is_mirror(c, block, side) ? LW_CLOSURE_MIRROR : LW_CLOSURE_OPTIMISED;
}

static lw_status give_closure(const lw_builder *builder, lw_edge *edge, lw_closure_kind kind,
                              lw_error *error) {
    lw_closure *closure = NULL;
    LW_ALLOCATE(builder->arena, closure, 1);
    edge->closure = closure;
    return lw_closure_create(builder->options->stencil, kind, closure, error);
}

static lw_status close_edge(const lw_builder *builder, lw_block *block, lw_side side,
                            lw_error *error) {
    const lw_case *c = builder->c;
    lw_edge *edge = &block->edges[side];
    const lw_boundary_type type = edge->boundary.type;
    if (lw_boundary_yields(type) && c->scheme.wall == LW_WALL_GHOST)
        return lw_case_fail(c, "scheme.wall", error,
                            "a wall of type '%s' is unstable with 'ghost'; use 'auto' or 'sbp'",
                            lw_boundary_word(type));
    if (lw_boundary_is_solid(type))
        return give_closure(builder, edge, wall_closure(builder, block, side), error);
    if (lw_boundary_radiates(type))
        return give_closure(builder, edge, LW_CLOSURE_ONE_SIDED, error);
    if (type == LW_ABSORBING && c->absorber.outer != LW_OUTER_ZERO) /* Taylor rows would grow */
        return give_closure(builder, edge, LW_CLOSURE_SBP, error);
    return LW_OK;
}

lw_status lw_close_edges(const lw_builder *builder, lw_block *block, lw_error *error) {
    for (lw_side side = 0; side < LW_SIDES && !builder->options->stencil->staggered; side++)
        LW_TRY(close_edge(builder, block, side, error));
    return LW_OK;
}

int lw_fewest_points(const lw_block *block, int axis, const lw_stencil *stencil) {
    if (lw_is_periodic(block, axis))
        return 1;
    int rows = 0, total = lw_max(stencil->half_width, stencil->damping_order) + 1, added = 0;
    for (lw_side side = lw_lower_side(axis); side <= lw_upper_side(axis); side++) {
        const lw_edge *edge = &block->edges[side];
        added += edge->added;
        if (edge->closure) {
            rows += edge->closure->rows;
            total = lw_max(total, edge->closure->width);
        }
    }
    return lw_max(lw_sample_width(stencil), lw_max(total, rows) - added);
}

lw_status lw_fit_closures(const lw_builder *builder, lw_block *block, int axis, int points,
                          lw_error *error) {
    const int needed = lw_fewest_points(block, axis, builder->options->stencil);
    bool replaced[2] = {false, false};
    for (lw_side side = lw_lower_side(axis); points < needed && side <= lw_upper_side(axis);
         side++) {
        lw_edge *edge = &block->edges[side];
        if (!edge->closure || edge->closure->kind != LW_CLOSURE_OPTIMISED)
            continue;
        LW_TRY(give_closure(builder, edge, LW_CLOSURE_SBP, error));
        lw_warn(builder->remarks,
                "%d points across leave no room for the accurate closure at the %s wall, so a "
                "cruder one stands in; use %d or more",
                points, lw_side_name(builder->c->grid.type, side), needed);
        replaced[lw_side_is_upper(side)] = true;
    }
    /* The ghost wall is narrower still, but can grow in a duct, so it is the last resort. */
    const bool fits = points >= lw_fewest_points(block, axis, builder->options->stencil);
    for (lw_side side = lw_lower_side(axis); !fits && side <= lw_upper_side(axis); side++)
        if (replaced[lw_side_is_upper(side)])
            LW_TRY(give_closure(builder, &block->edges[side], compact_wall(builder->c, block, side),
                                error));
    return LW_OK;
}
