#include "base/fourier.h"

#include "base/numbers.h"

static void reverse_index_bits(double complex *values, unsigned count) {
    for (unsigned k = 1, reversed = 0; k < count; k++) {
        unsigned bit = count / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
        if (k < reversed) {
            const double complex held = values[k];
            values[k] = values[reversed];
            values[reversed] = held;
        }
    }
}

void lw_fourier_transform(double complex *values, int count, int sign) {
    reverse_index_bits(values, (unsigned)count);
    for (int half = 1; half < count; half *= 2) {
        for (int offset = 0; offset < half; offset++) {
            const double complex twiddle = cexp(I * (sign * LW_PI * offset / half));
            for (int k = offset; k < count; k += 2 * half) {
                const double complex odd = twiddle * values[k + half];
                values[k + half] = values[k] - odd;
                values[k] += odd;
            }
        }
    }
}

void lw_fourier_filter(double complex *values, int count,
                       double complex (*factor)(int k, double argument), double argument) {
    lw_fourier_transform(values, count, -1);
    for (int k = 0; k < count; k++)
        values[k] *= 2 * k == count ? 0 : factor(2 * k < count ? k : k - count, argument) / count;
    lw_fourier_transform(values, count, 1);
}

/* Gentleman and Sande's transform, which leaves the harmonics in bit-reversed order. A stage that
 * pairs values `half` apart finds its twiddles from that index on. */
static void split(const lw_fourier_plan *plan, double complex *values) {
    for (int half = plan->padded / 2; half > 0; half /= 2)
        for (double complex *run = values; run < values + plan->padded; run += 2 * (ptrdiff_t)half)
#pragma omp simd
            for (int k = 0; k < half; k++) {
                const double complex a = run[k], b = run[k + half];
                run[k] = a + b;
                run[k + half] = (a - b) * plan->twiddles[half + k];
            }
}

/* Its inverse, times the length. */
static void merge(const lw_fourier_plan *plan, double complex *values) {
    for (int half = 1; half < plan->padded; half *= 2)
        for (double complex *run = values; run < values + plan->padded; run += 2 * (ptrdiff_t)half)
#pragma omp simd
            for (int k = 0; k < half; k++) {
                const double complex a = run[k], b = run[k + half] * conj(plan->twiddles[half + k]);
                run[k] = a + b;
                run[k + half] = a - b;
            }
}

/* Bluestein's method: 2km = k² + m² - (k - m)² makes the sum a convolution with a chirp. */
lw_status lw_fourier_plan_create(int count, lw_arena *arena, lw_fourier_plan *plan,
                                 lw_error *error) {
    *plan = (lw_fourier_plan){.count = count, .padded = 1};
    while (plan->padded < 2 * count - 2)
        plan->padded *= 2;
    LW_ALLOCATE(arena, plan->twiddles, plan->padded);
    LW_ALLOCATE(arena, plan->chirp, count);
    LW_ALLOCATE(arena, plan->chirp_spectrum, plan->padded);
    for (int half = 1; half < plan->padded; half *= 2)
        for (int k = 0; k < half; k++)
            plan->twiddles[half + k] = cexp(-I * LW_PI * k / half);
    for (int k = 0; k < count; k++) {
        plan->chirp[k] = cexp(-I * LW_PI * (double)((int64_t)k * k % (2 * (int64_t)count)) / count);
        plan->chirp_spectrum[k] = plan->chirp_spectrum[lw_wrap(-k, plan->padded)] =
            conj(plan->chirp[k]) / plan->padded;
    }
    split(plan, plan->chirp_spectrum);
    return LW_OK;
}

void lw_fourier_plan_apply(const lw_fourier_plan *plan, double complex *values,
                           double complex *scratch) {
    for (int k = 0; k < plan->padded; k++)
        scratch[k] = k < plan->count ? values[k] * plan->chirp[k] : 0;
    split(plan, scratch);
    for (int k = 0; k < plan->padded; k++)
        scratch[k] *= plan->chirp_spectrum[k];
    merge(plan, scratch);
    for (int k = 0; k < plan->count; k++)
        values[k] = scratch[k] * plan->chirp[k];
}
