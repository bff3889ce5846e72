/* The modes at a duct's end, where the flow is uniform. All is scaled.
 *
 * A mode is p = ψ e^(ik e·x) along the direction e, with the shape that the elements there give it.
 * It is found from the same weak form as theirs, so it crosses them without reflection. */
#ifndef LW_PHYSICS_BOUNDARY_PORT_H
#define LW_PHYSICS_BOUNDARY_PORT_H

#include "grid/core/elements.h"
#include "physics/core/model.h"

/* In the order in which they cut on. Each shape has a peak of 1, and is positive at its lowest. */
typedef struct {
    int count;
    double complex *wavenumbers, *shapes; /* [mode * node_count + node] */
} lw_modes;

typedef struct lw_port {
    const lw_duct_end *end;
    int node_count; /* in the order of its sides, which share their ends */
    lw_vector *positions;
    double *weights; /* of the nodes in an integral across it, with the radius */
    lw_mean_state mean;
    double unevenness; /* the most by which the flow's velocity differs from that */
    int tone_count;
    const double *omega;
    lw_modes *leaving;  /* by tone */
    lw_modes *arriving; /* likewise at the inlet; otherwise NULL */
    int mode;           /* the one that arrives */
} lw_port;

/* With the modes of each of the incident field's tones. `mode` is -1 unless it is the inlet. */
lw_status lw_port_create(const lw_model *model, const lw_duct_end *end, int mode, lw_arena *arena,
                         lw_port *port, lw_error *error);

/* The point of a node, in a stated element. */
lw_index lw_port_index(const lw_port *port, int node);

/* Its number among the port's tones. */
int lw_port_tone(const lw_port *port, double omega);

/* Whether a mode travels further than it decays. `sign` is 1 for one that leaves, and -1. */
bool lw_mode_propagates(const lw_port *port, int tone, int sign, int mode);

/* A mode at a node: its pressure, its enthalpy, its mass flux out of the domain, and on a lining
 * the sheet of mass flux that Myers's condition adds to that. */
typedef struct {
    double complex p, enthalpy, flux, sheet;
} lw_mode_value;

/* For an amplitude of 1 at the port. */
lw_mode_value lw_port_mode_at(const lw_model *model, const lw_port *port, int tone, int sign,
                              int mode, int node);

/* The incident mode at the inlet's node that lies nearest to a position. */
lw_mode_value lw_inlet_wave(const lw_model *model, double omega, lw_vector position);

/* Whether a side lies between a stated element and the inlet's layer, on either face. */
bool lw_is_inlet_side(const lw_model *model, lw_element_side side);

#endif
