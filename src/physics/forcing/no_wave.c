#include "physics/forcing/incident_kinds.h"

static lw_phasor value(const lw_incident_field *field, int tone, lw_vector position) {
    (void)field, (void)tone, (void)position;
    return (lw_phasor){0};
}

static void gradient(const lw_incident_field *field, int tone, lw_vector position,
                     lw_phasor slope[2]) {
    slope[0] = slope[1] = value(field, tone, position);
}

const lw_incident_kind lw_no_wave = {value, .gradient = gradient};
