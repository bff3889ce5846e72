#include "scheme/marching.h"

#include "base/numbers.h"

#include <string.h>

/* ab4 and lddrk are from Tam, Computational Aeroacoustics (2012), sections 3.2 and 3.1.
 *
 * rk64 and rk86 follow the exponential series up to their order, which leaves two coefficients.
 * These come from a scan of that plane, among the polynomials with |R(iy)| ≤ 1 all the way from
 * y = 0 to the limit. rk64 trades accuracy for a limit of 3.97, with a reach of at
 * least 3.6 in every direction of the left half plane. The limit of such polynomials with eight
 * stages and order six peaks at 3.69; rk86 stops at 3.58, where it keeps nine tenths of the plain
 * series' accurate range, and reaches 4.0 to the left. */
// clang-format off
static const lw_marching schemes[] = {
    {.name = "ab4", .kind = LW_MULTISTEP, .stages = 1, .order = 3, .growth = 1e-6, .nonlinear = true,
     .weight = {2.3025580888383, -2.4910075998482, 1.5743409331815, -0.3858914221716}},
    {.name = "rk4", .kind = LW_RUNGE_KUTTA, .stages = 4, .order = 4,
     .polynomial = {1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24},
     .nonlinear = true, .node = {0, 0.5, 0.5, 1}, .weight = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
    {.name = "lddrk", .kind = LW_RUNGE_KUTTA, .stages = 4, .order = 2, .growth = 7e-5,
     .polynomial = {1, 1, 1.0 / 2, 0.162997, 0.0407574},
     .nonlinear = true, .node = {0, 0.5, 0.5, 1},
     .weight = {0.1630296, 0.348012, 0.3259288, 0.1630296}},
    {.name = "rk64", .kind = LW_RUNGE_KUTTA, .stages = 6, .order = 4,
     .polynomial = {1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 0.0075, 0.0008}},
    {.name = "rk86", .kind = LW_RUNGE_KUTTA, .stages = 8, .order = 6,
     .polynomial = {1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.02 / 5040, 1.15 / 40320}},
    {.name = "leapfrog", .kind = LW_LEAPFROG, .stages = 1, .order = 2},
};
// clang-format on

enum { LEVELS = 4, BISECTIONS = 30 };

const lw_marching *lw_marching_at(int index) {
    return index >= 0 && index < LW_COUNT(schemes) ? &schemes[index] : NULL;
}

const lw_marching *lw_marching_find(const char *name) {
    for (int s = 0; s < LW_COUNT(schemes); s++)
        if (strcmp(schemes[s].name, name) == 0)
            return &schemes[s];
    return NULL;
}

static double squared_modulus(double complex z) {
    return lw_square(creal(z)) + lw_square(cimag(z));
}

static double complex evaluate(const double *polynomial, int degree, double complex z) {
    double complex sum = polynomial[degree];
    for (int k = degree - 1; k >= 0; k--)
        sum = sum * z + polynomial[k];
    return sum;
}

/* The polynomial whose roots multiply a multistep solution each step, lowest power first. */
static void characteristic(const lw_marching *marching, double complex z,
                           double complex c[LEVELS + 1]) {
    for (int k = 0; k < LEVELS; k++)
        c[LEVELS - 1 - k] = -z * marching->weight[k];
    c[LEVELS - 1] -= 1;
    c[LEVELS] = 1;
}

/* The Schur-Cohn test, on roots shrunk by the growth that is let pass. */
static bool multistep_is_stable(const lw_marching *marching, double complex z) {
    double complex c[LEVELS + 1], reduced[LEVELS];
    characteristic(marching, z, c);
    for (int k = 1; k <= LEVELS; k++)
        c[k] *= 1 + k * marching->growth;
    for (int degree = LEVELS; degree > 0; degree--) {
        if (!(squared_modulus(c[0]) < squared_modulus(c[degree])))
            return false;
        for (int k = 0; k < degree; k++)
            reduced[k] = conj(c[degree]) * c[k + 1] - c[0] * conj(c[degree - 1 - k]);
        memcpy(c, reduced, (size_t)degree * sizeof *c);
    }
    return true;
}

bool lw_marching_is_stable(const lw_marching *marching, double complex z) {
    const double rounding = 1e-12;
    switch (marching->kind) {
    case LW_MULTISTEP:
        return multistep_is_stable(marching, z);
    case LW_LEAPFROG: /* its damping terms are centred in time, so only the frequency limits it */
        return creal(z) <= rounding && fabs(cimag(z)) <= 2;
    default:
        return squared_modulus(evaluate(marching->polynomial, marching->stages, z)) <=
               lw_square(1 + marching->growth) + rounding;
    }
}

double lw_marching_max_step(const lw_marching *marching, double complex lambda) {
    if (marching->kind == LW_LEAPFROG)
        return creal(lambda) > 0 ? 0 : 2 / fabs(cimag(lambda));
    if (lambda == 0)
        return INFINITY;
    const double stride = marching->stages / (32 * cabs(lambda));
    double good = 0;
    while (lw_marching_is_stable(marching, (good + stride) * lambda))
        good += stride;
    double bad = good + stride;
    for (int i = 0; i < BISECTIONS; i++) {
        const double step = (good + bad) / 2;
        *(lw_marching_is_stable(marching, step * lambda) ? &good : &bad) = step;
    }
    return good;
}

/* Newton's method from the exact factor finds the physical root. */
static double complex multistep_amplification(const lw_marching *marching, double complex z) {
    double complex c[LEVELS + 1], root = cexp(z);
    characteristic(marching, z, c);
    for (int i = 0; i < 8; i++) {
        double complex value = 0, slope = 0;
        for (int k = LEVELS; k >= 0; k--) {
            slope = slope * root + value;
            value = value * root + c[k];
        }
        root -= value / slope;
    }
    return root;
}

double complex lw_marching_amplification(const lw_marching *marching, double complex z) {
    switch (marching->kind) {
    case LW_MULTISTEP:
        return multistep_amplification(marching, z);
    case LW_LEAPFROG:
        return cexp(2 * casinh(z / 2));
    default:
        return evaluate(marching->polynomial, marching->stages, z);
    }
}

static bool is_accurate(const lw_marching *marching, double angle, double tolerance) {
    const double complex z = angle * I;
    return cabs(lw_marching_amplification(marching, z) - cexp(z)) < tolerance * angle;
}

double lw_marching_accurate_step(const lw_marching *marching, double tolerance) {
    const double limit = lw_marching_max_step(marching, I), stride = limit / 128;
    double good = 0;
    while (good + stride < limit && is_accurate(marching, good + stride, tolerance))
        good += stride;
    double bad = fmin(good + stride, limit);
    for (int i = 0; i < BISECTIONS; i++) {
        const double angle = (good + bad) / 2;
        *(is_accurate(marching, angle, tolerance) ? &good : &bad) = angle;
    }
    return good;
}
