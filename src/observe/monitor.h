/* Watches the size of the pressure, to see a run diverge or die away. */
#ifndef LW_OBSERVE_MONITOR_H
#define LW_OBSERVE_MONITOR_H

#include "solver/solver.h"

typedef struct {
    double anywhere, in_domain; /* the largest |p|, scaled; infinite if any is not finite */
    int block, row;             /* where `anywhere` is */
} lw_peak;

lw_peak lw_find_peak(const lw_solver *solver);
lw_index lw_peak_point(const lw_solver *solver, const lw_peak *peak);

/* More than the initial state and the forcing can add up to by a scaled time. */
double lw_plausible_size(const lw_model *model, double time);

#endif
