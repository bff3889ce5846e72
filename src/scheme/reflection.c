/* In a layer normal to x, the outgoing characteristic w of a wave at incidence θ obeys
 *     w_t + D w + σ(x) cos θ w = -ν ΔᵀΔ w/4^m,
 * with or without flow. A central D cannot turn it into an incoming wave. What comes back is the
 * grid-to-grid wave of the same frequency, born where σ rises and at the null ghost points. */
#include "scheme/reflection.h"

#include "base/numbers.h"

#include <complex.h>

enum {
    SINK = 8,  /* cells of a second layer, which takes up what comes back */
    CLEAR = 3, /* cells between the two */
    LINE = SINK + CLEAR + LW_MAX_DESIGN_CELLS,
    BAND = LW_MAX_HALF_WIDTH,
    FREQUENCIES = 12,
    ANGLES = 3
};

typedef struct {
    int points, reach;
    double interior[2 * BAND + 1]; /* D plus the damping, centred on BAND */
    double sink;                   /* its peak σ */
    double sigma[LINE];            /* 0 outside the layer under study */
} line;

static void build_line(const lw_reflection_problem *problem, const lw_layer_shape *layer, line *l) {
    const lw_stencil *stencil = problem->stencil;
    const int m = stencil->damping_order;
    *l = (line){.points = SINK + CLEAR + layer->cells, .reach = lw_max(stencil->half_width, m)};
    l->sink = sqrt(-lw_stencil_group_velocity(stencil, LW_PI)) * 0.8; /* faster waves need more */
    /* ΔᵀΔ holds the binomial coefficients of order 2m, with alternating signs. */
    double binomial = (m % 2 ? -1 : 1) * problem->damping / pow(4, m);
    for (int j = 0; j <= 2 * m; j++) {
        l->interior[BAND - m + j] = binomial;
        binomial *= -(2.0 * m - j) / (j + 1);
    }
    for (int j = 1; j <= stencil->half_width; j++) {
        l->interior[BAND + j] += stencil->a[j];
        l->interior[BAND - j] -= stencil->a[j];
    }
    for (int depth = 1; depth <= layer->cells; depth++)
        l->sigma[SINK + CLEAR - 1 + depth] = lw_layer_sigma(layer, depth);
}

/* Band elimination without pivoting, which the matrix's dissipative part makes safe. It is several
 * times faster than LAPACK's at this size, and a search solves thousands. */
static void solve_band(const line *l, double complex matrix[][2 * BAND + 1], double complex *x) {
    for (int r = 0; r < l->points; r++) {
        const double complex inverse = matrix[r][BAND] = 1 / matrix[r][BAND];
        for (int below = 1; below <= l->reach && r + below < l->points; below++) {
            double complex *row = &matrix[r + below][BAND - below];
            const double complex factor = row[0] * inverse;
            for (int j = 1; j <= l->reach; j++)
                row[j] -= factor * matrix[r][BAND + j];
            x[r + below] -= factor * x[r];
        }
    }
    for (int r = l->points - 1; r >= 0; r--) {
        for (int j = 1; j <= l->reach && r + j < l->points; j++)
            x[r] -= matrix[r][BAND + j] * x[r + j];
        x[r] *= matrix[r][BAND];
    }
}

/* Solves for the departure from e^{ikx}, which is exact outside the layers. `slant` is cos θ. */
static double reflect(const line *l, double k, double slant) {
    const double complex shift = cexp(I * k * slant);
    double complex matrix[LINE][2 * BAND + 1], departure[LINE], terms[2 * BAND + 1], rate = 0;
    for (int j = -BAND; j <= BAND; j++) {
        terms[BAND + j] = l->interior[BAND + j] * cexp(I * k * slant * j);
        rate -= terms[BAND + j];
    }
    double complex wave = 1;
    for (int r = 0; r < l->points; r++, wave *= shift) {
        for (int j = 0; j <= 2 * BAND; j++)
            matrix[r][j] = l->interior[j];
        const double sink = r < SINK ? l->sink * lw_square(1 - (double)r / SINK) : 0;
        matrix[r][BAND] += rate + sink + slant * l->sigma[r];
        double complex forcing = -slant * l->sigma[r];
        for (int j = l->points - r; j <= l->reach; j++)
            forcing += terms[BAND + j];
        departure[r] = forcing * wave;
    }
    solve_band(l, matrix, departure);
    double largest = 0;
    for (int r = SINK; r < SINK + CLEAR; r++)
        largest = fmax(largest, cabs(departure[r]));
    return largest;
}

double lw_plane_wave_reflection(const lw_reflection_problem *problem, const lw_layer_shape *layer,
                                double k, double angle) {
    line l;
    build_line(problem, layer, &l);
    return reflect(&l, k, cos(angle * LW_PI / 180));
}

/* Far from its centre a pulse has the spectrum √k exp(-k² half_width²/4 ln 2). Waves too short to
 * travel at half their speed fall behind it, and are left out. */
