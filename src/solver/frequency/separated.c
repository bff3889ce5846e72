/* The scalar equation round a circular cylinder in still air, where it separates. A Fourier
 * transform round the body leaves one banded system across the rings for each mode. */
#include "base/fourier.h"
#include "base/libraries.h"
#include "solver/frequency/helmholtz.h"

#include <lapacke.h>
#include <omp.h>
#include <string.h>

/* A mode that is forced this much less than the strongest holds only rounding errors. */
static const double NEGLIGIBLE = 1e-13;

/* LAPACK's band storage, with room for pivoting. */
typedef struct {
    double complex *values;
    lapack_int *pivots;
} band;

typedef struct {
    lw_helmholtz_tone equation;
    const lw_helmholtz_block *block;
    int ni, nj;
    int around; /* the points of a whole circle; a half grid has its mirror image added */
    int reach;  /* of the radial operator */
    double complex *radial; /* the band of the mode that does not vary round the body */
    bool pinned[2];         /* the first ring, and the last */
    lw_fourier_plan plan;
    double complex *spectrum; /* [j * around + mode] */
    double complex *enthalpy;
    band *kept; /* by mode, if there are more directions to come */
    lw_arena *arena;
} separated_factors;

static bool suits(const lw_model *model) {
    const lw_block *block = model->grid->blocks;
    return lw_has_scalar_form(model) && lw_is_quiescent(&model->mean_flow) &&
           model->grid->block_count == 1 && block->layout == LW_POLAR &&
           block->face_count == LW_SIDES;
}

static int band_height(const separated_factors *f) {
    return 3 * f->reach + 1;
}

static size_t band_size(const separated_factors *f) {
    return (size_t)band_height(f) * (size_t)f->nj;
}

static size_t band_offset(const separated_factors *f, int row, int column) {
    return (size_t)column * (size_t)band_height(f) + (size_t)(2 * f->reach + row - column);
}

static const lw_sound_tone *ring_terms(const separated_factors *f, int j) {
    return &f->equation.terms[lw_helmholtz_term(f->block, 0, j)];
}

static int widest_span(const lw_line *line) {
    int span = 0;
    for (int n = 0; n < line->count; n++)
        for (int a = line->start[n]; a < line->start[n + 1]; a++)
            for (int b = line->start[n]; b < a; b++)
                span = lw_max(span, abs(line->index[a] - line->index[b]));
    return span;
}

/* Adds sign × H outer P inner. */
static void add_product(const separated_factors *f, const lw_line *outer, double sign,
                        const lw_line *inner) {
    for (int j = 0; j < f->nj; j++)
        for (int a = outer->start[j]; a < outer->start[j + 1]; a++) {
            const int middle = outer->index[a];
            const double complex factor = sign * f->block->lines[1].norm[j] * outer->weight[a] *
                                          ring_terms(f, middle)->p[1][1];
            for (int b = inner->start[middle]; b < inner->start[middle + 1]; b++)
                f->radial[band_offset(f, j, inner->index[b])] += factor * inner->weight[b];
        }
}

static void fill_radial(separated_factors *f) {
    const lw_helmholtz *h = f->equation.system;
    const lw_axis_lines *lines = &f->block->lines[1];
    add_product(f, &lines->divergence, -1, &lines->gradient);
    add_product(f, &lines->smoothing, 1, &lines->roughness);
    for (int j = 0; j < f->nj; j++)
        f->radial[band_offset(f, j, j)] += lines->norm[j] * ring_terms(f, j)->c;
    for (int k = 0; k < h->wall_count; k++) {
        const int j = h->walls[k].at.j;
        if (h->walls[k].at.i > 0)
            continue;
        f->radial[band_offset(f, j, j)] += f->equation.walls[k].admittance;
        f->pinned[j > 0] = f->equation.walls[k].pinned;
        for (int other = lw_max(0, j - f->reach);
             f->pinned[j > 0] && other < lw_min(f->nj, j + f->reach + 1); other++)
            f->radial[band_offset(f, j, other)] = other == j;
    }
}

static bool is_pinned(const separated_factors *f, int j) {
    return (j == 0 && f->pinned[0]) || (j == f->nj - 1 && f->pinned[1]);
}

