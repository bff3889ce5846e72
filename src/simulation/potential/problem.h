/* The full potential equation, written for the stream function: ρ(u, v) = (∂ψ/∂y, -∂ψ/∂x) and
 * ∇·(∇ψ/ρ) = 0. Walls are then lines of one ψ, and a circulation needs no cut. The unknown is ψ
 * less the free stream's, which is periodic where the mesh is. Round an axis the mass flux is
 * that over r, and ψ/r takes the polynomials, so that the flux stays finite there. */
#ifndef LW_SIMULATION_POTENTIAL_PROBLEM_H
#define LW_SIMULATION_POTENTIAL_PROBLEM_H

#include "physics/core/mean_flow.h"
#include "simulation/potential/mesh.h"

/* How the circulation round the wall of a border is chosen. */
typedef struct {
    bool is_airfoil; /* it takes the Kutta condition even if its trailing edge is round */
    bool has_edge;   /* which is then given, and otherwise its farthest point downstream */
    lw_planar edge;
} lw_body_rule;

typedef struct {
    lw_planar stream; /* the Mach vector */
    double gamma;
    bool compressible;
    double circulation; /* round the only body; or LW_AUTO for the Kutta condition, or else none */
    int rule_count;
    const lw_body_rule *rules; /* by border */
} lw_flow_problem;

typedef struct {
    int border;
    bool kutta;
    double circulation;
} lw_flow_body;

typedef struct lw_flow_solution {
    lw_flow_mesh mesh;
    double (*psi)[LW_ELEMENT_SIZE];
    lw_planar (*velocity)[LW_ELEMENT_SIZE];
    double top_speed;
    bool is_supersonic; /* which is refused */
    bool is_ducted;     /* an opening lies between two walls */
    double doubt;       /* an estimate of the error over the top speed, or 0 */
    double bend;        /* see lw_extend_to_infinity */
    lw_planar center;   /* of the bodies and their images in a ground */
    int body_count;
    lw_flow_body *bodies;
} lw_flow_solution;

/* Extends the mesh that the solution holds, and sets the rest. Refuses a flow that is supersonic,
 * turns round a sharp edge, or is not determined. */
lw_status lw_solve_stream_function(const lw_flow_problem *problem, lw_arena *arena,
                                   lw_flow_solution *solution, lw_error *error);

/* blocks.c: the same on a mesh that it fits to a grid's only block, and refines until the velocity
 * is within `tolerance` of its top speed. */
lw_status lw_solve_on_block(const lw_flow_problem *problem, const lw_block *block, double tolerance,
                            lw_arena *arena, lw_flow_solution *solution, lw_error *error);

/* sampling.c: sets u and v at every point of a grid; 0 in its holes. */
lw_status lw_sample_flow(const lw_flow_solution *solution, const lw_grid *grid, lw_arena *arena,
                         lw_mean_state *const *states, lw_error *error);

#endif
