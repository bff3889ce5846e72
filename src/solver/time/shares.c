#include "solver/time/shares.h"

enum { FEWEST_POINTS_TAKEN = 1500 }; /* fewer do not repay moving them to another core's cache */

lw_status lw_shares_create(const lw_tiling *tiling, const lw_operator *operators, lw_arena *arena,
                           lw_shares *shares, lw_error *error) {
    *shares = (lw_shares){.tiling = tiling, .operators = operators};
    LW_ALLOCATE(arena, shares->of_thread, tiling->threads);
    for (int t = 0; t < tiling->threads; t++)
        omp_init_lock(&shares->of_thread[t].lock);
    return LW_OK;
}

void lw_shares_release(lw_shares *shares) {
    for (int t = 0; shares->of_thread && t < shares->tiling->threads; t++)
        omp_destroy_lock(&shares->of_thread[t].lock);
}

/* A team smaller than the tiling's takes several threads' tiles each. */
void lw_shares_deal(const lw_shares *shares, const lw_tile_list *list) {
    const int thread = omp_get_thread_num(), team = omp_get_num_threads();
    const lw_tiling *tiling = shares->tiling;
    lw_share *own = &shares->of_thread[thread];
    omp_set_lock(&own->lock);
    own->tiles = list->tiles;
    own->next_tile = list->first_tile[thread * tiling->threads / team];
    own->end_tile = list->first_tile[(thread + 1) * tiling->threads / team];
    own->backwards = !own->backwards;
    omp_unset_lock(&own->lock);
}

/* The last rows of a tile under way, so that both threads finish together: the one that takes them
 * must first work up through the overlap of the stages. A wall's rows are never parted. */
static bool split(const lw_shares *shares, lw_tile *under_way, lw_tile *taken) {
    const lw_operator *op = &shares->operators[under_way->block];
    lw_range *left = &under_way->range;
    const int overlap = lw_operator_reach(op) * (shares->tiling->depth - 1);
    const int rows = (left->j1 - left->j0 - overlap) / 2, first = left->j1 - rows;
    if (rows < LW_ROWS_AT_ONCE || (int64_t)rows * (left->i1 - left->i0) < FEWEST_POINTS_TAKEN ||
        first < op->term_depth[LW_JMIN] || first > op->block->nj - op->term_depth[LW_JMAX])
        return false;
    *taken = *under_way;
    taken->range.j0 = left->j1 = first;
    return true;
}

bool lw_shares_take(const lw_shares *shares, lw_tile *tile) {
    const int thread = omp_get_thread_num(), team = omp_get_num_threads();
    bool found = false;
    for (int k = 0; k < team && !found; k++) { /* neighbours first, whose memory is nearest */
        lw_share *share = &shares->of_thread[(thread + k) % team];
        omp_set_lock(&share->lock);
        found = share->next_tile < share->end_tile;
        const bool from_start = (k == 0) != share->backwards; /* others work from the far end */
        if (found)
            *tile = share->tiles[from_start ? share->next_tile++ : --share->end_tile];
        else
            found = split(shares, &share->under_way, tile);
        omp_unset_lock(&share->lock);
    }
    if (found) {
        lw_share *own = &shares->of_thread[thread];
        omp_set_lock(&own->lock);
        own->under_way = *tile;
        omp_unset_lock(&own->lock);
    }
    return found;
}

int lw_share_claim(lw_share *share, int end) {
    omp_set_lock(&share->lock);
    end = share->under_way.range.j0 = lw_min(end, share->under_way.range.j1);
    omp_unset_lock(&share->lock);
    return end;
}
