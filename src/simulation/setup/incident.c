#include "simulation/setup/incident.h"

#include "grid/core/elements.h"
#include "grid/core/rim.h"
#include "physics/boundary/kinds.h"
#include "physics/forcing/incident_kinds.h"

#include <string.h>

static const lw_incident_kind *const KINDS[] = {
    [LW_PLANE_WAVE] = &lw_plane_wave,
    [LW_GUST] = &lw_gust,
    [LW_ENTROPY_WAVE] = &lw_entropy_wave,
    [LW_DUCT_MODE] = &lw_no_wave,
};

static bool differ(double complex a, double complex b, double size, double tolerance) {
    return cabs(a - b) > tolerance * size;
}

static const char NO_REPEAT[] = "does not repeat from one periodic side to the other, which only "
                                "tones that are solved directly on elements allow";
static const char ACROSS_SYMMETRY[] = "does not run along the symmetry line";

static bool repeats(const lw_incident_field *field, int tone, lw_vector here,
                    const double period[2]) {
    const lw_vector image = {here.x + period[0], here.y + period[1]};
    const lw_phasor gap = lw_phasor_add(lw_incident_phasor(field, tone, here), -1,
                                        lw_incident_phasor(field, tone, image));
    return !differ(cabs(gap.p) + cabs(gap.vorticity) / field->omega[tone] + cabs(gap.entropy), 0,
                   fabs(field->amplitude), 1e-6);
}

static bool runs_along(const lw_incident_field *field, int tone, lw_vector here, lw_vector normal) {
    return !differ(lw_phasor_velocity(lw_incident_phasor(field, tone, here), normal), 0,
                   fabs(field->amplitude) * lw_length(normal), 1e-6);
}

/* The field is added to the whole domain, so it must suit every face but the bodies'. It is tried
 * at one end of a face. */
static const char *conflict_at(const lw_model *model, const lw_face *face, int end, int tone) {
    const lw_block *block = &model->grid->blocks[face->block];
    const lw_edge *edge = &block->edges[face->side];
    const lw_incident_field *field = &model->incident;
    const lw_index at = lw_side_point(block, face->side, end ? face->end - 1 : face->first, 0);
    const lw_vector here = lw_block_position(block, at.i, at.j);
    if (face->kind == LW_FACE_PERIODIC && !repeats(field, tone, here, edge->period))
        return NO_REPEAT;
    if (lw_is_symmetry(edge) &&
        !runs_along(field, tone, here, (lw_vector){edge->normal[0], edge->normal[1]}))
        return ACROSS_SYMMETRY;
    return NULL;
}

/* The same on elements, which have no faces. */
static const char *conflict_on_elements(lw_model *model, int tone) {
    const lw_block *block = model->grid->blocks;
    const lw_elements *elements = block->elements;
    const lw_incident_field *field = &model->incident;
    const lw_vector here = lw_block_position(block, 0, 0);
    for (int axis = 0; axis < 2; axis++)
        model->is_bloch = model->is_bloch || !repeats(field, tone, here, elements->periods[axis]);
    if (model->is_bloch && !model->by_tones)
        return NO_REPEAT;
    if (model->is_bloch && field->first_signal > 0)
        return "differs in phase between the periodic sides, and a source or a vibrating wall does "
               "not";
    for (const lw_element_side *side = elements->walls.items;
         side < elements->walls.items + elements->walls.count; side++)
        if (lw_element_boundary(elements, *side)->type == LW_SYMMETRY &&
            !runs_along(field, tone, here, lw_element_side_area(block, *side, 0)))
            return ACROSS_SYMMETRY;
    return NULL;
}

/* A wall that runs on to infinity must scatter nothing there. */
static const char *conflict_with_walls(const lw_model *model, int tone) {
    const lw_incident_field *field = &model->incident;
    if (field->ground.boundary && lw_dot(field->direction, field->ground.normal) < -1e-4)
        return "would come up out of the ground";
    if (field->ground.boundary && field->ground.boundary->type == LW_IMPEDANCE &&
        (field->history || model->mean_flow.moving))
        return "can fall on a lined ground only as tones, and in still air";
    lw_endless_wall wall;
    for (int k = 0; lw_endless_wall_at(model->grid, k, &wall); k++) {
        const lw_phasor value = lw_incident_phasor(field, tone, wall.through);
        lw_wall_condition *condition = lw_condition_of(wall.boundary->type);
        const double omega = field->omega[tone] * field->sound_speed;
        const double size = cabs(condition(wall.boundary, omega, 1, 0)) +
                            cabs(condition(wall.boundary, omega, 0, 1));
        if (differ(condition(wall.boundary, omega, value.p, lw_phasor_velocity(value, wall.normal)),
                   0, size * fabs(field->amplitude), 1e-4))
            return field->ground.boundary
                       ? "cannot run along a ground that yields"
                       : "would be scattered by a wall that runs on to infinity, and is no ground "
                         "with one level and one condition at both ends";
    }
    return NULL;
}

