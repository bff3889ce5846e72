/* An incident field: a sum of tones that solves the equations in the free stream. It is known
 * exactly, so only the scattered field is solved for. */
#ifndef LW_PHYSICS_CORE_INCIDENT_H
#define LW_PHYSICS_CORE_INCIDENT_H

#include "grid/core/ground.h"
#include "physics/core/equation.h"
#include <complex.h>

/* The complex amplitudes of a tone, which varies as e^(-iωt). */
typedef struct {
    double complex u, v, p, entropy, vorticity, w; /* as in lw_primitive */
} lw_phasor;

/* a + factor × b. */
static inline lw_phasor lw_phasor_add(lw_phasor a, double complex factor, lw_phasor b) {
    return (lw_phasor){a.u + factor * b.u,
                       a.v + factor * b.v,
                       a.p + factor * b.p,
                       a.entropy + factor * b.entropy,
                       a.vorticity + factor * b.vorticity,
                       a.w + factor * b.w};
}

static inline lw_phasor lw_phasor_scaled(double complex factor, lw_phasor a) {
    return lw_phasor_add((lw_phasor){0}, factor, a);
}

typedef struct lw_incident_field lw_incident_field;

typedef struct {
    lw_phasor (*value)(const lw_incident_field *field, int tone, lw_vector position);
    /* The derivatives of the value by x and by y. */
    void (*gradient)(const lw_incident_field *field, int tone, lw_vector position,
                     lw_phasor slope[2]);
    /* Minus its derivative in time; NULL if that is iω times the value. */
    lw_phasor (*decline)(const lw_incident_field *field, int tone, lw_vector position);
} lw_incident_kind;

/* In scaled units. */
struct lw_incident_field {
    const lw_incident_kind *kind;
    int count; /* of tones; 0 when there is no incident field */
    double *omega;
    double amplitude;
    lw_vector direction, free_stream;
    lw_endless_wall ground; /* that reflects it, if it has a boundary */
    double sound_speed;     /* which turns omega into the units of that boundary */
    /* Tone n has two signals from first_signal + 2n on, cos ωt and sin ωt with a smooth start. They
     * multiply the real and the imaginary part of a complex amplitude. */
    int first_signal;
    /* Of a history, and of one azimuthal order: the kind of tone that it is made from. */
    const lw_incident_kind *wave;
    int order;
    /* A history is known as it passes evenly spaced fronts. Those signals take the place of the
     * tones' pairs, and the weights that interpolate between them the place of their amplitudes. */
    const struct lw_signal *history; /* at the origin; NULL for tones */
    double first_delay, delay_step;
};

static inline lw_phasor lw_incident_phasor(const lw_incident_field *field, int tone,
                                           lw_vector position) {
    return field->kind->value(field, tone, position);
}

static inline double complex lw_phasor_velocity(lw_phasor phasor, lw_vector along) {
    return phasor.u * along.x + phasor.v * along.y;
}

/* The value now of something that a tone gives this complex amplitude. */
static inline double lw_incident_value(const lw_incident_field *field, int tone,
                                       double complex amplitude, const double *signals) {
    const double *pair = &signals[field->first_signal + 2 * tone];
    return creal(amplitude) * pair[0] + cimag(amplitude) * pair[1];
}

static inline void lw_incident_add(const lw_incident_field *field, int tone, lw_phasor phasor,
                                   const double *signals, lw_primitive *sum) {
    sum->u += lw_incident_value(field, tone, phasor.u, signals);
    sum->v += lw_incident_value(field, tone, phasor.v, signals);
    sum->p += lw_incident_value(field, tone, phasor.p, signals);
    sum->entropy += lw_incident_value(field, tone, phasor.entropy, signals);
}

/* The whole field now. */
static inline lw_primitive lw_incident_at(const lw_incident_field *field, const double *signals,
                                          lw_vector position) {
    lw_primitive sum = {0};
    for (int tone = 0; tone < field->count; tone++)
        lw_incident_add(field, tone, lw_incident_phasor(field, tone, position), signals, &sum);
    return sum;
}

#endif
