/* The coefficients of the radiation and outflow conditions; radiation_kernel.c states them. */
#include "physics/boundary/radiation.h"

#include "physics/absorbers/profile.h"
#include "physics/boundary/kinds.h"

/* κ where the flow enters. Vorticity made there is carried to a body or a sponge, whose pressure
 * makes more. In a duct that ends in a sponge of 8 cells, this loop grows at κ = 3 and dies at
 * 5; above 10 the reflection of sound begins to rise. */
static const double TIE_AT_INFLOW = 8;
/* The most that κV/r may be per cell crossing, so that a near centre does not shorten the step. */
static const double MOST_TIE_PER_CELL = 1;

static bool radiates(const lw_edge *edge) {
    return lw_boundary_radiates(edge->boundary.type);
}

static lw_vector from_center(const lw_block *block, const lw_face *face, lw_index at) {
    const lw_vector position = lw_block_position(block, at.i, at.j);
    return (lw_vector){position.x - face->boundary.center[0],
                       position.y - face->boundary.center[1]};
}

lw_status lw_radiation_check(const lw_grid *grid, lw_error *error) {
    LW_FOR_EACH_FACE (grid, face) {
        const lw_block *block = &grid->blocks[face->block];
        for (int s = face->first; lw_boundary_radiates(face->boundary.type) && s < face->end; s++) {
            const lw_index at = lw_side_point(block, face->side, s, block->edges[face->side].added);
            const lw_vector place = lw_block_position(block, at.i, at.j);
            if (lw_dot(from_center(block, face, at),
                       lw_outward_normal(lw_block_metric(block, at.i, at.j), face->side)) <= 0)
                return lw_fail(error, LW_BAD_INPUT,
                               "sound from the centre (%.6g, %.6g) does not leave through the "
                               "radiation or outflow side at (%.6g, %.6g); give that side a "
                               "'center' inside the domain, or make it 'absorbing'",
                               face->boundary.center[0], face->boundary.center[1], place.x,
                               place.y);
        }
    }
    return LW_OK;
}

static bool is_beyond(const lw_block *block, lw_side side, lw_index at) {
    return radiates(&block->edges[side]) &&
           lw_side_depth(block, side, at) < block->edges[side].added;
}

/* The face whose condition holds at a point, or NULL. An outflow face takes its corners. */
static const lw_face *governing_face(const lw_block *block, lw_index at) {
    const lw_face *found = NULL;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_face *face = lw_face_at(block, side, lw_side_axis(side) == 0 ? at.j : at.i);
        if (is_beyond(block, side, at) && (!found || face->boundary.type == LW_OUTFLOW))
            found = face;
    }
    return found;
}

/* Where the flow is along the side, the error of a computed flow must not decide: a line whose
 * points alternate between the two conditions is unstable. */
static bool flow_enters(const lw_block *block, const lw_site *site, lw_index at) {
    const lw_vector flow = {site->mean.u, site->mean.v};
    const double least = fmax(1e-9, 1e-4 * lw_length(flow));
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (is_beyond(block, side, at) &&
            lw_dot(flow, lw_outward_normal(site->metric, side)) < -least)
            return true;
    return false;
}

/* The rows of T are J∇ξ and J∇η, so the columns of its inverse are the tangents over J. */
static void find_turning(const lw_operator *op, lw_index at, lw_vector ray, double *coupling) {
    const lw_block *block = op->block;
    const lw_metric here = lw_block_metric(block, at.i, at.j);
    lw_gradient_rule rule;
    lw_gradient_rule_create(op->model->grid, op->index, (lw_range){0, block->ni, 0, block->nj},
                            at.i, at.j, &rule);
    for (int k = 0; k < rule.count; k++) {
        const lw_metric there = lw_block_metric(block, rule.point[k].i, rule.point[k].j);
        const double weight =
            lw_dot(ray, rule.weight[k]) * fabs(lw_jacobian(there) / lw_jacobian(here));
        for (int entry = 0; entry < 4; entry++)
            coupling[entry / 2 * LW_COUPLED_FIELDS + entry % 2] -=
                weight * lw_dot(lw_index_gradient(there, entry / 2), lw_tangent(here, entry % 2));
    }
}

