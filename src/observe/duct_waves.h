/* The modes that leave by the ends of the ducts, and the power that they carry. */
#ifndef LW_OBSERVE_DUCT_WAVES_H
#define LW_OBSERVE_DUCT_WAVES_H

#include "observe/harmonic.h"
#include "physics/boundary/port.h"

/* The modes that results list: up to the last that propagates at any tone, at the first two ports.
 */
int lw_listed_modes(const lw_model *model);

/* What leaves by one port at frequency n. `amplitudes` gets the listed modes', over the incident
 * one's and with their phases at the origin; it is 0 for one that is cut off. `power` is a share of
 * the incident one. All are NaN unless a mode arrives at that frequency. */
lw_status lw_leaving_waves(const lw_model *model, const lw_harmonic *harmonic, int n, int port,
                           double complex *amplitudes, double *power, lw_error *error);

#endif
