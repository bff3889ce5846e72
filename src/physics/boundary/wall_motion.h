/* What moves a wall: its own vibration, and an incident field. All is scaled. */
#ifndef LW_PHYSICS_BOUNDARY_WALL_MOTION_H
#define LW_PHYSICS_BOUNDARY_WALL_MOTION_H

#include "physics/core/model.h"

/* The velocity of a vibrating wall into itself, for each unit of its signal. */
static inline double lw_wall_motion(const lw_model *model, const lw_boundary *wall,
                                    lw_vector position) {
    const double shape =
        wall->order == 0
            ? 1
            : cos(wall->order * atan2(position.y - wall->center[1], position.x - wall->center[0]));
    return -wall->velocity * shape / model->medium.sound_speed;
}

/* A tone's enthalpy field, times lw_enthalpy_density. */
static inline double complex lw_total_pressure(const lw_mean_state *mean, lw_phasor wave) {
    return wave.p + mean->rho * lw_phasor_velocity(wave, (lw_vector){mean->u, mean->v});
}

#endif
