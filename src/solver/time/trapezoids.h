/* Fusing stages on a grid that needs an exchange after each.
 *
 * Only some rows take part in the exchange: fringes, their donors, joined faces and symmetry lines.
 * A band of the other rows can go through a whole step at once, if each stage gives up a stencil's
 * reach at both ends. In rows and stages that is a trapezoid. It writes to the usual buffers, where
 * no stage overwrites what the rest of the block will read, and the rest then follows a stage at a
 * time. No point is computed twice. */
#ifndef LW_SOLVER_TIME_TRAPEZOIDS_H
#define LW_SOLVER_TIME_TRAPEZOIDS_H

#include "solver/time/tiling.h"

/* Sets the tiling's trapezoids, for steps of `stages` right-hand sides and a filter. */
lw_status lw_trapezoids_create(const lw_operator *operators, int stages, lw_arena *arena,
                               lw_tiling *tiling, lw_error *error);

/* The points that a trapezoid has at a stage, counted from 0. It does not slope at a side. */
lw_range lw_trapezoid_at(const lw_operator *op, lw_range trapezoid, int stage);

#endif
