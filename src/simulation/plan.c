/* From a model to its observers, its step and its end. */
#include "grid/core/elements.h"
#include "observe/grating.h"
#include "simulation/plan_tones.h"
#include "simulation/setup/conflicts.h"
#include "simulation/setup/flow_edge.h"
#include "simulation/setup/sources.h"
#include "simulation/setup/tolerance.h"
#include "simulation/simulation.h"

int64_t lw_steps_before(const lw_simulation *s, double time) {
    return (int64_t)floor(time / s->step.step + 1e-6);
}

/* The longest straight line between points of the domain's edge, which is sampled. */
static double find_diameter(const lw_block *block) {
    enum { EACH_SIDE = 33 };
    const lw_range d = lw_block_domain(block);
    lw_vector edge[LW_SIDES * EACH_SIDE];
    int count = 0;
    for (int k = 0; block->elements && k < 2 * EACH_SIDE; k++) {
        const lw_element_sides *lists[] = {&block->elements->walls, &block->elements->edge};
        for (int n = 0; n < LW_COUNT(lists); n++) {
            if (lists[n]->count == 0)
                continue;
            const lw_index at =
                lw_element_side_index(lists[n]->items[k * lists[n]->count / (2 * EACH_SIDE)], 0);
            edge[count++] = lw_block_position(block, at.i, at.j);
        }
    }
    for (int k = 0; k < EACH_SIDE && count < LW_COUNT(edge) - 3; k++) {
        const int i = d.i0 + (int)((int64_t)(d.i1 - 1 - d.i0) * k / (EACH_SIDE - 1)),
                  j = d.j0 + (int)((int64_t)(d.j1 - 1 - d.j0) * k / (EACH_SIDE - 1));
        edge[count++] = lw_block_position(block, i, d.j0);
        edge[count++] = lw_block_position(block, i, d.j1 - 1);
        edge[count++] = lw_block_position(block, d.i0, j);
        edge[count++] = lw_block_position(block, d.i1 - 1, j);
    }
    double diameter = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            diameter = fmax(diameter,
                            lw_length((lw_vector){edge[a].x - edge[b].x, edge[a].y - edge[b].y}));
    return diameter;
}

static void find_times(lw_simulation *s) {
    const double sound_speed = s->c->medium.sound_speed;
    const double mach = hypot(s->model.mean_flow.mach[0], s->model.mean_flow.mach[1]);
    for (int k = 0; k < s->model.signal_count; k++) {
        const lw_signal *signal = &s->model.signals[k];
        s->times.ramped = fmax(s->times.ramped, (signal->ramp + signal->delay) / sound_speed);
        if (isfinite(signal->end))
            s->times.stopped = fmax(s->times.stopped, (signal->end + signal->delay) / sound_speed);
        else
            s->times.endless = true;
    }
    s->times.crossing = s->survey.span / (sound_speed * (1 - mach));
    /* The echo is timed from the middle of the smooth start. */
    const double echoed =
        fmax(s->times.ramped / 2, s->times.stopped) +
        2 * find_diameter(lw_grid_outer_block(s->grid)) / (sound_speed * (1 - mach * mach));
    s->times.echoed_step = (int64_t)fmin(1e18, ceil(echoed / s->step.step));
}

/* A steady run tries window after window, one of which ends as the echo returns. Otherwise the last
 * window ends with the run, and the one before it tells whether the amplitudes had settled. */
