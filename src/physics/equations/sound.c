/* The state and the coefficients of the sound equation; sound_kernel.c states it. */
#include "physics/equations/sound.h"
#include "physics/absorbers/profile.h"

static lw_sound_shape shape_of(const lw_model *model, const lw_block *block) {
    if (model->entropy || model->vorticity)
        return LW_SOUND_VORTICAL;
    if (model->mean_flow.moving)
        return LW_SOUND_MOVING;
    const bool separable =
        block->layout == LW_POLAR || (block->layout == LW_CARTESIAN && block->even_i);
    return separable && lw_is_quiescent(&model->mean_flow) ? LW_SOUND_SEPARABLE : LW_SOUND_STILL;
}

static lw_form form(const lw_model *model, const lw_block *block) {
    static const struct {
        lw_kernel (*kernel_for)(lw_variant variant);
        int fields, coefficients, pml_coefficients;
    } SHAPES[] = {
        [LW_SOUND_SEPARABLE] = {lw_sound_separable_for, 3, K_XI_ETA, D_XI_ETA},
        [LW_SOUND_STILL] = {lw_sound_still_for, 3, K_XI_MASS, D_XI_MASS},
        [LW_SOUND_MOVING] = {lw_sound_moving_for, 3, LAMB_XI, DECAY},
        [LW_SOUND_VORTICAL] = {lw_sound_vortical_for, 5, BASE_ENTHALPY_XI,
                               LW_SOUND_PML_COEFFICIENTS},
    };
    const lw_sound_shape shape = shape_of(model, block);
    return (lw_form){.kernel = SHAPES[shape].kernel_for(model->variant),
                     .fields = SHAPES[shape].fields,
                     .pml_fields = LW_SOUND_PML_FIELDS,
                     .pml_state = LW_PML_STRETCH,
                     .uses_mean_gradient = model->entropy,
                     .coefficients =
                         model->entropy ? LW_SOUND_COEFFICIENTS : SHAPES[shape].coefficients,
                     .pml_coefficients = SHAPES[shape].pml_coefficients,
                     .by_row = shape == LW_SOUND_SEPARABLE};
}

static double cell_area(const lw_site *site) {
    return fabs(lw_jacobian(site->metric));
}

/* J ∇ξ·m or J ∇η·m. */
static double flux(const lw_site *site, int axis, lw_vector m) {
    return cell_area(site) * lw_dot(lw_index_gradient(site->metric, axis), m);
}

static lw_vector mass_flux(const lw_site *site, const double *state) {
    const lw_metric *g = &site->metric;
    return lw_scaled(1 / cell_area(site),
                     (lw_vector){g->x_xi * state[FLUX_XI] + g->x_eta * state[FLUX_ETA],
                                 g->y_xi * state[FLUX_XI] + g->y_eta * state[FLUX_ETA]});
}

static void encode(const lw_model *model, const lw_site *site, lw_primitive w, double *state) {
    (void)model;
    const lw_mean_state *mean = &site->mean;
    const double density = w.p / lw_square(mean->sound_speed);
    const lw_vector m = {mean->rho * w.u + mean->u * density, mean->rho * w.v + mean->v * density};
    state[FLUX_XI] = flux(site, 0, m);
    state[FLUX_ETA] = flux(site, 1, m);
    state[ENTHALPY] = w.p / mean->rho + mean->u * w.u + mean->v * w.v;
    state[VORTICITY] = w.vorticity / mean->rho;
    state[ENTROPY] = w.entropy / mean->rho;
}

/* ρ₀B - U·m = (c² - U²) p/c². */
static lw_primitive decode(const lw_model *model, const lw_site *site, const double *state) {
    (void)model;
    const lw_mean_state *mean = &site->mean;
    const lw_vector m = mass_flux(site, state), speed = {mean->u, mean->v};
    const double c2 = lw_square(mean->sound_speed);
    const double density =
        (mean->rho * state[ENTHALPY] - lw_dot(speed, m)) / (c2 - lw_dot(speed, speed));
    return (lw_primitive){(m.x - mean->u * density) / mean->rho,
                          (m.y - mean->v * density) / mean->rho, c2 * density,
                          mean->rho * state[ENTROPY], .vorticity = mean->rho * state[VORTICITY]};
}

