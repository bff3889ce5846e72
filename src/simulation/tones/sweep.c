#include "simulation/tones/sweep.h"

#include "simulation/setup/incident.h"
#include "solver/terms.h"

#include <omp.h>

/* What an iteration may leave, over its right side. It is far below the error that the case allows,
 * which by default costs little. */
static double allowed_residual(const lw_case *c) {
    const double tolerance = c->grid.resolution.tolerance;
    const double wanted =
        tolerance > 0 ? fmin(1e-2 * tolerance, c->time.tolerance) : 1e-3 * c->time.tolerance;
    return fmin(fmax(wanted, 1e-12), 1e-4);
}

static size_t amplitude_count(const lw_sweep *sweep) {
    return lw_amplitudes_start(sweep->operators, sweep->model->grid->block_count);
}

static double tone_bytes(const lw_sweep *sweep) {
    return sweep->cost.tone_bytes + (double)(amplitude_count(sweep) * sizeof(double complex));
}

double lw_sweep_bytes(const lw_sweep *sweep) {
    return sweep->cost.shared_bytes +
           lw_max(sweep->batch, sweep->order_threads) * tone_bytes(sweep) +
           lw_period_bytes(&sweep->period);
}

double lw_sweep_seconds(const lw_sweep *sweep, int threads) {
    const lw_harmonic *h = sweep->harmonic;
    const lw_tone_cost *cost = &sweep->cost;
    double orders = 0;
    for (int n = 0; sweep->orders && n < h->count; n++)
        orders += lw_order_count(sweep->orders, h->omega[n] / sweep->model->medium.sound_speed);
    if (sweep->orders)
        return orders * h->directions / lw_min(threads, sweep->order_threads) *
               (cost->factor_seconds + cost->solve_seconds);
    return ceil((double)h->count / lw_min(threads, sweep->batch)) *
           ((sweep->model->is_bloch ? h->directions : 1) * cost->factor_seconds +
            h->directions * cost->solve_seconds);
}

lw_status lw_sweep_plan(const lw_case *c, const lw_model *model, lw_harmonic *harmonic,
                        lw_orders *orders, lw_listeners listeners, int threads, double spare_bytes,
                        lw_sweep *sweep, lw_error *error) {
    *sweep = (lw_sweep){
        .c = c, .model = model, .harmonic = harmonic, .orders = orders, .threads = threads};
    LW_TRY(lw_operators_plan(model, &sweep->arena, &sweep->operators, error));
    LW_TRY(lw_period_plan(c, sweep->operators, harmonic, listeners, &sweep->period, error));
    lw_operator *solved = sweep->operators;
    if (orders)
        LW_TRY(lw_operators_plan(orders->meridian, &sweep->arena, &solved, error));
    sweep->method = lw_tone_method_choose(solved);
    sweep->cost = sweep->method->cost(solved, harmonic->directions);
    const double room = floor((spare_bytes - lw_sweep_bytes(sweep)) / tone_bytes(sweep));
    sweep->batch = orders ? 1 : (int)fmax(1, fmin(room, lw_min(threads, harmonic->count)));
    sweep->order_threads = orders ? (int)fmax(1, fmin(room, threads)) : 0;
    return LW_OK;
}

lw_status lw_sweep_start(lw_sweep *sweep, lw_error *error) {
    LW_ALLOCATE(&sweep->arena, sweep->jobs, sweep->batch);
    for (int k = 0; k < sweep->batch; k++)
        LW_ALLOCATE(&sweep->arena, sweep->jobs[k].amplitudes, amplitude_count(sweep));
    return lw_period_start(&sweep->period, &sweep->arena, error);
}

static void release_factors(const lw_sweep *sweep, lw_tone_job *job) {
    if (job->factors && sweep->method->release)
        sweep->method->release(job->factors);
    job->factors = NULL;
    lw_arena_release(&job->arena);
}

void lw_sweep_release(lw_sweep *sweep) {
    for (int k = 0; sweep->jobs && k < sweep->batch; k++)
        release_factors(sweep, &sweep->jobs[k]);
    lw_arena_release(&sweep->arena);
}

static int batch_size(const lw_sweep *sweep) {
    return lw_min(sweep->batch, sweep->harmonic->count - (int)sweep->tones_done);
}

double lw_sweep_share_done(const lw_sweep *sweep) {
    const lw_harmonic *h = sweep->harmonic;
    return ((double)sweep->tones_done +
            (double)batch_size(sweep) * sweep->directions_done / h->directions) /
           h->count;
}

/* The model with one tone's forcing alone. A sine is Re(i e^(-iωt)), and a cosine Re e^(-iωt). */
static lw_status isolate_tone(const lw_sweep *sweep, int n, int direction, lw_arena *arena,
                              lw_tone *tone, lw_error *error) {
    const lw_model *whole = sweep->model;
    const double omega = sweep->harmonic->omega[n];
    lw_model *model = NULL;
    double complex *signals = NULL;
    LW_ALLOCATE(arena, model, 1);
    LW_ALLOCATE(arena, signals, whole->incident.first_signal + 2);
    *model = *whole;
    const int wave = lw_harmonic_incident_tone(sweep->harmonic, whole, n);
    model->incident.count = wave >= 0;
    model->incident.omega += lw_max(wave, 0);
    model->signal_count = whole->incident.first_signal + 2 * model->incident.count;
    lw_incident_aim(sweep->c, direction, &model->incident);
    for (int s = 0; s < whole->incident.first_signal; s++)
        if (fabs(whole->signals[s].omega * whole->medium.sound_speed - omega) <= 1e-12 * omega)
            signals[s] = I * cexp(-I * whole->signals[s].phase);
    signals[model->incident.first_signal] = 1;
    signals[model->incident.first_signal + 1] = I;
    *tone =
        (lw_tone){omega / whole->medium.sound_speed, model, signals, allowed_residual(sweep->c)};
    return LW_OK;
}

