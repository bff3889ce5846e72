/* Tam and Webb's radiation and outflow conditions, on the points added beyond such a side. They
 * replace the rate of change that the equation's own kernel has just given those points. */
#ifndef LW_PHYSICS_RADIATION_H
#define LW_PHYSICS_RADIATION_H

#include "physics/operator.h"

enum { LW_PRESSURE_TERMS = 4 }; /* the most fields that the pressure depends on */

enum lw_radiation_coefficient {
    RAY_XI, /* V r̂·∇ξ */
    RAY_ETA,
    SPREADING,                    /* V/2r, and any layer's σ */
    RADIATES,                     /* 1 where every field takes the condition */
    TURNING,                      /* 2 × 2, by row: -V (∂T/∂r) T⁻¹, for the fluxes T m */
    PRESSURE_SHARE = TURNING + 4, /* outflow: p per unit of each field */
    PRESSURE_LIFT = PRESSURE_SHARE + LW_PRESSURE_TERMS, /* and each field per unit of p */
    LW_RADIATION_COEFFICIENTS = PRESSURE_LIFT + LW_PRESSURE_TERMS
};

typedef struct lw_radiation {
    lw_kernel kernel;
    void *planes[LW_RADIATION_COEFFICIENTS];
} lw_radiation;

/* Refuses a centre from which sound would not leave through its side. */
lw_status lw_radiation_check(const lw_model *model, lw_error *error);

lw_status lw_radiation_create(lw_operator *op, lw_arena *arena, lw_error *error);

LW_DECLARE_KERNEL(lw_radiate)

#endif
