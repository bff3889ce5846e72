/* The sound equation on elements, by the discontinuous Galerkin method; element_kernel.c states it.
 *
 * An element's numbers lie together, as planes of its points. Its state has the equation's fields;
 * then in the layer that one's, and those of a revolved layer; and last the rows of its walls. */
#ifndef LW_PHYSICS_ELEMENTS_ELEMENT_OPERATOR_H
#define LW_PHYSICS_ELEMENTS_ELEMENT_OPERATOR_H

#include "grid/core/elements.h"
#include "physics/boundary/lining.h"
#include "physics/core/operator.h"
#include "physics/equations/sound.h"

enum {
    LW_REVOLVED_PML_FIELDS = 2,
    LW_MOST_WALL_ROWS = 2 * LW_MOST_OSCILLATORS + 1,
    LW_MOST_ELEMENT_PLANES = LW_MAX_FIELDS + LW_SOUND_PML_FIELDS + LW_REVOLVED_PML_FIELDS +
                             (LW_SIDES * LW_MOST_WALL_ROWS) / LW_ELEMENT_POINTS + 1
};

typedef double lw_element_row[LW_ELEMENT_POINTS];
typedef double lw_element_plane[LW_ELEMENT_SIZE];

/* What an element shows its neighbours, along each side. Fluxes point out of it. */
enum {
    LW_TRACE_ENTHALPY,
    LW_TRACE_FLUX,
    LW_TRACE_STRETCH, /* the part of that flux which is the layer's z */
    LW_SOUND_TRACES,
    LW_TRACE_SHEET = LW_SOUND_TRACES, /* on a wall that moves under a flow: ρ₀Uζ, anticlockwise */
    LW_GRAZED_TRACES,
    LW_TRACE_VORTICITY = LW_GRAZED_TRACES,
    LW_TRACE_ENTROPY,
    LW_TRACE_SWIRL,
    LW_TRACE_FORCE, /* along the side, anticlockwise: that of the mean flow's gradients */
    LW_MOST_TRACES
};

/* The planes by which the gradients of a mean flow couple the fields, after the sound's own. Each
 * is for a unit of one field: the two fluxes, the enthalpy and the entropy. */
enum {
    LW_COUPLED_FIELDS = 4,
    LW_FORCE_XI = 0,
    LW_FORCE_ETA = LW_COUPLED_FIELDS,
    LW_ENTROPY_SOURCE = 2 * LW_COUPLED_FIELDS, /* u·(∇ρ₀ - ∇p₀/c²)/ρ₀ */
    LW_COUPLINGS = LW_ENTROPY_SOURCE + 3
};

/* The planes of a revolved element. */
enum {
    LW_RADIUS,
    LW_INVERSE_RADIUS, /* 0 on the axis */
    LW_TURNING_MASS,   /* J ρ₀ m/r */
    LW_RADIAL_SHIFT,   /* in a matched layer: the y of its displacement */
    LW_TURNING_DECAY,  /* that over r, or in a sponge σ */
    LW_STRETCHING,     /* with vorticity: V/r */
    LW_REVOLVED_PLANES
};

/* An element's points on the axis, each with the step along a line of points that leaves it. */
typedef struct {
    int count, points[2 * LW_ELEMENT_POINTS], strides[2 * LW_ELEMENT_POINTS];
} lw_element_axis;

typedef struct {
    lw_boundary_type type;   /* a symmetry line is LW_WALL; the layer's end, LW_ABSORBING */
    const lw_lining *lining; /* of an impedance */
    int first_row;           /* of its own state, among the element's rows */
    lw_element_row density, flux_per_velocity;
    /* For the signals from the first on: the incident field's ρ₀B, and its velocity into the wall.
     */
    int first_signal, signal_count;
    const lw_element_row (*incident)[2];
    int motion_signal; /* vibrating: it multiplies `motion`, the velocity into the wall */
    lw_element_row motion;

    /* Under a flow. The first is 1 if the side's points run anticlockwise, and otherwise -1. */
    bool is_grazed;
    double sense;
    lw_element_row mass_speed, inverse_length, delay; /* along the side: ρ₀U, 1/|x_s| and β·x_s */
    /* At its first and its last point: the wall that it exchanges traces with, unless that link has
     * a border. */
    lw_element_link ends[2];
} lw_element_wall;

