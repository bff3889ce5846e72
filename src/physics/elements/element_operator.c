#include "physics/elements/element_operator.h"

#include "physics/absorbers/profile.h"
#include "physics/boundary/kinds.h"
#include "physics/elements/element_parts.h"
#include "physics/equations/sound.h"
#include "physics/forcing/forcing.h"
#include "physics/forcing/incident_residual.h"

#include <string.h>

enum { N = LW_ELEMENT_POINTS };

static int field_planes(const lw_operator *op, int e) {
    const lw_elements *elements = op->block->elements;
    const int revolved = elements->revolved * (1 + (op->model->azimuth.order != 0));
    return op->form.fields + (e >= elements->stated) * (op->form.pml_fields + revolved);
}

int lw_element_state_planes(const lw_operator *op, int e) {
    int rows = 0;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        rows += lw_wall_rows(op->model, (lw_element_side){e, side});
    return field_planes(op, e) + (rows + N - 1) / N;
}

int lw_element_trace_count(const lw_operator *op) {
    return lw_carries_vorticity(op)         ? LW_MOST_TRACES
           : lw_has_grazed_walls(op->model) ? LW_GRAZED_TRACES
                                            : LW_SOUND_TRACES;
}

/* A matched layer leaves the gradients out, as it does not stretch them. */
static bool is_coupled(const lw_operator *op, int e) {
    return lw_carries_vorticity(op) && op->model->mean_flow.states &&
           (e < op->block->elements->stated || op->model->absorber.type == LW_SPONGE);
}

static int coefficient_planes(const lw_operator *op, int e) {
    return op->form.coefficients + is_coupled(op, e) * LW_COUPLINGS +
           op->block->elements->revolved * LW_REVOLVED_PLANES +
           (e >= op->block->elements->stated) * op->form.pml_coefficients;
}

double lw_element_operator_bytes(const lw_operator *op) {
    double planes = 0;
    for (int e = 0; e < op->block->elements->count; e++)
        planes += 1 + coefficient_planes(op, e) +
                  lw_is_bent(op->model) * 2 * op->model->incident.count * op->form.fields;
    return planes * sizeof(lw_element_plane);
}

static void couple(const lw_model *model, lw_index at, const lw_site *site, double *values) {
    static const int FIELDS[LW_COUPLED_FIELDS] = {FLUX_XI, FLUX_ETA, ENTHALPY, ENTROPY};
    const lw_mean_gradient g = lw_mean_flow_gradient(&model->mean_flow, model->grid, 0, at.i, at.j);
    for (int k = 0; k < LW_COUPLED_FIELDS; k++) {
        const lw_gradient_coupling it =
            lw_couple_to_gradients(model, &site->mean, &g, lw_decode_field(model, site, FIELDS[k]));
        values[LW_FORCE_XI + k] = lw_dot(it.force, lw_tangent(site->metric, 0));
        values[LW_FORCE_ETA + k] = lw_dot(it.force, lw_tangent(site->metric, 1));
        if (LW_ENTROPY_SOURCE + k < LW_COUPLINGS)
            values[LW_ENTROPY_SOURCE + k] = it.entropy;
    }
}

static void revolve(const lw_model *model, lw_index at, const lw_site *site, double *values) {
    const lw_block *block = model->grid->blocks;
    const double radius = lw_radial_weight(block, at), inverse = radius > 0 ? 1 / radius : 0;
    const bool matched = model->absorber.type == LW_PML;
    values[LW_RADIUS] = radius;
    values[LW_INVERSE_RADIUS] = inverse;
    values[LW_TURNING_MASS] = lw_jacobian(site->metric) * lw_turning_density(model, &site->mean) *
                              model->azimuth.order * inverse;
    values[LW_RADIAL_SHIFT] = matched ? lw_layer_displacement(block, at).y : 0;
    values[LW_TURNING_DECAY] = matched ? values[LW_RADIAL_SHIFT] * inverse
                                       : lw_absorption_at(&model->absorber, block, at.i, at.j).rate;
    values[LW_STRETCHING] = site->mean.v * inverse;
}

static void spread_over(lw_element_plane *planes, int count, int point, const double *values) {
    for (int k = 0; k < count; k++)
        planes[k][point] = values[k];
}

/* The first plane takes the admittances. */
static void fill_coefficients(const lw_operator *op, int e, lw_element_plane *planes,
                              lw_element_terms *terms) {
    const lw_model *model = op->model;
    lw_element_plane *own = planes + 1, *pml = own + op->form.coefficients;
    const bool in_layer = e >= op->block->elements->stated;
    lw_element_plane *couplings = pml + (in_layer ? op->form.pml_coefficients : 0);
    lw_element_plane *revolved = couplings + (is_coupled(op, e) ? LW_COUPLINGS : 0);
    *terms = (lw_element_terms){lw_element_state_planes(op, e),
                                field_planes(op, e),
                                own,
                                in_layer ? pml : NULL,
                                is_coupled(op, e) ? couplings : NULL,
                                op->block->elements->revolved ? revolved : NULL,
                                .admittance = (lw_element_row *)planes};
    for (int point = 0; point < LW_ELEMENT_SIZE; point++) {
        const lw_index at = lw_element_index(e, point);
        const lw_site site = lw_model_site(model, 0, at.i, at.j);
        double values[LW_MAX_COEFFICIENTS] = {0};
        model->equation->coefficients(model, &site, &(lw_mean_gradient){0}, values);
        spread_over(own, op->form.coefficients, point, values);
        if (in_layer) {
            model->equation->pml_coefficients(model, op->block, at, &site, values);
            spread_over(pml, op->form.pml_coefficients, point, values);
        }
        if (terms->couplings) {
            couple(model, at, &site, values);
            spread_over(couplings, LW_COUPLINGS, point, values);
        }
        if (terms->revolved) {
            revolve(model, at, &site, values);
            spread_over(revolved, LW_REVOLVED_PLANES, point, values);
        }
    }
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        for (int k = 0; k < N; k++) {
            const int point = lw_element_side_point(side, k);
            planes[0][side * N + k] =
                sqrt(own[K_XI_XI + lw_side_axis(side)][point] / own[K_MASS_MASS][point]);
        }
}

