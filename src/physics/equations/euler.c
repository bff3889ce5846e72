/* The state and the coefficients of the Euler equations; euler_kernel.c states them. No quantity
 * is found as the difference of two whole ones, so faint sound keeps all of its digits. */
#include "physics/equations/euler.h"

static lw_form form(const lw_model *model, const lw_block *block) {
    lw_form result = lw_lee_pml_form(model, LW_EULER_FIELDS);
    result.kernel = lw_euler_for(model->variant);
    result.by_row = !model->mean_flow.states && block->layout == LW_CARTESIAN && block->even_i;
    result.coefficients = result.by_row ? XI_Y : LW_EULER_COEFFICIENTS;
    result.unfused = true; /* a step sums its stages */
    return result;
}

/* With ρ and m whole, the kinetic energy exceeds the base flow's by (m′·U + m·u′)/2. */
static double kinetic_excess(const lw_mean_state *mean, const double *state, lw_vector u) {
    return 0.5 * (state[MOMENTUM_X] * mean->u + state[MOMENTUM_Y] * mean->v +
                  (mean->rho * mean->u + state[MOMENTUM_X]) * u.x +
                  (mean->rho * mean->v + state[MOMENTUM_Y]) * u.y);
}

static void encode(const lw_model *model, const lw_site *site, lw_primitive w, double *state) {
    const lw_mean_state *mean = &site->mean;
    const double density = w.entropy + w.p / lw_square(mean->sound_speed);
    state[DENSITY] = density;
    state[MOMENTUM_X] = density * mean->u + (mean->rho + density) * w.u;
    state[MOMENTUM_Y] = density * mean->v + (mean->rho + density) * w.v;
    state[ENERGY] =
        w.p / (model->medium.gamma - 1) + kinetic_excess(mean, state, (lw_vector){w.u, w.v});
}

static lw_primitive decode(const lw_model *model, const lw_site *site, const double *state) {
    const lw_mean_state *mean = &site->mean;
    const lw_vector u = lw_scaled(1 / (mean->rho + state[DENSITY]),
                                  (lw_vector){state[MOMENTUM_X] - mean->u * state[DENSITY],
                                              state[MOMENTUM_Y] - mean->v * state[DENSITY]});
    const double p = (model->medium.gamma - 1) * (state[ENERGY] - kinetic_excess(mean, state, u));
    return (lw_primitive){u.x, u.y, p,
                          .entropy = state[DENSITY] - p / lw_square(mean->sound_speed)};
}

static double base_pressure(double gamma, const lw_mean_state *mean) {
    return mean->rho * lw_square(mean->sound_speed) / gamma;
}

static double base_energy(double gamma, const lw_mean_state *mean) {
    return base_pressure(gamma, mean) / (gamma - 1) +
           0.5 * mean->rho * (lw_square(mean->u) + lw_square(mean->v));
}

static void coefficients(const lw_model *model, const lw_site *site,
                         const lw_mean_gradient *gradient, double *values) {
    const double gamma = model->medium.gamma;
    lw_lee_equation.coefficients(model, site, gradient, values);
    values[INVERSE_AREA] = 1 / fabs(lw_jacobian(site->metric));
    values[BASE_DENSITY] = site->mean.rho;
    values[BASE_TOTAL_ENTHALPY] =
        base_energy(gamma, &site->mean) + base_pressure(gamma, &site->mean);
    values[BASE_MASS_SOURCE] = site->mean.u * gradient->by_x.rho +
                               site->mean.v * gradient->by_y.rho +
                               site->mean.rho * (gradient->by_x.u + gradient->by_y.v);
}

/* The pressure has the sign of 2ρE - m². */
static const char *vacuum(const lw_model *model, const lw_mean_state *mean, const double *state) {
    const double density = mean->rho + state[DENSITY];
    const double energy = base_energy(model->medium.gamma, mean) + state[ENERGY];
    const lw_vector m = {mean->rho * mean->u + state[MOMENTUM_X],
                         mean->rho * mean->v + state[MOMENTUM_Y]};
    if (!(density > 0))
        return "density";
    return 2 * density * energy > lw_dot(m, m) ? NULL : "pressure";
}

/* Its own speed, that to which its pressure will drive the gas, and the rise in c. */
static double excess_speed(const lw_model *model, const lw_mean_state *mean, lw_primitive w) {
    const double gamma = model->medium.gamma, c = mean->sound_speed;
    const double density = mean->rho + w.entropy + w.p / (c * c);
    const double pressure = base_pressure(gamma, mean) + w.p;
    if (!(density > 0 && pressure > 0))
        return 0; /* the run stops at once */
    return hypot(w.u, w.v) + 0.5 * fabs(w.p) / (mean->rho * c) +
           fmax(0, sqrt(gamma * pressure / density) - c);
}

const lw_equation lw_euler_equation = {
    .fields = {[MOMENTUM_X] = {"momentum_x", LW_ROLE_MOMENTUM, .parity = LW_CARTESIAN_COMPONENT},
               [MOMENTUM_Y] = {"momentum_y", LW_ROLE_MOMENTUM, .parity = LW_CARTESIAN_COMPONENT},
               [ENERGY] = {"energy", LW_ROLE_ENERGY, .parity = LW_EVEN},
               [DENSITY] = {"density", LW_ROLE_DENSITY, .parity = LW_EVEN}},
    .form = form,
    .encode = encode,
    .decode = decode,
    .coefficients = coefficients,
    .pml_coefficients = lw_lee_pml_coefficients,
    .excess_speed = excess_speed,
    .vacuum = vacuum};
