#include "observe/grating.h"

#include "grid/core/elements.h"
#include "grid/core/rim.h"
#include "physics/forcing/incident_kinds.h"

/* 0 unless there is just one. */
static lw_vector only_period(const lw_grid *grid) {
    const double *a = lw_block_period(grid->blocks, 0), *b = lw_block_period(grid->blocks, 1);
    const bool has[2] = {a[0] != 0 || a[1] != 0, b[0] != 0 || b[1] != 0};
    return has[0] == has[1] ? (lw_vector){0, 0} : (lw_vector){a[0] + b[0], a[1] + b[1]};
}

bool lw_is_grating(const lw_case *c, const lw_model *model) {
    bool open = false;
    for (lw_stretch s = {0}; !open && lw_next_stretch(model->grid, false, &s);)
        open = lw_boundary_is_open(s.type);
    return open && c->incident.omega.count > 0 && c->incident.type == LW_PLANE_WAVE &&
           !c->axisymmetry.on && lw_length(only_period(model->grid)) > 0;
}

/* Twice the mean flux of energy along `normal`, of a wave of unit pressure. */
static double intensity(lw_vector mach, lw_vector k, lw_vector normal) {
    const lw_vector d = lw_scaled(1 / lw_length(k), k);
    return (1 + lw_dot(mach, d)) * (lw_dot(mach, normal) + lw_dot(d, normal));
}

/* The pressure of the wave k on the edge that faces along `normal`. */
static double complex amplitude_of(const lw_model *model, const lw_harmonic *harmonic, int n,
                                   lw_vector normal, lw_vector k, bool with_incident) {
    const lw_vector period = only_period(model->grid);
    double complex sum = 0;
    for (lw_stretch s = {0}; lw_next_stretch(model->grid, false, &s);)
        for (int along = 0; lw_boundary_is_open(s.type) &&
                            lw_dot(lw_stretch_normal(&s, 0), normal) > 0 && along < s.count;
             along++) {
            const lw_index at = lw_stretch_index(&s, along, 0);
            const lw_vector here = lw_block_position(s.block, at.i, at.j);
            const double complex p =
                lw_harmonic_at(harmonic, n, s.b, lw_domain_offset(s.block, at.i, at.j)) +
                (with_incident ? lw_harmonic_incident(harmonic, model, n, here) : 0);
            sum += lw_stretch_length(&s, along) * p * cexp(-I * lw_dot(k, here));
        }
    return sum / lw_length(period);
}

/* Twice the mean flux of energy out through that edge. Each wave has (ω - M·k)² = k². */
static double leaving_flux(const lw_model *model, const lw_harmonic *harmonic, int n, int tone,
                           lw_vector normal, bool with_incident) {
    const lw_vector period = only_period(model->grid),
                    along = lw_scaled(1 / lw_length(period), period),
                    mach = model->incident.free_stream;
    const double omega = model->incident.omega[tone], step = 2 * LW_PI / lw_length(period);
    const double across = lw_dot(mach, normal), beta2 = 1 - across * across;
    const int most = 1 + (int)(2 * omega / (step * (1 - lw_length(mach))));
    double flux = 0;
    for (int order = -most; order <= most; order++) {
        const double sideways =
            lw_dot(lw_incident_wavevector(&model->incident, tone), along) + order * step;
        const double own = omega - lw_dot(mach, along) * sideways,
                     root = own * own - beta2 * sideways * sideways;
        if (root <= 0)
            continue;
        const double outward = (sqrt(root) - across * own) / beta2;
        const lw_vector k = {sideways * along.x + outward * normal.x,
                             sideways * along.y + outward * normal.y};
        flux += lw_square(cabs(amplitude_of(model, harmonic, n, normal, k, with_incident))) *
                intensity(mach, k, normal);
    }
    return flux;
}

lw_grating_powers lw_find_grating_powers(const lw_model *model, const lw_harmonic *harmonic,
                                         int n) {
    const lw_incident_field *field = &model->incident;
    const int tone = lw_harmonic_incident_tone(harmonic, model, n);
    const lw_vector period = only_period(model->grid);
    lw_vector onward = lw_scaled(1 / lw_length(period), (lw_vector){period.y, -period.x});
    const double crossing = intensity(field->free_stream, field->direction, onward);
    const double arriving =
        fabs(crossing) * lw_square(field->amplitude * lw_pressure_unit(&model->medium));
    onward = lw_scaled(crossing < 0 ? -1 : 1, onward);
    if (tone < 0 || fabs(crossing) < LW_GRAZING || arriving == 0)
        return (lw_grating_powers){NAN, NAN};
    return (lw_grating_powers){
        leaving_flux(model, harmonic, n, tone, lw_scaled(-1, onward), false) / arriving,
        leaving_flux(model, harmonic, n, tone, onward, true) / arriving};
}

/* Whether an order leaves at a cosine under the least that the layer absorbs. */
static bool has_grazing_order(lw_vector period, lw_vector mach, lw_vector heading, double omega) {
    static const double LEAST_COSINE = 0.013;
    const lw_vector along = lw_scaled(1 / lw_length(period), period);
    const double step = 2 * LW_PI / lw_length(period), slip = lw_dot(mach, along);
    const double beta2 = 1 - lw_dot(mach, mach) + slip * slip;
    const int most = 1 + (int)(2 * omega / (step * (1 - lw_length(mach))));
    for (int order = -most; order <= most; order++) {
        const double sideways =
            omega * lw_dot(heading, along) / (1 + lw_dot(mach, heading)) + order * step;
        if (fabs(lw_square(omega - slip * sideways) - beta2 * sideways * sideways) <
            lw_square(LEAST_COSINE * omega))
            return true;
    }
    return false;
}

void lw_warn_of_grazing_orders(const lw_case *c, const lw_model *model, lw_remarks *remarks) {
    const lw_list *omega = &c->incident.omega, *angles = &c->incident.angles;
    if (!lw_grid_elements(model->grid) || !lw_is_grating(c, model))
        return;
    for (int k = 0; k < omega->count * angles->count; k++) {
        const double degrees = angles->values[k % angles->count],
                     tone = omega->values[k / angles->count];
        const lw_vector heading = {cos(degrees * LW_PI / 180), sin(degrees * LW_PI / 180)};
        if (!has_grazing_order(only_period(model->grid), model->incident.free_stream, heading,
                               tone / c->medium.sound_speed))
            continue;
        lw_warn(
            remarks,
            "at omega %.6g and %g degrees a diffracted wave all but runs along the grating, where "
            "no layer absorbs it; expect errors of about 1e-3, or move the frequency a little",
            tone, degrees);
        return;
    }
}
