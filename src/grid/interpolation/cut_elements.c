/* Each of many lines across the element is cut where the fields end, and integrated piece by piece.
 */
#include "grid/interpolation/cut_elements.h"

#include "grid/core/rim.h"
#include "scheme/lobatto.h"

enum { N = LW_ELEMENT_POINTS, SIZE = LW_ELEMENT_SIZE, BANDS = 6, PIECES = 4, BISECTIONS = 24 };

typedef struct {
    lw_point_reader *read;
    const void *context;
    const double *norm;
    lw_planar points[N];
    double moments[LW_POINT_FIELDS][N];
} line;

/* `shares` are the values of the element's polynomials at x in [-1, 1]. */
static bool read_at(const line *it, double x, double *shares, lw_reading *reading) {
    lw_planar z = 0;
    lw_lobatto_interpolate(x, shares, NULL);
    for (int k = 0; k < N; k++)
        z += shares[k] * it->points[k];
    return it->read(it->context, z, reading);
}

static bool is_covered(const line *it, double x) {
    double shares[N];
    lw_reading reading;
    return read_at(it, x, shares, &reading);
}

static void integrate_piece(line *it, double from, double to) {
    const bool starts = is_covered(it, from), ends = is_covered(it, to);
    if (!starts && !ends)
        return;
    double inside = starts ? from : to, outside = starts ? to : from;
    for (int step = 0; starts != ends && step < BISECTIONS; step++)
        *(is_covered(it, (inside + outside) / 2) ? &inside : &outside) = (inside + outside) / 2;
    if (starts != ends)
        *(starts ? &to : &from) = inside;
    for (int n = 0; n < N; n++) {
        double shares[N];
        lw_reading reading;
        read_at(it, from + (to - from) * (1 + lw_lobatto_nodes[n]) / 2, shares, &reading);
        for (int f = 0; f < LW_POINT_FIELDS; f++)
            for (int k = 0; k < N; k++)
                it->moments[f][k] +=
                    (to - from) / 2 * it->norm[n] / it->norm[k] * shares[k] * reading.values[f];
    }
}

void lw_project_cut_element(const lw_block *block, int element, int axis, lw_point_reader *read,
                            const void *context, const lw_point_fields *fields) {
    const double *norm = block->elements->norm;
    const int along = axis ? N : 1, across = axis ? 1 : N;
    double sums[LW_POINT_FIELDS][SIZE] = {{0}};
    for (int n = 0; n < BANDS * N; n++) {
        const int band = n / N;
        double shares[N];
        line it = {read, context, .norm = norm};
        lw_lobatto_interpolate((2 * band + 1 + lw_lobatto_nodes[n % N]) / BANDS - 1, shares, NULL);
        for (int k = 0; k < SIZE; k++) {
            const lw_index at = lw_element_index(element, k % N * along + k / N * across);
            it.points[k % N] += shares[k / N] * lw_block_point(block, at.i, at.j);
        }
        for (int piece = 0; piece < PIECES; piece++)
            integrate_piece(&it, 2.0 * piece / PIECES - 1, 2.0 * (piece + 1) / PIECES - 1);
        for (int f = 0; f < LW_POINT_FIELDS; f++)
            for (int k = 0; k < SIZE; k++)
                sums[f][k % N * along + k / N * across] +=
                    norm[n % N] / (BANDS * norm[k / N]) * shares[k / N] * it.moments[f][k % N];
    }
    for (int f = 0; f < LW_POINT_FIELDS; f++)
        for (int k = 0; lw_point_field(fields, f) && k < SIZE; k++)
            lw_point_field(fields, f)[(size_t)element * SIZE + (size_t)k] = sums[f][k];
}
