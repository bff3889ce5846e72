#include "scheme/stencil.h"

#include "base/numbers.h"

#include <string.h>

/* The drp stencils are those of Tam, Computational Aeroacoustics (2012), sections 2.3 to 2.6.
 * The recipes on even points come from a scan for the least error at a wall among the closures that
 * are stable on a cylinder and barely shorten the step. The shifts of the optimised ones minimise
 * the closure's truncation error for 8 to 25 points a wavelength, at a stiffness of up to 1.7. */
// clang-format off
static const lw_stencil stencils[] = {
    {.name = "drp7", .half_width = 3, .order = 4, .damping_order = 3, .damping = 0.05,
     .sbp = {8, 2, 0.5, 1e-3, {0}},
     .optimised = {8, 2, 0.7, 1e-6, {-0.4364, -0.317, -0.0004, 0.095}},
     .a = {0, 0.77088238051822552, -0.166705904414580469, 0.02084314277031176}},
    {.name = "drp9", .half_width = 4, .order = 4, .damping_order = 4, .damping = 0.05,
     .sbp = {8, 2, 0.5, 1e-3, {0}},
     .optimised = {9, 2, 0.7, 1e-6, {-0.5276, -0.5358, -0.2842, -0.0567}},
     .a = {0, 0.83011788347699069, -0.23175338776901819, 0.052872050204836964,
           -6.3068146383663000e-3}},
    {.name = "drp11", .half_width = 5, .order = 4, .damping_order = 5, .damping = 0.05,
     .sbp = {8, 2, 0.5, 1e-3, {0}}, .ghost = {7, 3, 0.9, 4e-3, {0}},
     .optimised = {10, 2, 0.7, 1e-6, {-0.5783, -0.6791, -0.4704, -0.1644}},
     .a = {0, 0.86914519733078745, -0.28182159562075193, 0.087071108215459645,
           -0.019510858728038348, 2.2656208352981748e-3}},
    {.name = "drp13", .half_width = 6, .order = 4, .damping_order = 6, .damping = 0.05,
     .sbp = {8, 2, 0.5, 1e-3, {0}}, .ghost = {7, 3, 0.9, 4e-3, {0}},
     .optimised = {11, 2, 0.7, 1e-6, {-0.6081, -0.7421, -0.544, -0.2107}},
     .a = {0, 0.89785387048423050, -0.32269821467978702, 0.12096287073505875,
           -0.037989102193448211, 8.5261076089890878e-3, -1.0033637668308847e-3}},
    {.name = "drp15", .half_width = 7, .order = 4, .damping_order = 7, .damping = 0.05,
     .sbp = {8, 2, 0.5, 1e-3, {0}}, .ghost = {7, 3, 0.9, 4e-3, {0}},
     .optimised = {12, 2, 0.7, 1e-6, {-0.5978, -0.7335, -0.5494, -0.2226}},
     .a = {0, 0.91942501110343045, -0.35582959926835269, 0.15251501608406492,
           -0.059463040829715773, 0.019010752709508299, -4.3808649297336482e-3,
           5.3896121868623385e-4}},
    {.name = "central2", .half_width = 1, .order = 2, .damping_order = 2, .damping = 0.05,
     .sbp = {1, 1, 0.5, 8e-3, {0}},
     .a = {0, 1.0 / 2}},
    {.name = "central4", .half_width = 2, .order = 4, .damping_order = 3, .damping = 0.05,
     .sbp = {6, 2, 0.5, 8e-3, {0}},
     .a = {0, 2.0 / 3, -1.0 / 12}},
    {.name = "central6", .half_width = 3, .order = 6, .damping_order = 4, .damping = 0.05,
     .sbp = {6, 3, 0.5, 8e-3, {0}},
     .optimised = {8, 3, 0.7, 1e-6, {-0.4789, -0.4084, -0.1013, 0.0572}},
     .a = {0, 3.0 / 4, -3.0 / 20, 1.0 / 60}},
    {.name = "central8", .half_width = 4, .order = 8, .damping_order = 5, .damping = 0.05,
     .sbp = {12, 3, 0.5, 8e-3, {0}},
     .optimised = {9, 4, 0.7, 1e-6, {-0.5557, -0.62, -0.397, -0.1218}},
     .a = {0, 4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}},
    {.name = "central10", .half_width = 5, .order = 10, .damping_order = 5, .damping = 0.05,
     .sbp = {8, 2, 0.6, 4e-3, {0}},
     .optimised = {11, 5, 0.6, 1e-7, {-0.6196, -0.7945, -0.6558, -0.3607, -0.0953}},
     .a = {0, 5.0 / 6, -5.0 / 21, 5.0 / 84, -5.0 / 504, 1.0 / 1260}},
    {.name = "central12", .half_width = 6, .order = 12, .damping_order = 6, .damping = 0.05,
     .sbp = {12, 3, 0.5, 8e-3, {0}}, .ghost = {7, 4, 0.6, 3e-3, {0}},
     .optimised = {11, 4, 0.7, 1e-6, {-0.6004, -0.7324, -0.5401, -0.2115}},
     .a = {0, 6.0 / 7, -15.0 / 56, 5.0 / 63, -1.0 / 56, 1.0 / 385, -1.0 / 5544}},
    {.name = "central14", .half_width = 7, .order = 14, .damping_order = 7, .damping = 0.05,
     .sbp = {12, 3, 0.5, 8e-3, {0}}, .ghost = {7, 4, 0.6, 3e-3, {0}},
     .optimised = {12, 4, 0.7, 1e-6, {-0.6117, -0.76, -0.5752, -0.2365}},
     .a = {0, 7.0 / 8, -7.0 / 24, 7.0 / 72, -7.0 / 264, 7.0 / 1320, -7.0 / 10296, 1.0 / 24024}},
    {.name = "staggered", .half_width = 1, .order = 2, .damping_order = 2, .damping = 0,
     .a = {0, 1}, .staggered = true},
};
// clang-format on