void lw_sound_coefficients(const lw_model *model, const lw_site *site,
                           const lw_mean_gradient *gradient, double *values) {
    (void)model;
    const lw_mean_state *mean = &site->mean;
    const lw_vector speed = {mean->u, mean->v}, lamb = {-mean->rho * mean->v, mean->rho * mean->u};
    /* Bernoulli: ∇h₀ = -∇(U²/2). */
    const lw_vector enthalpy = {-mean->u * gradient->by_x.u - mean->v * gradient->by_x.v,
                                -mean->u * gradient->by_y.u - mean->v * gradient->by_y.v};
    for (int axis = 0; axis < 2; axis++) {
        const lw_vector index = lw_index_gradient(site->metric, axis);
        values[K_XI_XI + axis] = mean->rho * flux(site, axis, index);
        values[K_XI_MASS + axis] = lw_dot(speed, index);
        values[LAMB_XI + axis] = lw_dot(lamb, lw_tangent(site->metric, axis));
        values[BASE_ENTHALPY_XI + axis] = lw_dot(enthalpy, lw_tangent(site->metric, axis));
    }
    values[K_XI_ETA] = mean->rho * flux(site, 0, lw_index_gradient(site->metric, 1));
    values[K_MASS_MASS] = lw_square(mean->sound_speed) / (mean->rho * cell_area(site));
    values[BAROCLINIC] = 1 / (mean->rho * lw_jacobian(site->metric));
}

static lw_vector times(double matrix[2][2], lw_vector a) {
    return (lw_vector){matrix[0][0] * a.x + matrix[0][1] * a.y,
                       matrix[1][0] * a.x + matrix[1][1] * a.y};
}

/* After the time shift t → t + β·x, β = M/(1 - M²), space is displaced by Σ/s with s = -iω and
 * G = ∇Σ = (I - M Mᵀ) × the stretch of still air. With r = p/c² and q_t = det G (r + β·m),
 *
 *     u_t + ∇B + Gᵀ(u + βB) = 0,    r_t + ∇·(m + z) + tr G r + β·G m + q = 0,    z_t = adj G m.
 *
 * A sponge has only -σ(u, r). Each column of D, A and E is what a unit of one field gives. */
void lw_sound_pml_coefficients(const lw_model *model, const lw_block *block, lw_index at,
                               const lw_site *site, double *values) {
    static const int D[3][3] = {{D_XI_XI, D_XI_ETA, D_XI_MASS},
                                {D_ETA_XI, D_ETA_ETA, D_ETA_MASS},
                                {D_MASS_XI, D_MASS_ETA, D_MASS_MASS}};
    static const int A[2][2] = {{A_XI_XI, A_XI_ETA}, {A_ETA_XI, A_ETA_ETA}};
    static const int E[3] = {E_XI, E_ETA, E_MASS};
    const lw_absorption pml = lw_absorption_at(&model->absorber, block, at.i, at.j);
    const bool matched = model->absorber.type == LW_PML;
    const lw_mean_flow *flow = &model->mean_flow;
    const lw_mean_state far =
        flow->is_ducted ? site->mean : (lw_mean_state){flow->mach[0], flow->mach[1], 1, 1};
    const double mach[2] = {far.u / far.sound_speed, far.v / far.sound_speed};
    const double sponge = matched ? 0 : pml.rate;
    const lw_vector beta =
        lw_scaled(1 / (far.sound_speed * (1 - lw_square(mach[0]) - lw_square(mach[1]))),
                  (lw_vector){mach[0], mach[1]});
    double g[2][2] = {{0}};
    for (int r = 0; matched && r < 2; r++)
        for (int c = 0; c < 2; c++)
            g[r][c] = pml.stretch[r][c] -
                      mach[r] * (mach[0] * pml.stretch[0][c] + mach[1] * pml.stretch[1][c]);
    double adjugate[2][2] = {{g[1][1], -g[0][1]}, {-g[1][0], g[0][0]}};
    const double trace = g[0][0] + g[1][1], determinant = g[0][0] * g[1][1] - g[0][1] * g[1][0];

    for (int f = FLUX_XI; f <= ENTHALPY; f++) {
        double unit[LW_MAX_FIELDS] = {0};
        unit[f] = 1;
        const lw_primitive w = decode(model, site, unit);
        const lw_vector m = mass_flux(site, unit), velocity = {w.u, w.v};
        const lw_vector shifted = {w.u + beta.x * unit[ENTHALPY], w.v + beta.y * unit[ENTHALPY]};
        const double density = w.p / lw_square(site->mean.sound_speed);
        for (int axis = 0; axis < 2; axis++) {
            const lw_vector tangent = lw_tangent(site->metric, axis);
            values[D[axis][f]] =
                lw_dot(times(g, tangent), shifted) + sponge * lw_dot(tangent, velocity);
            if (f != ENTHALPY)
                values[A[axis][f]] = flux(site, axis, times(adjugate, m));
        }
        values[D[2][f]] =
            cell_area(site) * ((trace + sponge) * density + lw_dot(beta, times(g, m)));
        values[E[f]] = cell_area(site) * determinant * (density + lw_dot(beta, m));
    }
    values[DECAY] = pml.rate;
}

