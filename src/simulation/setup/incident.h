/* The incident field that a case asks for. */
#ifndef LW_SIMULATION_SETUP_INCIDENT_H
#define LW_SIMULATION_SETUP_INCIDENT_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/model.h"

/* Sets the model's field and its signals, once it has its mean flow. Refuses a field that does not
 * suit the sides of the domain. */
lw_status lw_incident_create(const lw_case *c, lw_model *model, lw_arena *arena,
                             lw_remarks *remarks, lw_error *error);

/* Turns a field to one of the case's angles. It is made with the first. */
void lw_incident_aim(const lw_case *c, int direction, lw_incident_field *field);

/* Goes through the points at which the incident field forces the scattered one: those of the walls,
 * but for its ground, and those of an uneven flow or another fluid. */
void lw_visit_scatterers(const lw_model *model, void (*visit)(void *context, lw_vector position),
                         void *context);

#endif
