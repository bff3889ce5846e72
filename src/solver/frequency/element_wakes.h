/* Wakes in the scalar equation on elements, and the Kutta condition that sets their strengths. */
#ifndef LW_SOLVER_FREQUENCY_ELEMENT_WAKES_H
#define LW_SOLVER_FREQUENCY_ELEMENT_WAKES_H

#include "solver/frequency/element_equation.h"

/* What the enthalpy at each point of an element exceeds its node's unknown by: on the left face of
 * a wake, the jump across that. False if that is nothing. */
bool lw_wake_jumps(const lw_operator *op, int e, double omega, const double complex *strengths,
                   double complex jumps[LW_ELEMENT_SIZE]);

/* A multiple of the square-root singularity that the amplitudes have at a wake's edge. */
double complex lw_kutta_mismatch(const lw_operator *op, int wake, double omega,
                                 const double complex *amplitudes);

#endif
