/* The sources and the incident field, as the known terms of the scalar equation. */
#include "physics/forcing/forcing.h"
#include "physics/forcing/incident_residual.h"
#include "solver/frequency/helmholtz.h"

static bool is_bent(const lw_model *model) {
    return model->incident.count > 0 && model->mean_flow.states;
}

/* Adds the amplitudes of the state's rates of change; false if they are zero. */
static bool add_rates(const lw_tone *tone, const lw_operator *op, lw_index at,
                      double complex sum[3]) {
    const lw_model *model = tone->model;
    double rates[LW_MAX_FIELDS];
    bool forced = is_bent(model);
    for (int s = 0; s < model->source_count; s++) {
        if (tone->signals[s] == 0 || !lw_source_rates(op, &model->sources[s], at, rates))
            continue;
        forced = true;
        for (int f = 0; f < 3; f++)
            sum[f] += tone->signals[s] * rates[f];
    }
    if (!is_bent(model))
        return forced;
    const lw_site site = lw_model_site(model, op->index, at.i, at.j);
    lw_primitive residuals[2];
    lw_incident_residuals(model, op->index, at, residuals);
    for (int s = 0; s < 2; s++) {
        lw_encode_linear(model, &site, residuals[s], rates);
        for (int f = 0; f < 3; f++)
            sum[f] += tone->signals[model->incident.first_signal + s] * rates[f];
    }
    return true;
}

static void fill_volume(const lw_helmholtz_tone *equation, const lw_helmholtz_block *b,
                        const lw_tone *tone, double complex *planes) {
    const lw_block *block = b->op->block;
#pragma omp parallel for schedule(static, 4)
    for (int j = 0; j < block->nj; j++)
        for (int i = 0; i < block->ni; i++) {
            double complex known[3] = {0};
            if (!add_rates(tone, b->op, (lw_index){i, j}, known))
                continue;
            lw_sound_eliminate_forcing(&equation->system->terms[lw_helmholtz_term(b, i, j)],
                                       tone->omega, known);
            for (size_t f = 0; f < 3; f++)
                planes[f * lw_point_count(block) + lw_block_offset(block, i, j)] = known[f];
        }
}

/* The incident field's part of the wall's condition. */
static double complex incident_condition(const lw_tone *tone, const lw_wall_point *point) {
    const lw_block *block = point->block->op->block;
    const lw_face *face = point->term->face;
    const lw_index at = point->at;
    const lw_phasor wave =
        lw_incident_phasor(&tone->model->incident, 0, lw_block_position(block, at.i, at.j));
    const lw_vector normal = lw_outward_normal(lw_block_metric(block, at.i, at.j), face->side);
    return point->term->kind->condition(&face->boundary,
                                        tone->omega * tone->model->medium.sound_speed, wave.p,
                                        lw_phasor_velocity(wave, normal));
}

lw_status lw_helmholtz_forcing_create(const lw_helmholtz_tone *equation, const lw_tone *tone,
                                      lw_helmholtz_forcing *forcing, lw_error *error) {
    const lw_helmholtz *h = equation->system;
    *forcing = (lw_helmholtz_forcing){0};
    LW_ALLOCATE(&forcing->arena, forcing->walls, h->wall_count);
    for (int k = 0; tone->model->incident.count > 0 && k < h->wall_count; k++)
        forcing->walls[k] =
            equation->walls[k].per_condition * incident_condition(tone, &h->walls[k]);
    if (tone->model->source_count == 0 && !is_bent(tone->model))
        return LW_OK;
    LW_ALLOCATE(&forcing->arena, forcing->volume, 3 * h->points);
    for (const lw_helmholtz_block *b = h->blocks; b < h->blocks + h->model->grid->block_count; b++)
        fill_volume(equation, b, tone, forcing->volume + b->first_state);
    return LW_OK;
}