static lw_status find_axis(const lw_block *block, int e, lw_element_terms *terms, lw_arena *arena,
                           lw_error *error) {
    lw_element_axis axis = {0}, *kept = NULL;
    for (int point = 0; point < LW_ELEMENT_SIZE && axis.count < LW_COUNT(axis.points); point++) {
        const int stride = lw_stride_from_axis(block, e, point);
        axis.points[axis.count] = point;
        axis.strides[axis.count] = stride;
        axis.count += stride != 0;
    }
    if (axis.count == 0)
        return LW_OK;
    LW_ALLOCATE(arena, kept, 1);
    *kept = axis;
    terms->axis = kept;
    return LW_OK;
}

static lw_status meet_other_fluids(const lw_element_operator *op, int e, lw_arena *arena,
                                   lw_error *error) {
    const lw_elements *elements = op->op->block->elements;
    const lw_element_link *links = elements->links[e];
    lw_element_row *beyond = NULL;
    bool meets = false;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        meets = meets || (links[side].border == LW_NO_BORDER &&
                          elements->media[links[side].other.element] != elements->media[e]);
    if (!meets)
        return LW_OK;
    LW_ALLOCATE(arena, beyond, LW_SIDES);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        for (int k = 0; links[side].border == LW_NO_BORDER && k < N; k++)
            beyond[side][k] =
                op->terms[links[side].other.element]
                    .admittance[links[side].other.side][links[side].reversed ? N - 1 - k : k];
    op->terms[e].beyond = beyond;
    return LW_OK;
}

static lw_status create_coefficients(lw_element_operator *made, lw_arena *arena, lw_error *error) {
    const lw_operator *op = made->op;
    const int count = op->block->elements->count;
    size_t *first = NULL;
    lw_element_plane *planes = NULL;
    LW_ALLOCATE(arena, first, count + 1);
    for (int e = 0; e < count; e++)
        first[e + 1] = first[e] + 1 + (size_t)coefficient_planes(op, e);
    LW_ALLOCATE(arena, planes, first[count]);
#pragma omp parallel for schedule(static, 16)
    for (int e = 0; e < count; e++)
        fill_coefficients(op, e, planes + first[e], &made->terms[e]);
    return LW_OK;
}

lw_status lw_element_operator_create(const lw_operator *op, lw_arena *arena,
                                     lw_element_operator *made, lw_error *error) {
    const lw_elements *elements = op->block->elements;
    *made = (lw_element_operator){op, lw_element_trace_count(op), lw_carries_vorticity(op),
                                  op->model->damping > 0, .lift = 1 / elements->norm[0]};
    for (int i = 0; i < N; i++)
        for (int k = 0; k < N; k++)
            made->derivative[i][k] = made->transposed[k][i] = elements->derivative[i][k];
    lw_lobatto_extrapolate(made->to_axis);

    lw_primitive *residuals = NULL;
    LW_ALLOCATE(arena, residuals, 2 * op->model->incident.count * LW_ELEMENT_SIZE);
    LW_ALLOCATE(arena, made->terms, elements->count);
    LW_TRY(create_coefficients(made, arena, error));
    for (int e = 0; e < elements->count; e++) {
        LW_TRY(lw_element_walls_create(op, e, arena, &made->terms[e], error));
        if (elements->revolved)
            LW_TRY(find_axis(op->block, e, &made->terms[e], arena, error));
        if (elements->media)
            LW_TRY(meet_other_fluids(made, e, arena, error));
        LW_TRY(lw_element_forcing_create(made, e, residuals, arena, error));
    }
    return LW_OK;
}

void lw_element_response(const lw_element_operator *op, int e, const lw_element_cause *cause,
                         lw_element_plane *rate) {
    static const lw_element_plane NOTHING[LW_MOST_ELEMENT_PLANES];
    const lw_outer_traces silent = {.traces = (const lw_element_row *)NOTHING};
    lw_element_plane unused[LW_MOST_ELEMENT_PLANES];
    lw_outer_traces ends[LW_SIDES][2];
    lw_element_stage stage = {op,
                              e,
                              cause->in ? cause->in : NOTHING,
                              NOTHING,
                              rate,
                              unused,
                              1,
                              0,
                              cause->signals,
                              cause->inside ? cause->inside : silent.traces,
                              .ends = ends};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        stage.outside[side] = cause->outside[side].traces ? cause->outside[side] : silent;
        for (int end = 0; end < 2; end++)
            ends[side][end] = cause->ends[side][end].traces ? cause->ends[side][end] : silent;
    }
    lw_element_advance_for(op->op->model->variant)(&stage);
}