static lw_status factorise(const void *system, const lw_tone *tone, int directions, lw_arena *arena,
                           void **factors, lw_error *error) {
    const double omega = tone->omega;
    const lw_helmholtz *h = system;
    const lw_block *block = h->blocks->op->block;
    const lw_axis_lines *lines = &h->blocks->lines[1];
    separated_factors *f = NULL;
    LW_ALLOCATE(arena, f, 1);
    *f = (separated_factors){
        .block = h->blocks,
        .ni = block->ni,
        .nj = block->nj,
        .around = lw_is_periodic(block, 0) ? block->ni : 2 * (block->ni - 1),
        .reach = lw_max(widest_span(&lines->gradient), widest_span(&lines->roughness)),
        .arena = arena};
    *factors = f;
    LW_TRY(lw_helmholtz_tone_create(h, omega, arena, &f->equation, error));
    LW_TRY(lw_fourier_plan_create(f->around, arena, &f->plan, error));
    LW_ALLOCATE(arena, f->radial, band_size(f));
    LW_ALLOCATE(arena, f->spectrum, (size_t)f->around * (size_t)f->nj);
    LW_ALLOCATE(arena, f->enthalpy, h->points);
    if (directions > 1)
        LW_ALLOCATE(arena, f->kept, f->around / 2 + 1);
    fill_radial(f);
    return LW_OK;
}

/* What the operator round the body multiplies a mode by: its effect on cos mθ at θ = 0. */
static double symbol(const separated_factors *f, const lw_line *outer, const lw_line *inner,
                     int mode) {
    double sum = 0;
    for (int a = outer->start[0]; a < outer->start[1]; a++)
        for (int n = outer->index[a], b = inner->start[n]; b < inner->start[n + 1]; b++)
            sum +=
                outer->weight[a] * inner->weight[b] *
                cos(2 * LW_PI * (double)((int64_t)mode * inner->index[b] % f->around) / f->around);
    return sum;
}

static bool factorise_mode(const separated_factors *f, int mode, band lu) {
    const lw_axis_lines *lines = f->block->lines;
    const double stiffness = symbol(f, &lines->smoothing, &lines->roughness, mode) -
                             symbol(f, &lines->divergence, &lines->gradient, mode);
    memcpy(lu.values, f->radial, band_size(f) * sizeof *lu.values);
    for (int j = 0; j < f->nj; j++)
        if (!is_pinned(f, j))
            lu.values[band_offset(f, j, j)] +=
                lines[1].norm[j] * stiffness * ring_terms(f, j)->p[0][0];
    return LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, f->nj, f->nj, f->reach, f->reach, lu.values,
                               band_height(f), lu.pivots) == 0;
}

/* The mode and its opposite, which share a matrix. `columns` is scratch for both. */
static void solve_mode(const separated_factors *f, int mode, band lu, double complex *columns) {
    const int modes[2] = {mode, lw_wrap(-mode, f->around)};
    for (int k = 0; k < 2 * f->nj; k++)
        columns[k] = f->spectrum[(size_t)(k % f->nj) * f->around + modes[k / f->nj]];
    LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, 'N', f->nj, f->reach, f->reach, 2, lu.values,
                        band_height(f), lu.pivots, columns, f->nj);
    for (int k = 0; k < 2 * f->nj; k++)
        f->spectrum[(size_t)(k % f->nj) * f->around + modes[k / f->nj]] = columns[k];
}

/* What each thread works in. */
typedef struct {
    band lu;
    double complex *line;
} workspace;

static lw_status create_band(const separated_factors *f, lw_arena *arena, band *lu,
                             lw_error *error) {
    LW_ALLOCATE(arena, lu->values, band_size(f));
    LW_ALLOCATE(arena, lu->pivots, f->nj);
    return LW_OK;
}

/* From the residual of B = 0, in f->enthalpy, to the spectrum of the right side. `strength` gets
 * the square of the largest of each mode. */
static void analyse(const separated_factors *f, const workspace *spaces, double *strength) {
#pragma omp parallel for schedule(static, 1) reduction(max : strength[:f->around / 2 + 1])
    for (int j = 0; j < f->nj; j++) {
        double complex *ring = &f->spectrum[(size_t)j * f->around];
        bool forced = false;
        for (int k = 0; k < f->around; k++) {
            const int i = k < f->ni ? k : f->around - k;
            const double weight = is_pinned(f, j) ? 1 : f->block->lines[0].norm[i];
            ring[k] = f->enthalpy[(size_t)j * f->ni + i] * (-1 / (weight * f->around));
            forced = forced || ring[k] != 0;
        }
        if (!forced)
            continue;
        lw_fourier_plan_apply(&f->plan, ring, spaces[omp_get_thread_num()].line);
        for (int k = 0; k < f->around; k++) {
            const int mode = lw_min(k, f->around - k);
            strength[mode] = fmax(strength[mode], creal(ring[k] * conj(ring[k])));
        }
    }
}