/* Adds rate × (u - n p/ρc) to the velocity's loss. */
static void tie_velocity_to_pressure(const lw_model *model, const lw_site *site, lw_vector n,
                                     double rate, double *coupling) {
    for (int g = 0; g < LW_COUPLED_FIELDS; g++) {
        const lw_primitive w = lw_decode_field(model, site, g);
        const double speed = w.p / (site->mean.rho * site->mean.sound_speed);
        double loss[LW_MAX_FIELDS];
        lw_encode_linear(model, site,
                         (lw_primitive){.u = w.u - speed * n.x, .v = w.v - speed * n.y}, loss);
        for (int f = 0; f < LW_COUPLED_FIELDS; f++)
            coupling[f * LW_COUPLED_FIELDS + g] += rate * loss[f];
    }
}

/* Only the pressure takes the condition. A layer other than a sponge leaves the velocity along it
 * to be checked by the pressure, which here no longer feels it; so it is damped instead. */
static void radiate_pressure_alone(const lw_model *model, const lw_site *site,
                                   const lw_absorption *pml, double *values) {
    double per_pressure[LW_MAX_FIELDS];
    lw_encode_linear(model, site, (lw_primitive){.p = 1}, per_pressure);
    for (int f = 0; f < LW_COUPLED_FIELDS; f++) {
        values[PRESSURE_PER_FIELD + f] = lw_decode_field(model, site, f).p;
        values[FIELD_PER_PRESSURE + f] = per_pressure[f];
    }
    for (int axis = 0; model->absorber.type != LW_SPONGE && axis < 2; axis++)
        values[VELOCITY_DECAY + axis] = pml->by_axis[1 - axis];
}

/* A neighbouring layer's fields have no data where the flow brings them in, and those of Hu's layer
 * would integrate the steady gradient of p that the condition makes. The others must go on: a state
 * of fluxes holds m + z, so a jump in z would be a jump in the true m, which the filter feeds. */
static bool drops_pml(const lw_operator *op, bool inflow) {
    return inflow || op->form.pml_state == LW_PML_GRADIENT_INTEGRAL;
}

static void coefficients_at(const lw_operator *op, const lw_face *face, lw_index at,
                            double *values) {
    const lw_model *model = op->model;
    const lw_site site = lw_model_site(model, op->index, at.i, at.j);
    const lw_vector r = from_center(op->block, face, at), d = lw_scaled(1 / lw_length(r), r);
    const lw_vector flow = {site.mean.u, site.mean.v};
    const double speed = lw_dot(flow, d) + sqrt(lw_square(site.mean.sound_speed) -
                                                lw_square(flow.y * d.x - flow.x * d.y));
    const lw_vector ray = lw_scaled(speed, d);
    for (int axis = 0; axis < 2; axis++)
        values[RAY_XI + axis] = lw_dot(ray, lw_index_gradient(site.metric, axis));
    const lw_absorption pml = lw_absorption_at(&model->absorber, op->block, at.i, at.j);
    values[SPREADING] = speed / (2 * lw_length(r)) + pml.rate;
    if (lw_marches_fluxes(model->equation))
        find_turning(op, at, ray, &values[COUPLING]);

    /* Where the flow enters, the velocity's own equations would lack the data that it carries in.
     * Elsewhere, next to a layer, only they keep a steady draught through the side from growing. */
    const bool inflow = flow_enters(op->block, &site, at);
    values[RADIATES] = inflow || (face->boundary.type == LW_RADIATION &&
                                  !lw_grid_has_boundary(model->grid, LW_ABSORBING));
    values[DROPS_PML] = drops_pml(op, inflow);
    if (values[RADIATES] == 0) {
        radiate_pressure_alone(model, &site, &pml, values);
        return;
    }
    const lw_vector front =
        lw_scaled(1 / site.mean.sound_speed, (lw_vector){ray.x - flow.x, ray.y - flow.y});
    const double rate = fmin((inflow ? TIE_AT_INFLOW : 1) * speed / lw_length(r),
                             MOST_TIE_PER_CELL * hypot(values[RAY_XI], values[RAY_ETA]));
    tie_velocity_to_pressure(model, &site, front, rate, &values[COUPLING]);
}

