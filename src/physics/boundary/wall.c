#include "physics/boundary/wall.h"

#include <string.h>

/* At the corner with a wall of constant i, which acts first, move along that wall. */
static lw_vector sat_direction(const lw_operator *op, lw_side side, lw_index at, lw_metric metric,
                               int depth) {
    const lw_block *block = op->block;
    const bool corner = depth == 0 && lw_side_axis(side) == 1 &&
                        ((at.i == 0 && lw_is_solid(&block->edges[LW_IMIN])) ||
                         (at.i == block->ni - 1 && lw_is_solid(&block->edges[LW_IMAX])));
    const lw_vector gradient = lw_index_gradient(metric, lw_side_axis(side));
    return corner ? lw_scaled(lw_dot(gradient, gradient), lw_tangent(metric, 1)) : gradient;
}

static void fill_point(const lw_operator *op, const lw_wall *wall, int s) {
    const lw_model *model = op->model;
    const lw_closure *closure = op->block->edges[wall->face->side].closure;
    const lw_index on_wall = lw_side_point(op->block, wall->face->side, s, 0);
    const lw_site site = lw_model_site(model, op->index, on_wall.i, on_wall.j);
    const lw_vector normal = lw_outward_normal(site.metric, wall->face->side);
    for (int f = 0; f < LW_WALL_FIELDS; f++) {
        const lw_primitive w = lw_decode_field(model, &site, f);
        wall->velocity[f][s] = lw_dot(normal, (lw_vector){w.u, w.v});
        wall->pressure[f][s] = w.p;
    }
    const double unit =
        lw_dot(normal, sat_direction(op, wall->face->side, on_wall, site.metric, 0));
    for (int depth = 0; depth < wall->depth; depth++) {
        const lw_index at = lw_side_point(op->block, wall->face->side, s, depth);
        const lw_site there = lw_model_site(model, op->index, at.i, at.j);
        const lw_vector change =
            lw_scaled(closure->sat[depth] / (closure->sat[0] * unit),
                      sat_direction(op, wall->face->side, at, there.metric, depth));
        double state[LW_MAX_FIELDS];
        lw_encode_linear(model, &there, (lw_primitive){.u = change.x, .v = change.y}, state);
        for (int f = 0; f < LW_WALL_FIELDS; f++)
            wall->sat[depth][f][s] = state[f];
    }
}

static lw_status fill_points(const lw_operator *op, lw_wall *wall, lw_arena *arena,
                             lw_error *error) {
    for (int f = 0; f < LW_WALL_FIELDS; f++) {
        LW_ALLOCATE(arena, wall->velocity[f], wall->face->end);
        LW_ALLOCATE(arena, wall->pressure[f], wall->face->end);
        for (int depth = 0; depth < wall->depth; depth++)
            LW_ALLOCATE(arena, wall->sat[depth][f], wall->face->end);
    }
    for (int s = wall->face->first; s < wall->face->end; s++)
        fill_point(op, wall, s);
    return LW_OK;
}

/* On an orthogonal grid in still air, a state of fluxes has just one field that the wall sees. */
static void choose_fields(const lw_operator *op, lw_wall *wall) {
    const bool single = lw_marches_fluxes(op->model->equation) && !op->model->mean_flow.moving &&
                        op->block->layout != LW_CURVILINEAR;
    wall->low_field = single ? lw_side_axis(wall->face->side) : 0;
    wall->end_field = single ? wall->low_field + 1 : LW_WALL_FIELDS;
}

static lw_status fill_incident(const lw_operator *op, lw_wall *wall, lw_wall_condition *condition,
                               lw_arena *arena, lw_error *error) {
    const lw_incident_field *field = &op->model->incident;
    const lw_face *face = wall->face;
    wall->signals = 2 * field->count;
    LW_ALLOCATE(arena, wall->incident, (size_t)face->end * (size_t)wall->signals);
    for (int s = face->first; s < face->end; s++) {
        const lw_index at = lw_side_point(op->block, face->side, s, 0);
        const lw_vector normal =
            lw_outward_normal(lw_block_metric(op->block, at.i, at.j), face->side);
        for (int n = 0; n < field->count; n++) {
            const lw_phasor tone =
                lw_incident_phasor(field, n, lw_block_position(op->block, at.i, at.j));
            const double complex amplitude =
                condition(&face->boundary, field->omega[n] * op->model->medium.sound_speed, tone.p,
                          lw_phasor_velocity(tone, normal));
            wall->incident[s * wall->signals + 2 * n] = creal(amplitude);
            wall->incident[s * wall->signals + 2 * n + 1] = cimag(amplitude);
        }
    }
    return LW_OK;
}

