#include "physics/boundary/lining.h"

#include "base/nonnegative_fit.h"
#include "base/numbers.h"

/* The damping ratios that are offered halve from the first. Each attempt offers two more. */
static const double MOST_DAMPED = 4;
enum { FIRST_LEVELS = 4, MOST_LEVELS = 12, MOST_A_LEVEL = 300, WAVES = 3 };

/* Oscillators of tension should hardly take energy, and have this share of the damping. */
static const double TENSION_DAMPING = 1. / 32;

/* No oscillator is faster than this many times the band, which elements follow at their own step.
 */
static const double HIGHEST = 4, FASTEST_DECAY = 10;

/* The error is relative to the admittance plus this, which keeps it finite at a null. */
static const double LEAST_ADMITTANCE = 0.05;

/* Oscillators that ring longer are taken only if they leave this share of the error. */
static const double WORTH_RINGING = 0.6;

/* Without a mass, 1/Z = 1/R - (κ/R²)/(s + κ/R). */
lw_lining lw_exact_lining(const lw_boundary *wall, double sound_speed) {
    const double mass = wall->mass * sound_speed, stiffness = wall->stiffness / sound_speed;
    const double resistance = fmax(wall->resistance, 1e-7);
    if (mass > 0)
        return (lw_lining){
            .count = 1,
            .oscillators = {{1 / mass, wall->resistance / mass, stiffness / mass, false}},
            .rate = (1 + resistance) / mass + sqrt(stiffness / mass)};
    return (lw_lining){
        .conductance = 1 / resistance,
        .count = stiffness > 0,
        .oscillators = {{-stiffness / lw_square(resistance), stiffness / resistance, 0, false}},
        .rate = stiffness / (1 + resistance)};
}

/* The wall's velocity over ρ₀B, for a wave with a = Uk. Myers's is (1 - a/ω)²/Z. */
static double complex response(const lw_oscillator *it, double omega, double a) {
    const double complex s = -I * omega, own = s * (s + it->damping) + it->stiffness;
    if (it->is_tension)
        return a * a * s / own;
    return (a == 0 ? s : s + 2 * I * a + a * a * (s + it->damping) / it->stiffness) / own;
}

typedef struct {
    const lw_lining_band *band;
    double mach, low, high;
    int count;
    lw_oscillator *items;
} offer;

static void offer_level(offer *o, double ratio) {
    const bool broad = ratio > 0.2;
    const double from = o->low / (broad ? 8 : 2),
                 span = log(o->high * (broad ? HIGHEST : 2.5) / from);
    const int count = (int)fmin(MOST_A_LEVEL, ceil(span / fmin(0.2, ratio)));
    for (int k = 0; k < count; k++) {
        const double omega = from * exp(span * (k + 0.5) / count), damping = 2 * ratio * omega;
        if (damping <= FASTEST_DECAY * o->high)
            o->items[o->count++] = (lw_oscillator){0, damping, omega * omega, false};
        if (ratio > 1)
            continue;
        if (o->mach > 0)
            o->items[o->count++] = (lw_oscillator){
                0, o->band->may_ring ? 0 : TENSION_DAMPING * damping, omega * omega, true};
        if (o->band->may_ring ? ratio == 1 : o->mach == 0 && ratio == 1)
            o->items[o->count++] = o->band->may_ring ? (lw_oscillator){0, 0, omega * omega, false}
                                                     : (lw_oscillator){0, omega, 0, false};
    }
}

/* Each frequency is tried with the waves that run upstream, across and downstream. */
static int wave_count(const offer *o) {
    return o->mach > 0 ? WAVES : 1;
}

static double wave_of(const offer *o, int sample) {
    const double mach = fmax(o->mach, 0.02),
                 shares[WAVES] = {0, -mach / (1 - mach), mach / (1 + mach)};
    return shares[sample % wave_count(o)];
}

