/* A disturbance U' = ∇Φ' of the stream shifts the phase of sound by kΦ'. For a potential flow the
 * incident wave and the far field allow for that, and what is left is M times smaller. The factors
 * here come from cylinders at ka = 2 to 5 and Mach 0.02 to 0.3, in domains of 3 to 24 radii. */
#include "simulation/setup/flow_edge.h"

#include "grid/core/rim.h"
#include "physics/absorbers/supergrid.h"

#include <stdio.h>

static const double NOTABLE = 1e-3;
static const double REFLECTION_PER_SPEED = 0.05; /* of the layer, per unit of U' */
static const double WITH_INCIDENT = 1.3, WITH_FAR_FIELD = 2, NEAR_SOURCES = 0.4; /* of kMΦ' */
static const double FORWARD = 3;                                                 /* of kMΦ' R */

typedef struct {
    double speed, potential, moment; /* the largest U', R U' and R² U' on the open edges */
} disturbance;

/* A supergrid layer carries a parallel flow on as it is, so only what still changes along the
 * stream disturbs. For a dipole U' is half of R ∂U/∂s, and the gradient at the edge, beyond which
 * nothing changes, is half of that within it. */
static double developing_part(const lw_model *model, lw_index at, double radius, double excess) {
    const lw_mean_flow *flow = &model->mean_flow;
    const lw_mean_state mean = lw_mean_flow_at(flow, model->grid, 0, at.i, at.j);
    const lw_mean_gradient slope = lw_mean_flow_gradient(flow, model->grid, 0, at.i, at.j);
    const double change = hypot(mean.u * slope.by_x.u + mean.v * slope.by_y.u,
                                mean.u * slope.by_x.v + mean.v * slope.by_y.v);
    return fmin(excess, radius * change / fmax(hypot(mean.u, mean.v), excess));
}

static disturbance measure(const lw_model *model, bool developing_only) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    const lw_mean_flow *flow = &model->mean_flow;
    disturbance most = {0};
    for (lw_stretch s = {0}; lw_next_stretch(model->grid, false, &s);) {
        for (int k = 0; lw_boundary_is_open(s.type) && k < s.count; k++) {
            const lw_index at = lw_stretch_index(&s, k, 0);
            const lw_mean_state mean = lw_mean_flow_at(flow, model->grid, 0, at.i, at.j);
            const double excess = hypot(mean.u - flow->mach[0], mean.v - flow->mach[1]);
            const double radius = lw_length(
                lw_block_displacement(block, lw_block_position(block, at.i, at.j), flow->center));
            const double speed =
                developing_only ? developing_part(model, at, radius, excess) : excess;
            most = (disturbance){fmax(most.speed, speed), fmax(most.potential, speed * radius),
                                 fmax(most.moment, speed * radius * radius)};
        }
    }
    return most;
}

void lw_warn_of_flow_edge(const lw_case *c, const lw_model *model, lw_remarks *remarks) {
    const lw_mean_flow *flow = &model->mean_flow;
    if (!flow->states || !flow->moving || flow->type == LW_FLOW_JET)
        return;
    double band[2];
    lw_case_forced_band(c, band);
    for (int n = 0; n < c->output.harmonic_omega.count; n++)
        band[1] = fmax(band[1], c->output.harmonic_omega.values[n]);
    const bool incident = lw_is_scattered(&c->incident), far = c->output.far_field_angles.count > 0;
    const bool corrected = flow->type == LW_FLOW_POTENTIAL;
    const double phase =
        band[1] / c->medium.sound_speed *
        (corrected || !(incident || far) ? hypot(flow->mach[0], flow->mach[1]) : 1);
    const disturbance edge =
        measure(model, !incident && !far &&
                           (flow->is_ducted || lw_has_supergrid(lw_grid_outer_block(model->grid))));
    const double factor = far ? WITH_FAR_FIELD : incident ? WITH_INCIDENT : NEAR_SOURCES;
    const double error = REFLECTION_PER_SPEED * edge.speed + factor * phase * edge.potential;
    const double forward =
        incident && far && !lw_is_carried(&c->incident) ? FORWARD * phase * edge.moment : 0;
    if (fmax(error, forward) <= fmin(NOTABLE, c->grid.resolution.tolerance))
        return;
    if (incident && flow->is_ducted && edge.speed > 2 * measure(model, true).speed) {
        lw_warn(
            remarks,
            "the incident wave is that of the free stream, from which the flow at the duct's end "
            "differs by Mach %.1g, so expect errors of that order; use a source in its place",
            edge.speed);
        return;
    }
    char ahead[128] = "";
    if (forward > error)
        snprintf(ahead, sizeof ahead,
                 ", and of %.0e in the far field within 30 degrees of the incident wave's heading",
                 fmin(forward, 1));
    lw_warn(remarks,
            "where the domain ends the flow still differs from the free stream by Mach %.1g, so "
            "expect errors of about %.0e of the peak%s; a larger domain reduces %s",
            edge.speed, fmin(error, 1), ahead, forward > error ? "the first" : "them");
}
