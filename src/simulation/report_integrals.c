#include "simulation/report.h"

/* A planar case gives forces and powers for each unit of span. */
static const char *units_of(const lw_report *r, const char *planar, const char *revolved) {
    return r->s->c->axisymmetry.on ? revolved : planar;
}

static void take(const lw_report *r, lw_integral_places at, int n, int first, size_t count) {
    for (size_t k = 0; k < count; k++)
        r->amplitudes[k] = r->integrals[(size_t)n * (size_t)at.count + (size_t)first + k];
}

static lw_status send_forces(const lw_report *r, lw_integral_places at) {
    const lw_point_set bodies = {"force_", "body", (size_t)r->s->surface.bodies, 0};
    for (int k = 0; k < 2 * r->frequencies; k++) {
        take(r, at, k / 2, at.forces[k % 2], bodies.count);
        LW_TRY(lw_report_complex(r, bodies, k / 2, k % 2 ? "y_hat" : "x_hat",
                                 units_of(r, "the force per span", "the force"),
                                 units_of(r, "N m-1", "N")));
    }
    return LW_OK;
}

static lw_status send_vibration(const lw_report *r, lw_integral_places at) {
    const lw_medium *medium = &r->s->c->medium;
    const lw_point_set bodies = {"", "body", (size_t)r->s->surface.bodies, 0};
    for (int n = 0; n < r->frequencies; n++) {
        const double complex *own = &r->integrals[(ptrdiff_t)n * at.count];
        for (int body = 0; body < r->s->surface.bodies; body++) {
            const double motion =
                creal(own[at.motion + body]) * medium->density * medium->sound_speed;
            r->values[body] = creal(own[at.work + body]) / 2;
            r->amplitudes[body] = motion > 0 ? own[at.work + body] / motion : CMPLX(NAN, NAN);
        }
        LW_TRY(lw_report_send(r, bodies, n, "vibration_power",
                              "mean power that the vibrating wall gives the fluid",
                              units_of(r, "W m-1", "W"), r->values));
        LW_TRY(lw_report_complex(r, bodies, n, "radiation_impedance",
                                 "the wall's pressure over rho c times its velocity", "1"));
    }
    return LW_OK;
}

enum { RADIATED, SCATTERING, ABSORPTION, EXTINCTION, POWERS };

/* In still air the extinction comes from the forward amplitude, by the optical theorem, and so
 * checks the other two. In a flow it is their sum. */
static double power_of(const lw_report *r, lw_integral_places at, int n, int which) {
    const lw_observers all = lw_simulation_observers(r->s);
    const lw_model *model = all.model;
    const lw_vector d = model->incident.direction;
    const double complex *own = &r->integrals[(ptrdiff_t)n * at.count];
    const double intensity = lw_square(lw_incident_pressure(&all, n)) *
                             (1 + lw_dot(d, model->incident.free_stream)) *
                             hypot(model->mean_flow.mach[0] + d.x, model->mean_flow.mach[1] + d.y);
    if (which == RADIATED)
        return creal(own[at.radiated]) / (2 * model->medium.density * model->medium.sound_speed);
    if (!(intensity > 0))
        return NAN;
    if (which == EXTINCTION && !model->mean_flow.moving)
        return creal(own[at.extinction]);
    return creal((which != ABSORPTION) * own[at.radiated] +
                 (which != SCATTERING) * own[at.absorbed]) /
           intensity;
}

static lw_status send_far_field(const lw_report *r, lw_integral_places at) {
    static const char *const NAMES[POWERS][2] = {
        {"radiated_power", "mean power that leaves to infinity, less any incident wave"},
        {"scattering_cross_section", "scattered power over incident intensity"},
        {"absorption_cross_section", "absorbed power over incident intensity"},
        {"extinction_cross_section", "power taken from the incident wave over its intensity"}};
    const lw_simulation *s = r->s;
    const lw_point_set directions = {"", "angle", (size_t)s->c->output.far_field_angles.count, 0};
    const lw_point_set spectrum = {"", "omega", (size_t)r->frequencies, 0};
    /* UDUNITS has no half powers, so the root is of a pure number. */
    const char *planar = s->c->medium.si ? "the far field F, p = F exp(ikr)/sqrt(r/(1 m))"
                                         : "the far field F, p = F exp(ikr)/sqrt(r)";
    for (int n = 0; n < r->frequencies; n++) {
        take(r, at, n, at.far_field, directions.count);
        LW_TRY(lw_report_complex(r, directions, n, "far_field",
                                 units_of(r, planar, "the far field F, p = F exp(ikr)/r"),
                                 units_of(r, "Pa", "Pa m")));
    }
    /* A lined ground absorbs without end, so what a body adds to that has no such measure. */
    const int with_incident = lw_ends_on_lining(&s->contour) ? ABSORPTION : POWERS;
    const int count = !s->harmonic.fitted ? 0
                      : s->c->incident.omega.count > 0 && s->c->incident.type == LW_PLANE_WAVE
                          ? with_incident
                          : 1;
    for (int k = 0; k < count; k++) {
        for (int n = 0; n < r->frequencies; n++)
            r->values[n] = power_of(r, at, n, k);
        LW_TRY(lw_report_send(r, spectrum, -1, NAMES[k][0], NAMES[k][1],
                              k == RADIATED ? units_of(r, "W m-1", "W") : units_of(r, "m", "m2"),
                              r->values));
    }
    return LW_OK;
}

lw_status lw_report_integrals(const lw_report *r) {
    lw_simulation *s = r->s;
    const lw_observers all = lw_simulation_observers(s);
    const lw_integral_places at = lw_integrals_place(&all);
    for (int n = 0; n < r->frequencies; n++)
        lw_simulation_integrals(s, n, &r->integrals[(ptrdiff_t)n * at.count]);
    if (s->c->output.surface)
        LW_TRY(send_forces(r, at));
    if (s->harmonic.fitted && lw_case_has_boundary(s->c, LW_VIBRATING))
        LW_TRY(send_vibration(r, at));
    return s->contour.count > 0 ? send_far_field(r, at) : LW_OK;
}
