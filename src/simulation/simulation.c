#include "simulation/simulation.h"

#include "base/float_mode.h"
#include "base/machine.h"
#include "grid/create.h"
#include "observe/restating.h"
#include "simulation/setup/linings.h"
#include "simulation/setup/model.h"
#include "simulation/setup/solver_choice.h"
#include <omp.h>
#include <stdlib.h>

/* A plan reads the initial files too, to refuse them or to tell how they are taken. */
static lw_status start_solver(lw_simulation *s, bool plan_only, lw_error *error) {
    lw_arena scratch = {0};
    lw_point_fields *files = NULL;
    lw_status status = lw_initial_files_read(s->c, &s->model, &scratch, &s->remarks, &files, error);
    if (status == LW_OK && !plan_only)
        status = lw_solver_start(&s->solver, files, error);
    lw_arena_release(&scratch);
    return status;
}

/* A plan for tones tells the stable step too, for whoever means to give time.step. */
static void add_stable_step(lw_simulation *s) {
    lw_step_choice march;
    lw_choose_step(s->c, &s->model, &s->survey, NULL, &march);
    lw_summarise_step_limit(s, &march.limit);
}

static lw_status start(lw_simulation *s, bool plan_only, lw_error *error) {
    if (!s->by_tones)
        LW_TRY(start_solver(s, plan_only, error));
    else if (plan_only)
        add_stable_step(s);
    if (plan_only)
        return LW_OK;
    LW_TRY(lw_harmonic_start(&s->harmonic, &s->arena, error));
    if (s->by_tones)
        return lw_sweep_start(&s->sweep, error);
    LW_TRY(lw_mean_square_start(&s->mean_square, &s->arena, error));
    LW_ALLOCATE(&s->arena, s->signals, s->model.signal_count);
    lw_growth_start(s);
    return lw_settling_start(s, error);
}

static lw_status create(const lw_case *c, const lw_simulation_options *options, bool by_tones,
                        const lw_choices *kept, lw_simulation **out, lw_error *error) {
    LW_WITHOUT_TRAPS;
    lw_simulation *s = calloc(1, sizeof *s);
    if (!s)
        return lw_out_of_memory(error);
    s->refined = *c;
    s->c = &s->refined;
    s->by_tones = by_tones;
    s->usable_bytes = lw_usable_memory();
    /* The set-up's loops take OpenMP's default, so that is changed for as long as they last. */
    const int usual = omp_get_max_threads(),
              threads = options && options->threads > 0 ? options->threads : usual;
    omp_set_num_threads(threads);
    lw_status status = lw_simulation_plan(s, kept, threads, error);
    if (status == LW_OK)
        status = start(s, options && options->plan_only, error);
    omp_set_num_threads(usual);
    if (status == LW_OK)
        *out = s;
    else
        lw_simulation_release(s);
    return status;
}

lw_status lw_simulation_create(const lw_case *c, const lw_simulation_options *options,
                               lw_simulation **out, lw_error *error) {
    *out = NULL;
    LW_TRY(lw_check_marching(c, error));
    return create(c, options, false, NULL, out, error);
}

lw_status lw_simulation_recreate(const lw_case *c, const lw_simulation_options *options,
                                 const lw_choices *kept, lw_simulation **out, lw_error *error) {
    bool by_tones = kept && kept->by_tones;
    *out = NULL;
    LW_TRY(!kept      ? lw_wants_tones(c, &by_tones, error)
           : by_tones ? lw_check_tones(c, error)
                      : lw_check_marching(c, error));
    return create(c, options, by_tones, kept, out, error);
}

void lw_simulation_release(lw_simulation *s) {
    if (!s)
        return;
    lw_solver_release(&s->solver);
    lw_sweep_release(&s->sweep);
    lw_grid_release(s->grid);
    lw_grid_release(s->meridian_grid);
    lw_arena_release(&s->case_arena);
    lw_arena_release(&s->model_arena);
    lw_arena_release(&s->arena);
    free(s);
}

const lw_summary *lw_simulation_summary(const lw_simulation *s) {
    return &s->summary;
}

