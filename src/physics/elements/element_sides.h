/* What the sides of an element add to its derivatives; part of element_kernel.c.
 *
 * A side takes the enthalpy B* and the outward flux F* that its Riemann problem gives. With primes
 * for the neighbour, whose flux points the other way, and the admittance Y,
 *
 *     B* - B = (B' - B)/2 + (F + F')/2Y,    F* - F = -(F + F')/2 + Y (B - B')/2.
 *
 * The first terms cancel the energy flux that summation by parts leaves, and the second damp the
 * jumps. element_wall_sides.h has the sides on the boundary. */
#ifndef LW_PHYSICS_ELEMENTS_ELEMENT_SIDES_H
#define LW_PHYSICS_ELEMENTS_ELEMENT_SIDES_H

#include "physics/elements/element_operator.h"
#include "physics/simd/vector.h"

enum { N = LW_ELEMENT_POINTS };

/* ∂f/∂ξ or ∂f/∂η at the points from (i, j) on. */
INLINE vec derivative(const lw_element_operator *op, int axis, const double *f, int i, int j) {
    vec sums[2] = {{0}};
    UNROLL
    for (int k = 0; k < N; k++)
        sums[k % 2] =
            axis == 0
                ? multiply_add(spread(f[j * N + k]), load(&op->transposed[k][i]), sums[k % 2])
                : multiply_add(spread(op->derivative[j][k]), load(&f[k * N + i]), sums[k % 2]);
    return sums[0] + sums[1];
}

typedef struct {
    lw_element_row enthalpy, flux; /* B* - B and F* - F */
    lw_element_row unstretched;    /* the part of the second that the layer has yet to stretch */
} side_terms;

/* One of a neighbour's traces, from this side's point k on. */
INLINE vec outer(const lw_outer_traces *out, int trace, int k) {
    const int first = out->reversed ? N - LANES - k : k;
    vec sum = load(&out->traces[trace][first]);
    if (out->weights) {
        sum *= out->weights[0];
        for (int m = 1; m < out->count; m++)
            sum = multiply_add(spread(out->weights[m]),
                               load(&out->traces[m * out->stride + trace][first]), sum);
    }
    vec turned;
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        turned[lane] = sum[LANES - 1 - lane];
    return out->reversed ? turned : sum;
}

INLINE void copy_side(const double *plane, lw_side side, double sign, double *trace) {
    UNROLL
    for (int k = 0; k < N; k++)
        trace[k] = sign * plane[lw_element_side_point(side, k)];
}

/* The same at the first point of a side (`end` 0), or the last. */
static double outer_at_end(const lw_outer_traces *out, int trace, int end) {
    return outer(out, trace, end * (N - LANES))[end * (LANES - 1)];
}

/* Where the neighbour is another fluid, with the admittance Y', the means are weighted:
 * B* - B = (Y' (B' - B) + F + F')/(Y + Y'), and F* - F = -Y (B* - B). */
static void join_fluids(const lw_element_stage *s, lw_side side, side_terms *terms) {
    const lw_element_terms *element = &s->op->terms[s->element];
    const lw_element_row *in = s->inside + (ptrdiff_t)side * s->op->traces;
    const lw_outer_traces *out = &s->outside[side];
    for (int k = 0; k < N; k += LANES) {
        const vec own = load(&element->admittance[side][k]),
                  other = load(&element->beyond[side][k]);
        const vec rise =
            other * (outer(out, LW_TRACE_ENTHALPY, k) - load(&in[LW_TRACE_ENTHALPY][k]));
        const vec excess = outer(out, LW_TRACE_FLUX, k) + load(&in[LW_TRACE_FLUX][k]);
        const vec stretch = outer(out, LW_TRACE_STRETCH, k) + load(&in[LW_TRACE_STRETCH][k]);
        store(&terms->enthalpy[k], (rise + s->op->upwinding * (excess - stretch)) / (own + other));
        store(&terms->flux[k], -own * (s->op->upwinding * rise + excess) / (own + other));
    }
}

INLINE void join_side(const lw_element_stage *s, lw_side side, bool pml, side_terms *terms) {
    const lw_element_row *in = s->inside + (ptrdiff_t)side * s->op->traces;
    const lw_outer_traces *out = &s->outside[side];
    const double upwind = s->op->upwinding / 2;
    for (int k = 0; k < N; k += LANES) {
        const vec admittance = load(&s->op->terms[s->element].admittance[side][k]);
        const vec rise = outer(out, LW_TRACE_ENTHALPY, k) - load(&in[LW_TRACE_ENTHALPY][k]);
        const vec excess = outer(out, LW_TRACE_FLUX, k) + load(&in[LW_TRACE_FLUX][k]);
        const vec stretch = outer(out, LW_TRACE_STRETCH, k) + load(&in[LW_TRACE_STRETCH][k]);
        const vec damping = -upwind * admittance * rise;
        store(&terms->enthalpy[k], 0.5 * rise + upwind * (excess - stretch) / admittance);
        store(&terms->flux[k], damping - 0.5 * excess);
        if (pml)
            store(&terms->unstretched[k], damping);
    }
}

#endif
