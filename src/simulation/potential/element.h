/* The equation on one element: residuals ∫ (∇ψ/ρ - ∇ψ∞)·∇N, by the Lobatto rule. */
#ifndef LW_SIMULATION_POTENTIAL_ELEMENT_H
#define LW_SIMULATION_POTENTIAL_ELEMENT_H

#include "simulation/potential/problem.h"

enum {
    LW_INNER_POINTS = (LW_ELEMENT_POINTS - 2) * (LW_ELEMENT_POINTS - 2),
    LW_SIDE_POINTS = LW_ELEMENT_SIZE - LW_INNER_POINTS
};

/* The speed that goes with a mass flux, at one entropy and total enthalpy. No subsonic speed
 * carries more than the sonic flux, so beyond a cap on the Mach number the curve is continued
 * straight, which keeps the problem convex. */
typedef struct {
    const lw_flow_problem *problem;
    double capped_flux, capped_speed, capped_slope;
} lw_flux_law;

/* A cap of 0 gives an incompressible fluid. */
lw_flux_law lw_flux_law_create(const lw_flow_problem *problem, double cap);

typedef struct {
    lw_planar gradients[LW_ELEMENT_SIZE][2]; /* of r and s */
    double areas[LW_ELEMENT_SIZE];
    /* Round an axis: one over the radius, but 0 on it; and the derivatives of the radius over
     * itself. Else 1 and 0. */
    double inverses[LW_ELEMENT_SIZE], spreading[LW_ELEMENT_SIZE][2];
    lw_planar velocity[LW_ELEMENT_SIZE];
    double stiffness[LW_ELEMENT_SIZE][3]; /* the residual's derivative, by rr, rs and ss */
    double residuals[LW_ELEMENT_SIZE];
    int fastest; /* the point with the largest flux */
    double flux;
} lw_element_state;

void lw_element_measure(const lw_flow_mesh *mesh, int element, lw_element_state *state);
void lw_element_evaluate(const lw_flow_mesh *mesh, const lw_flux_law *law, const double *psi,
                         lw_element_state *state);

/* Newton's equations, with the inner points first and eliminated. Only the upper triangle is set,
 * and the last column is the right-hand side. */
typedef struct {
    int points[LW_ELEMENT_SIZE];
    double rows[LW_ELEMENT_SIZE][LW_ELEMENT_SIZE + 1];
} lw_element_system;

void lw_element_condense(const lw_flow_mesh *mesh, const lw_element_state *state,
                         lw_element_system *system);

/* Given the change at the points of the sides, sets it at the others. */
void lw_element_expand(const lw_element_system *system, double *change);

#endif
