#include "solver/exchange.h"

#include "grid/core/volumes.h"
#include "physics/core/ghosts.h"
#include "solver/fringes.h"

lw_status lw_exchange_create(const lw_operator *operators, lw_arena *arena, lw_exchange *exchange,
                             lw_error *error) {
    *exchange = (lw_exchange){.operators = operators};
    return lw_fringes_create(exchange, arena, error);
}

bool lw_leads_join(const lw_face *face) {
    if (face->kind != LW_FACE_JOINED)
        return false;
    return face->block != face->partner->block ? face->block < face->partner->block
                                               : face < face->partner;
}

lw_joined_pair lw_joined_pair_at(const lw_grid *grid, const lw_face *face, int s) {
    const lw_face *faces[2] = {face, face->partner};
    const int along[2] = {face->first + s,
                          face->reversed ? faces[1]->end - 1 - s : faces[1]->first + s};
    lw_joined_pair pair;
    double volumes[2];
    for (int k = 0; k < 2; k++) {
        const lw_block *block = &grid->blocks[faces[k]->block];
        pair.block[k] = faces[k]->block;
        pair.at[k] = lw_side_point(block, faces[k]->side, along[k], 0);
        volumes[k] = lw_cell_volume(block, pair.at[k].i, pair.at[k].j);
    }
    for (int k = 0; k < 2; k++)
        pair.share[k] = volumes[k] / (volumes[0] + volumes[1]);
    return pair;
}

/* Joined faces are summation-by-parts edges. Giving both copies of each point their mean, weighted
 * by volume, cancels the energy fluxes through them exactly. */
static void join(const lw_operator *operators, const lw_rows *state, const lw_face *face) {
    const lw_model *model = operators->model;
#pragma omp for
    for (int s = 0; s < face->end - face->first; s++) {
        const lw_joined_pair pair = lw_joined_pair_at(model->grid, face, s);
        lw_site sites[2];
        lw_primitive mean = {0};
        for (int k = 0; k < 2; k++) {
            const int b = pair.block[k];
            sites[k] = lw_model_site(model, b, pair.at[k].i, pair.at[k].j);
            mean = lw_primitive_add(mean, pair.share[k],
                                    lw_read_point(&operators[b], state[b], &sites[k], pair.at[k]));
        }
        for (int k = 0; k < 2; k++)
            lw_write_point(&operators[pair.block[k]], state[pair.block[k]], &sites[k], pair.at[k],
                           mean);
    }
}

void lw_exchange_run(const lw_exchange *exchange, const lw_rows *state) {
    if (exchange->fringe_count > 0)
        lw_fringes_fill(exchange, state);
    LW_FOR_EACH_FACE (exchange->operators->model->grid, face)
        if (lw_leads_join(face))
            join(exchange->operators, state, face);
}

void lw_exchange_mirror_rows(const lw_exchange *exchange, const lw_rows *state) {
    for (int b = 0; b < exchange->operators->model->grid->block_count; b++)
        lw_fill_mirror_rows(&exchange->operators[b], state[b]);
}

void lw_exchange_ghosts(const lw_exchange *exchange, const lw_rows *state) {
    for (int b = 0; b < exchange->operators->model->grid->block_count; b++) {
        const lw_operator *op = &exchange->operators[b];
#pragma omp for
        for (int j = 0; j < op->block->nj; j++) {
            lw_fill_ghost_columns(op, state[b], j, LW_IMIN, lw_ghost_columns(op, j));
            lw_fill_ghost_columns(op, state[b], j, LW_IMAX,
                                  lw_max(lw_ghost_columns(op, j), op->lanes));
        }
    }
    lw_exchange_mirror_rows(exchange, state);
}
