#include "solver/sparse/dissection.h"

#include <math.h>
#include <stdint.h>

enum { SMALLEST_CUT = 6 }; /* fewer unknowns are left in the order that they have */

typedef struct {
    const lw_matrix *matrix;
    const lw_spot *spots;
    lw_spot *reach; /* how far each row's entries lie from it */
    int *order, *spare;
    uint8_t *is_separator;
} dissection;

typedef struct {
    int axis;
    float at;
} cut;

/* Through the middle of the longer extent. */
static cut choose_cut(const dissection *d, const int *part, int count) {
    float low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    double sum[2] = {0, 0};
    for (int k = 0; k < count; k++)
        for (int axis = 0; axis < 2; axis++) {
            const float x = d->spots[part[k]].along[axis];
            low[axis] = x < low[axis] ? x : low[axis];
            high[axis] = x > high[axis] ? x : high[axis];
            sum[axis] += x;
        }
    const int axis = high[1] - low[1] > high[0] - low[0];
    return (cut){axis, (float)(sum[axis] / count)};
}

static bool is_above(const dissection *d, cut line, int unknown) {
    return d->spots[unknown].along[line.axis] > line.at;
}

/* All that a part touches outside itself is in a separator already. */
static bool links_halves(const dissection *d, cut line, int unknown) {
    const lw_matrix *m = d->matrix;
    if (fabsf(d->spots[unknown].along[line.axis] - line.at) > d->reach[unknown].along[line.axis])
        return false;
    for (int k = m->start[unknown]; k < m->start[unknown + 1]; k++)
        if (!d->is_separator[m->column[k]] &&
            is_above(d, line, m->column[k]) != is_above(d, line, unknown))
            return true;
    return false;
}

static void dissect(const dissection *d, int *part, int count) {
    if (count < SMALLEST_CUT)
        return;
    const cut line = choose_cut(d, part, count);
    int sizes[2] = {0, 0}, linking = 0;
    for (int half = 0; half < 2; half++)
        for (int k = 0; k < count; k++) {
            if (is_above(d, line, part[k]) != half)
                continue;
            if (links_halves(d, line, part[k])) {
                d->is_separator[part[k]] = true;
                d->spare[count - ++linking] = part[k];
            } else {
                d->spare[sizes[0] + sizes[1]] = part[k];
                sizes[half]++;
            }
        }
    for (int k = 0; k < count; k++)
        part[k] = d->spare[k];
    if (sizes[0] == count || sizes[1] == count) /* they all lie at one spot */
        return;
    dissect(d, part, sizes[0]);
    dissect(d, part + sizes[0], sizes[1]);
}

static lw_status find_order(dissection *d, lw_arena *arena, int *rank, lw_error *error) {
    const lw_matrix *m = d->matrix;
    LW_ALLOCATE(arena, d->reach, m->size);
    LW_ALLOCATE(arena, d->order, m->size);
    LW_ALLOCATE(arena, d->spare, m->size);
    LW_ALLOCATE(arena, d->is_separator, m->size);
    for (int row = 0; row < m->size; row++) {
        d->order[row] = row;
        for (int k = m->start[row]; k < m->start[row + 1]; k++)
            for (int axis = 0; axis < 2; axis++) {
                const float gap =
                    fabsf(d->spots[m->column[k]].along[axis] - d->spots[row].along[axis]);
                if (gap > d->reach[row].along[axis])
                    d->reach[row].along[axis] = gap;
            }
    }
    dissect(d, d->order, m->size);
    for (int turn = 0; turn < m->size; turn++)
        rank[d->order[turn]] = turn;
    return LW_OK;
}

lw_status lw_dissect(const lw_matrix *matrix, const lw_spot *spots, int *rank, lw_error *error) {
    lw_arena scratch = {0};
    const lw_status status =
        find_order(&(dissection){.matrix = matrix, .spots = spots}, &scratch, rank, error);
    lw_arena_release(&scratch);
    return status;
}
