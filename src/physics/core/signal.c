#include "physics/core/signal.h"

#include "base/libraries.h"
#include "base/numbers.h"
#include "scheme/lobatto.h"

#include <lapacke.h>

lw_signal lw_signal_sine(double omega, double phase, double ramp) {
    return (lw_signal){
        .type = LW_SIGNAL_SINE, .omega = omega, .phase = phase, .ramp = ramp, .end = INFINITY};
}

/* The integral of sin⁴, from 0 to 1. Over three or more whole periods it leaves a tone with no
 * content at zero frequency, which in two dimensions would linger. */
static double smooth_start(double time, double ramp) {
    if (time >= ramp)
        return 1;
    const double angle = 2 * LW_PI * time / ramp;
    return (angle - 4.0 / 3 * sin(angle) + sin(2 * angle) / 6) / (2 * LW_PI);
}

/* The interval of an increasing list that holds x. */
static int find_interval(const double *list, int count, double x) {
    int low = 0, high = count - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(list[middle] <= x ? &low : &high) = middle;
    }
    return low;
}

/* ∫S dω from a to b, for a spectrum that is linear between its rows. */
static double band_power(const lw_signal_spec *spec, double a, double b) {
    const double *omega = spec->abscissa.values, *level = spec->ordinate.values;
    double power = 0;
    for (int k = find_interval(omega, spec->abscissa.count, a);
         k + 1 < spec->abscissa.count && omega[k] < b; k++) {
        const double low = fmax(a, omega[k]), high = fmin(b, omega[k + 1]);
        const double middle = (0.5 * (low + high) - omega[k]) / (omega[k + 1] - omega[k]);
        power += (high - low) * (level[k] + middle * (level[k + 1] - level[k]));
    }
    return power;
}

/* Each band's energy goes to one tone of random phase, A²/2 = ∫S dω (Tam, Appendix F). The tones
 * lie off centre at random, so that none is a harmonic of another and the sum never repeats. */
static lw_status create_broadband(const lw_drive *drive, double sound_speed, lw_arena *arena,
                                  lw_signal *signal, lw_error *error) {
    const lw_signal_spec *spec = &drive->signal;
    signal->count = spec->tones;
    LW_ALLOCATE(arena, signal->abscissa, spec->tones);
    LW_ALLOCATE(arena, signal->ordinate, spec->tones);
    LW_ALLOCATE(arena, signal->phases, spec->tones);
    const double first = spec->abscissa.values[0];
    const double width = (spec->abscissa.values[spec->abscissa.count - 1] - first) / spec->tones;
    uint64_t random = (uint64_t)spec->seed;
    for (int k = 0; k < spec->tones; k++) {
        const double low = first + k * width;
        signal->abscissa[k] = (low + (0.4 + 0.2 * lw_random(&random)) * width) / sound_speed;
        signal->ordinate[k] = sqrt(2 * band_power(spec, low, low + width));
        signal->phases[k] = 2 * LW_PI * lw_random(&random);
    }
    signal->ramp = drive->ramp * 2 * LW_PI / signal->abscissa[spec->tones / 2];
    return LW_OK;
}

/* The slopes of the natural cubic spline: a tridiagonal system that makes f'' continuous. */
static lw_status create_history(const lw_signal_spec *spec, double sound_speed, lw_arena *arena,
                                lw_signal *signal, lw_error *error) {
    const int n = signal->count = spec->abscissa.count;
    double *diagonal = NULL, *beside = NULL;
    LW_ALLOCATE(arena, signal->abscissa, n);
    LW_ALLOCATE(arena, signal->slope, n);
    LW_ALLOCATE(arena, diagonal, n);
    LW_ALLOCATE(arena, beside, n);
    signal->ordinate = spec->ordinate.values;
    for (int k = 0; k < n; k++)
        signal->abscissa[k] = spec->abscissa.values[k] * sound_speed;
    for (int k = 0; k + 1 < n; k++) {
        beside[k] = 1 / (signal->abscissa[k + 1] - signal->abscissa[k]);
        for (int end = k; end <= k + 1; end++) {
            diagonal[end] += 2 * beside[k];
            signal->slope[end] +=
                3 * (signal->ordinate[k + 1] - signal->ordinate[k]) * lw_square(beside[k]);
        }
    }
    if (LW_LAPACK(LAPACKE_dptsv(LAPACK_COL_MAJOR, n, 1, diagonal, beside, signal->slope, n)) != 0)
        return lw_fail(error, LW_BAD_INPUT, "a signal's times must increase from row to row");
    signal->start = signal->abscissa[0];
    signal->end = signal->abscissa[n - 1];
    return LW_OK;
}

