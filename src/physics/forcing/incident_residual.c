#include "physics/forcing/incident_residual.h"

#include "base/numbers.h"
#include "grid/core/elements.h"
#include "physics/equations/sound.h"

/* The residual fades out over this share of the layer. With the default profile, σ there is still
 * only about 6 % of its peak, and the fade spans eight cells, so that it holds no grid-to-grid
 * wave. */
static const double FADE_DEPTH = 0.45;

/* 1 in the domain, falling smoothly to 0 in the layers. `gradient` starts as zero. */
static double fade_at(const lw_block *block, lw_index at, lw_vector *gradient) {
    double fade = 1;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        if (!lw_has_pml(&block->edges[side]))
            continue;
        const lw_pml_point point = lw_block_pml_point(block, side, at.i, at.j);
        if (point.depth == 0)
            continue;
        const lw_edge *edge = &block->edges[side];
        const double length =
            FADE_DEPTH *
            (edge->graded.cells ? edge->graded.onset * lw_pml_cell(edge) : edge->thickness);
        const double angle = 2 * LW_PI * fmin(point.depth / length, 1);
        const double factor = point.depth >= length ? 0 : 1 - (angle - sin(angle)) / (2 * LW_PI);
        const double slope = fade * (cos(angle) - 1) / length;
        *gradient = (lw_vector){factor * gradient->x + slope * point.normal[0],
                                factor * gradient->y + slope * point.normal[1]};
        fade *= factor;
    }
    return fade;
}

/* -(A n_x + B n_y) w in the free stream. */
static lw_primitive carried(const lw_mean_flow *flow, lw_vector n, lw_primitive w) {
    const double speed = flow->mach[0] * n.x + flow->mach[1] * n.y;
    return (lw_primitive){.u = -speed * w.u - n.x * w.p,
                          .v = -speed * w.v - n.y * w.p,
                          .p = -speed * w.p - n.x * w.u - n.y * w.v,
                          .w = -speed * w.w};
}

/* The flow beyond the domain has bent the sound before it arrives. By Taylor's transformation, a
 * disturbance U' = ∇Φ' of the stream changes (u, p) by δ = -(U'p, U'·u) - iωΦ' (u, p), and far from
 * the bodies Φ' = -x·U', or round an axis half of that. The marched field holds δ in the domain but
 * must not in the layer, which takes outgoing sound only; so δ is taken out as the residual fades.
 * `turned` is iω (u, p). */
static lw_primitive distant_bending(const lw_model *model, const lw_mean_state *mean,
                                    lw_vector position, lw_primitive w, lw_primitive turned) {
    const lw_mean_flow *flow = &model->mean_flow;
    const lw_vector excess = {mean->u - flow->mach[0], mean->v - flow->mach[1]};
    const double delay =
        lw_dot(excess, (lw_vector){position.x - flow->center[0], position.y - flow->center[1]}) /
        (1 + lw_is_revolved(model->grid));
    const lw_primitive size = {
        .u = -excess.x * w.p, .v = -excess.y * w.p, .p = -excess.x * w.u - excess.y * w.v};
    return lw_primitive_add(size, delay, turned);
}

/* The real part of factor × phasor. */
static lw_primitive real_part(double complex factor, lw_phasor phasor) {
    const lw_phasor a = lw_phasor_scaled(factor, phasor);
    return (lw_primitive){creal(a.u),       creal(a.v),         creal(a.p),
                          creal(a.entropy), creal(a.vorticity), .w = creal(a.w)};
}

/* A point, and a tone there. */
typedef struct {
    const lw_model *model;
    int block, tone;
    lw_index at;
    lw_vector position;
    lw_mean_state mean;
    lw_mean_gradient gradient;
} place;

static place place_at(const lw_model *model, int b, lw_index at) {
    return (place){model,
                   b,
                   0,
                   at,
                   lw_block_position(&model->grid->blocks[b], at.i, at.j),
                   lw_mean_flow_at(&model->mean_flow, model->grid, b, at.i, at.j),
                   lw_mean_flow_gradient(&model->mean_flow, model->grid, b, at.i, at.j)};
}

static lw_gradient_rule rule_at(const place *p) {
    const lw_block *block = &p->model->grid->blocks[p->block];
    lw_gradient_rule rule;
    lw_gradient_rule_create(p->model->grid, p->block, (lw_range){0, block->ni, 0, block->nj},
                            p->at.i, p->at.j, &rule);
    return rule;
}

/* A light fluid would magnify what the exact gradient and the element's own differ by. */
static void find_slopes(const place *p, lw_phasor slopes[2]) {
    const lw_incident_field *field = &p->model->incident;
    if (!p->model->mean_flow.has_fluids) {
        field->kind->gradient(field, p->tone, p->position, slopes);
        return;
    }
    const lw_gradient_rule rule = rule_at(p);
    slopes[0] = slopes[1] = (lw_phasor){0};
    for (int k = 0; k < rule.count; k++) {
        const lw_phasor there = lw_incident_phasor(
            field, p->tone,
            lw_block_position(p->model->grid->blocks, rule.point[k].i, rule.point[k].j));
        slopes[0] = lw_phasor_add(slopes[0], rule.weight[k].x, there);
        slopes[1] = lw_phasor_add(slopes[1], rule.weight[k].y, there);
    }
}

