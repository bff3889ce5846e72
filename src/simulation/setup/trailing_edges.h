/* Sharp edges that the flow leaves, where a disturbance sheds a wake. */
#ifndef LW_SIMULATION_SETUP_TRAILING_EDGES_H
#define LW_SIMULATION_SETUP_TRAILING_EDGES_H

#include "case/case.h"
#include "physics/core/model.h"

/* Refuses a gust that would meet one without a wake, since its lift would be wrong. */
lw_status lw_trailing_edges_check(const lw_case *c, const lw_model *model, lw_error *error);

#endif
