#include "physics/wall.h"

#include "physics/far_edge.h"

enum { WALL_FIELDS = 3 }; /* a wall reads and changes the velocity and the pressure only */

typedef struct {
    double velocity[WALL_FIELDS];                /* v into the wall, per unit of each field */
    double pressure[WALL_FIELDS];                /* likewise p */
    double cell_share;                           /* H */
    double lift[LW_MAX_HALF_WIDTH][WALL_FIELDS]; /* by depth: the change that adds 1 to v */
} wall_point;

struct lw_wall {
    lw_side side;
    int first, end;           /* along the side; a wake cut lies outside */
    int depth;                /* of `lift` */
    int low_field, end_field; /* outside these, `velocity` and `lift` vanish */
    bool rigid;
    double resistance, mass, stiffness;
    int displacement_field;
    wall_point *points;
    /* [point * signals + s]: what the incident waves' signals add to v on a rigid wall, or to
     * p - Z v on a lined one. */
    int signals;
    double *incident;
};

double lw_wall_cell_share(const lw_block *block, lw_side side, lw_metric metric) {
    const lw_closure *closure = block->edges[side].closure;
    return closure->weight[0] / lw_length(lw_index_gradient(metric, lw_side_axis(side)));
}

/* At the corner with a wall of constant i, which acts first, move along that wall. */
static lw_vector lift_direction(const lw_operator *op, lw_side side, lw_index at, lw_metric metric,
                                int depth) {
    const lw_block *block = op->block;
    const bool corner = depth == 0 && lw_side_axis(side) == 1 &&
                        ((at.i == 0 && lw_is_solid(&block->edges[LW_IMIN])) ||
                         (at.i == block->ni - 1 && lw_is_solid(&block->edges[LW_IMAX])));
    const lw_vector gradient = lw_index_gradient(metric, lw_side_axis(side));
    return corner ? lw_scaled(lw_dot(gradient, gradient), lw_tangent(metric, 1)) : gradient;
}

static void fill_point(const lw_operator *op, const lw_wall *wall, int s, wall_point *point) {
    const lw_model *model = op->model;
    const lw_closure *closure = op->block->edges[wall->side].closure;
    const lw_index on_wall = lw_side_point(op->block, wall->side, s, 0);
    const lw_site site = lw_model_site(model, op->index, on_wall.i, on_wall.j);
    const lw_vector normal = lw_outward_normal(site.metric, wall->side);
    for (int f = 0; f < WALL_FIELDS; f++) {
        const lw_primitive w = lw_decode_field(model, &site, f);
        point->velocity[f] = lw_dot(normal, (lw_vector){w.u, w.v});
        point->pressure[f] = w.p;
    }
    point->cell_share = lw_wall_cell_share(op->block, wall->side, site.metric);
    const double unit = lw_dot(normal, lift_direction(op, wall->side, on_wall, site.metric, 0));
    for (int depth = 0; depth < wall->depth; depth++) {
        const lw_index at = lw_side_point(op->block, wall->side, s, depth);
        const lw_site there = lw_model_site(model, op->index, at.i, at.j);
        const lw_vector change = lw_scaled(closure->lift[depth] / (closure->lift[0] * unit),
                                           lift_direction(op, wall->side, at, there.metric, depth));
        double state[LW_MAX_FIELDS];
        lw_encode_linear(model, &there, (lw_primitive){.u = change.x, .v = change.y}, state);
        for (int f = 0; f < WALL_FIELDS; f++)
            point->lift[depth][f] = state[f];
    }
}

/* On an orthogonal grid in still air, a state of fluxes has just one field that the wall sees. */
static void choose_fields(const lw_operator *op, lw_wall *wall) {
    const bool single = op->model->equation->fluxes && !op->model->flow.moving &&
                        op->block->layout != LW_CURVILINEAR;
    wall->low_field = single ? lw_side_axis(wall->side) : 0;
    wall->end_field = single ? wall->low_field + 1 : WALL_FIELDS;
}

static lw_status fill_incident(const lw_operator *op, lw_wall *wall, lw_arena *arena,
                               lw_error *error) {
    const lw_incident_waves *waves = &op->model->incident;
    wall->signals = 2 * waves->count;
    LW_ALLOCATE(arena, wall->incident, (size_t)wall->end * (size_t)wall->signals);
    for (int s = wall->first; s < wall->end; s++) {
        const lw_index at = lw_side_point(op->block, wall->side, s, 0);
        const lw_vector normal =
            lw_outward_normal(lw_block_metric(op->block, at.i, at.j), wall->side);
        const double admittance = lw_dot(normal, waves->direction);
        for (int n = 0; n < waves->count; n++) {
            const double omega = waves->omega[n];
            const double complex impedance =
                wall->resistance - I * (wall->mass * omega - wall->stiffness / omega);
            const double complex amplitude =
                lw_incident_amplitude(waves, n, lw_block_position(op->block, at.i, at.j)) *
                (wall->rigid ? admittance : 1 - impedance * admittance);
            wall->incident[s * wall->signals + 2 * n] = creal(amplitude);
            wall->incident[s * wall->signals + 2 * n + 1] = cimag(amplitude);
        }
    }
    return LW_OK;
}

