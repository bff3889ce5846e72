/* Finding a point in any grid. */
#ifndef LW_GRID_FIND_H
#define LW_GRID_FIND_H

#include "grid/core/grid.h"

/* Finds a point, which may lie on a wall or an edge, and fills `sample` when it is in the domain.
 * The sample uses solved or fringe points of the stated domain only. Thread-safe. */
lw_place lw_grid_locate(const lw_grid *grid, double x, double y, lw_sample *sample);

#endif
