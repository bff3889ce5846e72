/* Walls and symmetry lines that run on to infinity, and the ground that two of them may make. */
#ifndef LW_GRID_CORE_GROUND_H
#define LW_GRID_CORE_GROUND_H

#include "grid/core/geometry.h"

/* A straight line beyond the domain's open edge. */
typedef struct {
    lw_vector through, normal; /* the normal points out of the fluid */
    const lw_boundary *boundary;
    bool bounds_duct;
} lw_endless_wall;

/* Sets the one with an index from 0; false past the last. An axis is none. */
bool lw_endless_wall_at(const lw_grid *grid, int index, lw_endless_wall *wall);

/* The wall that runs on to both sides, at one level and with one condition, if there is no other.
 * Anything may stand on it or be dug into it within the domain. About an axis it is one wall,
 * square to that. Without one, `boundary` is NULL. */
lw_endless_wall lw_grid_ground(const lw_grid *grid);

/* `size` is that of a cell there. */
static inline bool lw_lies_on_ground(const lw_endless_wall *ground, lw_vector here, double size) {
    return ground->boundary && fabs(lw_dot(here, ground->normal) -
                                    lw_dot(ground->through, ground->normal)) <= 1e-9 * size;
}

#endif
