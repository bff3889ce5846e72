/* The sound equation's state with an azimuthal order; elements/element_axis.h has its terms. */
#include "physics/equations/sound.h"

static lw_form form(const lw_model *model, const lw_block *block) {
    lw_form planar = lw_sound_equation.form(model, block);
    planar.fields += planar.fields > VORTICITY ? 2 : 1;
    return planar;
}

static void encode_spinning(const lw_model *model, const lw_site *site, lw_primitive w,
                            double *state) {
    lw_sound_equation.encode(model, site, w, state);
    state[ENTHALPY + 1] = w.w;
}

static lw_primitive decode_spinning(const lw_model *model, const lw_site *site,
                                    const double *state) {
    const double planar[LW_MAX_FIELDS] = {state[FLUX_XI], state[FLUX_ETA], state[ENTHALPY]};
    lw_primitive w = lw_sound_equation.decode(model, site, planar);
    w.w = state[ENTHALPY + 1];
    return w;
}

static void encode_swirling(const lw_model *model, const lw_site *site, lw_primitive w,
                            double *state) {
    lw_sound_equation.encode(model, site, w, state);
    state[SWIRL] = w.swirl + model->azimuth.order * (site->mean.u * w.u + site->mean.v * w.v);
    state[SWIRL + 1] = w.w;
}

static lw_primitive decode_swirling(const lw_model *model, const lw_site *site,
                                    const double *state) {
    lw_primitive w = lw_sound_equation.decode(model, site, state);
    w.w = state[SWIRL + 1];
    return w;
}

#define SOUND_FIELDS                                                \
    {"flux_xi", LW_ROLE_FLUX, .parity = LW_INDEX_COMPONENT},        \
        {"flux_eta", LW_ROLE_FLUX, .parity = LW_INDEX_COMPONENT}, { \
        "enthalpy", LW_ROLE_ENTHALPY, .parity = LW_EVEN             \
    }

const lw_equation lw_spinning_equation = {
    .fields = {SOUND_FIELDS, {"w", LW_ROLE_AZIMUTHAL_VELOCITY, .parity = LW_EVEN}},
    .form = form,
    .encode = encode_spinning,
    .decode = decode_spinning,
    .coefficients = lw_sound_coefficients,
    .pml_coefficients = lw_sound_pml_coefficients,
    .sound_rate = lw_sound_rate};

const lw_equation lw_swirling_equation = {
    .fields = {SOUND_FIELDS,
               {"vorticity", LW_ROLE_VORTICITY, .parity = LW_ODD},
               {"entropy", LW_ROLE_ENTROPY, .parity = LW_EVEN},
               {"swirl", LW_ROLE_SWIRL, .parity = LW_EVEN},
               {"w", LW_ROLE_AZIMUTHAL_VELOCITY, .parity = LW_EVEN}},
    .form = form,
    .encode = encode_swirling,
    .decode = decode_swirling,
    .coefficients = lw_sound_coefficients,
    .pml_coefficients = lw_sound_pml_coefficients,
    .sound_rate = lw_sound_rate};
