/* A soft wall: every state is projected on to those with p = 0. The air on it is still, so just one
 * field holds the pressure. No energy passes, and the step is no shorter than beside a rigid wall.
 */
#include "physics/boundary/kinds.h"
#include "physics/boundary/wall.h"

static double complex condition(const lw_boundary *boundary, double omega, double complex p,
                                double complex v) {
    (void)boundary, (void)omega, (void)v;
    return p;
}

static void constrain(const lw_boundary_term *term, const lw_patch *patch, const double *signals) {
    for (lw_wall_run r = lw_wall_first_run(term->data, patch); r.count > 0; lw_wall_next_run(&r)) {
        const double *per_field = &r.wall->pressure[LW_PRESSURE_FIELD][r.point];
        void *field = lw_wall_numbers(&r, patch->out, LW_PRESSURE_FIELD, 0);
        double incident[LW_LONGEST_RUN] = {0};
        lw_wall_add_incident(&r, signals, incident);
        for (int k = 0; k < r.count; k++)
            lw_store(field, k, patch->op->single, -incident[k] / per_field[k]);
    }
}

const lw_boundary_kind lw_soft_wall = {.depth = lw_wall_depth,
                                       .create = lw_wall_create,
                                       .act[LW_CONSTRAIN] = constrain,
                                       .condition = condition};
