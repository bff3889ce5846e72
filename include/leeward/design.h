/* Choosing a stencil, a layer and a time step by analysis, without a case. Lengths are in cells,
 * and times in the time that sound takes to cross one. Names are those of the case file. */
#ifndef LEEWARD_DESIGN_H
#define LEEWARD_DESIGN_H

#include <leeward/error.h>
#include <stdbool.h>

enum { LW_MAX_DESIGN_CELLS = 256 };

/* The usual bound on |k*Δx - kΔx|, k* being the wavenumber that a stencil sees. */
#define LW_WAVENUMBER_TOLERANCE 0.005

typedef struct {
    int points, order;
    double resolved_wavenumber; /* the largest kΔx within the tolerance */
    double max_wavenumber;      /* the largest k*Δx, which limits the step */
    double points_per_wavelength;
    double grid_wave_speed; /* of the wave that alternates from point to point */
} lw_stencil_design;

lw_status lw_design_stencil(const char *name, double tolerance, lw_stencil_design *design,
                            lw_error *error);

/* At depth d, σ = sigma (d/cells)^power, or sigma sin^power(πd/2 cells). */
typedef struct {
    int cells;
    double sigma, power;
    bool sine;
} lw_layer_shape;

/* What a layer must absorb: a pulse, a band of tones, or both. */
typedef struct {
    double half_width;     /* of a Gaussian pulse, or 0 */
    double wavelengths[2]; /* the shortest and the longest, or zeros */
    double angle;          /* the most oblique incidence, in degrees from the normal */
} lw_sound;

typedef struct {
    lw_layer_shape layer;
    int optimum_cells; /* the fewest with sigma_min ≤ sigma_max, or 0 if there is none */
    double sigma_min, sigma_max;
    double reflection; /* of the sound, by the discrete scheme with its default damping */
} lw_pml_design;

/* Where `layer` has no cells it takes the optimum, and where no sigma, the quietest in the range.
 */
lw_status lw_design_pml(const char *stencil, lw_layer_shape layer, const lw_sound *sound,
                        lw_pml_design *design, lw_error *error);

/* The thinnest layer that reflects at most `reflection`. Where `layer` has no cells, sigma or
 * power, they are chosen. */
lw_status lw_design_pml_for(const char *stencil, lw_layer_shape layer, const lw_sound *sound,
                            double reflection, lw_pml_design *design, lw_error *error);

/* A box of square cells in a uniform flow, with a layer of peak `sigma` on every side. */
typedef struct {
    const char *stencil, *marching;
    double mach[2];
    double sigma;
    double step; /* one to judge, or 0 */
} lw_step_problem;

typedef struct {
    double max_step;
    double interior_step; /* the limit with no layer */
    bool stable;          /* these two concern the problem's own step */
    double max_sigma;
} lw_step_design;

lw_status lw_design_step(const lw_step_problem *problem, lw_step_design *design, lw_error *error);

#endif