static void place_windows(lw_simulation *s, double ramped) {
    lw_harmonic *h = &s->harmonic;
    const int64_t last = lw_steps_before(s, s->summary.end_time);
    const int64_t start = (int64_t)ceil(ramped / s->step.step);
    if (!h->fitted)
        return;
    if (start + h->window > last)
        lw_warn(&s->remarks,
                "the run ends too soon for its harmonic amplitudes, which need the smooth "
                "start and one window, until %.4g; use 'time.end: steady'",
                (double)(start + h->window) * s->step.step);
    if (h->window > last) {
        h->window = last > 0 ? last : 1;
        h->interval = 1;
    }
    const int64_t wait = s->times.echoed_step - start;
    const int64_t first = start + (wait > 2 * h->window ? wait % h->window : 0);
    if (s->c->time.until == LW_END_STEADY && first + h->window <= last) {
        h->first_window = first;
        h->lengthen_from = wait > h->window ? s->times.echoed_step : start + h->window;
    } else {
        h->first_window = last - (last >= 2 * h->window ? 2 : 1) * h->window;
    }
}

/* The default of time.max. Ringing at δ from the forced frequency takes some 150/δ to reject, so a
 * steady run that can ring has time for δ/ω down to 0.004. */
static double default_cap(const lw_simulation *s) {
    const double windows = s->can_ring ? 3000 : 40;
    return fmax(s->times.ramped, s->times.stopped) + 40 * s->times.crossing +
           windows * (double)s->harmonic.window * s->step.step;
}

static lw_status plan_time(lw_simulation *s, lw_error *error) {
    const lw_case *c = s->c;
    find_times(s);
    const double ramped = s->times.ramped, crossing = s->times.crossing;
    lw_harmonic_plan_windows(c, s->step.step, s->step.filter_interval, &s->harmonic);

    const double end = c->time.until == LW_END_AT_TIME ? c->time.end
                       : lw_is_auto(c->time.max)       ? default_cap(s)
                                                       : c->time.max;
    if (!(end / s->step.step < 1e15))
        return lw_case_fail(c, "time", error,
                            "the run would take %.3g steps; end it sooner, or lengthen the step",
                            end / s->step.step);
    s->summary.end_time = end;
    place_windows(s, fmax(ramped, s->times.stopped));
    s->mean_square = lw_mean_square_plan(c, &s->harmonic, ramped + crossing);
    if (s->mean_square.active && end < 2 * (ramped + crossing))
        lw_warn(&s->remarks,
                "the RMS pressure is averaged from time %.4g on, once the sound has filled "
                "the domain; run several times as long for a good mean",
                ramped + crossing);
    return LW_OK;
}

/* The points that the probes and the forces read, if their samples can fall between steps. */
static lw_status watch_histories(lw_simulation *s, lw_error *error) {
    const int on_walls = s->c->output.surface ? s->surface.count : 0;
    if (lw_is_auto(s->c->output.probe_every) || s->probes.count + on_walls == 0)
        return LW_OK;
    lw_tile *windows = NULL;
    LW_ALLOCATE(&s->arena, windows, s->probes.count + on_walls);
    for (int k = 0; k < s->probes.count; k++) {
        const lw_sample *at = &s->probes.items[k].sample;
        windows[k] = (lw_tile){at->block, {at->i, at->i + at->width, at->j, at->j + at->width}};
    }
    for (int k = 0; k < on_walls; k++) {
        const lw_index at = s->surface.points[k].at;
        windows[s->probes.count + k] =
            (lw_tile){s->surface.points[k].block, {at.i, at.i + 1, at.j, at.j + 1}};
    }
    return lw_solver_watch(&s->solver, windows, s->probes.count + on_walls, error);
}

/* Cells far thinner than they are long mark a mesh made for a boundary layer. */
static void warn_of_viscous_mesh(lw_simulation *s) {
    const lw_cfl_limit *limit = &s->step.limit;
    const lw_metric metric =
        lw_block_metric(&s->grid->blocks[limit->block], limit->at.i, limit->at.j);
    const double thinnest =
        fmin(lw_length(lw_tangent(metric, 0)), lw_length(lw_tangent(metric, 1)));
    if (s->c->grid.type == LW_GRID_FILE && !s->c->grid.resample && !lw_grid_elements(s->grid) &&
        fmax(s->survey.spacing[0], s->survey.spacing[1]) > 200 * thinnest)
        lw_warn(&s->remarks,
                "this looks like a mesh for viscous flow: a cell only %.2g across at "
                "(%.4g, %.4g) sets the time step, so the run takes %.3g steps; use "
                "grid.resample to space it for sound",
                thinnest, s->summary.limit_x, s->summary.limit_y, (double)s->summary.steps);
}