/* The first direction comes last, so that its state is the one that is left for the histories. */
static lw_status work(const lw_sweep *sweep, int n, lw_tone_job *job, lw_error *error) {
    const int directions = sweep->harmonic->directions,
              direction = directions - 1 - sweep->directions_done;
    lw_tone tone;
    LW_TRY(isolate_tone(sweep, n, direction, &job->arena, &tone, error));
    if (sweep->orders) {
        LW_TRY(lw_orders_solve(sweep->orders, sweep->operators, &tone, n, direction,
                               sweep->order_threads, job->amplitudes, error));
    } else {
        if (!job->factors)
            LW_TRY(sweep->method->factorise(sweep->system, &tone, directions, &job->arena,
                                            &job->factors, error));
        LW_TRY(sweep->method->solve(job->factors, &tone, job->amplitudes, error));
    }
    lw_harmonic_take_tone(sweep->harmonic, sweep->operators, n, direction, job->amplitudes);
    if (direction == 0 ||
        sweep->model->is_bloch) /* the phase of periodic sides is in the factors */
        release_factors(sweep, job);
    return LW_OK;
}

static lw_status explain(const lw_sweep *sweep, int n, lw_status status, const lw_error *cause,
                         lw_error *error) {
    if (status != LW_DIVERGED)
        return lw_fail(error, status, "%s", cause->message);
    return lw_fail(error, status,
                   "%s: no solution was found at omega %.9g: %s. That may be a resonance that "
                   "nothing damps, or the grid may be too coarse; change the frequency slightly, "
                   "refine the grid, or use 'solver: time'",
                   sweep->c->name, sweep->harmonic->omega[n], cause->message);
}

static lw_status advance(lw_sweep *sweep, lw_error *error) {
    const int first = (int)sweep->tones_done, count = batch_size(sweep);
    if (!sweep->system && !sweep->orders) {
        lw_error cause;
        const lw_status status =
            sweep->method->assemble(sweep->operators, &sweep->arena, &sweep->system, &cause);
        if (status != LW_OK)
            return explain(sweep, first, status, &cause, error);
    }
#pragma omp parallel for num_threads(count) if (count > 1)
    for (int k = 0; k < count; k++) {
        if (count > 1) /* a lone tone has all the threads for its own loops */
            omp_set_num_threads(1);
        sweep->jobs[k].status = work(sweep, first + k, &sweep->jobs[k], &sweep->jobs[k].error);
    }
    for (int k = 0; k < count; k++)
        if (sweep->jobs[k].status != LW_OK)
            return explain(sweep, first + k, sweep->jobs[k].status, &sweep->jobs[k].error, error);
    if (++sweep->directions_done < sweep->harmonic->directions)
        return LW_OK;
    for (int k = 0; k < count; k++)
        lw_period_add_tone(&sweep->period, first + k, sweep->jobs[k].amplitudes);
    if (sweep->orders) /* the plane does not show the forces, which follow the far field */
        lw_period_set_forces(&sweep->period, first,
                             lw_summed_integrals(sweep->orders, first, 0) +
                                 sweep->c->output.far_field_angles.count);
    sweep->tones_done += count;
    sweep->directions_done = 0;
    return LW_OK;
}

lw_status lw_sweep_advance(lw_sweep *sweep, lw_error *error) {
    const int usual = omp_get_max_threads();
    omp_set_num_threads(sweep->threads);
    const lw_status status = advance(sweep, error);
    omp_set_num_threads(usual);
    return status;
}

lw_status lw_sweep_visit(lw_sweep *sweep, lw_array_visitor visit, void *context, lw_error *error) {
    const lw_harmonic *h = sweep->harmonic;
    LW_TRY(visit(context,
                 &(lw_array){"tones_done", LW_INT64, 1, 1, 1, .values = &sweep->tones_done},
                 error));
    if (sweep->tones_done < 0 || sweep->tones_done > h->count)
        return lw_fail(error, LW_BAD_INPUT, "the checkpoint is damaged; start again with --force");
    LW_TRY(visit(context,
                 &(lw_array){"tone_pressures", LW_FLOAT64,
                             2 * (size_t)sweep->tones_done * (size_t)h->directions, h->points,
                             h->points, .values = h->amplitudes},
                 error));
    const size_t summed =
        sweep->orders ? 2 * (size_t)sweep->orders->integral_count * (size_t)h->directions : 0;
    if (sweep->orders)
        LW_TRY(visit(context,
                     &(lw_array){"summed_integrals", LW_FLOAT64, (size_t)sweep->tones_done, summed,
                                 summed, .values = sweep->orders->integrals},
                     error));
    return lw_period_visit(&sweep->period, visit, context, error);
}
