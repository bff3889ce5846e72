#include "observe/harmonic.h"

#include "base/libraries.h"
#include "observe/monitor.h"

#include <lapacke.h>
#include <string.h>

enum { CHUNK = 256 }; /* points worked on at a time */

/* A lengthened window is this share of the time since `lengthen_from`, so each is 1.4 times the
 * last. A larger share overshoots the time needed, and a smaller one takes longer to get long. */
static const double WINDOW_SHARE = 0.4;

/* A scattered field counts as at least this share of the incident wave. */
static const double FAINTEST_SCATTERING = 1e-3;

static void add_frequency(lw_harmonic *h, double omega) {
    for (int n = 0; n < h->count; n++)
        if (fabs(h->omega[n] - omega) <= 1e-12 * omega)
            return;
    h->omega[h->count++] = omega;
}

/* Those asked for come first. Every forced one must be fitted, or it would leak into them. */
static lw_status list_frequencies(const lw_case *c, lw_arena *arena, lw_harmonic *h,
                                  lw_error *error) {
    const lw_list *asked = &c->output.harmonic_omega;
    LW_ALLOCATE(arena, h->omega, asked->count + c->incident.omega.count + c->drive_count);
    if (asked->count == 0 && c->time.until != LW_END_STEADY)
        return LW_OK;
    for (h->count = 0; h->count < asked->count; h->count++)
        h->omega[h->count] = asked->values[h->count];
    for (int n = 0; n < c->incident.omega.count; n++) {
        add_frequency(h, c->incident.omega.values[n]);
        h->fitted = true;
    }
    for (int s = 0; s < c->drive_count; s++)
        if (c->drives[s].drive->signal.type == LW_SIGNAL_SINE) {
            add_frequency(h, c->drives[s].drive->omega);
            h->fitted = true;
        }
    return LW_OK;
}

lw_status lw_harmonic_list(const lw_case *c, const lw_model *model, lw_arena *arena, lw_harmonic *h,
                           lw_error *error) {
    *h = (lw_harmonic){.directions = lw_max(1, c->incident.angles.count),
                       .interval = 1,
                       .lengthen_from = INT64_MAX,
                       .open = {-1, 0},
                       .change = INFINITY};
    LW_TRY(list_frequencies(c, arena, h, error));
    const lw_signal *history = model->incident.history;
    if (history && isfinite(history->end) && !h->fitted)
        LW_ALLOCATE(arena, h->spectrum, h->count);
    for (int n = 0; h->spectrum && n < h->count; n++)
        h->spectrum[n] = lw_signal_spectrum(history, h->omega[n] / c->medium.sound_speed) /
                         c->medium.sound_speed;
    LW_ALLOCATE(arena, h->block_start, model->grid->block_count);
    for (int b = 0; b < model->grid->block_count; b++) {
        h->block_start[b] = h->points;
        h->points += lw_domain_points(&model->grid->blocks[b]);
    }
    return LW_OK;
}

void lw_harmonic_plan_windows(const lw_case *c, double step, int filter_interval, lw_harmonic *h) {
    h->step = step;
    h->terms = 2 * h->count + h->fitted;
    h->batch = h->count > 2 ? 8 : 1;
    h->compared = h->fitted || c->time.until == LW_END_DECAYED;
    if (!h->fitted)
        return;
    h->steepness = log(30 / c->time.tolerance);
    /* Four samples in the shortest period, and two beats of the closest pair of frequencies. */
    double highest = 0, closest = INFINITY;
    for (int n = 0; n < h->count; n++) {
        highest = fmax(highest, h->omega[n]);
        closest = fmin(closest, h->omega[n]);
        for (int other = 0; other < n; other++)
            closest = fmin(closest, fabs(h->omega[n] - h->omega[other]));
    }
    h->interval =
        filter_interval *
        (int64_t)fmax(1, fmin(1e6, floor(0.5 * LW_PI / (highest * step * filter_interval))));
    h->window = h->full_window =
        h->interval * (int64_t)fmin(1e9, ceil(4 * LW_PI / (closest * step * (double)h->interval)));
}

static size_t amplitude_planes(const lw_harmonic *h) {
    return h->fitted || h->compared ? 2 * (size_t)h->count * (size_t)h->directions : 0;
}

