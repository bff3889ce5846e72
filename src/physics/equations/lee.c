/* The state and the coefficients of the linearized Euler equations; lee_kernel.c states them. */
#include "physics/equations/lee.h"
#include "physics/absorbers/profile.h"

static lw_pml_state pml_state(const lw_model *model) {
    const double *mach = model->mean_flow.mach;
    if (lw_lee_pml_of(model) == LW_LEE_HAGSTROM && (mach[0] == 0 || mach[1] == 0))
        return LW_PML_RELAXED_GRADIENTS;
    return lw_lee_pml_of(model) == LW_LEE_ALIGNED ? LW_PML_GRADIENT_INTEGRAL : LW_PML_OPAQUE;
}

lw_form lw_lee_pml_form(const lw_model *model, int fields) {
    static const int PML_SETS[] = {
        [LW_LEE_ALIGNED] = 1, [LW_LEE_OBLIQUE] = 2, [LW_LEE_HAGSTROM] = 2};
    const int sets = PML_SETS[lw_lee_pml_of(model)];
    return (lw_form){.fields = fields,
                     .pml_fields = fields * sets,
                     .pml_state = pml_state(model),
                     .uses_mean_gradient = true,
                     .pml_coefficients = LW_LEE_PML_COEFFICIENTS,
                     .unfused = sets > 0 && model->mean_flow.mach[0] != 0 &&
                                model->mean_flow.mach[1] != 0};
}

/* Whether the block is a box, even along x, whose flow runs along x and depends on y alone. */
static bool is_parallel(const lw_model *model, const lw_block *block) {
    const lw_lee_pml pml = lw_lee_pml_of(model);
    if (!model->mean_flow.states || block->layout != LW_CARTESIAN || !block->even_i ||
        (pml != LW_LEE_SPONGE && pml != LW_LEE_ALIGNED))
        return false;
    const lw_mean_state *state = model->mean_flow.states[block - model->grid->blocks];
    for (int j = 0; j < block->nj; j++, state += block->ni)
        for (int i = 0; i < block->ni; i++)
            if (state[i].v != 0 || state[i].u != state->u || state[i].rho != state->rho ||
                state[i].sound_speed != state->sound_speed)
                return false;
    return true;
}

static lw_form form(const lw_model *model, const lw_block *block) {
    lw_form result = lw_lee_pml_form(model, model->entropy ? 4 : 3);
    const bool uniform = !model->mean_flow.states && block->layout == LW_CARTESIAN && block->even_i;
    result.by_row = uniform || is_parallel(model, block);
    result.kernel = uniform         ? lw_lee_uniform_for(model->variant)
                    : result.by_row ? lw_lee_parallel_for(model->variant)
                                    : lw_lee_general_for(model->variant);
    result.coefficients = uniform ? XI_Y : LW_LEE_COEFFICIENTS;
    return result;
}

static void encode(const lw_model *model, const lw_site *site, lw_primitive w, double *state) {
    (void)model, (void)site;
    state[VELOCITY_X] = w.u;
    state[VELOCITY_Y] = w.v;
    state[PRESSURE] = w.p;
    state[EXCESS_DENSITY] = w.entropy;
}

static lw_primitive decode(const lw_model *model, const lw_site *site, const double *state) {
    (void)model, (void)site;
    return (lw_primitive){state[VELOCITY_X], state[VELOCITY_Y], state[PRESSURE],
                          .entropy = state[EXCESS_DENSITY]};
}

/* The derivative of p₀ = ρ₀c²/γ, given that of the base state. */
static double pressure_slope(double gamma, const lw_mean_state *mean, const lw_mean_state *slope) {
    return mean->sound_speed *
           (mean->sound_speed * slope->rho + 2 * mean->rho * slope->sound_speed) / gamma;
}

