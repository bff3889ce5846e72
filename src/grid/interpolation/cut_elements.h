/* Fields that end within an element, as the polynomials that have the same moments. */
#ifndef LW_GRID_INTERPOLATION_CUT_ELEMENTS_H
#define LW_GRID_INTERPOLATION_CUT_ELEMENTS_H

#include "grid/core/elements.h"
#include "grid/interpolation/source.h"

/* Returns whether the fields exist at z. */
typedef bool lw_point_reader(const void *context, lw_planar z, lw_reading *reading);

/* Sets the fields at the points of an element that they cover in part. `axis` should cross their
 * edge. */
void lw_project_cut_element(const lw_block *block, int element, int axis, lw_point_reader *read,
                            const void *context, const lw_point_fields *fields);

#endif
