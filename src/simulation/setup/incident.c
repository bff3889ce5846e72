#include "simulation/setup/incident.h"

#include "physics/forcing/incident_kinds.h"

static const lw_incident_kind *const KINDS[] = {
    [LW_PLANE_WAVE] = &lw_plane_wave,
};

static bool differ(double complex a, double complex b, double size, double tolerance) {
    return cabs(a - b) > tolerance * size;
}

/* The field is added to the whole domain, so it must suit every face but the bodies'. It is tried
 * at one end of a face. */
static const char *conflict_at(const lw_model *model, const lw_face *face, int end, int tone) {
    const lw_block *block = &model->grid->blocks[face->block];
    const lw_edge *edge = &block->edges[face->side];
    const lw_incident_field *field = &model->incident;
    const lw_index at = lw_side_point(block, face->side, end ? face->end - 1 : face->first, 0);
    const lw_vector here = lw_block_position(block, at.i, at.j);
    const lw_vector image = {here.x + edge->period[0], here.y + edge->period[1]};
    const lw_phasor value = lw_incident_phasor(field, tone, here);
    const double size = fabs(field->amplitude);
    if (face->kind == LW_FACE_PERIODIC &&
        differ(value.p, lw_incident_phasor(field, tone, image).p, size, 1e-6))
        return "does not repeat from one periodic side to the other";
    if (lw_is_symmetry(edge) &&
        differ(lw_phasor_velocity(value, (lw_vector){edge->normal[0], edge->normal[1]}), 0, size,
               1e-6))
        return "does not run along the symmetry line";
    const bool endless = lw_is_solid(edge) && edge->cut == 0 &&
                         lw_is_open(&block->edges[lw_adjacent_side(face->side, end)]);
    const lw_vector normal = lw_outward_normal(lw_block_metric(block, at.i, at.j), face->side);
    if (endless && (lw_boundary_yields(face->boundary.type) ||
                    differ(lw_phasor_velocity(value, normal), 0, size, 1e-4)))
        return "would be scattered by a wall that runs on to infinity";
    return NULL;
}

static lw_status check_faces(const lw_case *c, const lw_model *model, lw_error *error) {
    LW_FOR_EACH_FACE (model->grid, face)
        for (int k = 0; k < 2 * model->incident.count; k++) {
            const char *conflict = conflict_at(model, face, k % 2, k / 2);
            if (conflict)
                return lw_case_fail(
                    c, "incident.angle", error,
                    "the incident wave %s; change its angle or that side, or use a source",
                    conflict);
        }
    return LW_OK;
}

void lw_incident_aim(const lw_case *c, int direction, lw_incident_field *field) {
    const lw_list *angles = &c->incident.angles;
    const double angle = direction < angles->count ? angles->values[direction] * LW_PI / 180 : 0;
    field->direction = (lw_vector){cos(angle), sin(angle)};
}

lw_status lw_incident_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_error *error) {
    lw_incident_field *field = &model->incident;
    *field =
        (lw_incident_field){.kind = KINDS[c->incident.type],
                            .count = c->incident.omega.count,
                            .amplitude = c->incident.amplitude / lw_pressure_unit(&c->medium),
                            .free_stream = {model->mean_flow.mach[0], model->mean_flow.mach[1]},
                            .first_signal = c->source_count};
    LW_ALLOCATE(arena, field->omega, field->count);
    double lowest = INFINITY;
    for (int n = 0; n < field->count; n++) {
        field->omega[n] = c->incident.omega.values[n] / c->medium.sound_speed;
        lowest = fmin(lowest, field->omega[n]);
    }
    const double ramp = c->incident.ramp * 2 * LW_PI / lowest;
    for (int n = 0; n < field->count; n++) {
        lw_signal *pair = &model->signals[field->first_signal + 2 * n];
        pair[0] = lw_signal_sine(field->omega[n], LW_PI / 2, ramp);
        pair[1] = lw_signal_sine(field->omega[n], 0, ramp);
    }
    for (int direction = lw_max(c->incident.angles.count, 1) - 1; direction >= 0; direction--) {
        lw_incident_aim(c, direction, field);
        LW_TRY(check_faces(c, model, error));
    }
    return LW_OK;
}
