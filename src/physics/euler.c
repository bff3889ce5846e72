/* The state and the coefficients of the Euler equations; kernels/euler.c states them. No quantity
 * is found as the difference of two whole ones, so faint sound keeps all of its digits. */
#include "physics/euler.h"

static lw_form form(const lw_model *model, const lw_block *block) {
    lw_form result = lw_lee_layer_form(model, LW_EULER_FIELDS);
    result.kernel = lw_euler_for(model->variant);
    result.by_row = !model->flow.states && block->layout == LW_CARTESIAN && block->even_i;
    result.coefficients = result.by_row ? XI_Y : LW_EULER_COEFFICIENTS;
    result.unfused = true; /* a step sums its stages */
    return result;
}

/* With ρ and m whole, the kinetic energy exceeds the base flow's by (m′·U + m·u′)/2. */
static double kinetic_excess(const lw_base_state *base, const double *state, lw_vector u) {
    return 0.5 * (state[MOMENTUM_X] * base->u + state[MOMENTUM_Y] * base->v +
                  (base->rho * base->u + state[MOMENTUM_X]) * u.x +
                  (base->rho * base->v + state[MOMENTUM_Y]) * u.y);
}

static void encode(const lw_model *model, const lw_site *site, lw_primitive w, double *state) {
    const lw_base_state *base = &site->base;
    const double density = w.entropy + w.p / lw_square(base->sound_speed);
    state[DENSITY] = density;
    state[MOMENTUM_X] = density * base->u + (base->rho + density) * w.u;
    state[MOMENTUM_Y] = density * base->v + (base->rho + density) * w.v;
    state[ENERGY] =
        w.p / (model->c->medium.gamma - 1) + kinetic_excess(base, state, (lw_vector){w.u, w.v});
}

static lw_primitive decode(const lw_model *model, const lw_site *site, const double *state) {
    const lw_base_state *base = &site->base;
    const lw_vector u = lw_scaled(1 / (base->rho + state[DENSITY]),
                                  (lw_vector){state[MOMENTUM_X] - base->u * state[DENSITY],
                                              state[MOMENTUM_Y] - base->v * state[DENSITY]});
    const double p =
        (model->c->medium.gamma - 1) * (state[ENERGY] - kinetic_excess(base, state, u));
    return (lw_primitive){u.x, u.y, p, state[DENSITY] - p / lw_square(base->sound_speed), 0};
}

static double base_pressure(double gamma, const lw_base_state *base) {
    return base->rho * lw_square(base->sound_speed) / gamma;
}

static double base_energy(double gamma, const lw_base_state *base) {
    return base_pressure(gamma, base) / (gamma - 1) +
           0.5 * base->rho * (lw_square(base->u) + lw_square(base->v));
}

static void coefficients(const lw_model *model, const lw_site *site,
                         const lw_base_gradient *gradient, double *values) {
    const double gamma = model->c->medium.gamma;
    lw_lee_equation.coefficients(model, site, gradient, values);
    values[INVERSE_AREA] = 1 / fabs(lw_metric_determinant(site->metric));
    values[BASE_DENSITY] = site->base.rho;
    values[BASE_TOTAL_ENTHALPY] =
        base_energy(gamma, &site->base) + base_pressure(gamma, &site->base);
    values[BASE_MASS_SOURCE] = site->base.u * gradient->by_x.rho +
                               site->base.v * gradient->by_y.rho +
                               site->base.rho * (gradient->by_x.u + gradient->by_y.v);
}

/* The pressure has the sign of 2ρE - m². */
static const char *vacuum_at(const lw_operator *op, lw_rows state, double gamma, int i, int j) {
    const lw_base_state base = lw_flow_at(&op->model->flow, op->model->grid, op->index, i, j);
    const double density = base.rho + lw_get(op, state, DENSITY, i, j);
    const double energy = base_energy(gamma, &base) + lw_get(op, state, ENERGY, i, j);
    const lw_vector m = {base.rho * base.u + lw_get(op, state, MOMENTUM_X, i, j),
                         base.rho * base.v + lw_get(op, state, MOMENTUM_Y, i, j)};
    if (!(density > 0))
        return "density";
    return 2 * density * energy > lw_dot(m, m) ? NULL : "pressure";
}

const char *lw_euler_find_vacuum(const lw_operator *op, lw_rows state, int threads, lw_index *at) {
    const int ni = op->block->ni, nj = op->block->nj;
    const double gamma = op->model->c->medium.gamma;
    int64_t first = INT64_MAX;
#pragma omp parallel for num_threads(threads) reduction(min : first)
    for (int j = 0; j < nj; j++)
        for (int i = 0; i < ni; i++)
            if (vacuum_at(op, state, gamma, i, j) && !lw_is_hole(op->block, i, j) &&
                (int64_t)j * ni + i < first)
                first = (int64_t)j * ni + i;
    if (first == INT64_MAX)
        return NULL;
    *at = (lw_index){(int)(first % ni), (int)(first / ni)};
    return vacuum_at(op, state, gamma, at->i, at->j);
}

/* Its own speed, that to which its pressure will drive the gas, and the rise in c. */
double lw_euler_excess_speed(const lw_model *model, const lw_base_state *base, lw_primitive w) {
    const double gamma = model->c->medium.gamma, c = base->sound_speed;
    const double density = base->rho + w.entropy + w.p / (c * c);
    const double pressure = base_pressure(gamma, base) + w.p;
    if (!(density > 0 && pressure > 0))
        return 0; /* the run stops at once */
    return hypot(w.u, w.v) + 0.5 * fabs(w.p) / (base->rho * c) +
           fmax(0, sqrt(gamma * pressure / density) - c);
}

const lw_equation lw_euler_equation = {.form = form,
                                       .encode = encode,
                                       .decode = decode,
                                       .coefficients = coefficients,
                                       .layer_coefficients = lw_lee_layer_coefficients};
