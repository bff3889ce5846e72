#include "physics/equations/sound_tone.h"

#include "base/complex_parts.h"
#include "physics/equations/sound.h"

/* A stretch that is nearly imaginary leaves the equation nearly singular for short waves, which
 * slows an iteration. A matched layer stays matched with a complex σ, and this share of real
 * stretch saves a quarter of the steps. From about 0.5 on it would add to the reflection. */
static const double REAL_STRETCH = 0.3;

static void invert_symmetric(const double k[3][3], double inverse[3][3]) {
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            inverse[r][c] = k[(r + 1) % 3][(c + 1) % 3] * k[(r + 2) % 3][(c + 2) % 3] -
                            k[(r + 1) % 3][(c + 2) % 3] * k[(r + 2) % 3][(c + 1) % 3];
    const double factor =
        1 / (k[0][0] * inverse[0][0] + k[0][1] * inverse[0][1] + k[0][2] * inverse[0][2]);
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            inverse[r][c] *= factor;
}

lw_sound_point lw_sound_point_at(const lw_model *model, int b, lw_index at) {
    const lw_block *block = &model->grid->blocks[b];
    const lw_range domain = lw_block_domain(block);
    const lw_site site = lw_model_site(model, b, at.i, at.j);
    double k[LW_MAX_COEFFICIENTS], v[LW_MAX_COEFFICIENTS] = {0};
    model->equation->coefficients(model, &site, &(lw_mean_gradient){0}, k);
    if (at.i < domain.i0 || at.i >= domain.i1 || at.j < domain.j0 || at.j >= domain.j1)
        model->equation->pml_coefficients(model, block, at, &site, v);
    lw_sound_point point = {.d = {{v[D_XI_XI], v[D_XI_ETA], v[D_XI_MASS]},
                                  {v[D_ETA_XI], v[D_ETA_ETA], v[D_ETA_MASS]},
                                  {v[D_MASS_XI], v[D_MASS_ETA], v[D_MASS_MASS]}},
                            .a = {{v[A_XI_XI], v[A_XI_ETA]}, {v[A_ETA_XI], v[A_ETA_ETA]}},
                            .e = {v[E_XI], v[E_ETA], v[E_MASS]},
                            .turn = CMPLX(1, model->absorber.type == LW_PML ? -REAL_STRETCH : 0)};
    invert_symmetric((const double[3][3]){{k[K_XI_XI], k[K_XI_ETA], k[K_XI_MASS]},
                                          {k[K_XI_ETA], k[K_ETA_ETA], k[K_ETA_MASS]},
                                          {k[K_XI_MASS], k[K_ETA_MASS], k[K_MASS_MASS]}},
                     point.inverse);
    return point;
}

static double complex stretch(const lw_sound_point *point, double omega, int row, int column) {
    return (row == column) + I * point->turn * (point->a[row][column] / omega);
}

double complex lw_sound_stretch(const lw_sound_point *point, double omega, int axis) {
    return stretch(point, omega, axis, axis);
}

lw_sound_tone lw_sound_tone_at(const lw_sound_point *point, double omega) {
    double complex g[3][3]; /* what multiplies S° */
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            g[r][c] = point->turn * point->d[r][c] +
                      I * (point->turn * point->turn * (r == 2 ? point->e[c] / omega : 0) -
                           omega * point->inverse[r][c]);
    const double complex factor = 1 / (g[0][0] * g[1][1] - g[0][1] * g[1][0]);
    const double complex x[2][2] = {{factor * g[1][1], -factor * g[0][1]},
                                    {-factor * g[1][0], factor * g[0][0]}};
    lw_sound_tone tone = {.c = g[2][2]};
    for (int r = 0; r < 2; r++) {
        for (int c = 0; c < 2; c++)
            tone.p[r][c] =
                stretch(point, omega, r, 0) * x[0][c] + stretch(point, omega, r, 1) * x[1][c];
        tone.a[r] = tone.p[r][0] * g[0][2] + tone.p[r][1] * g[1][2];
        tone.b[r] = g[2][0] * x[0][r] + g[2][1] * x[1][r];
        tone.c -= tone.b[r] * g[r][2];
    }
    return tone;
}

void lw_sound_eliminate_forcing(const lw_sound_point *point, double omega,
                                double complex forcing[3]) {
    const lw_sound_tone tone = lw_sound_tone_at(point, omega);
    double complex given[3] = {0};
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            given[r] += point->inverse[r][c] * forcing[c];
    for (int r = 0; r < 2; r++)
        forcing[r] = tone.p[r][0] * given[0] + tone.p[r][1] * given[1];
    forcing[2] = tone.b[0] * given[0] + tone.b[1] * given[1] - given[2];
}
