#include "grid/fourier.h"

static void reverse_index_bits(lw_vector *values, unsigned count) {
    for (unsigned k = 1, reversed = 0; k < count; k++) {
        unsigned bit = count / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
        if (k < reversed) {
            const lw_vector held = values[k];
            values[k] = values[reversed];
            values[reversed] = held;
        }
    }
}

void lw_fourier_transform(lw_vector *values, int count, int sign) {
    reverse_index_bits(values, (unsigned)count);
    for (int half = 1; half < count; half *= 2) {
        for (int offset = 0; offset < half; offset++) {
            const lw_vector twiddle = lw_direction(sign * LW_PI * offset / half);
            for (int k = offset; k < count; k += 2 * half) {
                const lw_vector odd = twiddle * values[k + half];
                values[k + half] = values[k] - odd;
                values[k] += odd;
            }
        }
    }
}

void lw_fourier_filter(lw_vector *values, int count, lw_vector (*factor)(int k, double argument),
                       double argument) {
    lw_fourier_transform(values, count, -1);
    for (int k = 0; k < count; k++)
        values[k] *= 2 * k == count ? 0 : factor(2 * k < count ? k : k - count, argument) / count;
    lw_fourier_transform(values, count, 1);
}
