#include "grid/core/ground.h"

#include "grid/core/elements.h"

/* The two ends of a ground are in line to this many radians. */
static const double LEVEL = 1e-6;

static lw_endless_wall wall_at(const lw_block *block, lw_index at, lw_side side,
                               const lw_boundary *boundary) {
    return (lw_endless_wall){lw_block_position(block, at.i, at.j),
                             lw_outward_normal(lw_block_metric(block, at.i, at.j), side),
                             .boundary = boundary};
}

/* Each is a side of an element in the layer's first row. */
static bool find_among_elements(const lw_block *block, int index, lw_endless_wall *wall) {
    const lw_elements *elements = block->elements;
    for (int k = 0; k < 2 * elements->edge.count; k++) {
        const lw_element_side inner = elements->edge.items[k / 2];
        const lw_element_side side = {elements->links[inner.element][inner.side].other.element,
                                      LW_JMIN + k % 2};
        const lw_boundary *boundary = lw_element_boundary(elements, side);
        if (boundary && boundary->type != LW_AXIS && index-- == 0) {
            *wall =
                wall_at(block, lw_element_side_index(side, LW_ELEMENT_CELLS), side.side, boundary);
            wall->bounds_duct = lw_duct_end_at(elements, inner);
            return true;
        }
    }
    return false;
}

bool lw_endless_wall_at(const lw_grid *grid, int index, lw_endless_wall *wall) {
    const lw_block *block = lw_grid_outer_block(grid);
    if (block->elements)
        return find_among_elements(block, index, wall);
    for (int k = 0; k < 2 * LW_SIDES; k++) {
        const lw_side side = k / 2;
        const lw_edge *edge = &block->edges[side];
        if ((lw_is_solid(edge) || lw_is_symmetry(edge)) && edge->cut == 0 &&
            lw_is_open(&block->edges[lw_adjacent_side(side, k % 2)]) && index-- == 0) {
            const int along = k % 2 ? lw_side_length(block, side) - 1 : 0;
            *wall = wall_at(block, lw_side_point(block, side, along, 0), side, &edge->boundary);
            return true;
        }
    }
    return false;
}

lw_endless_wall lw_grid_ground(const lw_grid *grid) {
    lw_endless_wall a, b, more;
    if (lw_is_revolved(grid))
        return lw_endless_wall_at(grid, 0, &a) && !lw_endless_wall_at(grid, 1, &b) &&
                       fabs(a.normal.y) <= LEVEL && lw_boundary_is_solid(a.boundary->type)
                   ? a
                   : (lw_endless_wall){0};
    if (!lw_endless_wall_at(grid, 0, &a) || !lw_endless_wall_at(grid, 1, &b) ||
        lw_endless_wall_at(grid, 2, &more))
        return (lw_endless_wall){0};
    const lw_vector apart = {b.through.x - a.through.x, b.through.y - a.through.y};
    const bool level = lw_dot(a.normal, b.normal) > 0 &&
                       fmax(fabs(lw_dot(apart, a.normal)), fabs(lw_dot(apart, b.normal))) <=
                           LEVEL * lw_length(apart);
    return level && lw_boundary_is_solid(a.boundary->type) &&
                   lw_is_same_wall(a.boundary, b.boundary)
               ? a
               : (lw_endless_wall){0};
}
