/* The ends of the ducts, for a case whose sound comes in as a mode. */
#ifndef LW_SIMULATION_SETUP_DUCTS_H
#define LW_SIMULATION_SETUP_DUCTS_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/model.h"

/* The inlet is the lowest that faces left. The others follow: first those that face right, from the
 * lowest up. Refuses a mode that does not propagate. */
lw_status lw_ports_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_remarks *remarks,
                          lw_error *error);

#endif
