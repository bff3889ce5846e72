/* Newton's method from the incompressible flow, whose factors precondition every later step. */
#include "simulation/potential/conditions.h"
#include "simulation/potential/element.h"
#include "solver/sparse/factors.h"
#include "solver/sparse/gmres.h"

#include <string.h>

enum { SIZE = LW_ELEMENT_SIZE, MOST_STEPS = 30, MOST_HALVINGS = 12 };

/* The caps on the Mach number that are tried in turn, as shares of the way from the free stream's
 * to 1. A flow that passes the last is taken to be supersonic. */
static const double CAPS[] = {0.7, 0.93, 0.993};

/* Of each linear solve; and the step, over the largest ψ, after which the next would not matter. */
static const double LINEAR_TOLERANCE = 1e-5, SETTLED = 3e-6;

typedef struct {
    lw_flow_solution *solution;
    lw_flow_conditions conditions;
    lw_flux_law law;
    lw_element_state *states;
    lw_element_system *systems;
    double (*change)[SIZE];
    double *by_node, *by_unknown; /* residuals */
    double *scales;               /* of the equations, which brings them to about unit size */
    double complex *right, *step;
    lw_matrix matrix;
    lw_factors factors;
    bool factorised;
} newton;

static const lw_flow_node *node_of(const newton *n, int element, int point) {
    const int k = n->conditions.node_of[element * SIZE + point];
    return k < 0 ? NULL : &n->conditions.nodes[k];
}

/* Returns the size of the residuals. */
static double evaluate(const newton *n) {
    const lw_flow_conditions *all = &n->conditions;
    const lw_flow_mesh *mesh = &n->solution->mesh;
    double sum = 0;
#pragma omp parallel for
    for (int e = 0; e < mesh->count; e++)
        lw_element_evaluate(mesh, &n->law, n->solution->psi[e], &n->states[e]);
    memset(n->by_node, 0, (size_t)all->node_count * sizeof *n->by_node);
    for (int k = 0; k < mesh->count * SIZE; k++) {
        const double residual = n->states[k / SIZE].residuals[k % SIZE];
        if (all->node_of[k] >= 0)
            n->by_node[all->node_of[k]] += residual;
        else
            sum += residual * residual;
    }
    for (int k = 0; k < all->unknown_count; k++)
        n->by_unknown[k] = -all->goals[k];
    for (int k = 0; k < all->node_count; k++)
        if (all->nodes[k].unknown >= 0)
            n->by_unknown[all->nodes[k].unknown] += all->nodes[k].weight * n->by_node[k];
    for (int k = 0; k < all->unknown_count; k++)
        sum += lw_square(n->by_unknown[k]);
    return sqrt(sum);
}

static void add_element(const newton *n, int e, lw_entries *entries) {
    const lw_element_system *system = &n->systems[e];
    for (int r = LW_INNER_POINTS; r < SIZE; r++) {
        const lw_flow_node *row = node_of(n, e, system->points[r]);
        if (row->unknown < 0)
            continue;
        n->right[row->unknown] += row->weight * system->rows[r][SIZE];
        if (!n->factorised)
            n->scales[row->unknown] += fabs(row->weight) * system->rows[r][r];
        for (int c = LW_INNER_POINTS; c < SIZE; c++) {
            const int column = node_of(n, e, system->points[c])->unknown;
            if (column >= 0)
                lw_entries_add(entries, row->unknown, column,
                               row->weight * system->rows[lw_min(r, c)][lw_max(r, c)]);
        }
    }
}

static lw_status assemble(newton *n, lw_arena *scratch, lw_error *error) {
    const lw_flow_mesh *mesh = &n->solution->mesh;
    const int size = n->conditions.unknown_count;
    lw_entries entries = {0};
#pragma omp parallel for
    for (int e = 0; e < mesh->count; e++)
        lw_element_condense(mesh, &n->states[e], &n->systems[e]);
    lw_entries_reserve(&entries, (size_t)mesh->count * LW_SIDE_POINTS * LW_SIDE_POINTS);
    for (int k = 0; k < size; k++)
        n->right[k] = n->conditions.goals[k];
    for (int e = 0; e < mesh->count; e++)
        add_element(n, e, &entries);
    LW_TRY(lw_matrix_create(&entries, size, scratch, &n->matrix, error));
    for (int row = 0; row < size; row++) {
        n->right[row] /= n->scales[row];
        for (int k = n->matrix.start[row]; k < n->matrix.start[row + 1]; k++)
            n->matrix.value[k] /= n->scales[row];
    }
    return LW_OK;
}

