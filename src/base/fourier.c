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
