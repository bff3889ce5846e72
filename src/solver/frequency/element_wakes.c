#include "solver/frequency/element_wakes.h"

#include "physics/boundary/wake.h"

enum { N = LW_ELEMENT_POINTS, LAST = N - 1, SIZE = LW_ELEMENT_SIZE };

/* A point is on a wake within this share of its cell. */
static const double ON_LINE = 1e-3;

/* Along a wake from its edge, and to its left. */
static lw_vector place_of(const lw_block *block, const lw_wake *wake, lw_index at) {
    const lw_vector z = lw_block_position(block, at.i, at.j);
    const lw_vector apart = {z.x - wake->edge.x, z.y - wake->edge.y};
    return (lw_vector){lw_dot(apart, wake->along),
                       wake->along.x * apart.y - wake->along.y * apart.x};
}

static double speed_of(const lw_model *model) {
    return hypot(model->mean_flow.mach[0], model->mean_flow.mach[1]);
}

/* The layer continues exp(iωs/U) as it does any wave, and its shift of time adds U/(1 - U²) to the
 * slowness. */
static double complex carried(const lw_operator *op, const lw_wake *wake, lw_index at,
                              double omega) {
    const double speed = speed_of(op->model);
    const double absorbed = lw_dot(lw_layer_displacement(op->block, at), wake->along) *
                            lw_element_point_at(op, at, omega).turn / (1 - speed * speed);
    return cexp((I * omega * place_of(op->block, wake, at).x - absorbed) / speed);
}

bool lw_wake_jumps(const lw_operator *op, int e, double omega, const double complex *strengths,
                   double complex jumps[SIZE]) {
    bool any = false;
    for (int point = 0; point < SIZE; point++)
        jumps[point] = 0;
    for (int k = 0; k < op->model->wake_count; k++) {
        const lw_wake *wake = &op->model->wakes[k];
        if (place_of(op->block, wake, lw_element_index(e, SIZE / 2 + N / 2)).y < 0)
            continue;
        for (int point = 0; point < SIZE; point++) {
            const lw_index at = lw_element_index(e, point);
            const lw_metric metric = lw_block_metric(op->block, at.i, at.j);
            const double near =
                ON_LINE * fmin(lw_length(lw_tangent(metric, 0)), lw_length(lw_tangent(metric, 1)));
            const lw_vector place = place_of(op->block, wake, at);
            if (fabs(place.y) < near && place.x > -near) {
                jumps[point] += strengths[k] * carried(op, wake, at, omega);
                any = true;
            }
        }
    }
    return any;
}

/* The pressure has no jump at the edge, so the jump in B on the wall goes on into the wake's with
 * the same slope. The singularity would add opposite multiples of √h on the two faces. */
double complex lw_kutta_mismatch(const lw_operator *op, int wake, double omega,
                                 const double complex *amplitudes) {
    const lw_wake *it = &op->model->wakes[wake];
    const double complex *enthalpy = amplitudes + LW_PRESSURE_FIELD * lw_point_count(op->block);
    double complex mismatch = 0;
    for (int face = 0; face < 2; face++) {
        const lw_element_side side = it->faces[face];
        const lw_index edge =
            lw_element_side_index(side, lw_anticlockwise(side.side, face ? 0 : LAST));
        const lw_index before =
            lw_element_side_index(side, lw_anticlockwise(side.side, face ? LAST : 0));
        const double distance = place_of(op->block, it, before).x;
        mismatch += (face ? -1 : 1) * (enthalpy[lw_block_offset(op->block, before.i, before.j)] -
                                       enthalpy[lw_block_offset(op->block, edge.i, edge.j)] *
                                           cexp(I * omega * distance / speed_of(op->model)));
    }
    return mismatch;
}
