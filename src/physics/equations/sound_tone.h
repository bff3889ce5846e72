/* The sound equation for one tone, with its fluxes eliminated. With s = -iω the layer's fields are
 * z = A S°/s and q = E·S°/s, so the equation of sound_kernel.c, under a forcing F of the state, is
 *
 *     (s K⁻¹ + D + e₃E/s) S° + (B_ξ, B_η, ∂ξ S₁ + ∂η S₂) = K⁻¹F.
 *
 * Its first two rows give the stretched fluxes, and the third is then an equation for B alone:
 *
 *     S = f - P ∇B - a B,    ∂ξ S₁ + ∂η S₂ - b·∇B + c B + g = 0,    ∇ = (∂ξ, ∂η). */
#ifndef LW_PHYSICS_EQUATIONS_SOUND_TONE_H
#define LW_PHYSICS_EQUATIONS_SOUND_TONE_H

#include "physics/core/model.h"

/* What does not depend on the frequency. */
typedef struct {
    double inverse[3][3]; /* K⁻¹ */
    double d[3][3], a[2][2], e[3];
    double complex turn; /* multiplies σ, in which D and A are linear and E is quadratic */
} lw_sound_point;

/* For a model whose equation is lw_sound_equation, and that carries no vorticity. */
lw_sound_point lw_sound_point_at(const lw_model *model, int block, lw_index at);

typedef struct {
    double complex p[2][2], a[2], b[2], c;
} lw_sound_tone;

lw_sound_tone lw_sound_tone_at(const lw_sound_point *point, double omega);

/* The stretched flux along an axis, per unit of the true one. */
double complex lw_sound_stretch(const lw_sound_point *point, double omega, int axis);

/* Turns the three amplitudes of F into f₁, f₂ and g. */
void lw_sound_eliminate_forcing(const lw_sound_point *point, double omega,
                                double complex forcing[3]);

#endif
