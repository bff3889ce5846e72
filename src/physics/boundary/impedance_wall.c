/* An impedance wall, p = R v + m v_t + k ∫v. A penalty term (SAT) makes up the difference from the
 * pressure that the fluid has there, over the depth H of the wall point's cell:
 *
 *     (H + m) v_t = H v_t° + p - R v - k ∫v,    v_t° the rate without the wall.
 *
 * That is passive for any R, m, k ≥ 0, zeros included. The term's own state is ∫v. In a matched
 * layer v is still the true velocity, and not the stretched flux that the state may hold. */
#include "grid/core/volumes.h"
#include "physics/absorbers/profile.h"
#include "physics/boundary/kinds.h"
#include "physics/boundary/wall.h"

#include <string.h>

/* The thin first cell of a closure with moved rows rings against a soft wall, at this over
 * √(H (H + m)). It was fitted to the longest stable steps of each stencil from noise. */
static const double SOFT_WALL_RINGING = 0.58;

/* The closure's highest frequency is that beside a rigid wall. This is the margin for one that
 * yields. */
static const double YIELDING_MARGIN = 1.1;

/* The eigenvalues lie between the two axes, and a third sample is taken 30° from the imaginary one.
 */
static const double COS_30_DEGREES = 0.87;

typedef struct {
    const lw_wall *wall;
    double resistance, mass, stiffness; /* scaled */
    int stated_first, stated_end;       /* along the side: the points that lie in no layer */
    double *cell_depth;                 /* H, along the side */
    double *pml_rate;                   /* likewise σ of the layer that the wall runs into */
} liner;

static double complex condition(const lw_boundary *boundary, double omega, double complex p,
                                double complex v) {
    return p - lw_boundary_impedance(boundary, omega) * v;
}

static lw_status create(lw_boundary_term *term, const lw_operator *op, lw_arena *arena,
                        lw_error *error) {
    const lw_face *face = term->face;
    const lw_range domain = lw_block_domain(op->block);
    const double sound_speed = op->model->medium.sound_speed;
    liner *l = NULL;
    LW_TRY(lw_wall_create(term, op, arena, error));
    LW_ALLOCATE(arena, l, 1);
    *l = (liner){.wall = term->data,
                 .resistance = face->boundary.resistance,
                 .mass = face->boundary.mass * sound_speed,
                 .stiffness = face->boundary.stiffness / sound_speed,
                 .stated_first = lw_side_axis(face->side) == 0 ? domain.j0 : domain.i0,
                 .stated_end = lw_side_axis(face->side) == 0 ? domain.j1 : domain.i1};
    term->data = l;
    LW_ALLOCATE(arena, l->cell_depth, face->end);
    LW_ALLOCATE(arena, l->pml_rate, face->end);
    for (int s = face->first; s < face->end; s++) {
        const lw_index at = lw_side_point(op->block, face->side, s, 0);
        l->cell_depth[s] = lw_wall_cell_depth(op->block, face->side, s);
        l->pml_rate[s] = lw_absorption_at(&op->model->absorber, op->block, at.i, at.j).rate;
    }
    return LW_OK;
}

static bool is_in_pml(const liner *l, int point) {
    return point < l->stated_first || point >= l->stated_end;
}

static void read_true_velocity(const liner *l, const lw_wall_run *r, lw_rows rows,
                               double *velocity) {
    const lw_operator *op = r->patch->op;
    const lw_wall *wall = r->wall;
    lw_wall_read_velocity(r, rows, velocity);
    if (op->form.pml_state != LW_PML_STRETCH)
        return;
    for (int f = wall->low_field; f < lw_min(wall->end_field, LW_PRESSURE_FIELD); f++) {
        const void *z = lw_wall_numbers(r, rows, lw_stretch_field(op, f), 0);
        for (int k = 0; k < r->count; k++)
            if (is_in_pml(l, r->point + k))
                velocity[k] -= wall->velocity[f][r->point + k] * lw_load(z, k, op->single);
    }
}

/* Hu's layer integrates σ times the pressure gradient, of which the penalty is a part. */
static void add_penalty_to_pml(const liner *l, const lw_wall_run *r, const double *excess) {
    const lw_operator *op = r->patch->op;
    if (op->form.pml_state != LW_PML_GRADIENT_INTEGRAL)
        return;
    const int normal = lw_side_axis(r->wall->face->side);
    const double *sat = &r->wall->sat[0][normal][r->point], *rate = &l->pml_rate[r->point];
    void *z = lw_wall_numbers(r, r->patch->out, op->form.fields + normal, 0);
    for (int k = 0; k < r->count; k++)
        if (is_in_pml(l, r->point + k))
            lw_store(z, k, op->single, lw_load(z, k, op->single) + rate[k] * excess[k] * sat[k]);
}

