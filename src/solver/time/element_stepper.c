/* The march on elements. It has two states, whose rows point into the elements' planes. */
#include "base/float_mode.h"
#include "physics/elements/circulation.h"
#include "physics/elements/corner_values.h"
#include "physics/forcing/initial.h"
#include "solver/time/local_steps.h"
#include "solver/time/stepper.h"

#include <omp.h>

/* With fewer elements for each in the mean stage, threads only wait for each other. */
enum { STATES = 2, ELEMENTS_PER_THREAD = 24 };

static lw_status plan(lw_solver *solver, int threads, lw_error *error) {
    LW_ALLOCATE(&solver->arena, solver->local, 1);
    LW_TRY(lw_local_steps_plan(solver->operators, solver->marching, solver->step_length,
                               &solver->arena, solver->local, error));
    const double count = lw_local_step_count(solver->local);
    solver->step_points = count * LW_ELEMENT_SIZE;
    solver->team = lw_team_create(
        (int)fmax(1, fmin(threads, ldexp(count, -solver->local->finest) / ELEMENTS_PER_THREAD)));
    return LW_OK;
}

static int64_t count_bytes(const lw_solver *solver) {
    const size_t state = solver->local->planes * sizeof(lw_element_plane) +
                         (size_t)solver->operators->block->nj * sizeof(char *);
    return (int64_t)(lw_local_steps_bytes(solver->local) + STATES * (double)state);
}

static lw_status create_state(lw_solver *solver, lw_rows **state, lw_error *error) {
    const int nj = solver->operators->block->nj;
    lw_element_plane *planes = NULL;
    LW_ALLOCATE(&solver->arena, planes, solver->local->planes);
    LW_ALLOCATE(&solver->arena, *state, 1);
    LW_ALLOCATE(&solver->arena, (*state)->row, nj);
    (*state)->field_stride = LW_ELEMENT_SIZE;
    for (int j = 0; j < nj; j++)
        (*state)->row[j] =
            (char *)&planes[solver->local->elements[j / LW_ELEMENT_POINTS].first_plane]
                           [(ptrdiff_t)(j % LW_ELEMENT_POINTS) * LW_ELEMENT_POINTS];
    return LW_OK;
}

static lw_element_plane *planes_of(const lw_solver *solver, int buffer) {
    return (lw_element_plane *)solver->buffers[buffer]->row[0];
}

static void close_axis(const lw_solver *solver, int buffer) {
    const lw_local_steps *local = solver->local;
    const lw_elements *elements = solver->operators->block->elements;
    for (int e = 0; elements->revolved && e < elements->count; e++)
        if (local->op.terms[e].axis)
            lw_close_axis(&local->op, &local->op.terms[e],
                          planes_of(solver, buffer) + local->elements[e].first_plane);
}

static lw_status start(lw_solver *solver, const lw_point_fields *initial_files, lw_error *error) {
    LW_TRY(lw_local_steps_start(solver->local, &solver->arena, error));
    for (int k = 0; k < STATES; k++)
        LW_TRY(create_state(solver, &solver->buffers[k], error));
    lw_initial_state(solver->operators, initial_files, lw_solver_rows(solver, 0));
    close_axis(solver, solver->state);
    return LW_OK;
}

static int step(lw_solver *solver, double length, bool watched) {
    (void)watched;
    const int result = 1 - solver->state;
    const double begun = omp_get_wtime();
    double worked = 0;
#pragma omp parallel num_threads(solver->team.size) reduction(+ : worked)
    {
        const lw_float_mode mode = lw_flush_subnormals();
        worked -= lw_thread_seconds();
        lw_local_steps_take(solver->local, planes_of(solver, solver->state),
                            planes_of(solver, result), (double)solver->steps * solver->step_length,
                            length);
        worked += lw_thread_seconds();
        lw_float_mode_restore(mode);
    }
    if (solver->model->damping > 0)
        lw_settle_corners(solver->operators, *solver->buffers[result],
                          (double)solver->steps * solver->step_length + length);
    close_axis(solver, result);
    lw_remove_mean_vorticity(solver->operators, *solver->buffers[result]);
    if (solver->team.full_size > 1)
        lw_team_review(&solver->team, omp_get_wtime() - begun, worked);
    solver->point_stages += (int64_t)solver->step_points * solver->marching->stages;
    return result;
}

static lw_status visit_state(lw_solver *solver, lw_array_visitor visit, void *context,
                             lw_error *error) {
    const lw_array array = {"element_state",       LW_FLOAT64,
                            solver->local->planes, LW_ELEMENT_SIZE,
                            LW_ELEMENT_SIZE,       .values = planes_of(solver, solver->state)};
    return visit(context, &array, error);
}

const lw_stepper lw_element_stepper = {plan, count_bytes, start, step, .visit = visit_state};
