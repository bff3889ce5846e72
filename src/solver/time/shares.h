/* The work that each thread has left in a pass. A thread starts on its own tiles, and then relieves
 * the others of theirs, so a slow or interrupted core holds up no one for long. */
#ifndef LW_SOLVER_TIME_SHARES_H
#define LW_SOLVER_TIME_SHARES_H

#include "solver/time/tiling.h"

#include <omp.h>

typedef struct {
    _Alignas(LW_ALIGNMENT) omp_lock_t lock; /* held for any use of the rest */
    const lw_tile *tiles;
    int next_tile, end_tile; /* those not yet begun */
    /* Every other pass takes them from the end, while those are still in the outer cache. */
    bool backwards;
    lw_tile under_way; /* its rows that are not yet claimed */
} lw_share;

typedef struct {
    const lw_tiling *tiling;
    const lw_operator *operators;
    lw_share *of_thread;
} lw_shares;

lw_status lw_shares_create(const lw_tiling *tiling, const lw_operator *operators, lw_arena *arena,
                           lw_shares *shares, lw_error *error);
void lw_shares_release(lw_shares *shares);

/* Gives the calling thread its own tiles, at the start of a pass. */
void lw_shares_deal(const lw_shares *shares, const lw_tile_list *list);

/* Puts a tile, or part of one, under way for the calling thread; false when too little is left. */
bool lw_shares_take(const lw_shares *shares, lw_tile *tile);

/* Claims the rows under way up to `end`, or as many as are still there; returns where they end. */
int lw_share_claim(lw_share *share, int end);

#endif