const char *lw_simulation_remark(const lw_simulation *s, int index, bool *is_warning) {
    if (index < 0 || index >= s->remarks.count)
        return NULL;
    if (is_warning)
        *is_warning = s->remarks.items[index].is_warning;
    return s->remarks.items[index].text;
}

double lw_simulation_time(const lw_simulation *s) {
    return s->time;
}

double lw_simulation_time_reached(const lw_simulation *s) {
    return s->by_tones ? s->summary.end_time * lw_sweep_share_done(&s->sweep) : s->time;
}

int64_t lw_simulation_point_stages(const lw_simulation *s) {
    return s->solver.point_stages;
}

void lw_simulation_shape(const lw_simulation *s, int block, int *ni, int *nj) {
    const lw_range domain = lw_block_domain(&lw_simulation_grid(s)->blocks[block]);
    *ni = domain.i1 - domain.i0;
    *nj = domain.j1 - domain.j0;
}

void lw_simulation_read(const lw_simulation *s, int block, lw_field field, int first_row, int rows,
                        double *values) {
    LW_WITHOUT_TRAPS;
    int ni = 0, nj = 0;
    lw_simulation_shape(s, block, &ni, &nj);
    /* At a probe's time between steps, the part step waits until someone reads a whole field. It
     * changes nothing that the caller can see but the count of work. */
    if (field < LW_FIELD_X && !s->by_tones) {
#pragma omp critical(lw_simulation_read)
        lw_solver_complete((lw_solver *)&s->solver);
    }
#pragma omp parallel for num_threads(lw_simulation_team(s))
    for (int row = 0; row < rows; row++)
        lw_read_stated_row(lw_simulation_view(s), block, field, first_row + row,
                           &values[(ptrdiff_t)row * ni]);
}

void lw_simulation_read_probes(const lw_simulation *s, lw_field field, double *values) {
    LW_WITHOUT_TRAPS;
    if (s->by_tones && field < LW_FIELD_X)
        lw_period_read_probes(&s->sweep.period, field, values);
    else
        lw_probes_read(&s->probes, lw_simulation_view(s), field, values);
}

const lw_case *lw_simulation_case(const lw_simulation *s) {
    return s->c;
}

const char *lw_simulation_field_name(const lw_simulation *s, int field) {
    return field < lw_simulation_view(s).operators->form.fields
               ? s->model.equation->fields[field].name
               : NULL;
}

const lw_grid *lw_simulation_solved_grid(const lw_simulation *s) {
    return s->grid;
}

const lw_grid *lw_simulation_grid(const lw_simulation *s) {
    return lw_stated_grid(s->grid);
}

bool lw_simulation_has_flow(const lw_simulation *s) {
    return s->model.mean_flow.moving || s->model.mean_flow.has_fluids;
}

int lw_simulation_body_count(const lw_simulation *s) {
    return s->c->output.surface ? s->surface.bodies : 0;
}

void lw_simulation_read_forces(const lw_simulation *s, double *forces) {
    if (s->by_tones)
        lw_period_read_forces(&s->sweep.period, forces);
    else if (s->c->output.surface)
        lw_surface_read_forces(&s->surface, lw_simulation_view(s), forces);
}

bool lw_simulation_attribute(const lw_simulation *s, int index, const char **name, double *value) {
    const lw_signal *history = s->model.incident.history;
    const struct {
        bool holds;
        const char *name;
        double value;
    } rows[] = {
        {s->c->axisymmetry.on, "axisymmetric", 1},
        {s->c->axisymmetry.on && !s->meridian_grid, "azimuthal_order", s->c->axisymmetry.order},
        {history != NULL, "incident_delay",
         history ? history->delay / s->c->medium.sound_speed : 0},
        {lw_lining_fit_error(&s->model) > 0, "impedance_fit_error", lw_lining_fit_error(&s->model)},
    };
    for (int k = 0; k < LW_COUNT(rows); k++)
        if (rows[k].holds && index-- == 0) {
            *name = rows[k].name;
            *value = rows[k].value;
            return true;
        }
    return false;
}
