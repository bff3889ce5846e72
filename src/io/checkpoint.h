/* checkpoint.nc: the state of a simulation, the case it belongs to, and how much was recorded. */
#ifndef LW_IO_CHECKPOINT_H
#define LW_IO_CHECKPOINT_H

#include "io/inputs.h"
#include "simulation/records.h"

#include <leeward/run.h>

/* Replaces the file in one step, or leaves it as it was. */
lw_status lw_checkpoint_write(const char *path, lw_simulation *simulation, const lw_inputs *inputs,
                              const lw_progress *progress, bool durable, lw_error *error);

/* The choices that the simulation to be filled must keep. False if the folder has no checkpoint
 * that gives them for this case; lw_checkpoint_read then says why, if that matters. */
bool lw_checkpoint_choices(const char *folder, const lw_case *c, lw_arena *arena,
                           lw_choices *choices);

/* Fills a new simulation of the same case and inputs, and the counts and solve_seconds of
 * `progress`. */
lw_status lw_checkpoint_read(const char *path, lw_simulation *simulation, const lw_inputs *inputs,
                             lw_progress *progress, lw_error *error);

#endif
