/* Sharp edges that the flow leaves, where a gust sheds a wake. */
#ifndef LW_SIMULATION_SETUP_TRAILING_EDGES_H
#define LW_SIMULATION_SETUP_TRAILING_EDGES_H

#include "case/case.h"
#include "physics/core/model.h"

/* Gives the model its wakes, once its equations are chosen. Refuses an edge that cannot have one,
 * since the lift would be wrong. */
lw_status lw_wakes_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_error *error);

#endif