int64_t lw_harmonic_bytes(const lw_harmonic *h) {
    const size_t planes = h->count == 0 ? 0 : (size_t)(h->terms + h->batch) + amplitude_planes(h);
    return (int64_t)(sizeof(double) *
                     (h->points * planes + 2 * (size_t)h->terms * (size_t)h->terms));
}

lw_status lw_harmonic_start(lw_harmonic *h, lw_arena *arena, lw_error *error) {
    if (h->count == 0)
        return LW_OK;
    const size_t terms = (size_t)h->terms;
    LW_ALLOCATE(arena, h->sums, terms * h->points);
    LW_ALLOCATE(arena, h->amplitudes, amplitude_planes(h) * h->points);
    LW_ALLOCATE(arena, h->size, h->count);
    LW_ALLOCATE(arena, h->samples, (size_t)h->batch * h->points);
    LW_ALLOCATE(arena, h->weights, (size_t)h->batch * terms);
    LW_ALLOCATE(arena, h->gram, terms * terms);
    LW_ALLOCATE(arena, h->inverse, terms * terms);
    return LW_OK;
}

/* out += factor × in. */
static void accumulate(double *restrict out, double factor, const double *restrict in,
                       size_t count) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        out[k] += factor * in[k];
}

static size_t chunk_length(const lw_harmonic *h, size_t start) {
    return h->points - start < CHUNK ? h->points - start : CHUNK;
}

void lw_harmonic_flush(lw_harmonic *h, int threads) {
    if (h->waiting == 0)
        return;
#pragma omp parallel for num_threads(threads)
    for (size_t start = 0; start < h->points; start += CHUNK)
        for (int term = 0; term < h->terms; term++)
            for (int s = 0; s < h->waiting; s++)
                accumulate(&h->sums[(size_t)term * h->points + start],
                           h->weights[s * h->terms + term],
                           &h->samples[(size_t)s * h->points + start], chunk_length(h, start));
    h->waiting = 0;
}

static void add_sample(lw_harmonic *h, int64_t step, lw_view view, double weight) {
    const double time = (double)step * h->step;
    double *weights = &h->weights[(ptrdiff_t)h->waiting * h->terms];
    for (int term = 0; term < h->terms; term++)
        weights[term] = term == 2 * h->count ? 1
                        : term % 2 == 0      ? cos(h->omega[term / 2] * time)
                                             : sin(h->omega[term / 2] * time);
    for (int r = 0; h->fitted && r < h->terms; r++)
        accumulate(&h->gram[(ptrdiff_t)r * h->terms], weight * weights[r], weights,
                   (size_t)h->terms);
    for (int term = 0; term < h->terms; term++)
        weights[term] *= weight;
    lw_read_blocks(view, LW_FIELD_P_SCATTERED, &h->samples[(size_t)h->waiting * h->points]);
    if (++h->waiting == h->batch)
        lw_harmonic_flush(h, view.threads);
}

