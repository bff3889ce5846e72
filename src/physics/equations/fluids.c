/* Still fluids that meet, where p and the normal velocity are continuous:
 *
 *     u_t + ∇p/ρ₀ = 0,    p_t + ρ₀c² ∇·u = 0.
 *
 * That is the sound equation of a fluid whose density is 1/ρ₀, with B = p and m = u. */
#include "physics/equations/sound.h"

static lw_form form(const lw_model *model, const lw_block *block) {
    return (model->azimuth.order != 0 ? &lw_spinning_equation : &lw_sound_equation)
        ->form(model, block);
}

static lw_site ambient(const lw_site *site) {
    return (lw_site){site->metric, {0, 0, 1, 1}};
}

static void encode(const lw_model *model, const lw_site *site, lw_primitive w, double *state) {
    const lw_site plain = ambient(site);
    w.w *= site->mean.rho;
    lw_spinning_equation.encode(model, &plain, w, state);
}

static lw_primitive decode(const lw_model *model, const lw_site *site, const double *state) {
    const lw_site plain = ambient(site);
    lw_primitive w = lw_spinning_equation.decode(model, &plain, state);
    w.w /= site->mean.rho;
    return w;
}

static void coefficients(const lw_model *model, const lw_site *site,
                         const lw_mean_gradient *gradient, double *values) {
    const lw_site dual = {site->metric, {0, 0, 1 / site->mean.rho, site->mean.sound_speed}};
    lw_sound_coefficients(model, &dual, gradient, values);
}

const lw_equation lw_fluids_equation = {
    .fields = {[FLUX_XI] = {"flux_xi", LW_ROLE_FLUX, .parity = LW_INDEX_COMPONENT},
               [FLUX_ETA] = {"flux_eta", LW_ROLE_FLUX, .parity = LW_INDEX_COMPONENT},
               [ENTHALPY] = {"p", LW_ROLE_PRESSURE, .parity = LW_EVEN},
               {"w", LW_ROLE_AZIMUTHAL_VELOCITY, .parity = LW_EVEN}},
    .form = form,
    .encode = encode,
    .decode = decode,
    .coefficients = coefficients,
    .pml_coefficients = lw_sound_pml_coefficients,
    .sound_rate = lw_sound_rate};
