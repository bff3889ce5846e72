/* How much the harmonic results have changed, each against its own size. */
#ifndef LW_SIMULATION_CHANGES_H
#define LW_SIMULATION_CHANGES_H

#include "base/arena.h"

#include <complex.h>
#include <leeward/simulation.h>

/* The amplitudes at probes and walls, the forces, the far field and the cross-sections. */
typedef struct {
    int count;              /* of one frequency */
    double complex *values; /* as last measured: [n * count + k] */
    double complex *fresh;  /* scratch, for one frequency */
} lw_changes;

lw_status lw_changes_start(lw_simulation *simulation, lw_changes *changes, lw_error *error);

/* The largest relative change since the last call, in these or in the field, which the harmonic
 * sums must just have compared. */
double lw_changes_measure(lw_simulation *simulation, lw_changes *changes);

#endif
