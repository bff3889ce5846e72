/* What a simulation hands to the files, beyond the public interface. */
#ifndef LW_SIMULATION_RECORDS_H
#define LW_SIMULATION_RECORDS_H

#include "base/variable.h"
#include "case/case.h"
#include "grid/core/grid.h"
#include "simulation/setup/choices.h"

#include <leeward/simulation.h>

/* lw_simulation_create for a whole run, which may be solved by tones: lw_simulation_next then
 * solves them, and goes through one period. `kept` is the choices of a run that is to go on, or
 * NULL. */
lw_status lw_simulation_recreate(const lw_case *c, const lw_simulation_options *options,
                                 const lw_choices *kept, lw_simulation **out, lw_error *error);

/* What a case alone gives, for a checkpoint's to be laid over; and all those of a simulation. */
lw_choices lw_simulation_stated_choices(const lw_case *c);
lw_choices lw_simulation_choices(const lw_simulation *simulation);

/* The time, or for tones the same share of their period as is solved. */
double lw_simulation_time_reached(const lw_simulation *simulation);

/* The time that marching takes on one thread of a recent processor, to a factor of about three. */
static inline double lw_marching_seconds(double point_stages) {
    return point_stages / 1e8;
}

/* The name of a field of the state that the equation marches everywhere; NULL past the last. */
const char *lw_simulation_field_name(const lw_simulation *simulation, int field);

const lw_case *lw_simulation_case(const lw_simulation *simulation);
const lw_grid *lw_simulation_grid(const lw_simulation *simulation);

/* The same grid, unless the blocks of a file are solved on elements. */
const lw_grid *lw_simulation_solved_grid(const lw_simulation *simulation);

/* Whether there is a base flow to store. */
bool lw_simulation_has_flow(const lw_simulation *simulation);

/* The force of the perturbation on each body, per unit span, recorded with the probes: x and y of
 * the first body, then of the next. There are no bodies unless output.surface is on. */
int lw_simulation_body_count(const lw_simulation *simulation);
void lw_simulation_read_forces(const lw_simulation *simulation, double *forces);

/* Hands over each result of the whole run in turn: harmonic amplitudes, levels, the far field and
 * so on. A variable's values last only until `receive` returns. */
lw_status lw_simulation_results(lw_simulation *simulation, lw_variable_receiver receive,
                                void *context, lw_error *error);

/* Hands over, always in the same order, every array that a checkpoint must hold: to be copied out,
 * or to be filled in a new simulation and followed by lw_simulation_resume. */
lw_status lw_simulation_visit_state(lw_simulation *simulation, lw_array_visitor visit,
                                    void *context, lw_error *error);
lw_status lw_simulation_resume(lw_simulation *simulation, lw_error *error);

/* The numbers that only some results have as attributes, by an index from 0; false past the last.
 */
bool lw_simulation_attribute(const lw_simulation *simulation, int index, const char **name,
                             double *value);

#endif
