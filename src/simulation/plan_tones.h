/* Planning a run whose tones are solved directly, once it has its model and its observers. */
#ifndef LW_SIMULATION_PLAN_TONES_H
#define LW_SIMULATION_PLAN_TONES_H

#include "base/phrase.h"
#include "simulation/simulation.h"

lw_status lw_plan_tones(lw_simulation *simulation, int threads, lw_error *error);

/* Why that plan should not be carried out; empty if it should. With `free_choice` a march can stand
 * in. The answer does not depend on the threads, since a sweep takes as few tones at once as it
 * must. */
lw_phrase lw_objection_to_tones(lw_simulation *simulation, bool free_choice);

#endif
