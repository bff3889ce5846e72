/* Sound on any grid and any potential flow U:
 *
 *     u_t + ∇B = 0,    (p/c²)_t + ∇·m = 0,    B = p/ρ₀ + U·u,    m = ρ₀u + U p/c².
 *
 * The state S = (J∇ξ·m, J∇η·m, B) is a symmetric matrix K times (u·x_ξ, u·x_η, J p/c²), so
 *
 *     S_t = -K (B_ξ, B_η, ∂ξ S₁ + ∂η S₂).
 *
 * That takes four derivatives, and conserves the energy ½ S·K⁻¹S on every grid.
 *
 * In the layer the state holds the stretched fluxes. With S° = S - (z, 0) the true ones,
 *
 *     S_t = -K ((B_ξ, B_η, ∂ξ S₁ + ∂η S₂ + q) + D S°) + (z_t, 0),    z_t = A S°,    q_t = E·S°.
 *
 * For `lee`, the flow carries vorticity ω and entropy s, which push on the sound but do not feel
 * it:
 *
 *     u_t + ∇B + ω × U - s ∇h₀ = 0,    ω_t + ∇·(ωU) = ∇s × ∇h₀,    Ds/Dt = 0.
 *
 * The layer damps ω and s at its rate σ. */
#include "physics/equations/sound.h"

#include "physics/simd/fluxes.h"

typedef struct {
    vec xi, eta, mass;
} triple;

/* ω changes by the very differences that give the curl of its force, so it stays the curl of u. */
INLINE void fluxes(const cursor *c, int axis, vec *values) {
    values[VORTICITY] = coefficient(c, axis == 0 ? LAMB_ETA : LAMB_XI) * value(c, VORTICITY);
}

INLINE bool has_entropy(const cursor *c) {
    return (c->is.along & FIELD_BIT(ENTROPY)) != 0;
}

INLINE void emit_decaying(const cursor *c, int field, vec rate) {
    emit(c, field,
         c->is.pml ? multiply_add(-pml_coefficient(c, DECAY), value(c, field), rate) : rate);
}

/* Marches s, adds its force to the gradient of B, and returns the curl of that force. */
INLINE vec carry_entropy(const cursor *c, triple *d) {
    const vec h_xi = coefficient(c, BASE_ENTHALPY_XI), h_eta = coefficient(c, BASE_ENTHALPY_ETA);
    const vec s_xi = d_xi(c, ENTROPY), s_eta = d_eta(c, ENTROPY);
    d->xi = multiply_add(-h_xi, value(c, ENTROPY), d->xi);
    d->eta = multiply_add(-h_eta, value(c, ENTROPY), d->eta);
    emit_decaying(
        c, ENTROPY,
        multiply_add(-coefficient(c, K_XI_MASS), s_xi, -coefficient(c, K_ETA_MASS) * s_eta));
    return multiply_add(s_xi, h_eta, -s_eta * h_xi);
}

/* Marches ω and s, and adds their force to the gradient of B. Nothing makes entropy, so a model
 * that starts with none keeps s as it is. */
INLINE void carry_vorticity(const cursor *c, triple *d) {
    d->xi = multiply_add(coefficient(c, LAMB_XI), value(c, VORTICITY), d->xi);
    d->eta = multiply_add(coefficient(c, LAMB_ETA), value(c, VORTICITY), d->eta);
    vec curl = d_eta(c, VORTICITY) - d_xi(c, VORTICITY);
    if (has_entropy(c))
        curl += carry_entropy(c, d);
    else
        set_value(c, ENTROPY, old_value(c, ENTROPY));
    emit_decaying(c, VORTICITY, coefficient(c, BAROCLINIC) * curl);
}

INLINE vec add_pml_term(const cursor *c, vec sum, int k, vec field) {
    return multiply_add(pml_coefficient(c, k), field, sum);
}

/* Marches z and q, adds D S° and q to the derivatives, and returns (z_t, q_t). */
INLINE triple absorb(const cursor *c, triple *d) {
    const int first = c->is.shape == LW_SOUND_VORTICAL ? ENTROPY + 1 : ENTHALPY + 1;
    const triple s = {value(c, FLUX_XI) - value(c, first + STRETCH_XI),
                      value(c, FLUX_ETA) - value(c, first + STRETCH_ETA), value(c, ENTHALPY)};
    d->xi = add_pml_term(c, d->xi, D_XI_XI, s.xi);
    d->eta = add_pml_term(c, d->eta, D_ETA_ETA, s.eta);
    d->mass = add_pml_term(c, d->mass + value(c, first + STRETCH_MASS), D_MASS_MASS, s.mass);
    triple rate = {pml_coefficient(c, A_XI_XI) * s.xi, pml_coefficient(c, A_ETA_ETA) * s.eta,
                   pml_coefficient(c, E_MASS) * s.mass};
    if (c->is.shape >= LW_SOUND_STILL) {
        d->xi = add_pml_term(c, d->xi, D_XI_ETA, s.eta);
        d->eta = add_pml_term(c, d->eta, D_ETA_XI, s.xi);
        rate.xi = add_pml_term(c, rate.xi, A_XI_ETA, s.eta);
        rate.eta = add_pml_term(c, rate.eta, A_ETA_XI, s.xi);
    }
    if (c->is.shape >= LW_SOUND_MOVING) {
        d->xi = add_pml_term(c, d->xi, D_XI_MASS, s.mass);
        d->eta = add_pml_term(c, d->eta, D_ETA_MASS, s.mass);
        d->mass = add_pml_term(c, add_pml_term(c, d->mass, D_MASS_XI, s.xi), D_MASS_ETA, s.eta);
        rate.mass = add_pml_term(c, add_pml_term(c, rate.mass, E_XI, s.xi), E_ETA, s.eta);
    }
    emit(c, first + STRETCH_XI, rate.xi);
    emit(c, first + STRETCH_ETA, rate.eta);
    emit(c, first + STRETCH_MASS, rate.mass);
    return rate;
}

