/* A run's step and layer, as attributes of its checkpoint. */
#ifndef LW_IO_CHOICES_H
#define LW_IO_CHOICES_H

#include "io/dataset.h"
#include "simulation/records.h"

lw_status lw_choices_write(const lw_dataset *file, const lw_choices *choices, lw_error *error);

/* Overwrites what is stored, and leaves the absorber's other members. False if they are absent or
 * unusable. Those of the first release are recovered from the shape of
 * the checkpoint's state and from the result beside it. */
bool lw_choices_read(const lw_dataset *file, const char *result_path, lw_choices *choices);

/* Refuses a checkpoint whose choices should be there, and were not taken. */
lw_status lw_choices_check(const lw_dataset *file, lw_error *error);

/* Adds the record of the elements, if there are any; false if it cannot be read. */
bool lw_choices_read_elements(const lw_dataset *file, lw_arena *arena, lw_choices *choices);

#endif