enum { BISECTIONS = 50 };

const lw_stencil *lw_stencil_at(int index) {
    return index >= 0 && index < LW_COUNT(stencils) ? &stencils[index] : NULL;
}

const lw_stencil *lw_stencil_find(const char *name) {
    for (int s = 0; s < LW_COUNT(stencils); s++)
        if (strcmp(stencils[s].name, name) == 0)
            return &stencils[s];
    return NULL;
}

/* How far the k-th pair of points lies from the centre, in cells. */
static double reach(const lw_stencil *stencil, int k) {
    return stencil->staggered ? k - 0.5 : k;
}

double lw_stencil_wavenumber(const lw_stencil *stencil, double k) {
    double sum = 0;
    for (int n = 1; n <= stencil->half_width; n++)
        sum += 2 * stencil->a[n] * sin(reach(stencil, n) * k);
    return sum;
}

double lw_stencil_group_velocity(const lw_stencil *stencil, double k) {
    double sum = 0;
    for (int n = 1; n <= stencil->half_width; n++)
        sum += 2 * stencil->a[n] * reach(stencil, n) * cos(reach(stencil, n) * k);
    return sum;
}

double lw_stencil_max_wavenumber(const lw_stencil *stencil) {
    double rising = 0, falling = LW_PI;
    for (int i = 0; i < BISECTIONS; i++) {
        const double k = (rising + falling) / 2;
        *(lw_stencil_group_velocity(stencil, k) > 0 ? &rising : &falling) = k;
    }
    return lw_stencil_wavenumber(stencil, rising);
}

static bool resolves(const lw_stencil *stencil, double k, double tolerance) {
    return fabs(lw_stencil_wavenumber(stencil, k) - k) < tolerance;
}

double lw_stencil_resolved_wavenumber(const lw_stencil *stencil, double tolerance) {
    /* The error of a drp stencil ripples, so walk up to its first crossing. */
    const double stride = LW_PI / 256;
    double good = 0;
    while (good + stride < LW_PI && resolves(stencil, good + stride, tolerance))
        good += stride;
    double bad = fmin(good + stride, LW_PI);
    for (int i = 0; i < BISECTIONS; i++) {
        const double k = (good + bad) / 2;
        *(resolves(stencil, k, tolerance) ? &good : &bad) = k;
    }
    return good;
}

void lw_polynomial_weights(const double *nodes, int count, double x, double *value, double *slope) {
    for (int i = 0; i < count; i++) {
        double product = 1, derivative = 0, scale = 1;
        for (int j = 0; j < count; j++) {
            if (j == i)
                continue;
            derivative = derivative * (x - nodes[j]) + product;
            product *= x - nodes[j];
            scale *= nodes[i] - nodes[j];
        }
        if (value)
            value[i] = product / scale;
        if (slope)
            slope[i] = derivative / scale;
    }
}

void lw_lagrange_weights(int count, double x, double *value, double *slope) {
    static const double WHOLE[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    lw_polynomial_weights(WHOLE, count, x, value, slope);
}
