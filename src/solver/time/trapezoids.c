#include "solver/time/trapezoids.h"

lw_range lw_trapezoid_at(const lw_operator *op, lw_range trapezoid, int stage) {
    const int lost = stage * lw_operator_reach(op);
    trapezoid.j0 += trapezoid.j0 > 0 ? lost : 0;
    trapezoid.j1 -= trapezoid.j1 < op->block->nj ? lost : 0;
    return trapezoid;
}

static void mark(const lw_operator *op, bool *coupled, int j0, int j1) {
    for (int j = j0; j < j1; j++)
        coupled[lw_operator_row(op, j)] = true;
}

/* The rows next to a side that its closure, its terms or its mirror image read. */
static int side_rows(const lw_operator *op, lw_side side) {
    const lw_closure *closure = op->block->edges[side].closure;
    return lw_max(closure ? closure->width : 0, op->term_depth[side] + lw_operator_reach(op) + 1);
}

static void mark_coupled_rows(const lw_operator *operators, bool **coupled) {
    const lw_grid *grid = operators->model->grid;
    LW_FOR_EACH_FACE (grid, face) {
        const lw_operator *op = &operators[face->block];
        const int nj = op->block->nj, rows = side_rows(op, face->side);
        if (lw_side_axis(face->side) == 0) {
            if (face->kind == LW_FACE_JOINED)
                mark(op, coupled[face->block], face->first, face->end);
        } else if (face->kind != LW_FACE_BOUNDARY || face->boundary.type == LW_SYMMETRY) {
            const int first = face->side == LW_JMIN ? 0 : nj - rows;
            mark(op, coupled[face->block], first, first + rows);
        }
    }
    for (int b = 0; b < grid->block_count; b++)
        for (int k = 0; k < grid->blocks[b].fringe_count; k++) {
            const lw_fringe *fringe = &grid->blocks[b].fringe[k];
            const lw_sample *donor = &fringe->donor;
            coupled[b][fringe->j] = true;
            mark(&operators[donor->block], coupled[donor->block], donor->j,
                 donor->j + donor->width);
        }
}

/* Adds a trapezoid of equal cost for each thread, or none if the band is too low for that. */
static void divide_band(const lw_operator *op, lw_range band, int stages, lw_tiling *tiling) {
    const int nj = op->block->nj, threads = tiling->threads;
    const int below = side_rows(op, LW_JMIN), above = nj - side_rows(op, LW_JMAX);
    band.j0 = band.j0 > 0 ? lw_max(band.j0, below) : 0;
    band.j1 = band.j1 < nj ? lw_min(band.j1, above) : nj;
    const double slope =
        0.5 * (stages - 1) * lw_operator_reach(op); /* the mean rows that it loses */
    double total = slope * ((band.j0 == 0) + (band.j1 == nj));
    for (int j = band.j0; j < band.j1; j++)
        total += lw_row_cost(op, j);
    double done = band.j0 == 0 ? slope : 0;
    for (int t = 0, j = band.j0; t < threads; t++) {
        lw_range piece = {0, op->block->ni, j, j};
        while (j < band.j1 && (t == threads - 1 || done < total * (t + 1) / threads))
            done += lw_row_cost(op, j++);
        piece.j1 = j;
        const lw_range last = lw_trapezoid_at(op, piece, stages);
        if (last.j1 <= lw_max(last.j0, below) || last.j0 >= above)
            return;
        tiling->trapezoids[tiling->trapezoid_count + t] = (lw_tile){op->index, piece};
    }
    tiling->trapezoid_count += threads;
}

static lw_status find_bands(const lw_operator *operators, int stages, lw_arena *scratch,
                            lw_tiling *tiling, lw_error *error) {
    const int blocks = operators->model->grid->block_count;
    bool **coupled = NULL;
    LW_ALLOCATE(scratch, coupled, blocks);
    for (int b = 0; b < blocks; b++)
        LW_ALLOCATE(scratch, coupled[b], operators[b].block->nj);
    mark_coupled_rows(operators, coupled);
    for (const lw_operator *op = operators; op < operators + blocks; op++)
        for (int j = 0; j < op->block->nj; j++) {
            const int first = j;
            while (j < op->block->nj && !coupled[op->index][j])
                j++;
            divide_band(op, (lw_range){.j0 = first, .j1 = j}, stages, tiling);
        }
    return LW_OK;
}

lw_status lw_trapezoids_create(const lw_operator *operators, int stages, lw_arena *arena,
                               lw_tiling *tiling, lw_error *error) {
    int most = 0; /* each has more rows than there are stages */
    for (int b = 0; b < operators->model->grid->block_count; b++)
        most += operators[b].block->nj / stages + 1;
    LW_ALLOCATE(arena, tiling->trapezoids, most);
    lw_arena scratch = {0};
    const lw_status status = find_bands(operators, stages, &scratch, tiling, error);
    lw_arena_release(&scratch);
    return status;
}