int lw_wall_depth(const lw_model *model, const lw_face *face) {
    return model->grid->blocks[face->block].edges[face->side].closure->sat_rows;
}

lw_status lw_wall_create(lw_boundary_term *term, const lw_operator *op, lw_arena *arena,
                         lw_error *error) {
    lw_wall *wall = NULL;
    LW_ALLOCATE(arena, wall, 1);
    *wall = (lw_wall){.face = term->face, .depth = lw_wall_depth(op->model, term->face)};
    term->data = wall;
    choose_fields(op, wall);
    LW_TRY(fill_points(op, wall, arena, error));
    return fill_incident(op, wall, term->kind->condition, arena, error);
}

void lw_wall_next_run(lw_wall_run *r) {
    const lw_face *face = r->wall->face;
    const int length = lw_side_length(r->patch->op->block, face->side);
    r->along += r->count;
    r->point = r->along >= 0 && r->along < length ? r->along : lw_wrap(r->along, length);
    if (r->point < face->first || r->point >= face->end) {
        r->along += lw_wrap(face->first - r->point, length);
        r->point = face->first;
    }
    const int most =
        lw_side_axis(face->side) == 0 ? 1 : lw_min(LW_LONGEST_RUN, face->end - r->point);
    r->count = lw_max(0, lw_min(r->end - r->along, most));
}

lw_wall_run lw_wall_first_run(const lw_wall *wall, const lw_patch *patch) {
    lw_wall_run run = {.patch = patch, .wall = wall};
    if (lw_patch_run(patch, wall->face->side, &run.along, &run.end))
        lw_wall_next_run(&run);
    return run;
}

/* sums = Σ weights[f] × field f. */
static void measure(const lw_wall_run *r, lw_rows rows, double *const *weights, int low_field,
                    int end_field, double *sums) {
    memset(sums, 0, (size_t)r->count * sizeof *sums);
    for (int f = low_field; f < end_field; f++) {
        const double *weight = &weights[f][r->point];
        const void *numbers = lw_wall_numbers(r, rows, f, 0);
        if (r->patch->op->single)
            for (int k = 0; k < r->count; k++)
                sums[k] += weight[k] * ((const float *)numbers)[k];
        else
#pragma omp simd
            for (int k = 0; k < r->count; k++)
                sums[k] += weight[k] * ((const double *)numbers)[k];
    }
}

void lw_wall_read_velocity(const lw_wall_run *r, lw_rows rows, double *velocity) {
    measure(r, rows, r->wall->velocity, r->wall->low_field, r->wall->end_field, velocity);
}

void lw_wall_read_pressure(const lw_wall_run *r, lw_rows rows, double *pressure) {
    measure(r, rows, r->wall->pressure, 0, LW_WALL_FIELDS, pressure);
}

void lw_wall_add_incident(const lw_wall_run *r, const double *signals, double *sums) {
    const lw_wall *wall = r->wall;
    const double *values = &signals[r->patch->op->model->incident.first_signal];
    for (int k = 0; wall->signals > 0 && k < r->count; k++) {
        const double *weights = &wall->incident[(ptrdiff_t)(r->point + k) * wall->signals];
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int s = 0; s < wall->signals; s++)
            sum += weights[s] * values[s];
        sums[k] += sum;
    }
}

void lw_wall_remove_velocity(const lw_wall_run *r, const double *excess) {
    for (int depth = 0; depth < r->wall->depth; depth++)
        for (int f = r->wall->low_field; f < r->wall->end_field; f++) {
            const double *sat = &r->wall->sat[depth][f][r->point];
            void *numbers = lw_wall_numbers(r, r->patch->out, f, depth);
            if (r->patch->op->single)
                for (int k = 0; k < r->count; k++)
                    ((float *)numbers)[k] = (float)(((float *)numbers)[k] - excess[k] * sat[k]);
            else
#pragma omp simd
                for (int k = 0; k < r->count; k++)
                    ((double *)numbers)[k] -= excess[k] * sat[k];
        }
}
