#include "case/boundary.h"

#include "base/numbers.h"

#include <string.h>

// clang-format off
const char *const lw_boundary_words[LW_BOUNDARY_TYPES] = {
    [LW_BOUNDARY_AUTO] = "auto",
    [LW_ABSORBING] = "absorbing",
    [LW_WALL] = "wall",
    [LW_SYMMETRY] = "symmetry",
    [LW_PERIODIC] = "periodic",
    [LW_RADIATION] = "radiation",
    [LW_OUTFLOW] = "outflow",
    [LW_IMPEDANCE] = "impedance",
    [LW_SOFT] = "soft",
    [LW_VIBRATING] = "vibrating",
    [LW_FLUID] = "fluid",
    [LW_AXIS] = "axis",
};
// clang-format on

const lw_boundary_traits lw_boundary_table[LW_BOUNDARY_TYPES] = {
    [LW_ABSORBING] = {.open = true},
    [LW_WALL] = {.solid = true},
    [LW_RADIATION] = {.open = true, .radiates = true},
    [LW_OUTFLOW] = {.open = true, .radiates = true},
    [LW_IMPEDANCE] = {.solid = true, .yields = true},
    [LW_SOFT] = {.solid = true, .yields = true},
    [LW_VIBRATING] = {.solid = true},
};

static double complex tabulated(const lw_impedance_table *table, double omega) {
    int low = 0, high = table->count - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(table->omega[middle] <= omega ? &low : &high) = middle;
    }
    const double width = table->omega[high] - table->omega[low];
    const double share = width > 0 ? fmax(0, fmin(1, (omega - table->omega[low]) / width)) : 0;
    return (1 - share) * CMPLX(table->resistance[low], -table->reactance[low]) +
           share * CMPLX(table->resistance[high], -table->reactance[high]);
}

/* Miki's (1990) fits, in 1000 f/σ. For a thin layer at a low frequency they give a resistance a
 * little below zero, which is left out. */
static double complex porous(const lw_boundary *wall, double omega) {
    const double x = 1000 * omega / (2 * LW_PI * wall->flow_resistivity);
    const double complex own = 1 + CMPLX(5.50, 8.43) * pow(x, -0.632);
    if (lw_is_auto(wall->thickness))
        return own;
    const double complex k = omega / wall->sound_speed * (1 + CMPLX(7.81, 11.41) * pow(x, -0.618));
    const double complex z = I * own / ctan(k * wall->thickness);
    return CMPLX(fmax(creal(z), 0), cimag(z));
}

double complex lw_boundary_impedance(const lw_boundary *wall, double omega) {
    switch (wall->law) {
    case LW_REACTANCE:
        return CMPLX(wall->resistance, -wall->reactance);
    case LW_TABLE:
        return tabulated(&wall->table, omega);
    case LW_POROUS:
        return porous(wall, omega);
    case LW_OSCILLATOR:
        break;
    }
    return CMPLX(wall->resistance, wall->stiffness / omega - wall->mass * omega);
}

static bool is_same(double a, double b) {
    return a == b || (lw_is_auto(a) && lw_is_auto(b));
}

bool lw_is_same_wall(const lw_boundary *a, const lw_boundary *b) {
    if (a->type != b->type || a->law != b->law)
        return false;
    if (a->type == LW_VIBRATING)
        return a->drive.number == b->drive.number;
    if (a->law == LW_TABLE)
        return strcmp(a->path, b->path) == 0;
    if (a->law == LW_POROUS)
        return a->flow_resistivity == b->flow_resistivity && is_same(a->thickness, b->thickness);
    return a->resistance == b->resistance && a->mass == b->mass && a->stiffness == b->stiffness &&
           (a->law == LW_OSCILLATOR || a->reactance == b->reactance);
}
