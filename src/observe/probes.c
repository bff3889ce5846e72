#include "observe/probes.h"
#include "grid/find.h"
#include "physics/simd/sample.h"

lw_status lw_probes_create(const lw_case *c, const lw_model *model, lw_arena *arena,
                           lw_probes *probes, lw_error *error) {
    const lw_output_spec *output = &c->output;
    const int waves = model->incident.count;
    lw_phasor *incident = NULL;
    probes->count = output->probe_count;
    LW_ALLOCATE(arena, probes->items, probes->count);
    LW_ALLOCATE(arena, incident, (size_t)probes->count * (size_t)waves);
    for (int k = 0; k < probes->count; k++) {
        const lw_probe_spec *spec = &output->probes[k];
        lw_probe *probe = &probes->items[k];
        probe->position = (lw_vector){spec->position[0], spec->position[1]};
        probe->is_image = c->axisymmetry.on && probe->position.y < 0 && !lw_case_sums_orders(c);
        const lw_place place =
            lw_grid_locate(model->grid, probe->position.x,
                           (probe->is_image ? -1 : 1) * probe->position.y, &probe->sample);
        if (place != LW_IN_DOMAIN)
            return lw_case_fail(c, spec->key, error, "the probe at (%.10g, %.10g) is %s",
                                probe->position.x, probe->position.y,
                                place == LW_IN_BODY
                                    ? "inside a body; move it into the fluid or on to the wall"
                                    : "outside the domain; move it, or enlarge the grid");
        probe->site = lw_model_sample_site(model, &probe->sample);
        for (int a = 0; probe->is_image && model->azimuth.order % 2 != 0 && a < probe->sample.width;
             a++)
            probe->sample.weight_i[a] *= -1;
        probe->incident = &incident[(ptrdiff_t)k * waves];
        for (int n = 0; n < waves; n++)
            probe->incident[n] = lw_incident_phasor(&model->incident, n, probe->position);
    }
    return LW_OK;
}

static double read_probe(const lw_probe *probe, lw_view view, lw_field field) {
    if (field == LW_FIELD_X || field == LW_FIELD_Y)
        return field == LW_FIELD_X ? probe->position.x : probe->position.y;
    const lw_model *model = view.operators->model;
    const lw_operator *op = &view.operators[probe->sample.block];
    const lw_rows rows = view.sampled[probe->sample.block];
    const bool pressure = field == LW_FIELD_P || field == LW_FIELD_P_SCATTERED;
    lw_primitive w =
        pressure && lw_state_holds_pressure(model)
            ? (lw_primitive){.p = lw_sample_field(op, rows, LW_PRESSURE_FIELD, &probe->sample)}
            : lw_read_sample(op, rows, &probe->site, &probe->sample);
    w.v *= probe->is_image ? -1 : 1;
    lw_primitive incident = {0};
    for (int n = 0; n < model->incident.count; n++)
        lw_incident_add(&model->incident, n, probe->incident[n], view.signals, &incident);
    return lw_field_value(model, field, &probe->site, w, incident);
}

void lw_probes_read(const lw_probes *probes, lw_view view, lw_field field, double *values) {
#pragma omp parallel for num_threads(view.threads) if (probes->count > 64)
    for (int k = 0; k < probes->count; k++)
        values[k] = read_probe(&probes->items[k], view, field);
}

double lw_probe_interpolate(const lw_probe *probe, const lw_grid *grid, const double *values) {
    const lw_sample *sample = &probe->sample;
    const lw_block *block = &grid->blocks[sample->block];
    double sum = 0;
    for (int b = 0; b < sample->width; b++)
        for (int a = 0; a < sample->width; a++)
            sum += sample->weight_i[a] * sample->weight_j[b] *
                   values[lw_domain_offset(block, sample->i + a, sample->j + b)];
    return sum;
}
