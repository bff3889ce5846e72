/* The oscillators of the linings on elements, fitted to the case's sound. */
#ifndef LW_SIMULATION_SETUP_LININGS_H
#define LW_SIMULATION_SETUP_LININGS_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/model.h"

/* A model that is solved for its tones gets no fits, since each tone takes the impedance as it is.
 */
lw_status lw_linings_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_remarks *remarks,
                            lw_error *error);

/* The largest of the fits' errors; 0 if there is none. */
double lw_lining_fit_error(const lw_model *model);

#endif
