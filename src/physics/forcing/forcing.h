/* Volume forcing, as shapes in space times the model's signals: the sources, and the part of an
 * incident wave that a non-uniform flow does not carry unchanged. */
#ifndef LW_PHYSICS_FORCING_FORCING_H
#define LW_PHYSICS_FORCING_FORCING_H

#include "physics/core/operator.h"

/* The rates of change of the state at a point, per unit of a source's signal. False, with `rates`
 * untouched, if the source does not reach it. */
bool lw_source_rates(const lw_operator *op, const lw_source_term *term, lw_index at, double *rates);

lw_status lw_forcing_create(lw_operator *op, lw_arena *arena, lw_error *error);

/* Adds scale × the forcing to the rows that a stage has just written. */
void lw_add_forcing(const lw_patch *patch, const double *signals);

#endif
