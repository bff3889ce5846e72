/* The march's own operator as a matrix, found by applying its kernels and boundary terms to many
 * unit states at once. So whatever linear physics is marched can be solved for a tone as it is. */
#ifndef LW_SOLVER_FREQUENCY_PROBING_H
#define LW_SOLVER_FREQUENCY_PROBING_H

#include "solver/rhs.h"
#include "solver/sparse/matrix.h"

/* Every field at every point where it is marched, but for holes. */
typedef struct {
    int count;
    struct lw_unknown {
        int block, field;
        lw_index at;
    } * items;
    int **number; /* by block, then [(j * ni + i) * field_count + field]; -1 for none */
} lw_unknowns;

lw_status lw_unknowns_create(const lw_operator *operators, lw_arena *arena, lw_unknowns *unknowns,
                             lw_error *error);

static inline int lw_unknown_at(const lw_unknowns *unknowns, const lw_operator *op, lw_index at,
                                int field) {
    return unknowns
        ->number[op->index][lw_block_offset(op->block, at.i, at.j) * op->field_count + field];
}

static inline bool lw_is_fringe_unknown(const lw_operator *operators, const lw_unknowns *unknowns,
                                        int unknown) {
    const struct lw_unknown *u = &unknowns->items[unknown];
    const lw_block *block = operators[u->block].block;
    return block->roles &&
           block->roles[lw_block_offset(block, u->at.i, u->at.j)] == LW_POINT_FRINGE;
}

/* Gives q's rate of change under the signals, and q as the walls and far edges constrain it.
 * Nothing passes between blocks. The rate includes the filter's, if the operators have one. */
typedef struct {
    const lw_rhs *rhs;
    const lw_unknowns *unknowns;
    double filter_period;
    const double *signals;
} lw_probe_bench;

typedef void lw_probed_map(const lw_probe_bench *bench, const double *q, double *result);
lw_probed_map lw_probed_rate, lw_probed_constraint;

/* The matrix of each map without signals. It is tried on a random state, and refused if it fails.
 */
lw_status lw_probe_rate(const lw_probe_bench *bench, lw_arena *arena, lw_matrix *matrix,
                        lw_error *error);
lw_status lw_probe_constraint(const lw_probe_bench *bench, lw_arena *arena, lw_matrix *matrix,
                              lw_error *error);

#endif