typedef struct lw_element_forcing {
    const struct lw_element_forcing *next;
    int signal, planes;
    lw_element_plane *rates; /* of the first planes of the state */
} lw_element_forcing;

typedef struct {
    int planes, first_wall_plane; /* of its state */
    const lw_element_plane *coefficients;
    const lw_element_plane *pml;       /* NULL outside the layer */
    const lw_element_plane *couplings; /* NULL if there are none */
    const lw_element_plane *revolved;  /* NULL unless it is */
    const lw_element_axis *axis;       /* NULL unless it touches that */
    const lw_element_row *beyond; /* by side: the admittance there; NULL unless another fluid is */
    bool has_ends;                /* one of its walls exchanges traces at an end */
    const lw_element_row *admittance; /* by side: an outgoing wave's flux over its enthalpy */
    const lw_element_wall *walls[LW_SIDES];
    const lw_element_forcing *forcing;
} lw_element_terms;

typedef struct {
    const lw_operator *op;
    int traces; /* along a side */
    bool vortical;
    double upwinding; /* 1, or 0 to conserve the energy */
    lw_element_row derivative[LW_ELEMENT_POINTS], transposed[LW_ELEMENT_POINTS];
    double lift; /* one over the norm at a side */
    /* A polynomial of one degree less has Σ to_axis[k] f(k) on the axis, over the other points. */
    lw_element_row to_axis;
    lw_element_terms *terms;
} lw_element_operator;

/* The planes of an element's state, and about the bytes of all that is built for it. */
int lw_element_state_planes(const lw_operator *op, int element);
double lw_element_operator_bytes(const lw_operator *op);
int lw_element_trace_count(const lw_operator *op);

/* Gives an element's points on the axis the values that follow from the others, in a state or its
 * rate. */
static inline void lw_close_axis(const lw_element_operator *op, const lw_element_terms *terms,
                                 lw_element_plane *planes) {
    const lw_form *form = &op->op->form;
    const int order = op->op->model->azimuth.order;
    for (int f = 0; terms->axis && f < terms->first_wall_plane; f++)
        for (int n = 0;
             (f <= ENTHALPY || f >= form->fields - (order != 0)) && n < terms->axis->count; n++) {
            double *line = &planes[f][terms->axis->points[n]], sum = 0;
            for (ptrdiff_t k = 1; k < LW_ELEMENT_POINTS; k++)
                sum += op->to_axis[k] * line[k * terms->axis->strides[n]];
            *line = f == ENTHALPY && order != 0 ? 0 : sum;
        }
}

lw_status lw_element_operator_create(const lw_operator *op, lw_arena *arena,
                                     lw_element_operator *made, lw_error *error);

/* A neighbour's traces along a side: Σ weights[k] traces[k * stride] over k < count, or without
 * weights just the first. */
typedef struct {
    const lw_element_row *traces;
    bool reversed;
    int count;
    ptrdiff_t stride;
    const double *weights;
} lw_outer_traces;

/* One element's part of a stage: rate = scale × (L in + f), and then out = base + weight × rate. */
typedef struct {
    const lw_element_operator *op;
    int element;
    const lw_element_plane *in, *base;
    lw_element_plane *rate, *out; /* they may be `in` and `base` */
    double scale, weight;
    const double *signals;        /* NULL for none */
    const lw_element_row *inside; /* the traces of `in`: [side * traces + trace] */
    lw_outer_traces outside[LW_SIDES];
    const lw_outer_traces (*ends)[2]; /* by side, if its terms have any */
    lw_element_row *traces;           /* for those of `rate`, unless NULL */
} lw_element_stage;

typedef void lw_element_stage_function(const lw_element_stage *stage);
LW_DECLARE_VARIANTS(lw_element_stage_function, lw_element_advance)

typedef void lw_element_trace_function(const lw_element_operator *op, int element,
                                       const lw_element_plane *state, lw_element_row *traces);
LW_DECLARE_VARIANTS(lw_element_trace_function, lw_element_trace)

/* The rate of one element from one cause. Each of these that is NULL, or has no traces, is zero. */
typedef struct {
    const lw_element_plane *in;
    const lw_element_row *inside;
    const double *signals;
    lw_outer_traces outside[LW_SIDES], ends[LW_SIDES][2];
} lw_element_cause;

void lw_element_response(const lw_element_operator *op, int element, const lw_element_cause *cause,
                         lw_element_plane *rate);

#endif