static void add_to_rhs(const lw_boundary_term *term, const lw_patch *patch, const double *signals) {
    const liner *l = term->data;
    const bool single = patch->op->single;
    for (lw_wall_run r = lw_wall_first_run(l->wall, patch); r.count > 0; lw_wall_next_run(&r)) {
        double v[LW_LONGEST_RUN], pressure[LW_LONGEST_RUN], before[LW_LONGEST_RUN],
            excess[LW_LONGEST_RUN];
        read_true_velocity(l, &r, patch->in, v);
        lw_wall_read_pressure(&r, patch->in, pressure);
        lw_wall_add_incident(&r, signals, pressure);
        read_true_velocity(l, &r, patch->base, before);
        read_true_velocity(l, &r, patch->out, excess);
        const void *in = lw_wall_numbers(&r, patch->in, term->first_field, 0);
        const void *base = lw_wall_numbers(&r, patch->base, term->first_field, 0);
        void *out = lw_wall_numbers(&r, patch->out, term->first_field, 0);
        for (int k = 0; k < r.count; k++) {
            const double imbalance =
                pressure[k] - l->resistance * v[k] - l->stiffness * lw_load(in, k, single);
            excess[k] = (l->mass * (excess[k] - before[k]) - patch->scale * imbalance) /
                        (l->cell_depth[r.point + k] + l->mass);
            lw_store(out, k, single, lw_load(base, k, single) + patch->scale * v[k]);
        }
        lw_wall_remove_velocity(&r, excess);
        add_penalty_to_pml(l, &r, excess);
    }
}

/* ∫v is unchanged. The filter takes momentum from the wall point's cell, which the wall's mass
 * joins. */
static void after_filter(const lw_boundary_term *term, const lw_patch *patch,
                         const double *signals) {
    (void)signals;
    const liner *l = term->data;
    for (lw_wall_run r = lw_wall_first_run(l->wall, patch); r.count > 0; lw_wall_next_run(&r)) {
        memcpy(lw_wall_numbers(&r, patch->out, term->first_field, 0),
               lw_wall_numbers(&r, patch->in, term->first_field, 0),
               (size_t)r.count * (size_t)patch->op->number_size);
        double before[LW_LONGEST_RUN], excess[LW_LONGEST_RUN];
        lw_wall_read_velocity(&r, patch->in, before); /* the filter is given the true fluxes */
        read_true_velocity(l, &r, patch->out, excess);
        for (int k = 0; k < r.count; k++)
            excess[k] = l->mass * (excess[k] - before[k]) / (l->cell_depth[r.point + k] + l->mass);
        lw_wall_remove_velocity(&r, excess);
    }
}

/* The wall point is an oscillator, (H + m) λ² + R λ + k = 0, coupled to the waves next to it. */
static void limit_step(lw_cfl_search *search, const lw_face *face) {
    const lw_block *block = &search->model->grid->blocks[face->block];
    const lw_boundary *wall = &face->boundary;
    const double sound_speed = search->model->medium.sound_speed;
    double decay = 0, frequency = 0;
    lw_index where = {0, 0};
    for (int along = face->first; along < face->end; along++) {
        const lw_index at = lw_side_point(block, face->side, along, 0);
        const double depth = lw_wall_cell_depth(block, face->side, along);
        const double inertia = depth + wall->mass * sound_speed;
        const double fluid_spring = block->edges[face->side].closure->moved_rows > 0
                                        ? lw_square(SOFT_WALL_RINGING) / depth
                                        : 0;
        const double here = hypot(YIELDING_MARGIN * lw_cfl_frequency(search, face->block, at),
                                  sqrt((wall->stiffness / sound_speed + fluid_spring) / inertia));
        where = here > frequency ? at : where;
        frequency = fmax(frequency, here);
        decay = fmax(decay, wall->resistance / inertia);
    }
    const double complex eigenvalues[] = {
        -decay, I * frequency, -fmin(decay, frequency) / 2 + I * COS_30_DEGREES * frequency};
    for (int k = decay > 0 ? 0 : 1; k < LW_COUNT(eigenvalues); k++)
        lw_cfl_admit(search, eigenvalues[k], face->block, where, "the impedance wall");
}

const lw_boundary_kind lw_impedance_wall = {
    .state_size = 1,
    .depth = lw_wall_depth,
    .create = create,
    .act = {[LW_ADD_TO_RHS] = add_to_rhs, [LW_AFTER_FILTER] = after_filter},
    .limit_step = limit_step,
    .condition = condition};
