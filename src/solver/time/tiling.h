/* How the blocks are cut into tiles that fit the cache, and shared among threads.
 *
 * A tile takes several stages in one pass. To need nothing from its neighbours meanwhile, it
 * computes its earlier stages a little beyond its own points. Every point is computed by the same
 * instructions whichever tile does it, so the result does not depend on the tiling. */
#ifndef LW_SOLVER_TIME_TILING_H
#define LW_SOLVER_TIME_TILING_H

#include "physics/core/operator.h"
#include "solver/time/integrator.h"

typedef struct {
    int block;
    lw_range range;
} lw_tile;

typedef struct {
    int columns; /* tiles across the block */
    /* margin[later][j]: the columns beyond a tile that row j of a stage must have right for `later`
     * more stages to follow. */
    int *margin[LW_MAX_PASS + 1];
    int widest_margin;
} lw_block_tiling;

typedef struct {
    lw_tile *tiles;
    int *first_tile; /* of each thread, and one past the last */
} lw_tile_list;

typedef struct {
    int depth; /* the most right-hand sides in one pass */
    int threads;
    lw_block_tiling *blocks;
    lw_tile_list whole; /* covers every block */
    int widest_tile;
    /* Where stages cannot share a pass: trapezoids (see trapezoids.h) in the order of block and
     * row, which the threads take in turn, and what they leave of each stage. */
    int trapezoid_count;
    lw_tile *trapezoids;
    lw_tile_list rest[LW_MAX_PASS];
} lw_tiling;

lw_status lw_tiling_create(const lw_operator *operators, int block_count,
                           const lw_marching *marching, int threads, lw_arena *arena,
                           lw_tiling *tiling, lw_error *error);

/* The rows of its input that a stage reads for rows j0 ≤ j < j1, as a range's j0 and j1. They run
 * past the block at a periodic side only. */
lw_range lw_rows_read(const lw_operator *op, int j0, int j1);

/* In units of an interior row. */
double lw_row_cost(const lw_operator *op, int j);

#endif
