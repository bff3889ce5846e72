/* A grid as nested dissection sees it. */
#ifndef LW_SOLVER_FREQUENCY_LAYOUT_H
#define LW_SOLVER_FREQUENCY_LAYOUT_H

#include "grid/core/geometry.h"
#include "solver/sparse/dissection.h"

/* One block is cut along its grid lines, and several along x and y. */
static inline lw_spot lw_spot_of(const lw_grid *grid, const lw_block *block, lw_index at) {
    if (grid->block_count == 1)
        return (lw_spot){{(float)at.i, (float)at.j}};
    const lw_vector here = lw_block_position(block, at.i, at.j),
                    corner = lw_block_position(grid->blocks, 0, 0);
    return (lw_spot){{(float)(here.x - corner.x), (float)(here.y - corner.y)}};
}

static inline size_t lw_grid_point_count(const lw_grid *grid) {
    size_t count = 0;
    for (int b = 0; b < grid->block_count; b++)
        count += lw_point_count(&grid->blocks[b]);
    return count;
}

/* The side of the square that takes as much work for each point. A ring is cut twice. */
static inline double lw_dissected_width(const lw_grid *grid) {
    const lw_block *block = lw_grid_outer_block(grid);
    const double cuts[2] = {block->nj * (1.0 + lw_is_periodic(block, 0)),
                            block->ni * (1.0 + lw_is_periodic(block, 1))};
    return fmin(sqrt((double)lw_grid_point_count(grid)), 1.5 * fmin(cuts[0], cuts[1]));
}

#endif
