/* Takes one tile through the stages of a pass. Each stage asks the one before it for just the rows
 * that it needs next, so between stages only a small ring of rows exists, and stays in the cache.
 */
#ifndef LW_SOLVER_TIME_PIPELINE_H
#define LW_SOLVER_TIME_PIPELINE_H

#include "solver/state.h"
#include "solver/time/shares.h"
#include "solver/time/watch.h"

/* One thread's rings. */
typedef struct {
    char *numbers;
    char **row_tables;
    ptrdiff_t pitch;        /* numbers from one row to the next */
    ptrdiff_t field_stride; /* numbers */
} lw_rings;

/* Only a grid of one block ever has rings. */
lw_status lw_rings_create(const lw_operator *op, const lw_tiling *tiling, lw_arena *arena,
                          lw_rings *rings, lw_error *error);

typedef struct {
    const lw_operator *op;
    const lw_block_tiling *tiling;
    lw_rows *const *buffers; /* by buffer, up to LW_ZERO, and then by block */
    const lw_stage *stages;
    int stage_count;
    const lw_watch *watch; /* keeps the watched stages that will not last */
} lw_pass;

/* It claims the rows from `share` as it goes, and stops at any that another thread has taken. */
void lw_pipeline_run(const lw_pass *pass, lw_range tile, const lw_rings *rings, lw_share *share);

/* Takes a trapezoid through all the stages of a step, none of which has a ring. */
void lw_pipeline_run_trapezoid(const lw_pass *pass, lw_range trapezoid);

#endif
