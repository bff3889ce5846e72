/* The problem to solve, with every choice made and in scaled units: c = ρ = 1 in the free stream.
 * Lengths are the case's own, so time is measured as the distance that sound travels. */
#ifndef LW_PHYSICS_CORE_MODEL_H
#define LW_PHYSICS_CORE_MODEL_H

#include "physics/core/absorber.h"
#include "physics/core/equation.h"
#include "physics/core/incident.h"
#include "physics/core/signal.h"

enum { LW_MAX_STRIDE = 12 };

/* A shape in space that one signal multiplies. */
typedef struct {
    const lw_source *source;
    int signal;
    /* The rates of change at `count` points from `first` on; NULL for a Gaussian. */
    const lw_primitive *rates;
    size_t first, count;
} lw_source_term;

struct lw_model {
    lw_medium medium; /* the units of the results, and of the sources and initial disturbances */
    const lw_grid *grid;
    const lw_stencil *stencil;
    lw_mean_flow mean_flow;

    lw_equations equations; /* as the user knows them; never LW_EQUATIONS_AUTO */
    const lw_equation *equation;
    bool vorticity; /* the flow carries any that there is, as in `lee` */
    bool entropy;   /* the density can part from the pressure */
    /* Nonlinear equations: the most that the disturbances add to the speed of a wave. */
    double excess_speed;
    struct {
        int order;     /* on a revolved grid, fields vary as e^(imφ), */
        bool standing; /* or as cos mφ */
    } azimuth;
    const struct lw_lining *linings; /* on elements, by border */
    /* The ends of the ducts, if a mode enters one; that one is the first. */
    int port_count;
    const struct lw_port *ports;
    int wake_count;
    const struct lw_wake *wakes;
    lw_absorber absorber;
    double damping; /* ν of the filter, in c per cell width */
    lw_variant variant;
    bool is_bloch; /* periodic sides differ by the phase of the incident wave */
    bool by_tones; /* it is solved for each tone directly, and not marched */
    /* By block and row: differences along a row span this many points at a time. */
    int **strides;
    int source_count, initial_count;
    const lw_source *sources;
    const lw_initial *initial;
    int term_count;
    const lw_source_term *terms;
    int signal_count; /* the drives' in order, those of sources' files, then the incident field's */
    lw_signal *signals;
    lw_incident_field incident;
};

/* The unit of pressure, ρc². */
static inline double lw_pressure_unit(const lw_medium *medium) {
    return medium->density * medium->sound_speed * medium->sound_speed;
}

/* ∮ |e^(imφ)|² dφ, or ∮ cos² mφ dφ. */
static inline double lw_turn_integral(const lw_model *model) {
    return model->azimuth.standing && model->azimuth.order != 0 ? LW_PI : 2 * LW_PI;
}

/* The pressure for each unit of the enthalpy field, where the fluid is at rest. */
static inline double lw_enthalpy_density(const lw_model *model, const lw_mean_state *mean) {
    return model->mean_flow.has_fluids ? 1 : mean->rho;
}

/* The flux round an axis for each unit of w, which obeys w_t = mB/r. In a body of another fluid the
 * flux is the velocity, and w is that times the density. */
static inline double lw_turning_density(const lw_model *model, const lw_mean_state *mean) {
    return model->mean_flow.has_fluids ? 1 / mean->rho : mean->rho;
}

/* Whether the incident field is no solution in places, and so forces the scattered one there. */
static inline bool lw_is_bent(const lw_model *model) {
    return model->incident.count > 0 && model->mean_flow.states && model->port_count == 0;
}

static inline bool lw_has_initial(const lw_model *model, lw_initial_type type) {
    for (int k = 0; k < model->initial_count; k++)
        if (model->initial[k].type == type)
            return true;
    return false;
}

/* The site of a point. Beyond an edge it is the periodic or mirror image, or else the edge's. */
lw_site lw_model_site(const lw_model *model, int block, int i, int j);

/* The site between points. */
lw_site lw_model_sample_site(const lw_model *model, const lw_sample *sample);

/* `encode` and `decode` for a small perturbation, so that they serve for rates of change too. */
void lw_encode_linear(const lw_model *model, const lw_site *site, lw_primitive w,
                      double state[static LW_MAX_FIELDS]);
lw_primitive lw_decode_field(const lw_model *model, const lw_site *site, int field);

#endif
