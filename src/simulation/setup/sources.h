/* From the case's sources to the shapes and signals that force the model. */
#ifndef LW_SIMULATION_SETUP_SOURCES_H
#define LW_SIMULATION_SETUP_SOURCES_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/model.h"

/* Gives a copy of a case sources of its own, with their files read. They then tell the grid their
 * size and their band. */
lw_status lw_source_files_read(lw_case *c, lw_arena *arena, lw_remarks *remarks, lw_error *error);

/* Sets the model's terms, and all its signals but the incident field's. */
lw_status lw_sources_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_remarks *remarks,
                            lw_error *error);

#endif
