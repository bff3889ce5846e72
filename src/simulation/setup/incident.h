/* The incident field that a case asks for. */
#ifndef LW_SIMULATION_SETUP_INCIDENT_H
#define LW_SIMULATION_SETUP_INCIDENT_H

#include "case/case.h"
#include "physics/core/model.h"

/* Sets the model's field and its signals, once it has its mean flow. Refuses a field that does not
 * suit the sides of the domain. */
lw_status lw_incident_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_error *error);

/* Turns a field to one of the case's angles. It is made with the first. */
void lw_incident_aim(const lw_case *c, int direction, lw_incident_field *field);

#endif