static void coefficients(const lw_model *model, const lw_site *site,
                         const lw_mean_gradient *gradient, double *values) {
    const lw_mean_state *mean = &site->mean;
    const lw_vector xi = lw_index_gradient(site->metric, 0),
                    eta = lw_index_gradient(site->metric, 1);
    const double area = fabs(lw_jacobian(site->metric));
    const double c2 = lw_square(mean->sound_speed);
    values[XI_X] = xi.x;
    values[XI_Y] = xi.y;
    values[ETA_X] = eta.x;
    values[ETA_Y] = eta.y;
    values[AREA_XI_X] = area * xi.x;
    values[AREA_XI_Y] = area * xi.y;
    values[AREA_ETA_X] = area * eta.x;
    values[AREA_ETA_Y] = area * eta.y;
    values[BASE_U] = mean->u;
    values[BASE_V] = mean->v;
    values[STIFFNESS] = mean->rho * c2 / area;
    values[VOLUME] = 1 / mean->rho;
    values[COMPLIANCE] = 1 / c2;
    for (int axis = 0; axis < 2; axis++) {
        const lw_mean_state *slope = axis == 0 ? &gradient->by_x : &gradient->by_y;
        values[BASE_U_X + axis] = slope->u;
        values[BASE_V_X + axis] = slope->v;
        values[BASE_P_X + axis] = pressure_slope(model->medium.gamma, mean, slope);
        values[BASE_ENTROPY_X + axis] = slope->rho - values[BASE_P_X + axis] / c2;
    }
}

/* Turns σ into e^(±σΔx) - 1. A corner blends the two layers by the direction from the domain's. */
static void direct(const lw_block *block, lw_index at, double *sigma) {
    double depth[2] = {0, 0};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_has_pml(&block->edges[side]))
            depth[lw_side_axis(side)] += (lw_side_is_upper(side) ? 1 : -1) *
                                         lw_block_pml_point(block, side, at.i, at.j).depth;
    const double spacing[2] = {block->spacing_i[at.i], block->spacing_j[at.j]};
    for (int axis = 0; axis < 2; axis++)
        if (depth[axis] != 0)
            sigma[axis] =
                expm1(sigma[axis] * spacing[axis] * depth[axis] / hypot(depth[0], depth[1]));
}

/* The time shift speeds up absorption by 1/(1 - M²), which `pml` takes back out. */
void lw_lee_pml_coefficients(const lw_model *model, const lw_block *block, lw_index at,
                             const lw_site *site, double *values) {
    (void)site;
    const lw_absorption pml = lw_absorption_at(&model->absorber, block, at.i, at.j);
    const bool matched = model->absorber.type == LW_PML;
    for (int axis = 0; axis < 2; axis++)
        values[SIGMA_X + axis] =
            pml.by_axis[axis] * (matched ? 1 - lw_square(model->mean_flow.mach[axis]) : 1);
    if (model->absorber.type == LW_DIRECTIONAL)
        direct(block, at, &values[SIGMA_X]);
}

static lw_primitive sound_rate(const lw_model *model, const lw_mean_state *mean,
                               const lw_mean_gradient *gradient, lw_primitive w,
                               const lw_primitive slope[2]) {
    double k[LW_MAX_COEFFICIENTS];
    coefficients(model, &(lw_site){{.x_xi = 1, .y_eta = 1}, *mean}, gradient, k);
    const double buoyancy = k[COMPLIANCE] * lw_square(k[VOLUME]) * w.p;
    const lw_primitive in_place = {
        .u =
            buoyancy * k[BASE_P_X] - k[VOLUME] * slope[0].p - w.u * k[BASE_U_X] - w.v * k[BASE_U_Y],
        .v =
            buoyancy * k[BASE_P_Y] - k[VOLUME] * slope[1].p - w.u * k[BASE_V_X] - w.v * k[BASE_V_Y],
        .p = -k[STIFFNESS] * (slope[0].u + slope[1].v) - w.u * k[BASE_P_X] - w.v * k[BASE_P_Y] -
             model->medium.gamma * w.p * (k[BASE_U_X] + k[BASE_V_Y]),
        .entropy = -w.u * k[BASE_ENTROPY_X] - w.v * k[BASE_ENTROPY_Y]};
    return lw_primitive_add(lw_primitive_add(in_place, -mean->u, slope[0]), -mean->v, slope[1]);
}

const lw_equation lw_lee_equation = {
    .fields = {[VELOCITY_X] = {"u", LW_ROLE_VELOCITY, .parity = LW_CARTESIAN_COMPONENT},
               [VELOCITY_Y] = {"v", LW_ROLE_VELOCITY, .parity = LW_CARTESIAN_COMPONENT},
               [PRESSURE] = {"p", LW_ROLE_PRESSURE, .parity = LW_EVEN},
               [EXCESS_DENSITY] = {"excess_density", LW_ROLE_ENTROPY, .parity = LW_EVEN}},
    .form = form,
    .encode = encode,
    .decode = decode,
    .coefficients = coefficients,
    .pml_coefficients = lw_lee_pml_coefficients,
    .sound_rate = sound_rate};
