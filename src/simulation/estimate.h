/* The error of a run, from a second one on a finer grid. */
#ifndef LW_SIMULATION_ESTIMATE_H
#define LW_SIMULATION_ESTIMATE_H

#include <leeward/simulation.h>
#include <signal.h>

/* Refuses a case whose finer run cannot be made, and otherwise gives that run's points. */
lw_status lw_estimate_plan(const lw_simulation *simulation, int64_t *points, lw_error *error);

/* The largest difference from the finer run, each quantity over its own peak. The simulation must
 * have finished. `stop` may be NULL; once it is nonzero, the estimate is NaN. */
lw_status lw_estimate_error(lw_simulation *simulation, const volatile sig_atomic_t *stop,
                            double *estimate, lw_error *error);

#endif
