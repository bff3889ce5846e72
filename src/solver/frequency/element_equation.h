/* The equation of physics/equations/sound_tone.h on one element, in its weak form: with the
 * element's gradient G and norm H,
 *
 *     (GᵀH (P G + a) + H (c - b·G)) B + (the flux into its walls) = GᵀH f - H g. */
#ifndef LW_SOLVER_FREQUENCY_ELEMENT_EQUATION_H
#define LW_SOLVER_FREQUENCY_ELEMENT_EQUATION_H

#include "grid/core/elements.h"
#include "physics/equations/sound_tone.h"
#include "solver/frequency/method.h"

/* [row][column], by the element's points. */
typedef double complex lw_element_matrix[LW_ELEMENT_SIZE][LW_ELEMENT_SIZE];

void lw_element_matrix_fill(const lw_operator *op, int element, double omega,
                            lw_element_matrix matrix);

/* Whether two elements have the same matrix, but for rounding. */
bool lw_elements_are_alike(const lw_operator *op, int a, int b);

/* The right side; false if it is zero. */
bool lw_element_load(const lw_operator *op, int element, const lw_tone *tone, double complex *load);

/* Marks the points on soft walls, and on the axis unless the order is 0; unless there are none; and
 * the value that B has at one. */
bool lw_element_pins(const lw_operator *op, int element, bool *pinned);
double complex lw_pinned_enthalpy(const lw_tone *tone, lw_index at);

/* Writes the element's part of the whole state that goes with its B. */
void lw_element_state(const lw_operator *op, int element, const lw_tone *tone,
                      const double complex *enthalpy, double complex *amplitudes);

/* The equation's terms at a point, with the layer's σ for a tone. */
lw_sound_point lw_element_point_at(const lw_operator *op, lw_index at, double omega);

/* element_wall_flux.c: the flux into an element's walls. The second is false if it adds nothing. */
void lw_add_wall_matrix(const lw_operator *op, int element, double omega, lw_element_matrix matrix);
bool lw_add_wall_load(const lw_operator *op, int element, const lw_tone *tone,
                      double complex *load);

#endif
