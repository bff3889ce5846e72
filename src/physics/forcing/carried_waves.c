/* Waves that the stream carries, whose crests move at M·d. A gust has u = A n e^(ik d·x), with n
 * the left normal of d, and an entropy wave ρ = A e^(ik d·x). Neither has a pressure. */
#include "physics/forcing/incident_kinds.h"

static lw_phasor value(const lw_incident_field *field, int tone, lw_vector position) {
    const lw_vector k = lw_incident_wavevector(field, tone), d = field->direction;
    const double complex a = field->amplitude * cexp(I * lw_dot(k, position));
    if (field->kind == &lw_entropy_wave)
        return (lw_phasor){.entropy = a};
    return (lw_phasor){.u = -d.y * a, .v = d.x * a, .vorticity = I * lw_dot(k, d) * a};
}

static void gradient(const lw_incident_field *field, int tone, lw_vector position,
                     lw_phasor slope[2]) {
    const lw_vector k = lw_incident_wavevector(field, tone);
    const lw_phasor here = value(field, tone, position);
    slope[0] = lw_phasor_scaled(I * k.x, here);
    slope[1] = lw_phasor_scaled(I * k.y, here);
}

const lw_incident_kind lw_gust = {value, .gradient = gradient};
const lw_incident_kind lw_entropy_wave = {value, .gradient = gradient};