/* Cuts are straight in coordinates that shrink the far elements to the size of the others. */
static lw_status factorise(newton *n, lw_arena *arena, lw_error *error) {
    const lw_flow_mesh *mesh = &n->solution->mesh;
    lw_spot *spots = NULL;
    double size = 0;
    LW_ALLOCATE(arena, spots, n->matrix.size);
    for (int e = 0; e < mesh->given; e++)
        size += lw_planar_length(mesh->elements[e].points[0] - n->solution->center) / mesh->given;
    for (int k = 0; k < mesh->count * SIZE; k++) {
        const lw_flow_node *node = node_of(n, k / SIZE, k % SIZE);
        const lw_planar z =
            (mesh->elements[k / SIZE].points[k % SIZE] - n->solution->center) / size;
        const double radius = lw_planar_length(z), shrunk = radius > 0 ? log1p(radius) / radius : 1;
        if (node && node->unknown >= 0)
            spots[node->unknown] =
                (lw_spot){{(float)(shrunk * creal(z)), (float)(shrunk * cimag(z))}};
    }
    n->factorised = true;
    return lw_factors_create(&n->matrix, spots, arena, &n->factors, error);
}

static void apply(const void *context, const double complex *in, double complex *out) {
    lw_matrix_apply(&((const newton *)context)->matrix, in, out);
}

static void precondition(const void *context, const double complex *in, double complex *out) {
    lw_factors_solve(&((const newton *)context)->factors, in, out);
}

/* A solve that stalls has met rounding, and its step is taken as it is. */
static lw_status find_change(newton *n, lw_arena *arena, lw_arena *scratch, lw_error *error) {
    LW_TRY(assemble(n, scratch, error));
    const double tolerance = n->factorised ? LINEAR_TOLERANCE : lw_square(LINEAR_TOLERANCE);
    if (!n->factorised)
        LW_TRY(factorise(n, arena, error));
    lw_gmres gmres = {(size_t)n->matrix.size, n, apply, precondition, .arena = scratch};
    memset(n->step, 0, gmres.size * sizeof *n->step);
    const lw_status status = lw_gmres_solve(&gmres, n->right, tolerance, n->step, error);
    if (status != LW_OK && status != LW_DIVERGED)
        return status;
#pragma omp parallel for
    for (int e = 0; e < n->solution->mesh.count; e++) {
        for (int point = 0; point < SIZE; point++) {
            const lw_flow_node *node = node_of(n, e, point);
            n->change[e][point] = node && node->unknown >= 0 ? creal(n->step[node->unknown]) : 0;
        }
        lw_element_expand(&n->systems[e], n->change[e]);
    }
    return LW_OK;
}

/* Returns the largest change over the largest ψ, counting the free stream's across an element. */
static double move(const newton *n, double share) {
    const lw_flow_mesh *mesh = &n->solution->mesh;
    const lw_planar *first = mesh->elements->points;
    double change = 0, size = lw_planar_length(n->law.problem->stream * (first[SIZE - 1] - *first));
    for (int k = 0; k < mesh->count * SIZE; k++) {
        double *psi = &n->solution->psi[k / SIZE][k % SIZE];
        *psi += share * n->change[k / SIZE][k % SIZE];
        change = fmax(change, fabs(n->change[k / SIZE][k % SIZE]));
        size = k < mesh->given * SIZE ? fmax(size, fabs(*psi)) : size;
    }
    return change / size;
}

/* Steps are halved until the residuals fall. Sets whether they have settled. */
static lw_status iterate(newton *n, int most, lw_arena *arena, bool *settled, lw_error *error) {
    double residual = evaluate(n);
    *settled = false;
    for (int k = 0; k < most && !*settled; k++) {
        lw_arena scratch = {0};
        const lw_status status = find_change(n, arena, &scratch, error);
        lw_arena_release(&scratch);
        LW_TRY(status);
        *settled = move(n, 1) < SETTLED || most == 1;
        double next = evaluate(n);
        for (int h = 1; !*settled && !(next < residual) && h <= MOST_HALVINGS; h++) {
            move(n, -ldexp(1, -h));
            next = evaluate(n);
        }
        residual = next;
    }
    *settled = *settled && isfinite(residual);
    return LW_OK;
}

static int fastest_element(const newton *n) {
    int fastest = 0;
    for (int e = 0; e < n->solution->mesh.count; e++)
        fastest = n->states[e].flux > n->states[fastest].flux ? e : fastest;
    return fastest;
}

