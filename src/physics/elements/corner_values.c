#include "physics/elements/corner_values.h"

#include "grid/core/elements.h"
#include "grid/core/volumes.h"

/* The scattered pressure that cancels the incident one. */
static double released_pressure(const lw_model *model, lw_vector position, double time) {
    const lw_incident_field *field = &model->incident;
    double sum = 0;
    for (int tone = 0; tone < field->count; tone++) {
        const lw_signal *pair = &model->signals[field->first_signal + 2 * tone];
        const double complex p = lw_incident_phasor(field, tone, position).p;
        sum -= creal(p) * lw_signal_value(pair, time) + cimag(p) * lw_signal_value(pair + 1, time);
    }
    return sum;
}

static double corner_enthalpy(const lw_operator *op, lw_rows state, const lw_element_corner *corner,
                              double time) {
    const int first = corner->elements[0] * LW_ELEMENT_POINTS;
    if (corner->soft)
        return released_pressure(op->model, lw_block_position(op->block, 0, first), time);
    double sum = 0, volume = 0;
    for (int k = 0; k < corner->count; k++) {
        const int j = corner->elements[k] * LW_ELEMENT_POINTS;
        const lw_mean_state mean = lw_model_site(op->model, 0, 0, j).mean;
        const double compliance =
            op->model->mean_flow.has_fluids ? 1 / (mean.rho * lw_square(mean.sound_speed)) : 1;
        sum += compliance * lw_cell_volume(op->block, 0, j) *
               lw_get(op, state, LW_PRESSURE_FIELD, 0, j);
        volume += compliance * lw_cell_volume(op->block, 0, j);
    }
    return sum / volume;
}

void lw_settle_corners(const lw_operator *op, lw_rows state, double time) {
    const lw_elements *elements = op->block->elements;
    for (const lw_element_corner *corner = elements->corners;
         corner < elements->corners + elements->corner_count; corner++) {
        const double enthalpy = corner_enthalpy(op, state, corner, time);
        for (int k = 0; k < corner->count; k++)
            lw_set(op, state, LW_PRESSURE_FIELD, 0, corner->elements[k] * LW_ELEMENT_POINTS,
                   enthalpy);
    }
}
