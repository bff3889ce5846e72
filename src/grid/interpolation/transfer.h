/* Taking fields from any mesh to the points of any grid. */
#ifndef LW_GRID_INTERPOLATION_TRANSFER_H
#define LW_GRID_INTERPOLATION_TRANSFER_H

#include "grid/interpolation/source.h"

/* Sets the fields that the zones have, which must be the same in all, at the solver's points of the
 * stated domain, and which of those the zones cover. The others take the nearest values. */
lw_status lw_transfer_fields(const lw_zone *zones, const lw_grid *grid, lw_arena *arena,
                             lw_point_fields *fields, lw_error *error);

/* The same on to elements, for fields that are zero beyond the zones, however abruptly. */
lw_status lw_transfer_source(const lw_zone *zones, const lw_grid *grid, lw_arena *arena,
                             lw_point_fields *fields, lw_error *error);

#endif
