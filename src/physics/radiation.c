/* The coefficients of the radiation and outflow conditions; kernels/radiation.c states them. */
#include "physics/radiation.h"

static bool radiates(const lw_edge *edge) {
    return lw_boundary_radiates(edge->boundary.type);
}

static lw_vector from_center(const lw_block *block, const lw_edge *edge, lw_index at) {
    const lw_vector position = lw_block_position(block, at.i, at.j);
    return (lw_vector){position.x - edge->boundary.center[0],
                       position.y - edge->boundary.center[1]};
}

lw_status lw_radiation_check(const lw_model *model, lw_error *error) {
    const lw_block *block = &model->grid->blocks[0];
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_edge *edge = &block->edges[side];
        for (int s = 0; radiates(edge) && s < lw_side_length(block, side); s++) {
            const lw_index at = lw_side_point(block, side, s, edge->added);
            const lw_vector place = lw_block_position(block, at.i, at.j);
            if (lw_dot(from_center(block, edge, at),
                       lw_outward_normal(lw_block_metric(block, at.i, at.j), side)) <= 0)
                return lw_case_fail(model->c, "boundaries", error,
                                    "sound from the centre (%.6g, %.6g) does not leave through the "
                                    "radiation or outflow side at (%.6g, %.6g); give that side a "
                                    "'center' inside the domain, or make it 'absorbing'",
                                    edge->boundary.center[0], edge->boundary.center[1], place.x,
                                    place.y);
        }
    }
    return LW_OK;
}

static bool is_beyond(const lw_block *block, lw_side side, lw_index at) {
    return radiates(&block->edges[side]) &&
           lw_side_depth(block, side, at) < block->edges[side].added;
}

/* The side whose condition holds at a point, or NULL. An outflow side takes its corners. */
static const lw_edge *governing_edge(const lw_block *block, lw_index at) {
    const lw_edge *found = NULL;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (is_beyond(block, side, at) &&
            (!found || block->edges[side].boundary.type == LW_OUTFLOW))
            found = &block->edges[side];
    return found;
}

static bool flow_enters(const lw_block *block, const lw_site *site, lw_index at) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (is_beyond(block, side, at) && lw_dot((lw_vector){site->base.u, site->base.v},
                                                 lw_outward_normal(site->metric, side)) < -1e-9)
            return true;
    return false;
}

/* The rows of T are J∇ξ and J∇η, so the columns of its inverse are the tangents over J. */
static void find_turning(const lw_operator *op, lw_index at, lw_vector ray, double *turning) {
    const lw_block *block = op->block;
    const lw_metric here = lw_block_metric(block, at.i, at.j);
    lw_gradient_rule rule;
    lw_gradient_rule_create(op->model->grid, op->index, (lw_range){0, block->ni, 0, block->nj},
                            at.i, at.j, &rule);
    for (int k = 0; k < rule.count; k++) {
        const lw_metric there = lw_block_metric(block, rule.point[k].i, rule.point[k].j);
        const double weight = lw_dot(ray, rule.weight[k]) *
                              fabs(lw_metric_determinant(there) / lw_metric_determinant(here));
        for (int entry = 0; entry < 4; entry++)
            turning[entry] -=
                weight * lw_dot(lw_index_gradient(there, entry / 2), lw_tangent(here, entry % 2));
    }
}

static void coefficients_at(const lw_operator *op, const lw_edge *edge, lw_index at,
                            double *values) {
    const lw_model *model = op->model;
    const lw_site site = lw_model_site(model, op->index, at.i, at.j);
    const lw_vector r = from_center(op->block, edge, at), d = lw_scaled(1 / lw_length(r), r);
    const lw_vector flow = {site.base.u, site.base.v};
    const double speed = lw_dot(flow, d) + sqrt(lw_square(site.base.sound_speed) -
                                                lw_square(flow.y * d.x - flow.x * d.y));
    const lw_vector ray = lw_scaled(speed, d);
    for (int axis = 0; axis < 2; axis++)
        values[RAY_XI + axis] = lw_dot(ray, lw_index_gradient(site.metric, axis));
    const double absorption = lw_absorption_at(&model->absorber, op->block, at.i, at.j).rate;
    values[SPREADING] = speed / (2 * lw_length(r)) + absorption;
    if (model->equation->fluxes)
        find_turning(op, at, ray, &values[TURNING]);

    /* Where the flow enters, the outflow condition would lack the data that it carries in. In a
     * layer in still air it would let a velocity that nothing carries out grow. */
    values[RADIATES] = edge->boundary.type == LW_RADIATION || flow_enters(op->block, &site, at) ||
                       (absorption > 0 && !model->flow.moving);
    double lift[LW_MAX_FIELDS];
    lw_encode_linear(model, &site, (lw_primitive){.p = 1}, lift);
    for (int f = 0; values[RADIATES] == 0 && f < LW_PRESSURE_TERMS; f++) {
        values[PRESSURE_SHARE + f] = lw_decode_field(model, &site, f).p;
        values[PRESSURE_LIFT + f] = lift[f];
    }
}

lw_status lw_radiation_create(lw_operator *op, lw_arena *arena, lw_error *error) {
    const lw_block *block = op->block;
    bool wanted = false;
    for (int side = 0; side < LW_SIDES; side++)
        wanted = wanted || radiates(&block->edges[side]);
    if (!wanted)
        return LW_OK;
    LW_ALLOCATE(arena, op->radiation, 1);
    op->radiation->kernel = lw_radiate_for(op->model->variant);
    for (int k = 0; k < LW_RADIATION_COEFFICIENTS; k++)
        LW_TRY(lw_plane_create(op, arena, &op->radiation->planes[k], error));
    const int beyond = lw_is_periodic(block, 0) ? op->halo : 0;
    for (int j = 0; j < block->nj; j++)
        for (int i = -beyond; i < block->ni + beyond; i++) {
            const lw_index at = {lw_wrap(i, block->ni), j};
            const lw_edge *edge = governing_edge(block, at);
            if (!edge)
                continue;
            double values[LW_RADIATION_COEFFICIENTS] = {0};
            coefficients_at(op, edge, at, values);
            for (int k = 0; k < LW_RADIATION_COEFFICIENTS; k++)
                lw_store(op->radiation->planes[k], j * op->pitch + i, op->single, values[k]);
        }
    return LW_OK;
}
