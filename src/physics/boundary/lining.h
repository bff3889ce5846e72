/* A lining as a sum of oscillators, which is how elements march it.
 *
 * The pressure p drives each one's velocity v and displacement q, and the wall moves at G p + Σ w
 * v. Under a flow U, Myers's condition adds the derivative along the wall of a sheet of mass flux,
 * ρ₀U Σ w q. With e = ρ₀U ∂B/∂s and ρ₀B in the place of p,
 *
 *     v_t = ρ₀B - b v - κ q,    q_t = v - e/κ.
 *
 * That is passive, and differs from Myers's condition by a reactance. Oscillators of tension, with
 * v_t = -e - b v - κ q and q_t = v, add w v to the sheet and cancel that within the band.
 * docs/methods/linings.md derives it. All is scaled. */
#ifndef LW_PHYSICS_BOUNDARY_LINING_H
#define LW_PHYSICS_BOUNDARY_LINING_H

#include "base/arena.h"
#include "case/boundary.h"

enum { LW_MOST_OSCILLATORS = 32 };

typedef struct {
    double weight, damping, stiffness; /* w, b and κ */
    bool is_tension;
} lw_oscillator;

typedef struct lw_lining {
    double mach;        /* of the fastest flow along it; 0 if there is none */
    double conductance; /* G */
    int count;
    lw_oscillator oscillators[LW_MOST_OSCILLATORS];
    double rate;  /* at least that of the fastest of them, beside still air */
    double error; /* of the admittance, relative, where it was fitted */
} lw_lining;

/* Whether it is more than one mass on a spring in still air. */
static inline bool lw_lining_needs_fit(const lw_boundary *wall, double mach) {
    return wall->law != LW_OSCILLATOR || mach > 0;
}

/* Of a wall that needs none. */
lw_lining lw_exact_lining(const lw_boundary *wall, double sound_speed);

/* The frequencies to fit, with their weights. */
typedef struct {
    int count;
    const double *omega, *weights;
    double sound_speed; /* which turns omega into the wall's units */
    double aim;         /* a better fit is not needed */
    bool may_ring;      /* nothing is marched, so oscillators without damping will do */
} lw_lining_band;

/* Takes the most strongly damped oscillators that meet the aim. `lining` has its Mach number. */
lw_status lw_lining_fit(const lw_boundary *wall, const lw_lining_band *band, lw_lining *lining,
                        lw_error *error);

/* 1/Z, which is kept finite. */
static inline double complex lw_wall_admittance(const lw_boundary *wall, double omega) {
    const double complex z = lw_boundary_impedance(wall, omega);
    return cabs(z) > 1e-9 ? 1 / z : 1e9;
}

#endif
