/* The kinds of incident field, each in a file of its own. */
#ifndef LW_PHYSICS_FORCING_INCIDENT_KINDS_H
#define LW_PHYSICS_FORCING_INCIDENT_KINDS_H

#include "physics/core/incident.h"

extern const lw_incident_kind lw_plane_wave, lw_ground_wave, lw_gust, lw_entropy_wave;
extern const lw_incident_kind lw_wave_history, lw_wave_order;

/* Nothing anywhere: a duct's mode is let in at its end, and is part of the field that is solved
 * for. */
extern const lw_incident_kind lw_no_wave;

/* The time that a plane wave takes from the origin to a point, and its image in any ground. */
enum { LW_DELAY_POINTS = 8 }; /* that a history is interpolated between */
void lw_wave_delays(const lw_incident_field *field, lw_vector position, double delays[2]);

/* The wavevector of a tone's plane wave, gust or entropy wave. */
lw_vector lw_incident_wavevector(const lw_incident_field *field, int tone);

/* A tone's reflection from the ground is this factor times the plane wave `mirrored`. Where there
 * is none the factor is 0, and `mirrored` is the arriving wave. */
double complex lw_ground_reflection(const lw_incident_field *field, int tone,
                                    lw_incident_field *mirrored);

/* The cosine of the angle from the normal below which a wave runs along the ground. */
#define LW_GRAZING 1e-4

#endif
