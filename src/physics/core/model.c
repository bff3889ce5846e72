#include "physics/core/model.h"

#include "base/numbers.h"

lw_site lw_model_site(const lw_model *model, int b, int i, int j) {
    const lw_block *block = &model->grid->blocks[b];
    const lw_edge *mirrors[2] = {NULL, NULL};
    const lw_index at = lw_nearest_image(block, (lw_index){i, j}, mirrors);
    lw_site site = {lw_block_metric(block, at.i, at.j),
                    lw_mean_flow_at(&model->mean_flow, model->grid, b, at.i, at.j)};
    for (int axis = 0; axis < 2; axis++) {
        if (!mirrors[axis])
            continue;
        const double *normal = mirrors[axis]->normal, sign = axis == 0 ? -1 : 1;
        const lw_vector xi = lw_scaled(sign, lw_reflected(lw_tangent(site.metric, 0), normal));
        const lw_vector eta = lw_scaled(-sign, lw_reflected(lw_tangent(site.metric, 1), normal));
        const lw_vector velocity = lw_reflected((lw_vector){site.mean.u, site.mean.v}, normal);
        site.metric = (lw_metric){xi.x, xi.y, eta.x, eta.y};
        site.mean.u = velocity.x;
        site.mean.v = velocity.y;
    }
    return site;
}

lw_site lw_model_sample_site(const lw_model *model, const lw_sample *sample) {
    lw_site sum = {0};
    for (int b = 0; b < sample->width; b++)
        for (int a = 0; a < sample->width; a++) {
            const lw_site site = lw_model_site(model, sample->block, sample->i + a, sample->j + b);
            const double weight = sample->weight_i[a] * sample->weight_j[b];
            lw_metric_add(&sum.metric, weight, site.metric);
            lw_mean_state_add(&sum.mean, weight, site.mean);
        }
    return sum;
}

/* Small enough to linearise to rounding error, and a power of two, so that it scales exactly. */
static const double SMALL = 0x1p-60;

static lw_primitive scaled(double factor, lw_primitive w) {
    return lw_primitive_add((lw_primitive){0}, factor, w);
}

void lw_encode_linear(const lw_model *model, const lw_site *site, lw_primitive w,
                      double state[static LW_MAX_FIELDS]) {
    double small[LW_MAX_FIELDS] = {0};
    model->equation->encode(model, site, scaled(SMALL, w), small);
    for (int f = 0; f < LW_MAX_FIELDS; f++)
        state[f] = small[f] / SMALL;
}

lw_primitive lw_decode_field(const lw_model *model, const lw_site *site, int field) {
    double state[LW_MAX_FIELDS] = {0};
    state[field] = SMALL;
    return scaled(1 / SMALL, model->equation->decode(model, site, state));
}
