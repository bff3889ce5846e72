/* The sources and the incident field of one tone, at a point. */
#ifndef LW_SOLVER_FREQUENCY_TONE_FORCING_H
#define LW_SOLVER_FREQUENCY_TONE_FORCING_H

#include "solver/frequency/method.h"

/* Whether anything is forced away from the walls. */
bool lw_forces_volume(const lw_model *model);

/* Adds the amplitudes of the rates of change of the equation's fields; false if they are zero.
 */
bool lw_add_tone_rates(const lw_tone *tone, const lw_operator *op, lw_index at,
                       double complex *sum);

/* The incident field's part of the condition of a wall, at a point on a side. */
double complex lw_incident_condition(const lw_tone *tone, const lw_block *block, lw_index at,
                                     lw_side side, const lw_boundary *wall);

/* The incident wave's phase from a point to one that is whole periods away. */
double complex lw_bloch_factor(const lw_model *model, lw_vector shift);

#endif
