/* The marched state as the fields that users know, in their units. */
#ifndef LW_OBSERVE_FIELDS_H
#define LW_OBSERVE_FIELDS_H

#include "solver/solver.h"

#include <leeward/simulation.h>

/* The state that the solver shows, and the signals at that instant. */
typedef struct {
    const lw_solver *solver;
    const double *signals;
} lw_view;

/* A field up to LW_FIELD_P_SCATTERED, from the scattered perturbation and the incident pressure. */
double lw_field_value(const lw_model *model, lw_field field, const lw_site *site, lw_primitive w,
                      double incident);

/* Whether the pressure is itself a field of the state, LW_PRESSURE_FIELD. */
bool lw_state_holds_pressure(const lw_model *model);

/* One row of the stated domain. `view.solver` need not be started for the fields that are fixed. */
void lw_read_row(lw_view view, int block, lw_field field, int row, double *values);

/* The stated domains of all blocks, end to end. */
void lw_read_blocks(lw_view view, lw_field field, double *values);

static inline size_t lw_domain_points(const lw_block *block) {
    const lw_range domain = lw_block_domain(block);
    return (size_t)(domain.i1 - domain.i0) * (size_t)(domain.j1 - domain.j0);
}

/* The place of a point in an array over the stated domain; periodic indices wrap. */
static inline size_t lw_domain_offset(const lw_block *block, int i, int j) {
    const lw_range domain = lw_block_domain(block);
    return (size_t)(lw_wrap(j, block->nj) - domain.j0) * (size_t)(domain.i1 - domain.i0) +
           (size_t)(lw_wrap(i, block->ni) - domain.i0);
}

#endif