static const char *find_conflict(lw_model *model, int tone) {
    const char *conflict = lw_grid_elements(model->grid) ? conflict_on_elements(model, tone) : NULL;
    LW_FOR_EACH_FACE (model->grid, face)
        for (int end = 0; end < 2 && !conflict; end++)
            conflict = conflict_at(model, face, end, tone);
    return conflict ? conflict : conflict_with_walls(model, tone);
}

static lw_status check_faces(const lw_case *c, lw_model *model, lw_error *error) {
    for (int tone = 0; tone < model->incident.count; tone++) {
        const char *conflict = find_conflict(model, tone);
        if (conflict)
            return lw_case_fail(
                c, "incident.angle", error,
                "the incident wave %s; change its angle or that side, or use a source", conflict);
    }
    return LW_OK;
}

void lw_incident_aim(const lw_case *c, int direction, lw_incident_field *field) {
    const lw_list *angles = &c->incident.angles;
    const double angle = direction < angles->count ? angles->values[direction] * LW_PI / 180 : 0;
    field->direction = (lw_vector){cos(angle), sin(angle)};
}

static lw_status make_room(lw_model *model, lw_arena *arena, lw_error *error) {
    const lw_signal *given = model->signals;
    const lw_incident_field *field = &model->incident;
    model->signal_count = field->first_signal + 2 * field->count;
    LW_ALLOCATE(arena, model->signals, model->signal_count);
    memcpy(model->signals, given, (size_t)field->first_signal * sizeof *given);
    return LW_OK;
}

static lw_status start_tones(const lw_case *c, lw_model *model, lw_arena *arena, lw_error *error) {
    const lw_incident_field *field = &model->incident;
    double lowest = INFINITY;
    for (int n = 0; n < field->count; n++)
        lowest = fmin(lowest, field->omega[n]);
    const double ramp = c->incident.drive.ramp * 2 * LW_PI / lowest;
    LW_TRY(make_room(model, arena, error));
    for (int n = 0; n < field->count; n++) {
        lw_signal *pair = &model->signals[field->first_signal + 2 * n];
        pair[0] = lw_signal_sine(field->omega[n], LW_PI / 2, ramp);
        pair[1] = lw_signal_sine(field->omega[n], 0, ramp);
    }
    return LW_OK;
}

void lw_visit_scatterers(const lw_model *model, void (*visit)(void *context, lw_vector position),
                         void *context) {
    const lw_grid *grid = model->grid;
    const lw_endless_wall *ground = &model->incident.ground;
    for (lw_stretch s = {0}; lw_next_stretch(grid, false, &s);) {
        const lw_boundary *own =
            s.block->elements
                ? lw_element_boundary(s.block->elements,
                                      (lw_element_side){s.start.j / LW_ELEMENT_POINTS, s.side})
                : NULL;
        const double size = cabs(lw_stretch_point(&s, 0, 1) - lw_stretch_point(&s, 0, 0));
        for (int k = 0; lw_boundary_is_solid(s.type) && k < s.count; k++) {
            const lw_vector here = {creal(lw_stretch_point(&s, k, 0)),
                                    cimag(lw_stretch_point(&s, k, 0))};
            const bool grazes =
                s.type == LW_WALL && !lw_is_revolved(grid) &&
                fabs(lw_dot(lw_stretch_normal(&s, k), model->incident.direction)) < 1e-9 &&
                !ground->boundary;
            if (!grazes && !(lw_lies_on_ground(ground, here, size) &&
                             (!own || lw_is_same_wall(own, ground->boundary))))
                visit(context, here);
        }
    }
    for (int b = 0; model->mean_flow.states && b < grid->block_count; b++) {
        const lw_block *block = &grid->blocks[b];
        const size_t count = block->elements ? lw_domain_points(block) : lw_point_count(block);
        for (size_t k = 0; k < count; k++)
            if (!block->elements || !block->elements->media ||
                block->elements->media[k / LW_ELEMENT_SIZE])
                visit(context, (lw_vector){block->x[k], block->y[k]});
    }
}