static lw_range strip_of(const lw_operator *op, lw_side side) {
    const lw_block *block = op->block;
    const int added = block->edges[side].added, beyond = lw_is_periodic(block, 0) ? op->halo : 0;
    lw_range strip = {-beyond, block->ni + beyond, 0, block->nj};
    if (side == LW_IMIN)
        strip.i1 = lw_min(block->ni, (added + op->lanes - 1) / op->lanes * op->lanes);
    else if (side == LW_IMAX)
        strip.i0 = (block->ni - added) / op->lanes * op->lanes;
    else if (side == LW_JMIN)
        strip.j1 = added;
    else
        strip.j0 = block->nj - added;
    return strip;
}

static lw_status create(lw_boundary_term *term, const lw_operator *op, lw_arena *arena,
                        lw_error *error) {
    lw_radiation_strip *r = NULL;
    char *numbers = NULL;
    LW_ALLOCATE(arena, r, 1);
    r->strip = strip_of(op, term->face->side);
    r->pitch = (ptrdiff_t)((r->strip.i1 - r->strip.i0) / op->lanes + 1) * op->lanes;
    LW_ALLOCATE(arena, numbers,
                lw_radiation_offset(r, 0, r->strip.i0, r->strip.j1) * op->number_size);
    r->numbers = numbers;
    term->data = r;
    for (int j = r->strip.j0; j < r->strip.j1; j++)
        for (int i = r->strip.i0; i < r->strip.i1; i++) {
            const lw_index at = {lw_wrap(i, op->block->ni), j};
            if (governing_face(op->block, at) != term->face)
                continue;
            double values[LW_RADIATION_COEFFICIENTS] = {0};
            coefficients_at(op, term->face, at, values);
            for (int k = 0; k < LW_RADIATION_COEFFICIENTS; k++)
                lw_store(numbers, lw_radiation_offset(r, k, i, j), op->single, values[k]);
        }
    return LW_OK;
}

static void replace_rhs(const lw_boundary_term *term, const lw_patch *patch,
                        const double *signals) {
    (void)signals;
    const lw_range *strip = &((const lw_radiation_strip *)term->data)->strip;
    lw_patch part = *patch;
    part.term = term->data;
    part.range.i0 = lw_max(part.range.i0, strip->i0);
    part.range.i1 = lw_min(part.range.i1, strip->i1);
    if (lw_side_axis(term->face->side) == 1) { /* otherwise the rows may be periodic */
        part.range.j0 = lw_max(part.range.j0, strip->j0);
        part.range.j1 = lw_min(part.range.j1, strip->j1);
    }
    lw_operator_run(lw_radiate_for(patch->op->model->variant), &part);
}

/* Where two such sides meet, the last point decays through both their one-sided stencils. */
static void limit_step(lw_cfl_search *search, const lw_face *face) {
    const lw_block *block = &search->model->grid->blocks[face->block];
    for (int end = 0; lw_side_axis(face->side) == 1 && end < 2; end++) {
        const lw_edge *edges[2] = {&block->edges[lw_adjacent_side(face->side, end)],
                                   &block->edges[face->side]};
        if (!radiates(edges[0]))
            continue;
        const lw_index at = lw_side_point(block, face->side, end * (block->ni - 1), 0);
        const lw_site site = lw_model_site(search->model, face->block, at.i, at.j);
        const double speed = site.mean.sound_speed + hypot(site.mean.u, site.mean.v);
        double decay[2];
        for (int axis = 0; axis < 2; axis++)
            decay[axis] = edges[axis]->closure->derivative[0][0] *
                          lw_length(lw_index_gradient(site.metric, axis));
        lw_cfl_admit(search, -speed * hypot(decay[0], decay[1]), face->block, at, "the corner");
    }
}

const lw_boundary_kind lw_radiation = {
    .create = create, .act[LW_REPLACE_RHS] = replace_rhs, .limit_step = limit_step};
