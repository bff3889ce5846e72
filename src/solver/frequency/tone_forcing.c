#include "solver/frequency/tone_forcing.h"

#include "physics/boundary/kinds.h"
#include "physics/forcing/forcing.h"
#include "physics/forcing/incident_kinds.h"
#include "physics/forcing/incident_residual.h"

bool lw_forces_volume(const lw_model *model) {
    return model->term_count > 0 || lw_is_bent(model);
}

bool lw_add_tone_rates(const lw_tone *tone, const lw_operator *op, lw_index at,
                       double complex *sum) {
    const lw_model *model = tone->model;
    double rates[LW_MAX_FIELDS];
    bool forced = lw_is_bent(model);
    for (const lw_source_term *term = model->terms; term < model->terms + model->term_count;
         term++) {
        if (tone->signals[term->signal] == 0 || !lw_source_rates(op, term, at, rates))
            continue;
        forced = true;
        for (int f = 0; f < op->form.fields; f++)
            sum[f] += tone->signals[term->signal] * rates[f];
    }
    if (!lw_is_bent(model))
        return forced;
    const lw_site site = lw_model_site(model, op->index, at.i, at.j);
    lw_primitive residuals[2];
    lw_incident_residuals(model, op->index, at, residuals);
    for (int s = 0; s < 2; s++) {
        lw_encode_linear(model, &site, residuals[s], rates);
        for (int f = 0; f < op->form.fields; f++)
            sum[f] += tone->signals[model->incident.first_signal + s] * rates[f];
    }
    return true;
}

double complex lw_incident_condition(const lw_tone *tone, const lw_block *block, lw_index at,
                                     lw_side side, const lw_boundary *wall) {
    const lw_phasor wave =
        lw_incident_phasor(&tone->model->incident, 0, lw_block_position(block, at.i, at.j));
    const lw_vector normal = lw_outward_normal(lw_block_metric(block, at.i, at.j), side);
    return lw_condition_of(wall->type)(wall, tone->omega * tone->model->medium.sound_speed, wave.p,
                                       lw_phasor_velocity(wave, normal));
}

double complex lw_bloch_factor(const lw_model *model, lw_vector shift) {
    return model->is_bloch && model->incident.count > 0
               ? cexp(I * lw_dot(lw_incident_wavevector(&model->incident, 0), shift))
               : 1;
}
