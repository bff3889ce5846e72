/* The potential flow of a case, on any grid. */
#ifndef LW_SIMULATION_SETUP_POTENTIAL_FLOW_H
#define LW_SIMULATION_SETUP_POTENTIAL_FLOW_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/mean_flow.h"

/* How to find the flow. A grid is built several times over while its layer is chosen, so the last
 * flow is kept, until the arena is released and the rest is zeroed. */
typedef struct {
    bool is_supersonic; /* a compressible flow was found to be */
    bool incompressible;
    lw_arena arena;
    uint64_t checksum; /* of the points that it depends on */
    struct lw_flow_solution *solution;
} lw_potential_work;

/* Whether the flow must go round something: a body, or a wall that does not lie along it. */
bool lw_has_obstacle(const lw_case *c, const lw_grid *grid);

/* Whether the flow comes from the boundary integral, which knows closed bodies and one ground. */
bool lw_uses_boundary_integral(const lw_grid *grid, const lw_mean_flow *flow);

/* Sets the centre and every state of a flow whose free stream is set. */
lw_status lw_potential_flow_fill(const lw_case *c, const lw_grid *grid, lw_potential_work *work,
                                 lw_remarks *remarks, lw_mean_flow *flow, lw_error *error);

#endif