static lw_status plan_observers(lw_simulation *s, const lw_choices *kept, lw_error *error) {
    const lw_case *c = s->c;
    LW_TRY(lw_simulation_build(s, kept, error));
    LW_TRY(lw_probes_create(s->c, &s->model, &s->arena, &s->probes, error));
    LW_TRY(lw_surface_create(&s->model, &s->arena, &s->surface, error));
    if (c->output.far_field_angles.count > 0)
        LW_TRY(lw_case_blame(c, "output.far_field",
                             lw_far_contour_create(s->meridian_grid ? &s->meridian : &s->model,
                                                   &s->arena, &s->contour, error),
                             error));
    s->survey = lw_survey_resolution(s->c, &s->model);
    lw_warn_of_resolution(s->c, &s->model, &s->survey, &s->remarks);
    lw_warn_of_flow_edge(s->c, &s->model, &s->remarks);
    lw_warn_of_error_floors(s->c, &s->model, &s->remarks);
    lw_warn_of_shed_vorticity(s->c, &s->model, &s->remarks);
    lw_warn_of_grazing_orders(s->c, &s->model, &s->remarks);
    return lw_harmonic_list(c, &s->model, &s->arena, &s->harmonic, error);
}

static lw_status plan_march(lw_simulation *s, const lw_choices *kept, int threads,
                            lw_error *error) {
    const lw_case *c = s->c;
    if (kept)
        lw_keep_step(c, &s->model, kept, &s->remarks, &s->step);
    else
        lw_choose_step(c, &s->model, &s->survey, &s->remarks, &s->step);
    LW_TRY(plan_time(s, error));
    LW_TRY(lw_solver_plan(&s->model, s->step.marching, s->step.step * c->medium.sound_speed,
                          s->step.filter_interval, threads, &s->solver, error));
    LW_TRY(watch_histories(s, error));
    lw_simulation_summarise(s);
    warn_of_viscous_mesh(s);
    if (s->summary.memory_bytes > s->usable_bytes)
        return lw_case_fail(
            c, "grid", error,
            "the run needs about %.3g GB of memory, and %.3g GB can be had; use fewer "
            "points or frequencies, or 'scheme.precision: single'",
            1e-9 * (double)s->summary.memory_bytes, 1e-9 * (double)s->usable_bytes);
    return LW_OK;
}

lw_status lw_simulation_plan(lw_simulation *s, const lw_choices *kept, int threads,
                             lw_error *error) {
    const double given_refinement = s->c->grid.resolution.refinement;
    LW_TRY(lw_refuse_conflicts(s->c, error));
    LW_TRY(lw_source_files_read(&s->refined, &s->case_arena, &s->remarks, error));
    s->case_remarks = s->remarks.count;
    LW_TRY(plan_observers(s, kept, error));
    if (!s->by_tones)
        return plan_march(s, kept, threads, error);
    LW_TRY(lw_plan_tones(s, threads, error));
    const bool free_choice =
        !kept && s->c->solver == LW_SOLVER_AUTO && !s->meridian_grid && !s->model.is_bloch;
    const lw_phrase objection = lw_objection_to_tones(s, free_choice);
    if (!*objection.text)
        return LW_OK;
    if (!free_choice)
        return lw_case_fail(s->c, "grid", error,
                            "%s; use fewer points, frequencies or angles, or 'solver: time'",
                            objection.text);
    s->by_tones = false;
    s->refined.grid.resolution.refinement = given_refinement;
    lw_arena_release(&s->arena);
    LW_TRY(plan_observers(s, NULL, error));
    lw_note(&s->remarks, "solver: time, since %s", objection.text);
    return plan_march(s, NULL, threads, error);
}
