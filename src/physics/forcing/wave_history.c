/* A plane wave with any history, p = A s(t - τ) and u = p d with τ = d·x/(1 + M·d); and its image
 * in a rigid or a soft ground. */
#include "physics/forcing/incident_kinds.h"
#include "scheme/stencil.h"

static bool is_reflected(const lw_incident_field *field) {
    return field->ground.boundary && lw_dot(field->direction, field->ground.normal) > LW_GRAZING;
}

static lw_vector slowness(const lw_incident_field *field) {
    return lw_scaled(1 / (1 + lw_dot(field->direction, field->free_stream)), field->direction);
}

void lw_wave_delays(const lw_incident_field *field, lw_vector position, double delays[2]) {
    const lw_endless_wall *ground = &field->ground;
    const double depth = lw_dot(ground->through, ground->normal) - lw_dot(position, ground->normal);
    delays[0] = lw_dot(slowness(field), position);
    delays[1] =
        delays[0] + is_reflected(field) * 2 * depth * lw_dot(slowness(field), ground->normal);
}

/* The weights of a pair of fronts, or their derivatives by the delay. */
static double complex weights_of(const lw_incident_field *field, int pair, double delay,
                                 bool slopes) {
    const double place = (delay - field->first_delay) / field->delay_step;
    const int first = (int)floor(place) + 1 - LW_DELAY_POINTS / 2, own = 2 * pair - first;
    double weights[LW_DELAY_POINTS + 2] = {0};
    if (own < -1 || own >= LW_DELAY_POINTS)
        return 0;
    lw_lagrange_weights(LW_DELAY_POINTS, place - first, slopes ? NULL : weights + 1,
                        slopes ? weights + 1 : NULL);
    return CMPLX(weights[own + 1], weights[own + 2]) / (slopes ? field->delay_step : 1);
}

/* The arriving wave and its image, times `factors`. */
static lw_phasor sum_of(const lw_incident_field *field, int pair, lw_vector position, bool slopes,
                        const double factors[2]) {
    const double normal[2] = {field->ground.normal.x, field->ground.normal.y};
    double delays[2];
    lw_wave_delays(field, position, delays);
    lw_phasor sum = {0};
    for (int k = 0; k < (is_reflected(field) ? 2 : 1); k++) {
        const lw_vector d = k ? lw_reflected(field->direction, normal) : field->direction;
        const double sign = k && field->ground.boundary->type == LW_SOFT ? -1 : 1;
        const double complex p =
            sign * factors[k] * field->amplitude * weights_of(field, pair, delays[k], slopes);
        sum = (lw_phasor){sum.u + d.x * p, sum.v + d.y * p, .p = sum.p + p};
    }
    return sum;
}

static lw_phasor value(const lw_incident_field *field, int pair, lw_vector position) {
    return sum_of(field, pair, position, false, (const double[]){1, 1});
}

static lw_phasor decline(const lw_incident_field *field, int pair, lw_vector position) {
    return sum_of(field, pair, position, true, (const double[]){1, 1});
}

static void gradient(const lw_incident_field *field, int pair, lw_vector position,
                     lw_phasor slope[2]) {
    const lw_vector own = slowness(field),
                    image = lw_reflected(
                        own, (const double[]){field->ground.normal.x, field->ground.normal.y});
    slope[0] = sum_of(field, pair, position, true, (const double[]){own.x, image.x});
    slope[1] = sum_of(field, pair, position, true, (const double[]){own.y, image.y});
}

const lw_incident_kind lw_wave_history = {value, gradient, decline};
