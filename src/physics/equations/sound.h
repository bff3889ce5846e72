/* The names that the sound equation's coefficients and its kernel share. */
#ifndef LW_PHYSICS_EQUATIONS_SOUND_H
#define LW_PHYSICS_EQUATIONS_SOUND_H

#include "physics/core/operator.h"

/* Each shape has the terms of the one before it, and more. */
typedef enum {
    LW_SOUND_SEPARABLE, /* still air; orthogonal grid lines, with the same metrics along a row */
    LW_SOUND_STILL,
    LW_SOUND_MOVING,
    LW_SOUND_VORTICAL
} lw_sound_shape;

enum lw_sound_field {
    FLUX_XI,   /* J ∇ξ·m, with the mass flux m = ρ₀u + U p/c² */
    FLUX_ETA,  /* J ∇η·m */
    ENTHALPY,  /* B = p/ρ₀ + U·u */
    VORTICITY, /* ω/ρ₀ */
    ENTROPY,   /* (ρ - p/c²)/ρ₀ */
    SWIRL      /* round an axis: U·(∇(rw) + mu), which is 0 for irrotational sound */
};

/* After the fields above, as far as the shape has them. */
enum lw_sound_pml_field { STRETCH_XI, STRETCH_ETA, STRETCH_MASS, LW_SOUND_PML_FIELDS };

/* A shape uses the coefficients up to its own. */
enum lw_sound_coefficient {
    K_XI_XI, /* the symmetric matrix K */
    K_ETA_ETA,
    K_MASS_MASS,
    K_XI_ETA,  /* from LW_SOUND_STILL on */
    K_XI_MASS, /* from LW_SOUND_MOVING on: U·∇ξ */
    K_ETA_MASS,
    LAMB_XI, /* LW_SOUND_VORTICAL: ρ₀ (z × U)·∂x/∂ξ */
    LAMB_ETA,
    BAROCLINIC,       /* 1/(ρ₀ × the signed cell area) */
    BASE_ENTHALPY_XI, /* with entropy: ∂h₀/∂ξ */
    BASE_ENTHALPY_ETA,
    LW_SOUND_COEFFICIENTS
};

enum lw_sound_pml_coefficient {
    D_XI_XI, /* the matrices D and A and the row E, by row and column */
    D_ETA_ETA,
    D_MASS_MASS,
    A_XI_XI,
    A_ETA_ETA,
    E_MASS,
    D_XI_ETA, /* from LW_SOUND_STILL on */
    D_ETA_XI,
    A_XI_ETA,
    A_ETA_XI,
    D_XI_MASS, /* from LW_SOUND_MOVING on */
    D_ETA_MASS,
    D_MASS_XI,
    D_MASS_ETA,
    E_XI,
    E_ETA,
    DECAY, /* LW_SOUND_VORTICAL: σ */
    LW_SOUND_PML_COEFFICIENTS
};

LW_DECLARE_KERNEL(lw_sound_separable)
LW_DECLARE_KERNEL(lw_sound_still)
LW_DECLARE_KERNEL(lw_sound_moving)
LW_DECLARE_KERNEL(lw_sound_vortical)

/* Sound in flux variables, on any grid: still air, `ape`, and `lee` on a potential flow. */
extern const lw_equation lw_sound_equation;

/* The same with an azimuthal order, without and with vorticity. Their last field is w. */
extern const lw_equation lw_spinning_equation, lw_swirling_equation;

/* Sound in still fluids that meet, whose fields are the flux of volume and the pressure. */
extern const lw_equation lw_fluids_equation;

/* The operations that they share. */
void lw_sound_coefficients(const lw_model *model, const lw_site *site,
                           const lw_mean_gradient *gradient, double *values);
void lw_sound_pml_coefficients(const lw_model *model, const lw_block *block, lw_index at,
                               const lw_site *site, double *values);
lw_primitive lw_sound_rate(const lw_model *model, const lw_mean_state *mean,
                           const lw_mean_gradient *gradient, lw_primitive w,
                           const lw_primitive slope[2]);

/* What the gradients of a mean flow do to a disturbance under `lee`: the force f that they add to
 * ∇B, and the entropy g that it makes by moving the fluid across them. */
typedef struct {
    lw_vector force;
    double entropy;
} lw_gradient_coupling;

lw_gradient_coupling lw_couple_to_gradients(const lw_model *model, const lw_mean_state *mean,
                                            const lw_mean_gradient *g, lw_primitive w);

#endif
