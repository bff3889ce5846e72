/* The steady flow that the sound travels through, scaled by the free stream's ρ and c. */
#ifndef LW_PHYSICS_CORE_MEAN_FLOW_H
#define LW_PHYSICS_CORE_MEAN_FLOW_H

#include "grid/core/grid.h"

typedef struct {
    double u, v, rho, sound_speed;
} lw_mean_state;

static inline void lw_mean_state_add(lw_mean_state *sum, double weight, lw_mean_state state) {
    sum->u += weight * state.u;
    sum->v += weight * state.v;
    sum->rho += weight * state.rho;
    sum->sound_speed += weight * state.sound_speed;
}

typedef struct {
    lw_mean_state by_x, by_y;
} lw_mean_gradient;

typedef struct {
    lw_flow_type type;      /* never LW_FLOW_AUTO; still air is a uniform flow */
    bool moving;            /* some point has a velocity */
    bool has_thin_layers;   /* file: it has boundary layers that the grid cannot hold */
    bool has_fluids;        /* it is still, and holds bodies of other fluids */
    bool is_ducted;         /* potential: it leaves through a duct, at a speed of its own */
    bool incompressible;    /* potential: its velocity is that of an incompressible fluid */
    double mach[2];         /* of the free stream */
    double center[2];       /* potential: the middle of the bodies */
    lw_mean_state **states; /* by block, then [j * ni + i]; NULL when all are the free stream */
} lw_mean_flow;

/* Whether the air is still and the same everywhere, with ρ = c = 1. */
static inline bool lw_is_quiescent(const lw_mean_flow *flow) {
    return !flow->moving && !flow->states;
}

static inline lw_mean_state lw_mean_flow_at(const lw_mean_flow *flow, const lw_grid *grid,
                                            int block, int i, int j) {
    if (!flow->states)
        return (lw_mean_state){flow->mach[0], flow->mach[1], 1, 1};
    return flow->states[block][(size_t)j * grid->blocks[block].ni + i];
}

lw_mean_gradient lw_mean_flow_gradient(const lw_mean_flow *flow, const lw_grid *grid, int block,
                                       int i, int j);

#endif
