/* A compact twin of the first-order system. A central difference D is close to Padé's P⁻¹Q, where P
 * and Q take three points. So P times a row's equations leaves little beyond its nearest
 * neighbours, and that little is lumped on to them. P is chosen to give grid-to-grid waves their
 * speed, since the twin must follow those as well as the sound. Rows of closures and fringes stay
 * as they are. */
#ifndef LW_SOLVER_FREQUENCY_COMPACTION_H
#define LW_SOLVER_FREQUENCY_COMPACTION_H

#include "solver/frequency/probing.h"

typedef struct {
    lw_matrix blend;   /* P along both axes */
    lw_matrix compact; /* about `blend` times the matrix */
} lw_compaction;

lw_status lw_compaction_create(const lw_operator *operators, const lw_unknowns *unknowns,
                               const lw_matrix *matrix, lw_arena *scratch, lw_arena *arena,
                               lw_compaction *compaction, lw_error *error);

#endif
