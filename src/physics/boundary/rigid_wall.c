/* A rigid wall: every state is projected on to those with v = 0. In a matched layer v may be the
 * stretched flux, since that vanishes with the true one. */
#include "physics/boundary/kinds.h"
#include "physics/boundary/wall.h"

static double complex condition(const lw_boundary *boundary, double omega, double complex p,
                                double complex v) {
    (void)boundary, (void)omega, (void)p;
    return v;
}

static void constrain(const lw_boundary_term *term, const lw_patch *patch, const double *signals) {
    for (lw_wall_run r = lw_wall_first_run(term->data, patch); r.count > 0; lw_wall_next_run(&r)) {
        double velocity[LW_LONGEST_RUN];
        lw_wall_read_velocity(&r, patch->out, velocity);
        lw_wall_add_incident(&r, signals, velocity);
        lw_wall_remove_velocity(&r, velocity);
    }
}

const lw_boundary_kind lw_rigid_wall = {.depth = lw_wall_depth,
                                        .create = lw_wall_create,
                                        .act[LW_CONSTRAIN] = constrain,
                                        .condition = condition};
