/* What forces an element within: shapes that the model's signals multiply. */
#include "physics/boundary/port.h"
#include "physics/elements/element_parts.h"
#include "physics/forcing/forcing.h"
#include "physics/forcing/incident_residual.h"

#include <string.h>

enum { N = LW_ELEMENT_POINTS, SIZE = LW_ELEMENT_SIZE };

/* Unless they are all zero. */
static lw_status keep(int signal, int planes, const lw_element_plane *rates, lw_arena *arena,
                      lw_element_terms *terms, lw_error *error) {
    bool forced = false;
    for (int k = 0; k < planes * SIZE && !forced; k++)
        forced = rates[k / SIZE][k % SIZE] != 0;
    if (!forced)
        return LW_OK;
    lw_element_forcing *forcing = NULL;
    LW_ALLOCATE(arena, forcing, 1);
    *forcing = (lw_element_forcing){terms->forcing, signal, .planes = planes};
    LW_ALLOCATE(arena, forcing->rates, planes);
    memcpy(forcing->rates, rates, (size_t)planes * sizeof *rates);
    terms->forcing = forcing;
    return LW_OK;
}

static lw_status add_source(const lw_operator *op, int e, const lw_source_term *term,
                            lw_arena *arena, lw_element_terms *terms, lw_error *error) {
    lw_element_plane rates[LW_MAX_FIELDS];
    for (int point = 0; point < SIZE; point++) {
        double values[LW_MAX_FIELDS] = {0};
        lw_source_rates(op, term, lw_element_index(e, point), values);
        for (int f = 0; f < op->form.fields; f++)
            rates[f][point] = values[f];
    }
    return keep(term->signal, op->form.fields, rates, arena, terms, error);
}

static lw_status add_residuals(const lw_operator *op, int e, lw_primitive *residuals,
                               lw_arena *arena, lw_element_terms *terms, lw_error *error) {
    const lw_model *model = op->model;
    const ptrdiff_t signals = 2 * model->incident.count;
    for (int point = 0; point < SIZE; point++)
        lw_incident_residuals(model, 0, lw_element_index(e, point), &residuals[point * signals]);
    for (int s = 0; s < signals; s++) {
        lw_element_plane rates[LW_MAX_FIELDS];
        for (int point = 0; point < SIZE; point++) {
            const lw_index at = lw_element_index(e, point);
            const lw_site site = lw_model_site(model, 0, at.i, at.j);
            double values[LW_MAX_FIELDS];
            lw_encode_linear(model, &site, residuals[point * signals + s], values);
            for (int f = 0; f < op->form.fields; f++)
                rates[f][point] = values[f];
        }
        LW_TRY(keep(model->incident.first_signal + s, op->form.fields, rates, arena, terms, error));
    }
    return LW_OK;
}

/* The inlet's layer holds the whole field less the incident mode. So that is added to what a stated
 * element sees of the layer, and taken from what the layer sees of it. `part` picks the real or the
 * imaginary one. */
typedef struct {
    const lw_model *model;
    double omega;
    double complex part;
    lw_element_row sides[LW_SIDES][LW_MOST_TRACES], ends[LW_SIDES][2][LW_MOST_TRACES];
    lw_element_cause cause;
    bool any;
} injection;

static void inject_side(injection *it, lw_element_side side) {
    const lw_block *block = it->model->grid->blocks;
    const double sign = side.element < block->elements->stated ? 1 : -1;
    for (int k = 0; k < N; k++) {
        const lw_index at = lw_element_side_index(side, k);
        const lw_mode_value wave =
            lw_inlet_wave(it->model, it->omega, lw_block_position(block, at.i, at.j));
        const double length =
            lw_length(lw_element_side_area(block, side, k)) / block->elements->norm[k];
        it->sides[side.side][LW_TRACE_ENTHALPY][k] = sign * creal(it->part * wave.enthalpy);
        it->sides[side.side][LW_TRACE_FLUX][k] = -length * creal(it->part * wave.flux);
    }
    it->cause.outside[side.side].traces = it->sides[side.side];
    it->any = true;
}

static void inject_end(injection *it, lw_element_side side, const lw_element_wall *wall, int end) {
    const lw_block *block = it->model->grid->blocks;
    const lw_port *inlet = it->model->ports;
    const int k = end * (N - 1), stated = block->elements->stated;
    const lw_index at = lw_element_side_index(side, k);
    const lw_vector here = lw_block_position(block, at.i, at.j), first = inlet->positions[0],
                    last = inlet->positions[inlet->node_count - 1];
    const double gap =
        fmin(hypot(here.x - first.x, here.y - first.y), hypot(here.x - last.x, here.y - last.y));
    if (wall->ends[end].border != LW_NO_BORDER ||
        (side.element < stated) == (wall->ends[end].other.element < stated) ||
        gap > 1e-6 * fabs(last.y - first.y))
        return;
    const lw_mode_value wave = lw_inlet_wave(it->model, it->omega, here);
    const lw_vector tangent =
        lw_tangent(lw_block_metric(block, at.i, at.j), 1 - lw_side_axis(side.side));
    const double sign = side.element < stated ? 1 : -1,
                 outward = lw_dot(tangent, inlet->end->outward) * wall->sense > 0 ? 1 : -1;
    it->ends[side.side][end][LW_TRACE_ENTHALPY][k] = sign * creal(it->part * wave.enthalpy);
    it->ends[side.side][end][LW_TRACE_SHEET][k] = sign * outward * creal(it->part * wave.sheet);
    it->cause.ends[side.side][end].traces = it->ends[side.side][end];
    it->any = true;
}

static lw_status add_inlet(const lw_element_operator *op, int e, lw_arena *arena, lw_error *error) {
    const lw_model *model = op->op->model;
    lw_element_terms *terms = &op->terms[e];
    for (int s = 0; s < 2 * model->incident.count; s++) {
        injection it = {model, model->incident.omega[s / 2], .part = s % 2 ? -I : 1};
        for (lw_element_side side = {e, LW_IMIN}; side.side < LW_SIDES; side.side++) {
            if (lw_is_inlet_side(model, side))
                inject_side(&it, side);
            for (int end = 0; terms->walls[side.side] && end < 2; end++)
                inject_end(&it, side, terms->walls[side.side], end);
        }
        if (!it.any)
            break;
        lw_element_plane rates[LW_MOST_ELEMENT_PLANES];
        lw_element_response(op, e, &it.cause, rates);
        LW_TRY(keep(model->incident.first_signal + s, terms->planes, rates, arena, terms, error));
    }
    return LW_OK;
}

lw_status lw_element_forcing_create(const lw_element_operator *op, int e, lw_primitive *residuals,
                                    lw_arena *arena, lw_error *error) {
    const lw_model *model = op->op->model;
    for (const lw_source_term *term = model->terms; term < model->terms + model->term_count; term++)
        LW_TRY(add_source(op->op, e, term, arena, &op->terms[e], error));
    if (lw_is_bent(model))
        LW_TRY(add_residuals(op->op, e, residuals, arena, &op->terms[e], error));
    return model->port_count > 0 ? add_inlet(op, e, arena, error) : LW_OK;
}