/* What is left of s after the stage, at the rate -K d. */
INLINE vec subtract_rate(const cursor *c, vec s, int k, vec d) {
    return multiply_add(-c->scale * coefficient(c, k), d, s);
}

INLINE void equation(const cursor *c) {
    triple d = {gradient_xi(c, ENTHALPY), gradient_eta(c, ENTHALPY),
                d_xi(c, FLUX_XI) + d_eta(c, FLUX_ETA)};
    if (c->is.shape == LW_SOUND_VORTICAL)
        carry_vorticity(c, &d);
    triple s = {old_value(c, FLUX_XI), old_value(c, FLUX_ETA), old_value(c, ENTHALPY)};
    if (c->is.pml) {
        const triple stretching = absorb(c, &d);
        s.xi = multiply_add(c->scale, stretching.xi, s.xi);
        s.eta = multiply_add(c->scale, stretching.eta, s.eta);
    }
    s = (triple){subtract_rate(c, s.xi, K_XI_XI, d.xi), subtract_rate(c, s.eta, K_ETA_ETA, d.eta),
                 subtract_rate(c, s.mass, K_MASS_MASS, d.mass)};
    if (c->is.shape >= LW_SOUND_STILL) {
        s.xi = subtract_rate(c, s.xi, K_XI_ETA, d.eta);
        s.eta = subtract_rate(c, s.eta, K_XI_ETA, d.xi);
    }
    if (c->is.shape >= LW_SOUND_MOVING) {
        s.xi = subtract_rate(c, s.xi, K_XI_MASS, d.mass);
        s.eta = subtract_rate(c, s.eta, K_ETA_MASS, d.mass);
        s.mass = subtract_rate(c, subtract_rate(c, s.mass, K_XI_MASS, d.xi), K_ETA_MASS, d.eta);
    }
    set_value(c, FLUX_XI, s.xi);
    set_value(c, FLUX_ETA, s.eta);
    set_value(c, ENTHALPY, s.mass);
}

INLINE specialisation shaped(lw_sound_shape shape, bool entropy) {
    const unsigned both = FIELD_BIT(ENTHALPY) | (entropy ? FIELD_BIT(ENTROPY) : 0);
    return (specialisation){shape,
                            .by_row = shape == LW_SOUND_SEPARABLE,
                            .along = both | FIELD_BIT(FLUX_XI),
                            .across = both | FIELD_BIT(FLUX_ETA),
                            .fluxes = shape == LW_SOUND_VORTICAL ? FIELD_BIT(VORTICITY) : 0,
                            .gradient = FIELD_BIT(ENTHALPY)};
}

INLINE void sweep_shape(const lw_patch *patch, lw_sound_shape shape) {
    specialisation is = shaped(shape, false);
    if (patch->pml) {
        is.pml = true;
        if (shape == LW_SOUND_SEPARABLE)
            sweep_fastest(patch, is);
        else
            sweep_fast(patch, is);
    } else {
        is.strided = shape != LW_SOUND_STILL;
        sweep_fastest(patch, is);
    }
}

KERNEL(lw_sound_separable) {
    sweep_shape(patch, LW_SOUND_SEPARABLE);
}

KERNEL(lw_sound_still) {
    sweep_shape(patch, LW_SOUND_STILL);
}

KERNEL(lw_sound_moving) {
    sweep_shape(patch, LW_SOUND_MOVING);
}

KERNEL(lw_sound_vortical) {
    const bool entropy = patch->op->model->entropy;
    if (patch->pml || !takes_lone_flux_in_registers(patch))
        sweep_with_fluxes(patch, shaped(LW_SOUND_VORTICAL, entropy));
    else if (entropy)
        sweep_with_lone_flux(patch, shaped(LW_SOUND_VORTICAL, true));
    else
        sweep_with_lone_flux(patch, shaped(LW_SOUND_VORTICAL, false));
}
