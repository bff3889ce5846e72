/* How much of the pressure is at the scale of the grid, where numerical instabilities live. */
#ifndef LW_OBSERVE_ROUGHNESS_H
#define LW_OBSERVE_ROUGHNESS_H

#include "observe/monitor.h"

/* `anywhere` is the largest sixth difference of p along either index, over 64. That is all of a
 * wave of two points, an eighth of one of four, and a thousandth of one of ten. */
lw_peak lw_find_roughness(const lw_solver *solver);
lw_index lw_roughest_point(const lw_solver *solver, const lw_peak *roughness);

#endif