/* A slight ridge keeps the matrix regular when a run is too short to separate its frequencies. */
static bool invert_gram(lw_harmonic *h) {
    const int n = h->terms;
    const double ridge = 1e-14 * h->gram[n * n - 1];
    memset(h->inverse, 0, (size_t)n * (size_t)n * sizeof *h->inverse);
    for (int k = 0; k < n; k++) {
        h->gram[k * n + k] += ridge;
        h->inverse[k * n + k] = 1;
    }
    return LW_LAPACK(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', n, n, h->gram, n, h->inverse, n)) == 0;
}

/* Frequency n at `length` points from `start`: the fit to the sums, or the integral itself. */
static void evaluate(const lw_harmonic *h, int n, size_t start, size_t length,
                     double parts[2][CHUNK]) {
    for (int part = 0; part < 2; part++) {
        const int own = 2 * n + part;
        memset(parts[part], 0, sizeof parts[part]);
        for (int term = h->fitted ? 0 : own; term < (h->fitted ? h->terms : own + 1); term++)
            accumulate(parts[part], h->fitted ? h->inverse[own * h->terms + term] : 1,
                       &h->sums[(size_t)term * h->points + start], length);
    }
}

/* Replaces frequency n's amplitudes and size, and returns how much they changed. Where the sources
 * fill the domain, the size is that within them. */
static double renew_frequency(lw_harmonic *h, const lw_solver *solver, int n) {
    const lw_grid *grid = solver->model->grid;
    double change = 0, outside = 0, anywhere = 0; /* all squared */
    for (int b = 0; b < grid->block_count; b++) {
        const lw_block *block = &grid->blocks[b];
        const lw_range domain = lw_block_domain(block);
        const size_t width = (size_t)(domain.i1 - domain.i0), count = lw_domain_points(block);
#pragma omp parallel for num_threads(lw_solver_team(solver)) \
    reduction(max                                            \
              : change, outside, anywhere)
        for (size_t first = 0; first < count; first += CHUNK) {
            const size_t start = h->block_start[b] + first,
                         length = count - first < CHUNK ? count - first : CHUNK;
            double fresh[2][CHUNK], unkept[2][CHUNK] = {{0}};
            evaluate(h, n, start, length, fresh);
            double *re =
                h->compared ? &h->amplitudes[2 * (size_t)n * h->points + start] : unkept[0];
            double *im = h->compared ? re + h->points : unkept[1];
            lw_index at = {domain.i0 + (int)(first % width), domain.j0 + (int)(first / width)};
            for (size_t k = 0; k < length; k++) {
                if (!lw_is_hole(block, at.i, at.j)) {
                    const double moved =
                        lw_square(fresh[0][k] - re[k]) + lw_square(fresh[1][k] - im[k]);
                    const double here = lw_square(fresh[0][k]) + lw_square(fresh[1][k]);
                    change = moved > change ? moved : change;
                    anywhere = here > anywhere ? here : anywhere;
                    if (here > outside && !lw_is_in_source(solver->model, block, at))
                        outside = here;
                }
                re[k] = fresh[0][k];
                im[k] = fresh[1][k];
                if (++at.i == domain.i1)
                    at = (lw_index){domain.i0, at.j + 1};
            }
        }
    }
    const double incident = cabs(lw_harmonic_incident(h, solver->model, n, (lw_vector){0, 0}));
    h->size[n] = fmax(sqrt(outside > 0 ? outside : anywhere), FAINTEST_SCATTERING * incident);
    return change > 0 ? sqrt(change) / h->size[n] : 0;
}

void lw_harmonic_compare(lw_harmonic *h, const lw_solver *solver) {
    lw_harmonic_flush(h, lw_solver_team(solver));
    h->change = 0;
    for (int n = 0; n < h->count; n++)
        h->change = fmax(h->change, renew_frequency(h, solver, n));
}

static bool close_window(lw_harmonic *h, const lw_solver *solver) {
    lw_harmonic_flush(h, lw_solver_team(solver));
    if (!invert_gram(h))
        return false;
    lw_harmonic_compare(h, solver);
    h->completed++;
    return true;
}

/* The first step and the length of the window that holds a step. They depend on nothing that the
 * run finds, so a run that is resumed meets the same windows. */
static void find_window(const lw_harmonic *h, int64_t step, int64_t window[2]) {
    const int64_t even_until = step < h->lengthen_from ? step : h->lengthen_from;
    window[0] = even_until - (even_until - h->first_window) % h->window;
    window[1] = h->window;
    while (window[0] + window[1] <= step) {
        window[0] += window[1];
        const double wanted = WINDOW_SHARE * (double)(window[0] - h->lengthen_from);
        window[1] = h->window * (int64_t)fmax(1, wanted / (double)h->window);
    }
}

/* The shortest window takes Hann's taper, whose main lobe is narrow. A longer one is there to
 * reject ringing, and takes e^(β(√(1 - x²) - 1)), which like Kaiser's passes about e^(-β) of any
 * frequency more than 2β/T away. Its main lobe is kept within the spacing of the forced
 * frequencies. */
static double taper(const lw_harmonic *h, int64_t into, int64_t length) {
    const double share = (double)into / (double)length;
    if (length == h->window)
        return lw_square(sin(LW_PI * share));
    const double beta = fmin(h->steepness, 2 * LW_PI * (double)length / (double)h->window);
    return exp(beta * (2 * sqrt(share * (1 - share)) - 1));
}

bool lw_harmonic_observe(lw_harmonic *h, const lw_solver *solver, lw_view view) {
    const int64_t step = solver->steps;
    if (h->count > 0 && !h->fitted)
        add_sample(h, step, view, step == 0 ? h->step / 2 : h->step);
    if (!h->fitted || step < h->first_window)
        return false;
    int64_t window[2];
    find_window(h, step, window);
    const int64_t into = step - window[0];
    if (into > 0) {
        if (h->open[0] == window[0] && h->open[1] == window[1] && into % h->interval == 0)
            add_sample(h, step, view, taper(h, into, window[1]));
        return false;
    }
    int64_t before[2] = {step - h->window, h->window};
    if (step > h->first_window)
        find_window(h, step - 1, before);
    const bool closed =
        h->open[0] == before[0] && h->open[1] == before[1] && close_window(h, solver);
    if (h->open[0] >= 0)
        memset(h->sums, 0, (size_t)h->terms * h->points * sizeof *h->sums);
    memset(h->gram, 0, (size_t)h->terms * (size_t)h->terms * sizeof *h->gram);
    h->open[0] = step;
    h->open[1] = window[1];
    return closed;
}

void lw_harmonic_take_tone(const lw_harmonic *h, const lw_operator *operators, int n, int direction,
                           const double complex *amplitudes) {
    const lw_model *model = operators->model;
    const double unit = lw_pressure_unit(&model->medium);
    const bool direct = lw_state_holds_pressure(model);
    for (int b = 0; b < model->grid->block_count; b++) {
        const lw_operator *op = &operators[b];
        const lw_range domain = lw_block_domain(op->block);
        const size_t points = lw_point_count(op->block);
        double *re = lw_harmonic_plane_from(h, direction, n, 0, b),
               *im = lw_harmonic_plane_from(h, direction, n, 1, b);
        for (int j = domain.j0; j < domain.j1; j++)
            for (int i = domain.i0; i < domain.i1; i++) {
                const double complex *state = amplitudes + lw_block_offset(op->block, i, j);
                double complex p = direct ? state[LW_PRESSURE_FIELD * points] : 0;
                if (!direct) {
                    const lw_site site = lw_model_site(model, b, i, j);
                    for (int f = 0; f <= LW_PRESSURE_FIELD; f++)
                        p += lw_decode_field(model, &site, f).p * state[f * points];
                }
                *re++ = unit * creal(p);
                *im++ = unit * cimag(p);
            }
        amplitudes += (size_t)op->form.fields * points;
    }
}

int lw_harmonic_incident_tone(const lw_harmonic *h, const lw_model *model, int n) {
    const lw_incident_field *field = &model->incident;
    for (int k = 0; k < field->count; k++) {
        const int tone = (n + k) % field->count; /* it is usually n itself */
        if (fabs(field->omega[tone] * model->medium.sound_speed - h->omega[n]) <=
            1e-12 * h->omega[n])
            return tone;
    }
    return -1;
}

lw_phasor lw_harmonic_phasor(const lw_harmonic *h, const lw_model *model, int n,
                             lw_vector position) {
    const double unit = lw_pressure_unit(&model->medium);
    if (h->spectrum) {
        lw_incident_field wave = model->incident;
        wave.omega = &(double){h->omega[n] / model->medium.sound_speed};
        return lw_phasor_scaled(unit * h->spectrum[n], wave.wave->value(&wave, 0, position));
    }
    const int tone = lw_harmonic_incident_tone(h, model, n);
    return tone < 0 ? (lw_phasor){0}
                    : lw_phasor_scaled(unit, lw_incident_phasor(&model->incident, tone, position));
}

lw_status lw_harmonic_visit(lw_harmonic *h, lw_array_visitor visit, void *context,
                            lw_error *error) {
    const size_t terms = (size_t)h->terms, parts = 2 * (size_t)h->count;
    const lw_array arrays[] = {
        {"harmonic_sums", LW_FLOAT64, terms, h->points, h->points, .values = h->sums},
        {"harmonic_amplitudes", LW_FLOAT64, parts, h->points, h->points, .values = h->amplitudes},
        {"harmonic_gram", LW_FLOAT64, terms, terms, terms, .values = h->gram},
        {"harmonic_window", LW_INT64, 1, 2, 2, .values = h->open},
        {"harmonic_windows", LW_INT64, 1, 1, 1, .values = &h->completed},
        {"harmonic_change", LW_FLOAT64, 1, 1, 1, .values = &h->change},
    };
    for (int k = 0; k < (h->fitted ? LW_COUNT(arrays) : h->count > 0); k++)
        LW_TRY(visit(context, &arrays[k], error));
    return LW_OK;
}
