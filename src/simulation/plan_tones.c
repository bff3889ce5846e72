#include "simulation/plan_tones.h"

#include "simulation/amplitudes.h"
#include "simulation/records.h"

/* The most of the memory that `auto` gives to factors, whose size is only estimated. */
static const double MEMORY_SHARE = 0.8;
/* Seconds that `auto` spends on a direct solution even if a march would be quicker. */
static const double PATIENCE = 10;

lw_status lw_plan_tones(lw_simulation *s, int threads, lw_error *error) {
    const lw_listeners listeners = {&s->probes, s->c->output.surface ? &s->surface : NULL};
    const double spare = MEMORY_SHARE * (double)s->usable_bytes - lw_simulation_common_bytes(s);
    const lw_observers all = lw_simulation_observers(s);
    lw_orders *orders = NULL;
    if (s->meridian_grid)
        LW_TRY(lw_orders_create(&all, &s->meridian, &s->arena, &orders, error));
    LW_TRY(lw_sweep_plan(s->c, &s->model, &s->harmonic, orders, listeners, threads, spare,
                         &s->sweep, error));
    s->step = (lw_step_choice){.step = s->sweep.period.samples.interval, .filter_interval = 1};
    s->summary.end_time = s->sweep.period.length;
    lw_simulation_summarise(s);
    return LW_OK;
}

/* A march is taken to last the smooth start, a few crossings, and a few windows of the fit. */
static double usual_marching_seconds(lw_simulation *s) {
    lw_step_choice step;
    lw_harmonic fit = s->harmonic;
    lw_choose_step(s->c, &s->model, &s->survey, NULL, &step);
    lw_harmonic_plan_windows(s->c, step.step, step.filter_interval, &fit);
    const double crossing = s->survey.span / s->c->medium.sound_speed;
    const double steps =
        (3 * s->summary.end_time + 6 * crossing) / step.step + 6 * (double)fit.window;
    return lw_marching_seconds(steps * step.marching->stages * (double)s->summary.total_points *
                               s->sweep.operators->form.fields);
}

lw_phrase lw_objection_to_tones(lw_simulation *s, bool free_choice) {
    lw_phrase reason = {""};
    const double bytes = (double)s->summary.memory_bytes, usable = (double)s->usable_bytes;
    const bool is_first_order =
        s->sweep.method == &lw_first_order_method || s->sweep.method == &lw_discontinuous_method;
    const double seconds = lw_sweep_seconds(&s->sweep, 1);
    if (bytes > (free_choice ? MEMORY_SHARE : 1) * usable)
        lw_phrase_add(
            &reason,
            "solving for the tones directly needs about %.3g GB of memory, and %.3g GB can be had",
            1e-9 * bytes, 1e-9 * usable);
    else if (s->sweep.cost.too_large)
        lw_phrase_add(&reason, "the grid is too large for the sparse solver's 32-bit indices");
    else if (free_choice && is_first_order && seconds > PATIENCE &&
             seconds > usual_marching_seconds(s))
        lw_phrase_add(&reason, "these equations and sides leave several unknowns at each point, "
                               "whose factors would take longer than a march");
    return reason;
}