/* The inverse transform is the forward one, read backwards. */
static void synthesise(const separated_factors *f, const workspace *spaces) {
#pragma omp parallel for
    for (int j = 0; j < f->nj; j++) {
        double complex *ring = &f->spectrum[(size_t)j * f->around];
        lw_fourier_plan_apply(&f->plan, ring, spaces[omp_get_thread_num()].line);
        for (int i = 0; i < f->ni; i++)
            f->enthalpy[(size_t)j * f->ni + i] = ring[i > 0 ? f->around - i : 0];
    }
}

/* Modes that are forced too faintly to count are left as they are. */
static lw_status solve_modes(const separated_factors *f, const workspace *spaces,
                             const double *strength, lw_arena *scratch, lw_error *error) {
    const int modes = f->around / 2 + 1;
    double least = 0;
    for (int mode = 0; mode < modes; mode++)
        least = fmax(least, lw_square(NEGLIGIBLE) * strength[mode]);
    bool *is_known = NULL, regular = true;
    LW_ALLOCATE(scratch, is_known, modes);
    for (int mode = 0; f->kept && mode < modes; mode++) {
        is_known[mode] = f->kept[mode].values != NULL;
        if (!is_known[mode] && strength[mode] > least)
            LW_TRY(create_band(f, f->arena, &f->kept[mode], error));
    }
#pragma omp parallel reduction(&& : regular)
    {
        const workspace *own = &spaces[omp_get_thread_num()];
        lw_blas_hold();
#pragma omp for schedule(static, 4)
        for (int mode = 0; mode < modes; mode++) {
            const band lu = f->kept ? f->kept[mode] : own->lu;
            if (strength[mode] <= least) {
                for (size_t j = 0; j < (size_t)f->nj; j++)
                    f->spectrum[j * f->around + mode] =
                        f->spectrum[j * f->around + lw_wrap(-mode, f->around)] = 0;
            } else if (is_known[mode] || factorise_mode(f, mode, lu)) {
                solve_mode(f, mode, lu, own->line);
            } else {
                regular = false;
            }
        }
        lw_blas_release(0);
    }
    return regular ? LW_OK : lw_fail(error, LW_DIVERGED, "the matrix is singular");
}

static lw_status solve_forced(const separated_factors *f, lw_helmholtz_forcing *forcing,
                              double complex *amplitudes, lw_error *error) {
    lw_arena *scratch = &forcing->arena;
    workspace *spaces = NULL;
    double *strength = NULL;
    LW_ALLOCATE(scratch, strength, f->around / 2 + 1);
    LW_ALLOCATE(scratch, spaces, omp_get_max_threads());
    for (int t = 0; t < omp_get_max_threads(); t++) {
        LW_TRY(create_band(f, scratch, &spaces[t].lu, error));
        LW_ALLOCATE(scratch, spaces[t].line, lw_max(f->plan.padded, 2 * f->nj));
    }
    lw_helmholtz_residual(&f->equation, NULL, forcing, f->enthalpy);
    analyse(f, spaces, strength);
    LW_TRY(solve_modes(f, spaces, strength, scratch, error));
    synthesise(f, spaces);
    lw_helmholtz_state(&f->equation, f->enthalpy, forcing, amplitudes);
    return LW_OK;
}

static lw_status solve(void *factors, const lw_tone *tone, double complex *amplitudes,
                       lw_error *error) {
    const separated_factors *f = factors;
    lw_helmholtz_forcing forcing;
    lw_status status = lw_helmholtz_forcing_create(&f->equation, tone, &forcing, error);
    if (status == LW_OK)
        status = solve_forced(f, &forcing, amplitudes, error);
    lw_arena_release(&forcing.arena);
    return status;
}

static lw_tone_cost cost(const lw_operator *operators, int directions) {
    enum { BAND_HEIGHT = 3 * LW_MAX_CLOSURE_WIDTH, VECTORS = 3, FORCED_VECTORS = 6 };
    const bool sources = operators->model->source_count > 0;
    const double points = (double)lw_point_count(operators->block);
    const double modes = lw_is_periodic(operators->block, 0) ? 0.5 : 1; /* for each point */
    return (lw_tone_cost){
        .tone_bytes = points * sizeof(double complex) *
                      (VECTORS + sources * FORCED_VECTORS + (directions > 1) * modes * BAND_HEIGHT),
        .factor_seconds = points * modes * (sources ? 1e-6 : 2e-7),
        .solve_seconds = points * 2e-7};
}

const lw_tone_method lw_separated_method = {"separated", suits, cost, lw_helmholtz_assemble,
                                            factorise,   solve, NULL};
