#include "solver/exchange.h"

#include "physics/ghosts.h"

/* A fringe point: its state is `transfer` times the donor's interpolated state. */
typedef struct lw_transfer {
    int block;
    const lw_fringe *fringe;
    double matrix[LW_MAX_FIELDS][LW_MAX_FIELDS];
} lw_transfer;

static void fill_transfer(const lw_model *model, lw_transfer *transfer) {
    const lw_fringe *fringe = transfer->fringe;
    const lw_site donor = lw_model_sample_site(model, &fringe->donor);
    const lw_site receiver = lw_model_site(model, transfer->block, fringe->i, fringe->j);
    for (int from = 0; from < LW_MAX_FIELDS; from++) {
        double state[LW_MAX_FIELDS];
        lw_encode_linear(model, &receiver, lw_decode_field(model, &donor, from), state);
        for (int to = 0; to < LW_MAX_FIELDS; to++)
            transfer->matrix[to][from] = state[to];
    }
}

lw_status lw_exchange_create(lw_solver *solver, lw_error *error) {
    const lw_grid *grid = solver->model->grid;
    for (int b = 0; b < grid->block_count; b++)
        solver->transfer_count += grid->blocks[b].fringe_count;
    LW_ALLOCATE(&solver->arena, solver->transfers, solver->transfer_count);
    for (int b = 0, next = 0; b < grid->block_count; b++)
        for (int k = 0; k < grid->blocks[b].fringe_count; k++)
            solver->transfers[next++] =
                (lw_transfer){.block = b, .fringe = &grid->blocks[b].fringe[k]};
#pragma omp parallel for if (solver->transfer_count > 0)
    for (int k = 0; k < solver->transfer_count; k++)
        fill_transfer(solver->model, &solver->transfers[k]);
    return LW_OK;
}

static void interpolate(const lw_solver *solver, int buffer, const lw_transfer *transfer) {
    const lw_fringe *fringe = transfer->fringe;
    const lw_operator *donor = &solver->operators[fringe->donor.block];
    const lw_operator *op = &solver->operators[transfer->block];
    double given[LW_MAX_FIELDS];
    for (int f = 0; f < op->form.fields; f++)
        given[f] = lw_sample_field(donor, solver->buffers[donor->index][buffer], f, &fringe->donor);
    const int ni = op->block->ni;
    const int reach =
        lw_is_periodic(op->block, 0) ? solver->tiling.blocks[op->index].margin[1][fringe->j] : 0;
    for (int to = 0; to < op->form.fields; to++) {
        double value = 0;
        for (int from = 0; from < op->form.fields; from++)
            value += transfer->matrix[to][from] * given[from];
        for (int i = (fringe->i + reach) % ni - reach; i < ni + reach; i += ni)
            lw_set(op, solver->buffers[op->index][buffer], to, i, fringe->j, value);
    }
}

/* The two sides of a cut are summation-by-parts edges. Giving both copies of each point their mean,
 * weighted by area, cancels the energy fluxes through them exactly. */
static void join_cut(const lw_operator *op, lw_rows rows, lw_side side) {
    const int length = lw_side_length(op->block, side);
#pragma omp for
    for (int s = 0; s < op->block->edges[side].cut; s++) {
        const lw_index at[2] = {lw_side_point(op->block, side, s, 0),
                                lw_side_point(op->block, side, length - 1 - s, 0)};
        lw_site sites[2];
        double areas[2];
        for (int k = 0; k < 2; k++) {
            sites[k] = lw_model_site(op->model, op->index, at[k].i, at[k].j);
            areas[k] = fabs(lw_metric_determinant(sites[k].metric));
        }
        lw_primitive mean = {0};
        for (int k = 0; k < 2; k++)
            mean = lw_primitive_add(mean, areas[k] / (areas[0] + areas[1]),
                                    lw_read_point(op, rows, &sites[k], at[k]));
        for (int k = 0; k < 2; k++)
            lw_write_point(op, rows, &sites[k], at[k], mean);
    }
}

static void fill_columns(const lw_solver *solver, const lw_operator *op, lw_rows rows) {
    const lw_block_tiling *tiling = &solver->tiling.blocks[op->index];
    const bool ahead = tiling->columns > 1 && lw_is_periodic(op->block, 0);
    const int *margin = tiling->margin[ahead ? solver->tiling.depth + 1 : 1];
#pragma omp for
    for (int j = 0; j < op->block->nj; j++) {
        lw_fill_ghost_columns(op, rows, j, LW_IMIN, margin[j]);
        lw_fill_ghost_columns(op, rows, j, LW_IMAX, margin[j]);
    }
}

void lw_exchange(const lw_solver *solver, int buffer) {
    if (solver->transfer_count > 0) {
#pragma omp for
        for (int k = 0; k < solver->transfer_count; k++)
            interpolate(solver, buffer, &solver->transfers[k]);
    }
    const lw_operator *op = &solver->operators[0];
    const lw_rows rows = solver->buffers[0][buffer];
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (op->block->edges[side].cut > 0)
            join_cut(op, rows, side);
    if (lw_is_periodic(op->block, 0) && solver->tiling.blocks[0].columns > 1)
        fill_columns(solver, op, rows);
    lw_fill_mirror_rows(op, rows);
}

void lw_restore_ghosts(const lw_solver *solver, int buffer) {
    for (int b = 0; b < solver->model->grid->block_count; b++) {
        fill_columns(solver, &solver->operators[b], solver->buffers[b][buffer]);
        lw_fill_mirror_rows(&solver->operators[b], solver->buffers[b][buffer]);
    }
}
