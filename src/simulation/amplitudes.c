#include "simulation/amplitudes.h"

#include "simulation/setup/incident.h"

#include <string.h>

void lw_simulation_aim(lw_simulation *s, int direction) {
    s->harmonic.direction = direction;
    lw_incident_aim(s->c, direction, &s->model.incident);
}

double complex lw_probe_scattered(const lw_simulation *s, int n, const lw_probe *probe) {
    const int block = probe->sample.block;
    return lw_probe_interpolate(probe, s->grid, lw_harmonic_plane(&s->harmonic, n, 0, block)) +
           I * lw_probe_interpolate(probe, s->grid, lw_harmonic_plane(&s->harmonic, n, 1, block));
}

lw_observers lw_simulation_observers(lw_simulation *s) {
    return (lw_observers){s->c, &s->model, &s->harmonic, &s->surface, &s->contour};
}

void lw_simulation_integrals(lw_simulation *s, int n, double complex *integrals) {
    const lw_observers all = lw_simulation_observers(s);
    if (s->sweep.orders)
        memcpy(integrals, lw_summed_integrals(s->sweep.orders, n, s->harmonic.direction),
               (size_t)lw_integrals_place(&all).count * sizeof *integrals);
    else
        lw_integrals_find(&all, n, lw_simulation_team(s), integrals);
}
