#include "observe/integrals.h"

#include "grid/core/elements.h"
#include "physics/boundary/wall_motion.h"
#include "physics/forcing/incident_kinds.h"

double complex lw_surface_pressure(const lw_observers *all, int n, const lw_surface_point *point) {
    const size_t offset =
        lw_domain_offset(&all->model->grid->blocks[point->block], point->at.i, point->at.j);
    return lw_harmonic_at(all->harmonic, n, point->block, offset) +
           lw_harmonic_incident(all->harmonic, all->model, n, point->position);
}

double lw_incident_pressure(const lw_observers *all, int n) {
    const bool sounds = lw_harmonic_incident_tone(all->harmonic, all->model, n) >= 0;
    return sounds && all->c->incident.type == LW_PLANE_WAVE ? all->c->incident.amplitude : 0;
}

/* Over a ground the wave that leaves is the reflected one. */
double lw_forward_extinction(const lw_observers *all, int n) {
    const lw_far_contour *contour = all->contour;
    if (lw_incident_pressure(all, n) == 0)
        return 0;
    lw_incident_field leaving;
    const double complex reflection = lw_ground_reflection(
        &all->model->incident, lw_harmonic_incident_tone(all->harmonic, all->model, n), &leaving);
    const double complex forward =
        lw_far_field(contour, atan2(leaving.direction.y, leaving.direction.x)) /
        lw_incident_pressure(all, n) * (reflection != 0 ? conj(reflection) : contour->real_share);
    if (lw_is_revolved(all->model->grid))
        return 4 * LW_PI / contour->wavenumber * cimag(forward);
    return -2 * sqrt(LW_PI / contour->wavenumber) * creal((1 + I) * forward);
}

lw_integral_places lw_integrals_place(const lw_observers *all) {
    const int angles = all->c->output.far_field_angles.count, bodies = all->surface->bodies,
              rest = angles + 4 * bodies;
    return (lw_integral_places){0,
                                {angles, angles + bodies},
                                angles + 2 * bodies,
                                angles + 3 * bodies,
                                rest,
                                rest + 1,
                                rest + 2,
                                rest + 3};
}

/* Into the fluid, in the case's units. A sine is Re(i e^(-iωt)). */
static double complex wall_velocity(const lw_observers *all, int n, const lw_surface_point *point) {
    const lw_drive *drive = &point->boundary->drive;
    const double omega = all->harmonic->omega[n];
    if (point->boundary->type != LW_VIBRATING || drive->signal.type != LW_SIGNAL_SINE ||
        fabs(drive->omega - omega) > 1e-12 * omega)
        return 0;
    return -all->model->medium.sound_speed *
           lw_wall_motion(all->model, point->boundary, point->position) * I *
           cexp(-I * drive->phase * LW_PI / 180);
}

void lw_integrals_find(const lw_observers *all, int n, int threads, double complex *integrals) {
    const lw_integral_places at = lw_integrals_place(all);
    const lw_list *angles = &all->c->output.far_field_angles;
    for (int k = 0; k < at.count; k++)
        integrals[k] = 0;
    for (const lw_surface_point *point = all->surface->points;
         point < all->surface->points + all->surface->count; point++) {
        const double complex p = lw_surface_pressure(all, n, point);
        const double complex v = all->model->azimuth.standing && all->model->azimuth.order != 0
                                     ? 0
                                     : wall_velocity(all, n, point);
        const double complex z =
            point->boundary->type == LW_IMPEDANCE
                ? lw_boundary_impedance(point->boundary, all->harmonic->omega[n])
                : 0;
        integrals[at.forces[0] + point->body] += p * point->area.x;
        integrals[at.forces[1] + point->body] += p * point->area.y;
        integrals[at.work + point->body] += point->length * p * conj(v);
        integrals[at.motion + point->body] += point->length * v * conj(v);
        if (creal(z) > 0)
            integrals[at.absorbed] += point->length * lw_square(cabs(p)) * creal(1 / z);
    }
    if (all->contour->count == 0)
        return;
    lw_far_contour_load(all->contour, all->harmonic, n);
#pragma omp parallel for num_threads(threads)
    for (int a = 0; a < angles->count; a++)
        integrals[at.far_field + a] = lw_far_field(all->contour, angles->values[a] * LW_PI / 180);
    integrals[at.radiated] = lw_radiated_power(all->contour, threads);
    integrals[at.extinction] = lw_forward_extinction(all, n);
}
