#include "simulation/layer_choice.h"

static double or_default(double value, double fallback) {
    return lw_is_auto(value) ? fallback : value;
}

lw_absorber lw_layer_default(const lw_case *c, const lw_stencil *stencil, lw_absorber_type type) {
    (void)stencil;
    const lw_absorber_spec *spec = &c->absorber;
    const bool sponge = type == LW_SPONGE;
    return (lw_absorber){.type = type,
                         .cells = spec->cells ? spec->cells
                                  : sponge    ? 40
                                              : 20,
                         .sigma = or_default(spec->sigma, sponge ? 0.4 : 1.8),
                         .rate = spec->rate / c->medium.sound_speed,
                         .power = or_default(spec->power, sponge ? 2 : 4),
                         .profile = spec->profile,
                         .length = spec->length};
}

lw_status lw_layer_choose(const lw_model *model, lw_remarks *remarks, lw_absorber *absorber,
                          lw_error *error) {
    (void)remarks;
    if (!lw_is_auto(model->c->absorber.reflection))
        return lw_case_fail(model->c, "absorber.reflection", error,
                            "absorber.reflection is not supported; give cells and sigma");
    *absorber = lw_layer_default(model->c, model->stencil, model->absorber.type);
    return LW_OK;
}