typedef struct {
    const lw_incident_field *field;
    double first, last;
} delays;

static void note_delays(void *context, lw_vector position) {
    delays *all = context;
    double own[2];
    lw_wave_delays(all->field, position, own);
    all->first = fmin(all->first, fmin(own[0], own[1]));
    all->last = fmax(all->last, fmax(own[0], own[1]));
}

/* The scattered field starts from rest, so the wave must not have met anything by then. */
static lw_status start_history(const lw_case *c, lw_model *model, lw_arena *arena,
                               lw_remarks *remarks, lw_error *error) {
    enum { FRONTS_A_PERIOD = 16, MOST_FRONTS = 100000 };
    lw_incident_field *field = &model->incident;
    delays all = {field, INFINITY, -INFINITY}, met = all;
    for (const lw_block *block = model->grid->blocks;
         block < model->grid->blocks + model->grid->block_count; block++) {
        const size_t count = block->elements ? lw_domain_points(block) : lw_point_count(block);
        for (size_t k = 0; k < count; k++)
            note_delays(&all, (lw_vector){block->x[k], block->y[k]});
    }
    lw_visit_scatterers(model, note_delays, &met);
    field->delay_step = 2 * LW_PI / (FRONTS_A_PERIOD * field->omega[0]);
    field->first_delay = all.first - field->delay_step * LW_DELAY_POINTS;
    const double fronts = (all.last - field->first_delay) / field->delay_step + LW_DELAY_POINTS;
    if (fronts > MOST_FRONTS)
        return lw_case_fail(c, "incident.signal", error,
                            "the domain is over %d of the signal's shortest waves across; make it "
                            "smaller, or filter the signal",
                            MOST_FRONTS / FRONTS_A_PERIOD);
    field->count = 1 + (int)(fronts / 2);
    field->wave = field->kind;
    field->kind = &lw_wave_history;
    LW_ALLOCATE(arena, field->omega, field->count); /* zeros, which no tone has */
    LW_TRY(make_room(model, arena, error));

    lw_signal *history = &model->signals[c->incident.drive.number];
    field->history = history;
    history->delay = fmax(0, -(met.first + lw_signal_onset(history)));
    if (history->delay > 0)
        lw_note(remarks,
                "the incident signal is delayed by %.6g, so that it has met nothing at time 0",
                history->delay / c->medium.sound_speed);
    for (int k = 0; k < 2 * field->count; k++) {
        model->signals[field->first_signal + k] = *history;
        model->signals[field->first_signal + k].delay += field->first_delay + k * field->delay_step;
    }
    return LW_OK;
}

lw_status lw_incident_create(const lw_case *c, lw_model *model, lw_arena *arena,
                             lw_remarks *remarks, lw_error *error) {
    lw_incident_field *field = &model->incident;
    const bool has_history = lw_has_history(&c->incident);
    *field = (lw_incident_field){
        .kind = KINDS[c->incident.type],
        .count = has_history ? 1 : c->incident.omega.count,
        .amplitude = c->incident.amplitude / (c->incident.type == LW_GUST ? c->medium.sound_speed
                                              : c->incident.type == LW_ENTROPY_WAVE
                                                  ? c->medium.density
                                                  : lw_pressure_unit(&c->medium)),
        .free_stream = {model->mean_flow.mach[0], model->mean_flow.mach[1]},
        .ground = lw_grid_ground(model->grid),
        .sound_speed = c->medium.sound_speed,
        .first_signal = model->signal_count,
        .history = has_history ? &model->signals[c->incident.drive.number] : NULL};
    if (field->ground.boundary && field->kind == &lw_plane_wave)
        field->kind = &lw_ground_wave;
    double band[2] = {INFINITY, 0};
    if (has_history) /* it is tried as its highest tone */
        lw_widen_to_drive(&c->incident.drive, band);
    LW_ALLOCATE(arena, field->omega, field->count);
    for (int n = 0; n < field->count; n++)
        field->omega[n] =
            (has_history ? band[1] : c->incident.omega.values[n]) / c->medium.sound_speed;
    for (int direction = lw_max(c->incident.angles.count, 1) - 1; direction >= 0; direction--) {
        lw_incident_aim(c, direction, field);
        if (lw_is_scattered(&c->incident))
            LW_TRY(check_faces(c, model, error));
    }
    return has_history ? start_history(c, model, arena, remarks, error)
                       : start_tones(c, model, arena, error);
}