lw_status lw_walls_create(lw_operator *op, lw_arena *arena, lw_error *error) {
    const double sound_speed = op->model->c->medium.sound_speed;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_edge *edge = &op->block->edges[side];
        if (!lw_is_solid(edge))
            continue;
        LW_ALLOCATE(arena, op->walls[side], 1);
        lw_wall *wall = op->walls[side];
        *wall = (lw_wall){.side = side,
                          .first = edge->cut,
                          .end = lw_side_length(op->block, side) - edge->cut,
                          .depth = edge->closure->lift_rows,
                          .rigid = edge->boundary.type == LW_WALL,
                          .resistance = edge->boundary.resistance,
                          .mass = edge->boundary.mass * sound_speed,
                          .stiffness = edge->boundary.stiffness / sound_speed,
                          .displacement_field =
                              op->form.fields + op->form.layer_fields + lw_side_axis(side)};
        choose_fields(op, wall);
        LW_ALLOCATE(arena, wall->points, wall->end);
        for (int s = wall->first; s < wall->end; s++)
            fill_point(op, wall, s, &wall->points[s]);
        LW_TRY(fill_incident(op, wall, arena, error));
    }
    return LW_OK;
}

int lw_wall_rows(const lw_operator *op, lw_side side) {
    const lw_edge *edge = &op->block->edges[side];
    return lw_is_solid(edge) ? edge->closure->lift_rows : lw_far_edge_rows(op, side);
}

/* The run of a wall that a patch holds. Along a periodic side it may pass the block's ends. */
static bool find_run(const lw_patch *patch, const lw_wall *wall, int *first, int *end) {
    if (!wall || !lw_patch_run(patch, wall->side, first, end))
        return false;
    if (!lw_is_periodic(patch->op->block, 1 - lw_side_axis(wall->side))) {
        *first = lw_max(*first, wall->first);
        *end = lw_min(*end, wall->end);
    }
    return true;
}

static int point_index(const lw_wall *wall, int s) {
    return s >= 0 && s < wall->end ? s : lw_wrap(s, wall->end);
}

static inline double measure(const lw_operator *op, lw_rows rows, lw_index at,
                             const double *weights, int low_field, int end_field) {
    double sum = 0;
    for (int f = low_field; f < end_field; f++)
        sum += weights[f] * lw_get(op, rows, f, at.i, at.j);
    return sum;
}

static inline double velocity(const lw_operator *op, const lw_wall *wall, lw_rows rows, int s) {
    return measure(op, rows, lw_side_point(op->block, wall->side, s, 0),
                   wall->points[point_index(wall, s)].velocity, wall->low_field, wall->end_field);
}

static inline double incident_part(const lw_operator *op, const lw_wall *wall, int s,
                                   const double *signals) {
    const double *weights = &wall->incident[(ptrdiff_t)point_index(wall, s) * wall->signals];
    const double *values = &signals[op->model->incident.first_signal];
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < wall->signals; k++)
        sum += weights[k] * values[k];
    return sum;
}

static inline void add_velocity(const lw_operator *op, const lw_wall *wall, lw_rows rows, int s,
                                double amount) {
    const wall_point *point = &wall->points[point_index(wall, s)];
    for (int depth = 0; depth < wall->depth; depth++) {
        const lw_index at = lw_side_point(op->block, wall->side, s, depth);
        for (int f = wall->low_field; f < wall->end_field; f++)
            lw_set(op, rows, f, at.i, at.j,
                   lw_get(op, rows, f, at.i, at.j) + amount * point->lift[depth][f]);
    }
}

void lw_impose_rigid(const lw_patch *patch, const double *signals) {
    const lw_operator *op = patch->op;
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_wall *wall = op->walls[side];
        int first = 0, end = 0;
        if (!find_run(patch, wall, &first, &end) || !wall->rigid)
            continue;
        for (int s = first; s < end; s++)
            add_velocity(op, wall, patch->out, s,
                         -velocity(op, wall, patch->out, s) - incident_part(op, wall, s, signals));
    }
}

static void impose_impedance_at(const lw_patch *patch, const lw_wall *wall, int s,
                                const double *signals) {
    const lw_operator *op = patch->op;
    const wall_point *point = &wall->points[point_index(wall, s)];
    const lw_index at = lw_side_point(op->block, wall->side, s, 0);
    const int kept = wall->displacement_field;
    const double v = velocity(op, wall, patch->in, s);
    const double imbalance = measure(op, patch->in, at, point->pressure, 0, WALL_FIELDS) -
                             wall->resistance * v -
                             wall->stiffness * lw_get(op, patch->in, kept, at.i, at.j) +
                             incident_part(op, wall, s, signals);
    const double free_change =
        velocity(op, wall, patch->out, s) - velocity(op, wall, patch->base, s);
    add_velocity(op, wall, patch->out, s,
                 (patch->scale * imbalance - wall->mass * free_change) /
                     (point->cell_share + wall->mass));
    lw_set(op, patch->out, kept, at.i, at.j,
           lw_get(op, patch->base, kept, at.i, at.j) + patch->scale * v);
}

void lw_impose_impedance(const lw_patch *patch, const double *signals) {
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_wall *wall = patch->op->walls[side];
        int first = 0, end = 0;
        if (find_run(patch, wall, &first, &end) && !wall->rigid)
            for (int s = first; s < end; s++)
                impose_impedance_at(patch, wall, s, signals);
    }
}

void lw_carry_wall_fields(const lw_patch *patch) {
    const lw_operator *op = patch->op;
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_wall *wall = op->walls[side];
        int first = 0, end = 0;
        if (!find_run(patch, wall, &first, &end) || wall->rigid)
            continue;
        for (int s = first; s < end; s++) {
            const lw_index at = lw_side_point(op->block, wall->side, s, 0);
            lw_set(op, patch->out, wall->displacement_field, at.i, at.j,
                   lw_get(op, patch->in, wall->displacement_field, at.i, at.j));
        }
    }
}
