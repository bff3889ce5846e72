/* The combinations of keys that cannot work: one table, for the refusals and for the manual. */
#ifndef LW_SIMULATION_SETUP_CONFLICTS_H
#define LW_SIMULATION_SETUP_CONFLICTS_H

#include "case/case.h"

typedef struct {
    const char *first, *second; /* what the case asks for */
    const char *reason;         /* with the remedy */
} lw_conflict;

/* False past the last. */
bool lw_conflict_at(int index, lw_conflict *conflict);

lw_status lw_refuse_conflicts(const lw_case *c, lw_error *error);

bool lw_case_has_initial(const lw_case *c, lw_initial_type type);

/* Whether any source or initial field may have a curl. */
bool lw_case_makes_vorticity(const lw_case *c);

bool lw_case_has_forces(const lw_case *c);

#endif
