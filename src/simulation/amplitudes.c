#include "simulation/amplitudes.h"

#include "simulation/setup/incident.h"

void lw_simulation_aim(lw_simulation *s, int direction) {
    s->harmonic.direction = direction;
    lw_incident_aim(s->c, direction, &s->model.incident);
}

double complex lw_probe_scattered(const lw_simulation *s, int n, const lw_probe *probe) {
    const int block = probe->sample.block;
    return lw_probe_interpolate(probe, s->grid, lw_harmonic_plane(&s->harmonic, n, 0, block)) +
           I * lw_probe_interpolate(probe, s->grid, lw_harmonic_plane(&s->harmonic, n, 1, block));
}

double complex lw_surface_pressure(const lw_simulation *s, int n, const lw_surface_point *point) {
    const size_t offset =
        lw_domain_offset(&s->grid->blocks[point->block], point->at.i, point->at.j);
    return lw_harmonic_at(&s->harmonic, n, point->block, offset) +
           lw_harmonic_incident(&s->harmonic, &s->model, n, point->position);
}

void lw_surface_forces(const lw_simulation *s, int n, int axis, double complex *by_body) {
    const lw_surface *surface = &s->surface;
    for (int body = 0; body < surface->bodies; body++)
        by_body[body] = 0;
    for (const lw_surface_point *point = surface->points; point < surface->points + surface->count;
         point++)
        by_body[point->body] +=
            lw_surface_pressure(s, n, point) * (axis ? point->area.y : point->area.x);
}

double lw_absorbed_power(const lw_simulation *s, int n) {
    double sum = 0;
    for (int k = 0; k < s->surface.count; k++) {
        const lw_surface_point *point = &s->surface.points[k];
        const double complex z =
            lw_boundary_impedance(&point->face->boundary, s->harmonic.omega[n]);
        if (creal(z) > 0)
            sum += point->length * lw_square(cabs(lw_surface_pressure(s, n, point))) * creal(1 / z);
    }
    return sum;
}

double lw_forward_extinction(const lw_simulation *s, int n) {
    const lw_vector d = s->model.incident.direction;
    const double complex incident =
        lw_harmonic_incident(&s->harmonic, &s->model, n, (lw_vector){0, 0});
    return -2 * s->contour.real_share * sqrt(LW_PI / s->contour.wavenumber) *
           creal((1 + I) * lw_far_field(&s->contour, atan2(d.y, d.x)) / incident);
}
