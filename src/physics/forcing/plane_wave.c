/* p = A e^(ik d·x) and u = p d, for a unit direction d. The crests move at 1 + M·d. */
#include "physics/forcing/incident_kinds.h"

static double wavenumber(const lw_incident_field *field, int tone) {
    const bool is_sound = field->kind != &lw_gust && field->kind != &lw_entropy_wave;
    return field->omega[tone] / (is_sound + lw_dot(field->direction, field->free_stream));
}

lw_vector lw_incident_wavevector(const lw_incident_field *field, int tone) {
    return lw_scaled(wavenumber(field, tone), field->direction);
}

static lw_phasor with_pressure(const lw_incident_field *field, double complex p) {
    return (lw_phasor){p * field->direction.x, p * field->direction.y, .p = p};
}

static lw_phasor value(const lw_incident_field *field, int tone, lw_vector position) {
    const double phase = wavenumber(field, tone) * lw_dot(field->direction, position);
    return with_pressure(field, field->amplitude * (cos(phase) + I * sin(phase)));
}

static void gradient(const lw_incident_field *field, int tone, lw_vector position,
                     lw_phasor slope[2]) {
    const double complex along = I * wavenumber(field, tone) * value(field, tone, position).p;
    slope[0] = with_pressure(field, along * field->direction.x);
    slope[1] = with_pressure(field, along * field->direction.y);
}

const lw_incident_kind lw_plane_wave = {value, .gradient = gradient};