lw_status lw_signal_create(const lw_drive *drive, double sound_speed, lw_arena *arena,
                           lw_signal *signal, lw_error *error) {
    const lw_signal_spec *spec = &drive->signal;
    const double omega = drive->omega / sound_speed, phase = drive->phase * LW_PI / 180;
    *signal = (lw_signal){.type = spec->type, .end = INFINITY};
    switch (spec->type) {
    case LW_SIGNAL_SINE:
        *signal = lw_signal_sine(omega, phase, drive->ramp * 2 * LW_PI / omega);
        break;
    case LW_SIGNAL_BURST:
        signal->omega = omega;
        signal->phase = phase;
        signal->start = spec->start * sound_speed;
        signal->end = signal->start + spec->cycles * 2 * LW_PI / omega;
        break;
    case LW_SIGNAL_BROADBAND:
        return create_broadband(drive, sound_speed, arena, signal, error);
    case LW_SIGNAL_FILE:
        return create_history(spec, sound_speed, arena, signal, error);
    case LW_SIGNAL_HISTORY: /* the shapes of its file have the signals */
        signal->end = 0;
        break;
    }
    return LW_OK;
}

static double spline_value(const lw_signal *signal, double time) {
    const int k = find_interval(signal->abscissa, signal->count, time);
    const double width = signal->abscissa[k + 1] - signal->abscissa[k];
    const double s = (time - signal->abscissa[k]) / width;
    const double rise = signal->ordinate[k + 1] - signal->ordinate[k];
    return signal->ordinate[k] + s * rise +
           s * (1 - s) *
               ((1 - s) * (signal->slope[k] * width - rise) -
                s * (signal->slope[k + 1] * width - rise));
}

double lw_signal_value(const lw_signal *signal, double time) {
    time -= signal->delay;
    if (time < signal->start || time > signal->end)
        return 0;
    double value = 0;
    switch (signal->type) {
    case LW_SIGNAL_SINE:
        value = sin(signal->omega * time + signal->phase);
        break;
    case LW_SIGNAL_BURST:
        value = sin(signal->omega * (time - signal->start) + signal->phase) *
                lw_square(sin(LW_PI * (time - signal->start) / (signal->end - signal->start)));
        break;
    case LW_SIGNAL_BROADBAND:
        for (int k = 0; k < signal->count; k++)
            value += signal->ordinate[k] * cos(signal->abscissa[k] * time + signal->phases[k]);
        break;
    case LW_SIGNAL_FILE:
        value = spline_value(signal, time);
        break;
    case LW_SIGNAL_HISTORY:
        break;
    }
    return value * smooth_start(time, signal->ramp);
}

/* By the Lobatto rule, on stretches of a radian or of one interval of a spline. */
double complex lw_signal_spectrum(const lw_signal *signal, double omega) {
    const bool sampled = signal->type == LW_SIGNAL_FILE;
    double complex sum = 0;
    for (int k = 0; k < (sampled ? signal->count - 1 : 1); k++) {
        const double from = signal->delay + (sampled ? signal->abscissa[k] : signal->start);
        const double length =
            signal->delay + (sampled ? signal->abscissa[k + 1] : signal->end) - from;
        const int64_t parts = 1 + (int64_t)((omega + 2 * signal->omega) * length);
        for (int64_t part = 0; part < parts; part++)
            for (int n = 0; n < LW_ELEMENT_POINTS; n++) {
                const double node = (1 - 1e-12) * lw_lobatto_nodes[n]; /* it may jump at its ends */
                const double time = from + length * ((double)part + (1 + node) / 2) / (double)parts;
                sum += lw_lobatto_weights[n] * length / (2 * (double)parts) *
                       lw_signal_value(signal, time) * cexp(I * omega * time);
            }
    }
    return sum;
}

double lw_signal_bound(const lw_signal *signal) {
    double bound = signal->count == 0;
    for (int k = 0; k < signal->count; k++)
        bound = signal->type == LW_SIGNAL_FILE ? fmax(bound, fabs(signal->ordinate[k]))
                                               : bound + signal->ordinate[k];
    return bound;
}

double lw_signal_onset(const lw_signal *signal) {
    if (signal->type != LW_SIGNAL_FILE)
        return signal->start;
    const double faint = 1e-6 * lw_signal_bound(signal);
    int k = 0;
    while (k + 1 < signal->count &&
           fabs(signal->ordinate[k]) + fabs(signal->ordinate[k + 1]) <= faint)
        k++;
    return signal->abscissa[k];
}