/* The curl of the force that the flow's gradients exert on the tone. */
static double complex curl_of_force(const place *p) {
    const lw_model *model = p->model;
    const lw_gradient_rule rule = rule_at(p);
    double curl[2] = {0, 0};
    for (int k = 0; k < rule.count; k++) {
        const place there = place_at(model, p->block, rule.point[k]);
        const lw_phasor value = lw_incident_phasor(&model->incident, p->tone, there.position);
        for (int part = 0; part < 2; part++) {
            const lw_vector force = lw_couple_to_gradients(model, &there.mean, &there.gradient,
                                                           real_part(part ? -I : 1, value))
                                        .force;
            curl[part] += rule.weight[k].x * force.y - rule.weight[k].y * force.x;
        }
    }
    return CMPLX(curl[0], curl[1]);
}

/* What vorticity, entropy and the flow's gradients add to the rate of irrotational sound; see
 * elements/element_kernel.c. */
static lw_primitive vortical_rate(const place *p, lw_primitive w, const lw_primitive slope[2],
                                  double curl) {
    const lw_mean_state *mean = &p->mean;
    const lw_mean_gradient *g = &p->gradient;
    const lw_gradient_coupling coupling = lw_couple_to_gradients(p->model, mean, g, w);
    return (lw_primitive){
        .u = w.vorticity * mean->v - coupling.force.x,
        .v = -w.vorticity * mean->u - coupling.force.y,
        .p = mean->rho * lw_square(mean->sound_speed) * coupling.entropy,
        .entropy = mean->u * (w.entropy * g->by_x.rho / mean->rho - slope[0].entropy) +
                   mean->v * (w.entropy * g->by_y.rho / mean->rho - slope[1].entropy) -
                   mean->rho * coupling.entropy,
        .vorticity = -mean->u * slope[0].vorticity - mean->v * slope[1].vorticity -
                     w.vorticity * (g->by_x.u + g->by_y.v) - curl};
}

/* What the spreading from an axis and the turning round it add; see elements/element_axis.h. */
static lw_primitive revolved_rate(const place *p, lw_primitive w) {
    const lw_mean_state *mean = &p->mean;
    const double inverse = p->position.y > 0 ? 1 / p->position.y : 0,
                 order = p->model->azimuth.order;
    return (lw_primitive){
        .p = -inverse *
             (mean->rho * lw_square(mean->sound_speed) * (w.v + order * w.w) + mean->v * w.p),
        .w = inverse * order * (w.p / mean->rho + mean->u * w.u + mean->v * w.v)};
}

/* Of the real and of the imaginary part. */
static void find_residuals(const place *p, double fade, lw_vector fade_gradient,
                           lw_primitive residuals[2]) {
    const lw_model *model = p->model;
    const lw_incident_field *field = &model->incident;
    const bool vortical = model->vorticity && model->grid->blocks->elements;
    const lw_phasor value = lw_incident_phasor(field, p->tone, p->position);
    const lw_phasor decline = field->kind->decline
                                  ? field->kind->decline(field, p->tone, p->position)
                                  : lw_phasor_scaled(I * field->omega[p->tone], value);
    lw_phasor by[2];
    find_slopes(p, by);
    const bool forced =
        vortical && (value.entropy != 0 || (model->mean_flow.type != LW_FLOW_POTENTIAL &&
                                            (value.p != 0 || value.vorticity != 0)));
    const double complex curl = forced ? curl_of_force(p) : 0;
    for (int k = 0; k < 2; k++) {
        const double complex part = k == 0 ? 1 : -I;
        const lw_primitive w = real_part(part, value), turned = real_part(part, decline);
        const lw_primitive slope[2] = {real_part(part, by[0]), real_part(part, by[1])};
        lw_primitive rate = lw_primitive_add(
            model->equation->sound_rate(model, &p->mean, &p->gradient, w, slope), 1, turned);
        if (lw_is_revolved(model->grid))
            rate = lw_primitive_add(rate, 1, revolved_rate(p, w));
        /* So far it is a gradient, which makes no swirl. */
        rate.swirl = -model->azimuth.order * (p->mean.u * rate.u + p->mean.v * rate.v);
        if (vortical)
            rate = lw_primitive_add(rate, 1, vortical_rate(p, w, slope, creal(part * curl)));
        residuals[k] = lw_primitive_add((lw_primitive){0}, fade, rate);
        if (model->mean_flow.type == LW_FLOW_POTENTIAL && value.p != 0)
            residuals[k] =
                lw_primitive_add(residuals[k], -1,
                                 carried(&model->mean_flow, fade_gradient,
                                         distant_bending(model, &p->mean, p->position, w, turned)));
    }
}

void lw_incident_residuals(const lw_model *model, int b, lw_index at, lw_primitive *residuals) {
    const lw_block *block = &model->grid->blocks[b];
    const bool is_ambient =
        model->mean_flow.has_fluids && !block->elements->media[at.j / LW_ELEMENT_POINTS];
    lw_vector fade_gradient = {0, 0};
    const double fade =
        is_ambient || lw_is_hole(block, at.i, at.j) ? 0 : fade_at(block, at, &fade_gradient);
    for (int s = 0; s < 2 * model->incident.count; s++)
        residuals[s] = (lw_primitive){0};
    if (fade == 0)
        return;
    for (place p = place_at(model, b, at); p.tone < model->incident.count; p.tone++)
        find_residuals(&p, fade, fade_gradient, &residuals[2 * (ptrdiff_t)p.tone]);
}
