/* What is recorded at frequency n of the harmonic sums, beyond the field itself. */
#ifndef LW_SIMULATION_AMPLITUDES_H
#define LW_SIMULATION_AMPLITUDES_H

#include "observe/integrals.h"
#include "simulation/simulation.h"

/* Has these, and the harmonic, read one of the incident angles. It is the first by default. */
void lw_simulation_aim(lw_simulation *s, int direction);

double complex lw_probe_scattered(const lw_simulation *s, int n, const lw_probe *probe);

lw_observers lw_simulation_observers(lw_simulation *s);

/* Those of the one azimuthal order, or their sums over all. */
void lw_simulation_integrals(lw_simulation *s, int n, double complex *integrals);

#endif