static lw_status compress(newton *n, lw_arena *arena, lw_error *error) {
    const lw_flow_problem *problem = n->law.problem;
    const double mach = lw_planar_length(problem->stream);
    for (int k = 0; k < LW_COUNT(CAPS); k++) {
        bool settled = false;
        n->law = lw_flux_law_create(problem, mach + CAPS[k] * (1 - mach));
        LW_TRY(iterate(n, MOST_STEPS, arena, &settled, error));
        if (settled && n->states[fastest_element(n)].flux <= n->law.capped_flux)
            return LW_OK;
    }
    const int e = fastest_element(n);
    n->solution->is_supersonic = true;
    const lw_planar z = n->solution->mesh.elements[e].points[n->states[e].fastest];
    const double slack = 1e-9 * lw_planar_length(z);
    return lw_fail(error, LW_BAD_INPUT,
                   "the flow turns supersonic at (%.6g, %.6g), where it would make a shock; lower "
                   "flow.mach, or blunt the body there. 'flow.compressible: false' gives a cruder "
                   "flow that stays subsonic a little longer",
                   fabs(creal(z)) < slack ? 0 : creal(z), fabs(cimag(z)) < slack ? 0 : cimag(z));
}

static lw_status prepare(newton *n, lw_arena *arena, lw_arena *kept, lw_error *error) {
    lw_flow_solution *solution = n->solution;
    const int count = solution->mesh.count, unknowns = n->conditions.unknown_count + 1;
    LW_ALLOCATE(kept, solution->psi, count);
    LW_ALLOCATE(kept, solution->velocity, count);
    LW_ALLOCATE(arena, n->states, count);
    LW_ALLOCATE(arena, n->systems, count);
    LW_ALLOCATE(arena, n->change, count);
    LW_ALLOCATE(arena, n->by_node, n->conditions.node_count);
    LW_ALLOCATE(arena, n->by_unknown, unknowns);
    LW_ALLOCATE(arena, n->scales, unknowns);
    LW_ALLOCATE(arena, n->right, unknowns);
    LW_ALLOCATE(arena, n->step, unknowns);
    for (int e = 0; e < count; e++) {
        lw_element_measure(&solution->mesh, e, &n->states[e]);
        for (int point = 0; point < SIZE; point++)
            solution->psi[e][point] = node_of(n, e, point) ? node_of(n, e, point)->start : 0;
    }
    return LW_OK;
}

static void keep_results(const newton *n) {
    lw_flow_solution *solution = n->solution;
    solution->top_speed = 0;
    for (int e = 0; e < solution->mesh.count; e++) {
        const lw_element_state *state = &n->states[e];
        memcpy(solution->velocity[e], state->velocity, sizeof state->velocity);
        solution->top_speed =
            fmax(solution->top_speed, lw_planar_length(state->velocity[state->fastest]));
    }
    for (int k = 0; k < n->conditions.node_count; k++) {
        const int body = n->conditions.nodes[k].unknown;
        if (body >= 0 && body < solution->body_count)
            solution->bodies[body].circulation += n->by_node[k];
    }
}

static lw_status solve(newton *n, lw_arena *scratch, lw_arena *arena, lw_error *error) {
    const lw_flow_problem *problem = n->law.problem;
    bool settled = false;
    LW_TRY(prepare(n, scratch, arena, error));
    LW_TRY(iterate(n, 1, scratch, &settled, error));
    if (!settled)
        return lw_fail(error, LW_BAD_INPUT,
                       "the potential flow has no solution; check that no wall touches itself");
    LW_TRY(lw_check_corners(n->solution, &n->conditions, n->by_node,
                            lw_planar_length(problem->stream), error));
    if (problem->compressible)
        LW_TRY(compress(n, scratch, error));
    keep_results(n);
    return LW_OK;
}

lw_status lw_solve_stream_function(const lw_flow_problem *problem, lw_arena *arena,
                                   lw_flow_solution *solution, lw_error *error) {
    newton n = {solution, .law = lw_flux_law_create(problem, 0)};
    LW_TRY(lw_extend_to_infinity(&solution->mesh, problem->stream, arena, &solution->bend, error));
    LW_TRY(lw_flow_conditions_create(problem, arena, solution, &n.conditions, error));
    lw_arena scratch = {0};
    const lw_status status = solve(&n, &scratch, arena, error);
    lw_factors_release(&n.factors);
    lw_arena_release(&scratch);
    return status;
}