/* A constant conductance is the last column. */
static lw_status fit_offer(const lw_boundary *wall, const offer *o, lw_arena *scratch,
                           lw_lining *lining, lw_error *error) {
    const lw_lining_band *band = o->band;
    const int samples = band->count * wave_count(o);
    double complex *matrix = NULL, *target = NULL, *residuals = NULL;
    double *weights = NULL;
    LW_ALLOCATE(scratch, matrix, (size_t)samples * ((size_t)o->count + 1));
    LW_ALLOCATE(scratch, target, samples);
    LW_ALLOCATE(scratch, residuals, samples);
    LW_ALLOCATE(scratch, weights, o->count + 1);
    for (int n = 0; n < samples; n++) {
        const double omega = band->omega[n / wave_count(o)], share = wave_of(o, n);
        const double complex wanted =
            lw_square(1 - share) * lw_wall_admittance(wall, omega * band->sound_speed);
        const double scale = band->weights[n / wave_count(o)] / (cabs(wanted) + LEAST_ADMITTANCE);
        target[n] = scale * wanted;
        for (int k = 0; k <= o->count; k++)
            matrix[(ptrdiff_t)k * samples + n] =
                k < o->count ? scale * response(&o->items[k], omega, share * omega) : scale;
    }
    const lw_nonnegative_problem problem = {2 * samples,      o->count + 1,        (double *)matrix,
                                            (double *)target, LW_MOST_OSCILLATORS, band->aim / 2};
    LW_TRY(lw_nonnegative_fit(&problem, scratch, weights, (double *)residuals, error));

    *lining = (lw_lining){o->mach, .conductance = weights[o->count]};
    double fastest = 0;
    for (int k = 0; k < o->count; k++)
        if (weights[k] > 0) {
            lw_oscillator *it = &lining->oscillators[lining->count++];
            *it = o->items[k];
            it->weight = weights[k];
            fastest = fmax(fastest, fmax(it->damping, sqrt(it->stiffness)));
            lining->rate += it->is_tension ? 0 : it->weight / (1 + lining->conductance);
        }
    lining->rate += fastest;
    for (int n = 0; n < samples; n++)
        lining->error = fmax(lining->error, cabs(residuals[n]) / band->weights[n / wave_count(o)]);
    return LW_OK;
}

static lw_status fit(const lw_boundary *wall, offer *o, lw_lining *lining, lw_error *error) {
    lining->error = INFINITY;
    for (int level = 0; level < MOST_LEVELS && lining->error > o->band->aim; level++) {
        offer_level(o, ldexp(MOST_DAMPED, -level));
        if (level + 1 < FIRST_LEVELS || level % 2 == 0)
            continue;
        lw_arena scratch = {0};
        lw_lining attempt;
        const lw_status status = fit_offer(wall, o, &scratch, &attempt, error);
        lw_arena_release(&scratch);
        LW_TRY(status);
        if (attempt.error < WORTH_RINGING * lining->error || attempt.error <= o->band->aim)
            *lining = attempt;
    }
    return LW_OK;
}

lw_status lw_lining_fit(const lw_boundary *wall, const lw_lining_band *band, lw_lining *lining,
                        lw_error *error) {
    offer o = {band, lining->mach, .low = INFINITY};
    for (int n = 0; n < band->count; n++) {
        o.low = fmin(o.low, band->omega[n]);
        o.high = fmax(o.high, band->omega[n]);
    }
    lw_arena scratch = {0};
    LW_ALLOCATE(&scratch, o.items, 3 * MOST_LEVELS * MOST_A_LEVEL + 1);
    if (wall->law == LW_OSCILLATOR && wall->mass > 0 && wall->stiffness > 0)
        o.items[o.count++] = lw_exact_lining(wall, band->sound_speed).oscillators[0];
    const lw_status status = fit(wall, &o, lining, error);
    lw_arena_release(&scratch);
    return status;
}