/* u_t = -∇(p/ρ₀ + U·u) and p_t = -c² ∇·(ρ₀u + U p/c²). */
lw_primitive lw_sound_rate(const lw_model *model, const lw_mean_state *mean,
                           const lw_mean_gradient *gradient, lw_primitive w,
                           const lw_primitive slope[2]) {
    (void)model;
    const lw_mean_state *by[2] = {&gradient->by_x, &gradient->by_y};
    const double c = mean->sound_speed, speed[2] = {mean->u, mean->v}, velocity[2] = {w.u, w.v};
    double force[2],
        squeeze = c * c * mean->rho * (slope[0].u + slope[1].v) + w.p * (by[0]->u + by[1]->v);
    for (int k = 0; k < 2; k++) {
        force[k] = (w.p * by[k]->rho / mean->rho - slope[k].p) / mean->rho - by[k]->u * w.u -
                   by[k]->v * w.v - mean->u * slope[k].u - mean->v * slope[k].v;
        squeeze += c * c * by[k]->rho * velocity[k] +
                   speed[k] * (slope[k].p - 2 * w.p * by[k]->sound_speed / c);
    }
    return (lw_primitive){.u = force[0], .v = force[1], .p = -squeeze};
}

/* With Ω the mean vorticity and s = ∇ρ₀ - ∇p₀/c², f = Ω z × u + (p s - e ∇p₀)/ρ₀² and g = u·s/ρ₀. A
 * potential flow has neither Ω nor s, whatever its differences make of them. */
lw_gradient_coupling lw_couple_to_gradients(const lw_model *model, const lw_mean_state *mean,
                                            const lw_mean_gradient *g, lw_primitive w) {
    const double rho = mean->rho, c = mean->sound_speed;
    const bool sheared = model->mean_flow.type != LW_FLOW_POTENTIAL;
    const lw_vector pressure = lw_scaled(
        c / model->medium.gamma, (lw_vector){c * g->by_x.rho + 2 * rho * g->by_x.sound_speed,
                                             c * g->by_y.rho + 2 * rho * g->by_y.sound_speed});
    const lw_vector s = lw_scaled(sheared, (lw_vector){g->by_x.rho - pressure.x / (c * c),
                                                       g->by_y.rho - pressure.y / (c * c)});
    const double spin = sheared * (g->by_x.v - g->by_y.u);
    return (lw_gradient_coupling){{-spin * w.v + (w.p * s.x - w.entropy * pressure.x) / (rho * rho),
                                   spin * w.u + (w.p * s.y - w.entropy * pressure.y) / (rho * rho)},
                                  lw_dot(s, (lw_vector){w.u, w.v}) / rho};
}

const lw_equation lw_sound_equation = {
    .fields = {[FLUX_XI] = {"flux_xi", LW_ROLE_FLUX, .parity = LW_INDEX_COMPONENT},
               [FLUX_ETA] = {"flux_eta", LW_ROLE_FLUX, .parity = LW_INDEX_COMPONENT},
               [ENTHALPY] = {"enthalpy", LW_ROLE_ENTHALPY, .parity = LW_EVEN},
               [VORTICITY] = {"vorticity", LW_ROLE_VORTICITY, .parity = LW_ODD},
               [ENTROPY] = {"entropy", LW_ROLE_ENTROPY, .parity = LW_EVEN}},
    .form = form,
    .encode = encode,
    .decode = decode,
    .coefficients = lw_sound_coefficients,
    .pml_coefficients = lw_sound_pml_coefficients,
    .sound_rate = lw_sound_rate};
