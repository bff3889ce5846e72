/* What happens at the sides of a block: conditions and added points. */
#include "grid/core/builder.h"

lw_status lw_set_body_sides(const lw_builder *builder, lw_block *block, lw_error *error) {
    const lw_case *c = builder->c;
    const lw_boundary inner = lw_boundary_or(c->boundaries[LW_JMIN], LW_WALL);
    const lw_boundary outer = lw_boundary_or(c->boundaries[LW_JMAX], LW_ABSORBING);
    if (!lw_boundary_is_solid(inner.type))
        return lw_case_fail(c, "boundaries.inner", error,
                            "the inner side is the body; make it wall, soft or impedance");
    if (!lw_boundary_is_solid(outer.type) && !lw_boundary_is_open(outer.type))
        return lw_case_fail(
            c, "boundaries.outer", error,
            "the outer side is a closed curve, so it cannot be periodic or a "
            "symmetry line; use absorbing, radiation, outflow, wall, soft or impedance");
    block->edges[LW_JMIN].boundary = inner;
    block->edges[LW_JMAX].boundary = outer;
    block->edges[LW_IMIN].boundary.type = LW_PERIODIC;
    block->edges[LW_IMAX].boundary.type = LW_PERIODIC;
    return LW_OK;
}

lw_status lw_pair_periodic_sides(const lw_builder *builder, lw_block *block, lw_error *error) {
    const lw_case *c = builder->c;
    for (lw_side side = 0; side < LW_SIDES; side++) {
        if (block->edges[side].boundary.type != LW_PERIODIC)
            continue;
        const lw_side opposite = lw_opposite_side(side);
        lw_boundary *partner = &block->edges[opposite].boundary;
        *partner = lw_boundary_or(*partner, LW_PERIODIC);
        if (partner->type != LW_PERIODIC)
            return lw_case_fail(c, "boundaries", error,
                                "%s is periodic but %s is not; periodic sides come in pairs",
                                lw_side_name(c->grid.type, side),
                                lw_side_name(c->grid.type, opposite));
    }
    return LW_OK;
}

static int added_points(const lw_builder *builder, lw_boundary_type type, double spacing) {
    if (lw_boundary_radiates(type))
        return builder->options->stencil->half_width;
    if (type != LW_ABSORBING)
        return 0;
    const double thickness = builder->c->absorber.thickness;
    if (thickness > 0)
        return lw_cells_across(thickness - spacing / 2, spacing); /* the nearest count */
    return builder->options->layer_cells;
}

void lw_add_points(const lw_builder *builder, lw_side side, double spacing, lw_edge *edge) {
    const lw_graded_pml *graded = &builder->options->graded[side];
    edge->added = added_points(builder, edge->boundary.type, spacing);
    if (lw_has_pml(edge) && graded->cells > 0) {
        edge->added = graded->cells;
        edge->graded = *graded;
        edge->graded_span = lw_graded_thickness(graded);
    }
}

void lw_sound_center(const lw_case *c, double center[2]) {
    double sum[2] = {0, 0};
    int count = 0;
    for (int k = 0; k < c->source_count; k++, count++)
        for (int axis = 0; axis < 2; axis++)
            sum[axis] += c->sources[k].center[axis];
    for (int k = 0; k < c->initial_count; k++) {
        if (c->initial[k].type != LW_PULSE)
            continue;
        for (int axis = 0; axis < 2; axis++)
            sum[axis] += c->initial[k].center[axis];
        count++;
    }
    for (int axis = 0; axis < 2 && count > 0; axis++)
        center[axis] = sum[axis] / count;
}

void lw_default_radiation_center(lw_block *block, const double center[2]) {
    for (lw_side side = 0; side < LW_SIDES; side++) {
        lw_boundary *boundary = &block->edges[side].boundary;
        if (lw_boundary_radiates(boundary->type) && lw_is_auto(boundary->center[0])) {
            boundary->center[0] = center[0];
            boundary->center[1] = center[1];
        }
    }
}

int lw_fewest_cells(const lw_builder *builder, const lw_block *block, int axis) {
    const bool free_choice =
        builder->c->grid.resolution.points_per_wavelength > 0 || lw_may_refine(builder);
    return free_choice ? lw_max(1, lw_fewest_points(block, axis, builder->options->stencil) - 1)
                       : 1;
}

static lw_status check_size(const lw_builder *builder, lw_block *block, lw_error *error) {
    const lw_stencil *stencil = builder->options->stencil;
    const lw_range domain = lw_block_domain(block);
    const lw_grid_type type = builder->c->grid.type;
    for (int axis = 0; axis < 2; axis++) {
        const int points = axis == 0 ? domain.i1 - domain.i0 : domain.j1 - domain.j0;
        LW_TRY(lw_fit_closures(builder, block, axis, points, error));
        const int needed = lw_fewest_points(block, axis, stencil);
        if (points < needed)
            return lw_case_fail(builder->c, "grid.points", error,
                                "the grid has %d points from %s to %s, and the %s stencil needs at "
                                "least %d there; use more points or a narrower stencil",
                                points, lw_side_name(type, lw_lower_side(axis)),
                                lw_side_name(type, lw_upper_side(axis)), stencil->name, needed);
    }
    return LW_OK;
}

lw_status lw_check_point_count(const lw_builder *builder, double points, lw_error *error) {
    const double most = (double)builder->options->max_points;
    if (most > 0 && points > most)
        return lw_case_fail(builder->c, "grid", error,
                            "the grid would have %.3g points, more than the %.3g that fit in "
                            "memory; use fewer points, a larger spacing or a smaller domain",
                            points, most);
    return LW_OK;
}

lw_status lw_allocate_points(const lw_builder *builder, lw_block *block, int stated_ni,
                             int stated_nj, lw_error *error) {
    enum { LONGEST_LINE = 1 << 28 };
    const lw_edge *edges = block->edges;
    const double ni = (double)stated_ni + edges[LW_IMIN].added + edges[LW_IMAX].added;
    const double nj = (double)stated_nj + edges[LW_JMIN].added + edges[LW_JMAX].added;
    double points = ni * nj;
    for (int k = 0; k < builder->grid->block_count; k++)
        if (&builder->grid->blocks[k] != block)
            points += (double)lw_point_count(&builder->grid->blocks[k]);
    LW_TRY(lw_check_point_count(builder, points, error));
    if (fmax(ni, nj) > LONGEST_LINE)
        return lw_case_fail(builder->c, "grid", error,
                            "the grid would have over %d points in one direction; use fewer points "
                            "or a larger spacing",
                            LONGEST_LINE);
    block->ni = (int)ni;
    block->nj = (int)nj;
    LW_TRY(check_size(builder, block, error));
    LW_ALLOCATE(builder->arena, block->x, lw_point_count(block));
    LW_ALLOCATE(builder->arena, block->y, lw_point_count(block));
    return LW_OK;
}
