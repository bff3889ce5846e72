/* Where in frequency a recorded history has its energy. */
#include "base/fourier.h"
#include "base/numbers.h"
#include "case/reading.h"

#include <complex.h>

static const double energy_left_out = 1e-3; /* half below the band, and half above */

/* Equal steps as short as the history's shortest, within reason. */
static int sample_count(const lw_list *times) {
    enum { FEWEST = 16, MOST_ADDED = 1 << 16 };
    double shortest = INFINITY;
    for (int k = 1; k < times->count; k++)
        shortest = fmin(shortest, times->values[k] - times->values[k - 1]);
    const double steps = round((times->values[times->count - 1] - times->values[0]) / shortest);
    return lw_max(FEWEST, (int)fmin(steps + 1, times->count + MOST_ADDED));
}

/* Linear between rows, and scaled to a peak of 1. */
static void resample(const lw_list *times, const lw_list *values, int count, double complex *z) {
    const double *t = times->values, *s = values->values;
    double peak = 0;
    for (int row = 0; row < values->count; row++)
        peak = fmax(peak, fabs(s[row]));
    for (int k = 0, row = 0; k < count; k++) {
        const double time = lw_between(t[0], t[times->count - 1], k, count);
        while (row < times->count - 2 && t[row + 1] < time)
            row++;
        z[k] = (s[row] + (s[row + 1] - s[row]) * (time - t[row]) / (t[row + 1] - t[row])) / peak;
    }
}

static double energy(double complex z) {
    return lw_square(creal(z)) + lw_square(cimag(z));
}

lw_status lw_energy_band(const lw_list *times, const lw_list *values, double band[2],
                         lw_error *error) {
    const int count = sample_count(times);
    int size = 4096; /* padded with zeros, as the signal is */
    while (size < 2 * count)
        size *= 2;
    lw_arena scratch = {0};
    double complex *z = NULL;
    LW_ALLOCATE(&scratch, z, size);
    resample(times, values, count, z);
    lw_fourier_transform(z, size, 1);

    int low = 0, high = size / 2;
    double total = 0;
    for (int k = low; k <= high; k++)
        total += energy(z[k]);
    const double tail = total * energy_left_out / 2;
    for (double sum = energy(z[low]); sum < tail && low < high - 1;)
        sum += energy(z[++low]);
    for (double sum = energy(z[high]); sum < tail && high > low + 1;)
        sum += energy(z[--high]);
    lw_arena_release(&scratch);

    const double step = (times->values[times->count - 1] - times->values[0]) / (count - 1);
    band[0] = 2 * LW_PI * low / (size * step);
    band[1] = 2 * LW_PI * high / (size * step);
    return LW_OK;
}
