#include "observe/harmonic.h"

#include <lapacke.h>
#include <string.h>

enum { CHUNK = 256 }; /* points worked on at a time */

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
    LW_ALLOCATE(arena, h->omega, asked->count + c->incident.omega.count + c->source_count);
    if (asked->count == 0 && c->time.until != LW_END_STEADY)
        return LW_OK;
    for (h->count = 0; h->count < asked->count; h->count++)
        h->omega[h->count] = asked->values[h->count];
    for (int n = 0; n < c->incident.omega.count; n++) {
        add_frequency(h, c->incident.omega.values[n]);
        h->fitted = true;
    }
    for (int s = 0; s < c->source_count; s++)
        if (c->sources[s].signal.type == LW_SIGNAL_SINE) {
            add_frequency(h, c->sources[s].omega);
            h->fitted = true;
        }
    return LW_OK;
}

lw_status lw_harmonic_plan(const lw_model *model, double step, int damping_interval,
                           lw_arena *arena, lw_harmonic *h, lw_error *error) {
    *h = (lw_harmonic){.step = step, .interval = 1, .open = {-1, 0}, .change = INFINITY};
    LW_TRY(list_frequencies(model->c, arena, h, error));
    LW_ALLOCATE(arena, h->block_start, model->grid->block_count);
    for (int b = 0; b < model->grid->block_count; b++) {
        h->block_start[b] = h->points;
        h->points += lw_domain_points(&model->grid->blocks[b]);
    }
    h->terms = 2 * h->count + h->fitted;
    h->batch = h->count > 2 ? 8 : 1;
    if (!h->fitted)
        return LW_OK;
    /* Four samples in the shortest period, and two beats of the closest pair of frequencies. */
    double highest = 0, closest = INFINITY;
    for (int n = 0; n < h->count; n++) {
        highest = fmax(highest, h->omega[n]);
        closest = fmin(closest, h->omega[n]);
        for (int other = 0; other < n; other++)
            closest = fmin(closest, fabs(h->omega[n] - h->omega[other]));
    }
    h->interval =
        damping_interval *
        (int64_t)fmax(1, fmin(1e6, floor(0.5 * LW_PI / (highest * step * damping_interval))));
    h->window = h->full_window =
        h->interval * (int64_t)fmin(1e9, ceil(4 * LW_PI / (closest * step * (double)h->interval)));
    return LW_OK;
}

int64_t lw_harmonic_bytes(const lw_harmonic *h) {
    const int planes = h->count == 0 ? 0 : h->terms + h->batch + (h->fitted ? 2 * h->count : 0);
    return (int64_t)(sizeof(double) *
                     (h->points * (size_t)planes + 2 * (size_t)h->terms * (size_t)h->terms));
}

