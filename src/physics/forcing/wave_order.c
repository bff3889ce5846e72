/* One azimuthal order of plane waves that vary across the axis as e^(iKy), with y = r cos φ:
 *
 *     e^(iKr cos φ) = Σ ε i^m J_m(Kr) cos mφ,    ε = 1 for m = 0 and 2 after it. */
#include "physics/forcing/incident_kinds.h"

/* `bessel` points to J_m among its neighbours, or to their derivatives. */
static lw_phasor turned(int order, lw_phasor on_axis, const double *bessel) {
    static const double complex POWERS[4] = {1, I, -1, -I};
    const double complex share = (order == 0 ? 1 : 2) * POWERS[order % 4];
    return (lw_phasor){.u = share * on_axis.u * bessel[0],
                       .v = -I * share * on_axis.v * (bessel[-1] - bessel[1]) / 2,
                       .p = share * on_axis.p * bessel[0],
                       .w = I * share * on_axis.v * (bessel[-1] + bessel[1]) / 2};
}

static void find_bessels(const lw_incident_field *field, int tone, double radius, int reach,
                         double *bessel) {
    for (int k = -reach; k <= reach; k++)
        bessel[k] = jn(field->order + k, lw_incident_wavevector(field, tone).y * radius);
}

static lw_phasor value(const lw_incident_field *field, int tone, lw_vector position) {
    double bessel[3];
    find_bessels(field, tone, position.y, 1, bessel + 1);
    return turned(field->order, field->wave->value(field, tone, (lw_vector){position.x, 0}),
                  bessel + 1);
}

static void gradient(const lw_incident_field *field, int tone, lw_vector position,
                     lw_phasor slope[2]) {
    const lw_vector foot = {position.x, 0};
    double bessel[5], slopes[3];
    find_bessels(field, tone, position.y, 2, bessel + 2);
    for (int k = 0; k < 3; k++)
        slopes[k] = lw_incident_wavevector(field, tone).y * (bessel[k] - bessel[k + 2]) / 2;
    field->wave->gradient(field, tone, foot, slope);
    slope[0] = turned(field->order, slope[0], bessel + 2);
    slope[1] = turned(field->order, field->wave->value(field, tone, foot), slopes + 1);
}

const lw_incident_kind lw_wave_order = {value, .gradient = gradient};
