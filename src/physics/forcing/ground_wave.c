/* A plane wave that falls on a flat ground, with its reflection. One that runs along a rigid ground
 * has none. */
#include "physics/forcing/incident_kinds.h"

double complex lw_ground_reflection(const lw_incident_field *field, int tone,
                                    lw_incident_field *mirrored) {
    const lw_endless_wall *ground = &field->ground;
    *mirrored = *field;
    mirrored->kind = &lw_plane_wave;
    const double cosine = lw_dot(field->direction, ground->normal);
    if (!ground->boundary || cosine <= LW_GRAZING)
        return 0;
    const double complex arriving = lw_incident_phasor(mirrored, tone, ground->through).p;
    mirrored->direction =
        lw_reflected(field->direction, (double[]){ground->normal.x, ground->normal.y});
    const double complex leaving = lw_incident_phasor(mirrored, tone, ground->through).p;
    return leaving == 0 ? 0
                        : arriving / leaving *
                              lw_wall_reflection(ground->boundary,
                                                 field->omega[tone] * field->sound_speed, cosine);
}

static lw_phasor value(const lw_incident_field *field, int tone, lw_vector position) {
    lw_incident_field mirrored;
    const double complex factor = lw_ground_reflection(field, tone, &mirrored);
    return lw_phasor_add(lw_plane_wave.value(field, tone, position), factor,
                         lw_plane_wave.value(&mirrored, tone, position));
}

static void gradient(const lw_incident_field *field, int tone, lw_vector position,
                     lw_phasor slope[2]) {
    lw_incident_field mirrored;
    const double complex factor = lw_ground_reflection(field, tone, &mirrored);
    lw_phasor reflected[2];
    lw_plane_wave.gradient(field, tone, position, slope);
    lw_plane_wave.gradient(&mirrored, tone, position, reflected);
    for (int axis = 0; axis < 2; axis++)
        slope[axis] = lw_phasor_add(slope[axis], factor, reflected[axis]);
}

const lw_incident_kind lw_ground_wave = {value, .gradient = gradient};
