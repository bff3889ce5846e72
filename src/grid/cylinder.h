/* Polar blocks. */
#ifndef LW_GRID_CYLINDER_H
#define LW_GRID_CYLINDER_H

#include "grid/axis.h"

/* Fills a block whose boundaries are set: a ring of `cells_around` cells if i is periodic, and
 * otherwise its upper half. */
lw_status lw_fill_polar_block(const lw_builder *builder, lw_block *block, const double center[2],
                              const lw_axis *radial, int cells_around, lw_error *error);

#endif
