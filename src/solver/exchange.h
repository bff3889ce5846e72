/* What passes between blocks, and through their faces, once a whole state has been written. */
#ifndef LW_SOLVER_EXCHANGE_H
#define LW_SOLVER_EXCHANGE_H

#include "physics/core/operator.h"

typedef struct {
    const lw_operator *operators;
    int64_t fringe_count;
    /* By block: for each fringe point, the matrix from its donor's fields to its own. */
    double **transfers;
} lw_exchange;

lw_status lw_exchange_create(const lw_operator *operators, lw_arena *arena, lw_exchange *exchange,
                             lw_error *error);

/* Whether a face is joined, and is the first of its pair. */
bool lw_leads_join(const lw_face *face);

/* The two copies of point s of such a face, and the share of each in their mean. */
typedef struct {
    int block[2];
    lw_index at[2];
    double share[2];
} lw_joined_pair;

lw_joined_pair lw_joined_pair_at(const lw_grid *grid, const lw_face *face, int s);

/* These are called by every thread of a team, or outside any. Each ends with a barrier if it had
 * anything to do. */

/* Interpolates fringes, and gives the points of joined faces their mean. It reads ghost columns. */
void lw_exchange_run(const lw_exchange *exchange, const lw_rows *state);

/* Fills the ghost rows beyond symmetry lines, or those and the ghost columns. */
void lw_exchange_mirror_rows(const lw_exchange *exchange, const lw_rows *state);
void lw_exchange_ghosts(const lw_exchange *exchange, const lw_rows *state);

#endif
