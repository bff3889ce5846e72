#include "solver/frequency/probing.h"

#include "physics/dissipation/filter.h"
#include "solver/terms.h"

static int block_count(const lw_operator *operators) {
    return operators->model->grid->block_count;
}

lw_status lw_unknowns_create(const lw_operator *operators, lw_arena *arena, lw_unknowns *unknowns,
                             lw_error *error) {
    *unknowns = (lw_unknowns){0};
    LW_ALLOCATE(arena, unknowns->items, lw_state_size(operators));
    LW_ALLOCATE(arena, unknowns->number, block_count(operators));
    for (const lw_operator *op = operators; op < operators + block_count(operators); op++) {
        LW_ALLOCATE(arena, unknowns->number[op->index],
                    lw_point_count(op->block) * (size_t)op->field_count);
        int *number = unknowns->number[op->index];
        for (lw_index at = {0, 0}; at.j < op->block->nj; at.j++)
            for (at.i = 0; at.i < op->block->ni; at.i++)
                for (int f = 0; f < op->field_count; f++) {
                    const bool exists =
                        lw_is_marched(op, f, at) && !lw_is_hole(op->block, at.i, at.j);
                    *number++ = exists ? unknowns->count : -1;
                    if (exists)
                        unknowns->items[unknowns->count++] = (struct lw_unknown){op->index, f, at};
                }
    }
    return LW_OK;
}

static void scatter(const lw_probe_bench *bench, const double *q) {
    for (int k = 0; k < bench->unknowns->count; k++) {
        const struct lw_unknown *u = &bench->unknowns->items[k];
        lw_set(&bench->rhs->operators[u->block], bench->rhs->state[u->block], u->field, u->at.i,
               u->at.j, q[k]);
    }
}

static double gathered(const lw_probe_bench *bench, const lw_rows *rows, int k) {
    const struct lw_unknown *u = &bench->unknowns->items[k];
    return lw_get(&bench->rhs->operators[u->block], rows[u->block], u->field, u->at.i, u->at.j);
}

static lw_patch whole_block(const lw_rhs *rhs, int b, const lw_rows *out) {
    const lw_operator *op = &rhs->operators[b];
    return (lw_patch){
        op, rhs->state[b], rhs->zero[b], out[b], 1, .range = {0, op->block->ni, 0, op->block->nj}};
}

static void fill_ghosts(const lw_rhs *rhs) {
#pragma omp parallel num_threads(1) /* or the loops would be shared with the caller's team */
    lw_exchange_ghosts(&rhs->exchange, rhs->state);
}

/* What a filter takes off in its period is what a steady rate would. */
static void add_filter_rate(const lw_probe_bench *bench, const double *q, double *rate) {
    const lw_rhs *rhs = bench->rhs;
    for (int b = 0; b < block_count(rhs->operators); b++) {
        const lw_patch patch = whole_block(rhs, b, rhs->state);
        lw_filter_prepare(&patch);
    }
    fill_ghosts(rhs);
    for (int b = 0; b < block_count(rhs->operators); b++) {
        const lw_patch patch = whole_block(rhs, b, rhs->rate);
        lw_filter_apply(&patch);
        lw_terms_act(&patch, LW_AFTER_FILTER, bench->signals);
    }
    for (int k = 0; k < bench->unknowns->count; k++)
        rate[k] += (gathered(bench, rhs->rate, k) - q[k]) / bench->filter_period;
}

void lw_probed_rate(const lw_probe_bench *bench, const double *q, double *result) {
    const lw_rhs *rhs = bench->rhs;
    scatter(bench, q);
    fill_ghosts(rhs);
    for (int b = 0; b < block_count(rhs->operators); b++) {
        const lw_patch patch = whole_block(rhs, b, rhs->rate);
        lw_patch_add_rhs(&patch, bench->signals);
    }
    for (int k = 0; k < bench->unknowns->count; k++)
        result[k] = gathered(bench, rhs->rate, k);
    if (rhs->operators->filter)
        add_filter_rate(bench, q, result);
}

void lw_probed_constraint(const lw_probe_bench *bench, const double *q, double *result) {
    const lw_rhs *rhs = bench->rhs;
    scatter(bench, q);
    for (int b = 0; b < block_count(rhs->operators); b++) {
        const lw_patch patch = whole_block(rhs, b, rhs->state);
        lw_terms_act(&patch, LW_CONSTRAIN, bench->signals);
    }
    for (int k = 0; k < bench->unknowns->count; k++)
        result[k] = gathered(bench, rhs->state, k);
}

/* Indices of one colour are more than two reaches apart, across a periodic side too. So the points
 * that are left over after the last whole period have colours of their own. */
static int colour_of(int index, int count, int reach) {
    const int period = 2 * reach + 1, whole = count / period * period;
    return index < whole ? index % period : period + index - whole;
}

/* The index of that colour within reach, or -1. */
static int find_colour(const lw_block *block, int axis, int index, int reach, int colour) {
    const int count = lw_axis_points(block, axis);
    for (int k = index - reach; k <= index + reach; k++) {
        const int other = lw_is_periodic(block, axis) ? lw_wrap(k, count) : k;
        if (other >= 0 && other < count && colour_of(other, count, reach) == colour)
            return other;
    }
    return -1;
}

typedef struct {
    const lw_probe_bench *bench;
    lw_probed_map *map;
    double *q, *response;
    lw_entries entries;
} prober;

