/* What a solver may ask of an overset grid once it is built. */
#ifndef LW_GRID_OVERSET_DONORS_H
#define LW_GRID_OVERSET_DONORS_H

#include "grid/core/grid.h"

/* The donors that a point would have as a fringe point; false if it has none. */
bool lw_overset_donors(const lw_grid *grid, int block, int i, int j, lw_sample *donors);

#endif
