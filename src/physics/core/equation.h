/* What the solver needs to know of a set of equations. Units are c = ρ = 1 in the free stream. */
#ifndef LW_PHYSICS_CORE_EQUATION_H
#define LW_PHYSICS_CORE_EQUATION_H

#include "grid/core/geometry.h"
#include "physics/core/mean_flow.h"
#include "physics/core/variants.h"

enum {
    LW_MAX_FIELDS = 7,        /* marched everywhere */
    LW_MAX_BLOCK_FIELDS = 5,  /* the same by differences */
    LW_MAX_COEFFICIENTS = 24, /* at a point, and as many again in the layer */
    LW_PRESSURE_FIELD = 2     /* in every state, the field that is of the size of the pressure */
};

typedef struct lw_model lw_model;
typedef struct lw_patch lw_patch;
typedef void lw_patch_function(const lw_patch *patch);
typedef lw_patch_function *lw_kernel;

#define LW_DECLARE_KERNEL(name) LW_DECLARE_VARIANTS(lw_patch_function, name)

/* A perturbation in the terms that all equations share. */
typedef struct {
    double u, v, p;
    double entropy;   /* the density that does not follow the pressure: ρ - p/c² */
    double vorticity; /* for equations that carry it; the others ignore it */
    double w,
        swirl; /* likewise round an axis: the velocity, as a multiple of sin mφ, and U·∇(rw) */
} lw_primitive;

/* a + factor × b. */
static inline lw_primitive lw_primitive_add(lw_primitive a, double factor, lw_primitive b) {
    return (lw_primitive){a.u + factor * b.u,
                          a.v + factor * b.v,
                          a.p + factor * b.p,
                          a.entropy + factor * b.entropy,
                          a.vorticity + factor * b.vorticity,
                          a.w + factor * b.w,
                          a.swirl + factor * b.swirl};
}

/* What a point contributes to the meaning of a state. */
typedef struct {
    lw_metric metric;
    lw_mean_state mean;
} lw_site;

typedef enum {
    LW_ROLE_VELOCITY, /* a Cartesian component */
    LW_ROLE_MOMENTUM, /* likewise */
    LW_ROLE_FLUX,     /* of mass, along an index; in a matched layer it includes its stretch */
    LW_ROLE_PRESSURE,
    LW_ROLE_ENTHALPY, /* the pressure itself in quiescent air */
    LW_ROLE_ENERGY,
    LW_ROLE_DENSITY,
    LW_ROLE_VORTICITY,
    LW_ROLE_ENTROPY,
    LW_ROLE_SWIRL,
    LW_ROLE_AZIMUTHAL_VELOCITY
} lw_field_role;

/* What a field's mirror image is. The two components of a vector are fields 0 and 1. */
typedef enum { LW_EVEN, LW_ODD, LW_CARTESIAN_COMPONENT, LW_INDEX_COMPONENT } lw_parity;

typedef struct {
    const char *name;
    lw_field_role role;
    lw_parity parity;
    bool staggered; /* a component that is kept half a cell after its point, along its own axis */
} lw_field_descriptor;

/* What the first of a matched layer's own fields are, where other terms must know. */
typedef enum {
    LW_PML_OPAQUE,
    LW_PML_STRETCH,           /* z, of which a flux holds m + z */
    LW_PML_RELAXED_GRADIENTS, /* Hagstrom's, for a flow along an axis: w₁ and w₂ */
    LW_PML_GRADIENT_INTEGRAL /* Hu's z: the integral in time of σ times the gradient along the layer
                              */
} lw_pml_state;

/* How an equation is stored and evaluated on one block. */
typedef struct {
    lw_kernel kernel;
    int fields;     /* marched everywhere: two of velocity, the pressure, then any scalars */
    int pml_fields; /* marched in the layer only */
    lw_pml_state pml_state;
    int coefficients, pml_coefficients;
    bool uses_mean_gradient;
    bool by_row; /* the coefficients outside the layer do not vary along a row */
    /* Stages must not share a pass through the cache: the kernel differentiates the layer's fields,
     * and so reads them at points where no stage writes them. */
    bool unfused;
} lw_form;

typedef struct {
    /* A form marches the first few of these. */
    lw_field_descriptor fields[LW_MAX_FIELDS];
    lw_form (*form)(const lw_model *model, const lw_block *block);

    /* A state from a perturbation, and back. The state has room for LW_MAX_FIELDS. */
    void (*encode)(const lw_model *model, const lw_site *site, lw_primitive w, double *state);
    lw_primitive (*decode)(const lw_model *model, const lw_site *site, const double *state);

    /* The kernel's coefficients at a point. Each fills up to LW_MAX_COEFFICIENTS values. */
    void (*coefficients)(const lw_model *model, const lw_site *site,
                         const lw_mean_gradient *gradient, double *values);
    void (*pml_coefficients)(const lw_model *model, const lw_block *block, lw_index at,
                             const lw_site *site, double *values);

    /* Linear equations: the exact rate of change of irrotational sound w, given its derivatives by
     * x and y. NULL if the equation takes no incident field on an uneven flow. */
    lw_primitive (*sound_rate)(const lw_model *model, const lw_mean_state *mean,
                               const lw_mean_gradient *gradient, lw_primitive w,
                               const lw_primitive slope[2]);

    /* Nonlinear equations; NULL for linear ones. The first estimates what a perturbation adds to
     * the speed |u| + c of the fastest wave. The second names what a state lacks to be a gas, if
     * anything. */
    double (*excess_speed)(const lw_model *model, const lw_mean_state *mean, lw_primitive w);
    const char *(*vacuum)(const lw_model *model, const lw_mean_state *mean, const double *state);
} lw_equation;

static inline bool lw_is_nonlinear(const lw_equation *equation) {
    return equation->excess_speed != NULL;
}

static inline bool lw_marches_fluxes(const lw_equation *equation) {
    return equation->fields[0].role == LW_ROLE_FLUX;
}

static inline bool lw_is_staggered(const lw_equation *equation) {
    return equation->fields[0].staggered;
}

#endif
