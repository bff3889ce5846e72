/* The power that a grating reflects and transmits. At each open edge the field is a sum of plane
 * waves, whose wavenumbers along it differ from the incident wave's by whole turns in a period. */
#ifndef LW_OBSERVE_GRATING_H
#define LW_OBSERVE_GRATING_H

#include "base/remarks.h"
#include "observe/harmonic.h"

/* Whether a plane wave's tones fall on a domain with one pair of periodic sides and an open edge.
 */
bool lw_is_grating(const lw_case *c, const lw_model *model);

/* As shares of the incident power, at frequency n. They are NaN unless that is a tone of the wave's
 * that comes in through an open edge. */
typedef struct {
    double reflected, transmitted;
} lw_grating_powers;

lw_grating_powers lw_find_grating_powers(const lw_model *model, const lw_harmonic *harmonic, int n);

/* Warns of a tone at which a diffracted wave all but runs along a grating: Rayleigh's anomaly. */
void lw_warn_of_grazing_orders(const lw_case *c, const lw_model *model, lw_remarks *remarks);

#endif
