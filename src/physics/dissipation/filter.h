/* Selective damping, applied every few steps as a filter:
 *
 *     W ← W - (1/w) Σ Δᵀ κ Δ W,    summed over the two directions,
 *
 * where Δ is the m-th difference, cut off at walls, and w a point's share of the energy norm. Where
 * the grid is even, κ/w = ν τ |∇ξ|/4^m for a time τ since the last filter. This form takes energy
 * out on any grid, and leaves a uniform state alone.
 *
 * In a matched layer a state of fluxes holds m + z, and only the true flux m is filtered: the
 * roughness of z would otherwise pass into m, and back into z, and grow. The layer's own fields are
 * left alone, so that the steady states which they can hold stay apart from the sound. Only Hu's
 * layer, where the flow runs along it, needs its fields filtered, and then only along the flow.
 * Hagstrom's follow the filter in the corners. */
#ifndef LW_PHYSICS_DISSIPATION_FILTER_H
#define LW_PHYSICS_DISSIPATION_FILTER_H

#include "physics/core/operator.h"

enum { LW_FILTER_TAPS = 2 * LW_MAX_HALF_WIDTH + 1 };

/* On a separable grid the filter is a fixed stencil along each row, and one across it. */
typedef struct {
    double along[LW_MAX_HALF_WIDTH + 1]; /* for f(i + k) + f(i - k), k ≥ 1 */
    double across[LW_MAX_BLOCK_FIELDS]
                 [LW_FILTER_TAPS]; /* from row j - m; the whole centre weight too */
} lw_filter_row;

/* z ← z + row_share[j] column_share[i] Σ taps[|k|] z(k points along the axis). */
typedef struct {
    int axis;
    double taps[LW_MAX_HALF_WIDTH + 1];
    double *row_share;
    void *column_share; /* like a row of a plane */
} lw_pml_filter;

typedef struct lw_filter {
    lw_kernel kernel;
    lw_pml_filter *pml; /* NULL if the layer's fields pass unchanged */
    lw_filter_row *rows;

    /* Elsewhere, planes. κ of the difference that starts at each point, by direction, and 1/w: */
    void *strength[2], *inverse_weight;
    void *slip_strength[2]; /* for the velocity at right angles; they differ at a ghost wall */
    /* Outside this range the filter reaches moved rows or columns, and takes the weights of the
     * difference that starts at each from tables: [j][k] and [k * pitch + i]. */
    lw_range even;
    double (*row_weights)[LW_MAX_HALF_WIDTH + 1];
    void *column_weights;
    /* A state of fluxes is filtered as (u, v, p). Fields from `mixed` on are filtered as they are.
     */
    int mixed;
    lw_bundle to_primitive, to_state; /* matrices of that size, row after row */
} lw_filter;

/* Differences with a stride of s cannot see waves that repeat every s points, so every other filter
 * takes a stride of one less. */
static inline int lw_filter_stride(const lw_patch *patch, int j) {
    const int stride = patch->op->strides[lw_operator_row(patch->op, j)];
    return stride > 1 && patch->second_filter ? stride - 1 : stride;
}

/* The planes that a block's damping takes. */
int lw_filter_plane_count(const lw_operator *op);

/* `period` is the time from one filter to the next. */
lw_status lw_filter_create(lw_operator *op, double period, lw_arena *arena, lw_error *error);

/* The first acts on the rows that a stage has written for the filter, and the second filters. */
void lw_filter_prepare(const lw_patch *patch);
void lw_filter_apply(const lw_patch *patch);

LW_DECLARE_KERNEL(lw_remove_stretch)
LW_DECLARE_KERNEL(lw_filter_pml_fields)
LW_DECLARE_KERNEL(lw_filter_separable)
LW_DECLARE_KERNEL(lw_filter_general)

#endif
