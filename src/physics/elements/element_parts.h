/* The parts of an element's terms, each built in a file of its own. */
#ifndef LW_PHYSICS_ELEMENTS_ELEMENT_PARTS_H
#define LW_PHYSICS_ELEMENTS_ELEMENT_PARTS_H

#include "physics/elements/element_operator.h"

/* element_walls.c: the rows that a side marches, and the terms of all an element's walls. */
int lw_wall_rows(const lw_model *model, lw_element_side side);
lw_status lw_element_walls_create(const lw_operator *op, int element, lw_arena *arena,
                                  lw_element_terms *terms, lw_error *error);

/* The wall that a side on the boundary exchanges traces with at its first point (`end` 0) or its
 * last; the link has a border if there is none. */
lw_element_link lw_wall_contact(const lw_model *model, lw_element_side side, int end);

/* Whether a flow runs along a wall that moves; and whether any does. */
bool lw_is_grazed(const lw_model *model, int border);
bool lw_has_grazed_walls(const lw_model *model);

/* element_forcing.c: sources, the incident field's residual and the inlet. All other terms must be
 * there. `residuals` has room for each of the incident field's signals at each point. */
lw_status lw_element_forcing_create(const lw_element_operator *op, int element,
                                    lw_primitive *residuals, lw_arena *arena, lw_error *error);

#endif