lw_status lw_harmonic_start(lw_harmonic *h, lw_arena *arena, lw_error *error) {
    if (h->count == 0)
        return LW_OK;
    const size_t terms = (size_t)h->terms;
    LW_ALLOCATE(arena, h->sums, terms * h->points);
    LW_ALLOCATE(arena, h->amplitudes, h->fitted ? 2 * (size_t)h->count * h->points : 0);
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

static void add_sample(lw_harmonic *h, lw_view view, double weight) {
    const double time = (double)view.solver->steps * h->step;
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
        lw_harmonic_flush(h, lw_solver_team(view.solver));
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
    return LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', n, n, h->gram, n, h->inverse, n) == 0;
}

/* Replaces frequency n's amplitudes, and returns how much they changed. */
static double fit_frequency(lw_harmonic *h, const lw_solver *solver, int n) {
    const lw_grid *grid = solver->model->grid;
    double change = 0,
           size = lw_square(cabs(lw_harmonic_incident(h, solver->model, n, (lw_vector){0, 0})));
    for (int b = 0; b < grid->block_count; b++) {
        const lw_block *block = &grid->blocks[b];
        const lw_range domain = lw_block_domain(block);
        const size_t width = (size_t)(domain.i1 - domain.i0), count = lw_domain_points(block);
#pragma omp parallel for num_threads(lw_solver_team(solver)) reduction(max : change, size)
        for (size_t first = 0; first < count; first += CHUNK) {
            const size_t start = h->block_start[b] + first,
                         length = count - first < CHUNK ? count - first : CHUNK;
            double fit[2][CHUNK] = {{0}};
            for (int part = 0; part < 2; part++)
                for (int term = 0; term < h->terms; term++)
                    accumulate(fit[part], h->inverse[(2 * n + part) * h->terms + term],
                               &h->sums[(size_t)term * h->points + start], length);
            double *re = &h->amplitudes[2 * (size_t)n * h->points + start], *im = re + h->points;
            for (size_t k = 0; k < length; k++) {
                if (!block->roles || !lw_is_hole(block, domain.i0 + (int)((first + k) % width),
                                                 domain.j0 + (int)((first + k) / width))) {
                    const double moved =
                        lw_square(fit[0][k] - re[k]) + lw_square(fit[1][k] - im[k]);
                    const double here = lw_square(fit[0][k]) + lw_square(fit[1][k]);
                    change = moved > change ? moved : change;
                    size = here > size ? here : size;
                }
                re[k] = fit[0][k];
                im[k] = fit[1][k];
            }
        }
    }
    return size > 0 ? sqrt(change / size) : 0;
}

static void close_window(lw_harmonic *h, const lw_solver *solver) {
    lw_harmonic_flush(h, lw_solver_team(solver));
    if (!invert_gram(h))
        return;
    double change = 0;
    for (int n = 0; n < h->count; n++)
        change = fmax(change, fit_frequency(h, solver, n));
    h->change = h->completed++ > 0 ? change : INFINITY;
}

void lw_harmonic_observe(lw_harmonic *h, lw_view view) {
    const int64_t step = view.solver->steps;
    if (h->count > 0 && !h->fitted)
        add_sample(h, view, step == 0 ? h->step / 2 : h->step);
    if (!h->fitted || step < h->first_window)
        return;
    const int64_t into = (step - h->first_window) % h->window;
    const bool summing = h->open[1] == h->window && h->open[0] == step - (into ? into : h->window);
    if (into == 0) {
        if (summing)
            close_window(h, view.solver);
        if (h->open[0] >= 0)
            memset(h->sums, 0, (size_t)h->terms * h->points * sizeof *h->sums);
        memset(h->gram, 0, (size_t)h->terms * (size_t)h->terms * sizeof *h->gram);
        h->open[0] = step;
        h->open[1] = h->window;
    } else if (summing && into % h->interval == 0) {
        add_sample(h, view, lw_square(sin(LW_PI * (double)into / (double)h->window)));
    }
}

double complex lw_harmonic_incident(const lw_harmonic *h, const lw_model *model, int n,
                                    lw_vector position) {
    const lw_list *omega = &model->c->incident.omega;
    for (int wave = 0; wave < omega->count; wave++)
        if (fabs(omega->values[wave] - h->omega[n]) <= 1e-12 * h->omega[n])
            return lw_pressure_unit(&model->c->medium) *
                   lw_incident_amplitude(&model->incident, wave, position);
    return 0;
}

lw_status lw_harmonic_visit(lw_harmonic *h, lw_array_visitor visit, void *context,
                            lw_error *error) {
    const size_t terms = (size_t)h->terms, parts = 2 * (size_t)h->count;
    const lw_array arrays[] = {
        {"harmonic_sums", LW_FLOAT64, terms, h->points, h->points, h->sums},
        {"harmonic_amplitudes", LW_FLOAT64, parts, h->points, h->points, h->amplitudes},
        {"harmonic_gram", LW_FLOAT64, terms, terms, terms, h->gram},
        {"harmonic_window", LW_INT64, 1, 2, 2, h->open},
        {"harmonic_windows", LW_INT64, 1, 1, 1, &h->completed},
        {"harmonic_change", LW_FLOAT64, 1, 1, 1, &h->change},
    };
    for (int k = 0; k < (h->fitted ? LW_COUNT(arrays) : h->count > 0); k++)
        LW_TRY(visit(context, &arrays[k], error));
    return LW_OK;
}