/* Sets one field to 1 at the points of one colour; false if there are none. */
static bool light(const prober *p, const int reach[2], const int colour[2], int field) {
    bool any = false;
    for (int k = 0; k < p->bench->unknowns->count; k++) {
        const struct lw_unknown *u = &p->bench->unknowns->items[k];
        const lw_block *block = p->bench->rhs->operators[u->block].block;
        const bool lit = u->field == field &&
                         colour_of(u->at.i, block->ni, reach[0]) == colour[0] &&
                         colour_of(u->at.j, block->nj, reach[1]) == colour[1];
        p->q[k] = lit;
        any = any || lit;
    }
    return any;
}

static void attribute(prober *p, const int reach[2], const int colour[2], int field, double sign) {
    const lw_unknowns *unknowns = p->bench->unknowns;
    for (int row = 0; row < unknowns->count; row++) {
        if (p->response[row] == 0)
            continue;
        const struct lw_unknown *u = &unknowns->items[row];
        const lw_operator *op = &p->bench->rhs->operators[u->block];
        const lw_index from = {find_colour(op->block, 0, u->at.i, reach[0], colour[0]),
                               find_colour(op->block, 1, u->at.j, reach[1], colour[1])};
        const int column = from.i < 0 || from.j < 0 ? -1 : lw_unknown_at(unknowns, op, from, field);
        if (column >= 0)
            lw_entries_add(&p->entries, row, column, sign * p->response[row]);
    }
}

/* Adds sign × the entries within a reach along each axis. Along an axis whose reach is 0, entries
 * are summed on to the row's own index. */
static void probe(prober *p, const int reach[2], double sign) {
    const lw_operator *operators = p->bench->rhs->operators;
    int fields = 0;
    for (int b = 0; b < block_count(operators); b++)
        fields = lw_max(fields, operators[b].field_count);
    int colour[2];
    for (colour[1] = 0; colour[1] <= 4 * reach[1]; colour[1]++)
        for (colour[0] = 0; colour[0] <= 4 * reach[0]; colour[0]++)
            for (int field = 0; field < fields; field++)
                if (light(p, reach, colour, field)) {
                    p->map(p->bench, p->q, p->response);
                    attribute(p, reach, colour, field, sign);
                }
}

static lw_status check(const prober *p, const lw_matrix *m, lw_error *error) {
    uint64_t seed = 1;
    for (int k = 0; k < m->size; k++)
        p->q[k] = lw_random(&seed);
    p->map(p->bench, p->q, p->response);
    double largest = 0;
    for (int row = 0; row < m->size; row++)
        largest = fmax(largest, fabs(p->response[row]));
    for (int row = 0; row < m->size; row++) {
        double sum = 0, size = 0;
        for (int k = m->start[row]; k < m->start[row + 1]; k++) {
            sum += creal(m->value[k]) * p->q[m->column[k]];
            size += fabs(creal(m->value[k]));
        }
        const struct lw_unknown *u = &p->bench->unknowns->items[row];
        if (!(fabs(sum - p->response[row]) <= 1e-9 * size + 1e-12 * largest))
            return lw_fail(error, LW_DIVERGED,
                           "the equations at point (%d, %d) of block %d reach further than the "
                           "matrix was built for",
                           u->at.i, u->at.j, u->block);
    }
    return LW_OK;
}

static lw_status start(prober *p, lw_arena *arena, lw_error *error) {
    LW_ALLOCATE(arena, p->q, p->bench->unknowns->count);
    LW_ALLOCATE(arena, p->response, p->bench->unknowns->count);
    return LW_OK;
}

static lw_status finish(prober *p, lw_arena *arena, lw_matrix *matrix, lw_error *error) {
    LW_TRY(lw_matrix_create(&p->entries, p->bench->unknowns->count, arena, matrix, error));
    return check(p, matrix, error);
}

/* The stencil is a cross. Lighting whole columns finds its arms along the rows, with the other arms
 * summed on to the centre, and likewise for whole rows. Lighting all finds what was counted twice.
 */
lw_status lw_probe_rate(const lw_probe_bench *bench, lw_arena *arena, lw_matrix *matrix,
                        lw_error *error) {
    const lw_operator *operators = bench->rhs->operators;
    int reach[2] = {lw_operator_reach(operators), lw_operator_reach(operators)};
    LW_FOR_EACH_FACE (operators->model->grid, face) {
        const lw_closure *closure = owner->edges[face->side].closure;
        const int axis = lw_side_axis(face->side);
        reach[axis] = lw_max(reach[axis], closure ? closure->width - 1 : 0);
    }
    prober p = {.bench = bench, .map = lw_probed_rate};
    LW_TRY(start(&p, arena, error));
    probe(&p, (int[]){reach[0], 0}, 1);
    probe(&p, (int[]){0, reach[1]}, 1);
    probe(&p, (int[]){0, 0}, -1);
    return finish(&p, arena, matrix, error);
}

lw_status lw_probe_constraint(const lw_probe_bench *bench, lw_arena *arena, lw_matrix *matrix,
                              lw_error *error) {
    const lw_operator *operators = bench->rhs->operators;
    int reach[2] = {0, 0};
    for (int b = 0; b < block_count(operators); b++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            reach[lw_side_axis(side)] =
                lw_max(reach[lw_side_axis(side)], operators[b].term_depth[side] - 1);
    prober p = {.bench = bench, .map = lw_probed_constraint};
    LW_TRY(start(&p, arena, error));
    probe(&p, reach, 1);
    return finish(&p, arena, matrix, error);
}
