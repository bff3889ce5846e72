/* Whether a case is marched, or solved for each of its tones directly. */
#ifndef LW_SIMULATION_SETUP_SOLVER_CHOICE_H
#define LW_SIMULATION_SETUP_SOLVER_CHOICE_H

#include "case/case.h"

/* From the case alone. Under `auto`, the size of the factors may yet overrule a yes. Refuses what
 * the solver that the case names cannot do. */
lw_status lw_wants_tones(const lw_case *c, bool *by_tones, lw_error *error);

/* Refuse what each solver cannot do. */
lw_status lw_check_tones(const lw_case *c, lw_error *error);
lw_status lw_check_marching(const lw_case *c, lw_error *error);

#endif
