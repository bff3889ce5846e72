#include "solver/frequency/compaction.h"

#include <stdlib.h>

/* The work along one axis. */
typedef struct {
    const lw_operator *operators;
    const lw_unknowns *unknowns;
    int axis, reach;
    double neighbour_weight; /* α in P = (α, 1, α) */
    const bool *earlier;     /* by row: it was blended along the other axis */
    bool *blended;
} pass;

static int index_of(const pass *p, int unknown) {
    const lw_index at = p->unknowns->items[unknown].at;
    return p->axis == 0 ? at.i : at.j;
}

static const lw_block *block_of(const pass *p, int unknown) {
    return p->operators[p->unknowns->items[unknown].block].block;
}

/* The same field at another index along the axis, or -1. */
static int unknown_at(const pass *p, int unknown, int index) {
    const struct lw_unknown *u = &p->unknowns->items[unknown];
    const int count = lw_axis_points(block_of(p, unknown), p->axis);
    if (lw_is_periodic(block_of(p, unknown), p->axis))
        index = lw_wrap(index, count);
    if (index < 0 || index >= count)
        return -1;
    return lw_unknown_at(p->unknowns, &p->operators[u->block],
                         p->axis == 0 ? (lw_index){index, u->at.j} : (lw_index){u->at.i, index},
                         u->field);
}

/* How far a column lies from a row along the axis; beyond reach if it is in another block. */
static int offset_of(const pass *p, int row, int column) {
    const lw_block *block = block_of(p, row);
    const int count = lw_axis_points(block, p->axis);
    const int offset = index_of(p, column) - index_of(p, row);
    if (block_of(p, column) != block)
        return count + p->reach;
    return lw_is_periodic(block, p->axis) ? lw_wrap(offset + count / 2, count) - count / 2 : offset;
}

/* Whether a row and its two neighbours have the central stencil. */
static bool is_central(const pass *p, int row) {
    const lw_block *block = block_of(p, row);
    const lw_index at = p->unknowns->items[row].at;
    if (lw_is_periodic(block, p->axis) && lw_axis_points(block, p->axis) <= 2 * p->reach)
        return false;
    for (lw_side side = lw_lower_side(p->axis);
         !lw_is_periodic(block, p->axis) && side <= lw_upper_side(p->axis); side++) {
        const lw_edge *edge = &block->edges[side];
        const int rows = edge->closure ? edge->closure->rows : lw_is_symmetry(edge) * p->reach;
        if (lw_side_depth(block, side, at) <= rows)
            return false;
    }
    for (int k = -1; k <= 1; k++) {
        const int other = unknown_at(p, row, index_of(p, row) + k);
        if (other >= 0 && (lw_is_fringe_unknown(p->operators, p->unknowns, other) ||
                           p->earlier[other] != p->earlier[row]))
            return false;
    }
    return true;
}

static bool is_wide(const pass *p, const lw_matrix *m, int row) {
    for (int k = m->start[row]; k < m->start[row + 1]; k++)
        if (abs(offset_of(p, row, m->column[k])) > 1)
            return true;
    return false;
}

/* Lumping keeps the value for a uniform state and for a grid-to-grid wave, and the slope. */
static void add_lumped(const pass *p, int row, int column, double complex value,
                       lw_entries *entries) {
    const int offset = offset_of(p, row, column);
    if (abs(offset) <= 1 || abs(offset) > p->reach) {
        lw_entries_add(entries, row, column, value);
        return;
    }
    const double odd = offset % 2 != 0;
    const double shares[3] = {(odd - offset) / 2, 1 - odd, (odd + offset) / 2};
    for (int k = 0; k < 3; k++) {
        const int target = unknown_at(p, column, index_of(p, row) + k - 1);
        if (target >= 0 && shares[k] != 0)
            lw_entries_add(entries, row, target, shares[k] * value);
    }
}

/* P times a matrix. */
static lw_status blend(const pass *p, const lw_matrix *m, lw_arena *arena, lw_matrix *product,
                       lw_error *error) {
    lw_entries entries = lw_entries_by_rows(m->size);
    for (int row = 0; row < m->size; row++)
        for (int side = -p->blended[row]; side <= p->blended[row]; side++) {
            const int other = unknown_at(p, row, index_of(p, row) + side);
            for (int k = other < 0 ? 0 : m->start[other]; other >= 0 && k < m->start[other + 1];
                 k++)
                lw_entries_add(&entries, row, m->column[k],
                               (side == 0 ? 1 : p->neighbour_weight) * m->value[k]);
        }
    return lw_matrix_create(&entries, m->size, arena, product, error);
}

static lw_status lump(const pass *p, const lw_matrix *m, lw_arena *arena, lw_matrix *lumped,
                      lw_error *error) {
    lw_entries entries = lw_entries_by_rows(m->size);
    for (int row = 0; row < m->size; row++)
        for (int k = m->start[row]; k < m->start[row + 1]; k++)
            if (p->blended[row])
                add_lumped(p, row, m->column[k], m->value[k], &entries);
            else
                lw_entries_add(&entries, row, m->column[k], m->value[k]);
    return lw_matrix_create(&entries, m->size, arena, lumped, error);
}

lw_status lw_compaction_create(const lw_operator *operators, const lw_unknowns *unknowns,
                               const lw_matrix *matrix, lw_arena *scratch, lw_arena *arena,
                               lw_compaction *c, lw_error *error) {
    const double speed = -lw_stencil_group_velocity(operators->model->stencil, LW_PI);
    pass p = {operators, unknowns, .reach = lw_operator_reach(operators) + 1,
              .neighbour_weight = (speed - 1) / (2 * (speed + 1))};
    lw_entries identity = {0};
    for (int row = 0; row < matrix->size; row++)
        lw_entries_add(&identity, row, row, 1);
    LW_TRY(lw_matrix_create(&identity, matrix->size, scratch, &c->blend, error));
    LW_ALLOCATE(scratch, p.blended, matrix->size);
    c->compact = *matrix;
    for (p.axis = 0; p.axis < 2; p.axis++) {
        const lw_compaction before = *c;
        lw_arena *home = p.axis == 0 ? scratch : arena;
        p.earlier = p.blended;
        LW_ALLOCATE(scratch, p.blended, matrix->size);
        for (int row = 0; row < matrix->size; row++)
            p.blended[row] = is_central(&p, row) && is_wide(&p, &before.compact, row);
        lw_matrix wide;
        LW_TRY(blend(&p, &before.blend, home, &c->blend, error));
        LW_TRY(blend(&p, &before.compact, scratch, &wide, error));
        LW_TRY(lump(&p, &wide, home, &c->compact, error));
    }
    return LW_OK;
}