static double reflect_pulse(const line *l, const lw_stencil *stencil, double half_width,
                            double slant) {
    const double spread = lw_square(half_width) / (4 * log(2));
    const double highest = fmin(sqrt(16 / spread), 2.4);
    double reflected = 0, incident = 0;
    for (int f = 0; f < FREQUENCIES; f++) {
        const double k = highest * (f + 0.5) / FREQUENCIES;
        if (f > 0 && lw_stencil_group_velocity(stencil, k) < 0.5)
            break;
        const double weight = sqrt(k) * exp(-spread * k * k);
        reflected += weight * reflect(l, k, slant);
        incident += weight;
    }
    return reflected / incident;
}

static double reflect_tones(const line *l, const double wavelengths[2], double slant) {
    const int tones = wavelengths[1] > wavelengths[0] ? FREQUENCIES : 1;
    const double high = 2 * LW_PI / wavelengths[0], low = 2 * LW_PI / wavelengths[1];
    double largest = 0;
    for (int f = 0; f < tones; f++)
        largest = fmax(largest, reflect(l, high + (low - high) * f / (FREQUENCIES - 1), slant));
    return largest;
}

/* Stops as soon as the reflection is known to exceed `limit`. */
static double reflection_up_to(const lw_reflection_problem *problem, const lw_layer_shape *layer,
                               double limit) {
    const lw_sound *sound = &problem->sound;
    line l;
    build_line(problem, layer, &l);
    const double nearness =
        problem->distance > 0 ? problem->distance / (problem->distance + layer->cells) : 1;
    const double widest = atan(nearness * tan(sound->angle * LW_PI / 180));
    double largest = 0;
    for (int a = ANGLES - 1; a >= 0 && largest <= limit; a--) {
        const double slant = cos(widest * sqrt((double)a / (ANGLES - 1)));
        const double spreading = sqrt(slant); /* an oblique path is longer */
        if (sound->half_width > 0)
            largest = fmax(
                largest, spreading * reflect_pulse(&l, problem->stencil, sound->half_width, slant));
        if (sound->wavelengths[0] > 0)
            largest = fmax(largest, spreading * reflect_tones(&l, sound->wavelengths, slant));
    }
    return largest;
}

double lw_layer_reflection(const lw_reflection_problem *problem, const lw_layer_shape *layer) {
    return reflection_up_to(problem, layer, INFINITY);
}

double lw_quietest_sigma(const lw_reflection_problem *problem, const lw_layer_shape *layer,
                         double from, double to) {
    const int intervals = 32;
    lw_layer_shape trial = *layer;
    double best = from, least = INFINITY;
    for (int i = 0; i <= intervals; i++) {
        trial.sigma = from * pow(to / from, (double)i / intervals);
        const double reflection = reflection_up_to(problem, &trial, least);
        if (reflection < least) {
            least = reflection;
            best = trial.sigma;
        }
    }
    return best;
}

typedef struct {
    const lw_reflection_problem *problem;
    const lw_layer_cost *cost;
    double target;
    int fewest_cells, most_cells;
    lw_layer_shape best;
    double best_cost;
} search;

static bool meets_target(const search *s, lw_layer_shape layer, int cells) {
    layer.cells = cells;
    return reflection_up_to(s->problem, &layer, s->target) <= s->target;
}

/* Tries this σ and power at the widths that would be cheaper than the best so far. */
static void try_profile(search *s, lw_layer_shape layer, double slowdown) {
    const double affordable = (s->best_cost / slowdown - 1) / s->cost->cost_per_cell - 1e-6;
    int good = (int)fmax(0, fmin(affordable, s->most_cells)), bad = s->fewest_cells - 1;
    if (good <= bad || !meets_target(s, layer, good))
        return;
    while (good - bad > 1) {
        const int cells = (good + bad) / 2;
        *(meets_target(s, layer, cells) ? &good : &bad) = cells;
    }
    s->best = layer;
    s->best.cells = good;
    s->best_cost = (1 + good * s->cost->cost_per_cell) * slowdown;
}

bool lw_cheapest_layer(const lw_reflection_problem *problem, const lw_layer_cost *cost,
                       double target, lw_layer_shape *layer) {
    /* The likeliest come first, so that one solve rules out most of the rest. */
    static const double sigmas[] = {2, 1.75, 1.5, 1.25, 1, 0.8, 0.6, 0.4, 2.25, 2.5, 3, 3.5, 4};
    static const double powers[] = {4, 3, 5, 2, 6, 3.5, 2.5, 4.5};
    search s = {problem,
                cost,
                target,
                .fewest_cells = layer->cells ? layer->cells : 4,
                .most_cells = layer->cells ? layer->cells : LW_MAX_DESIGN_CELLS,
                .best_cost = INFINITY};
    for (int i = 0; i < (layer->sigma > 0 ? 1 : LW_COUNT(sigmas)); i++) {
        lw_layer_shape trial = *layer;
        trial.sigma = layer->sigma > 0 ? layer->sigma : sigmas[i];
        const double slowdown = cost->slowdown ? cost->slowdown(cost->context, trial.sigma) : 1;
        for (int j = 0; j < (layer->power > 0 ? 1 : LW_COUNT(powers)); j++) {
            trial.power = layer->power > 0 ? layer->power : powers[j];
            try_profile(&s, trial, slowdown);
        }
    }
    if (s.best.cells)
        *layer = s.best;
    return s.best.cells > 0;
}
