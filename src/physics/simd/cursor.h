/* The frame of an equation's kernel: a cursor that moves along a row a vector at a time, and gives
 * the values, derivatives and coefficients there. An equation is one inline function of the
 * cursor; what is constant in a `specialisation` folds away in each copy that the compiler makes.
 */
#ifndef LW_PHYSICS_SIMD_CURSOR_H
#define LW_PHYSICS_SIMD_CURSOR_H

#include "physics/simd/differences.h"

typedef struct {
    int shape;    /* the equation's own: which of its terms are present */
    bool by_row;  /* as in lw_form */
    bool strided; /* the stride may exceed 1 */
    bool pml, closure;
    /* The fields whose derivatives by ξ and by η are prepared a window at a time, the fast way. */
    unsigned along, across;
    unsigned fluxes;         /* likewise, for what stands in their place; see fluxes.h */
    unsigned gradient;       /* of all these, the ones that are prepared as LW_GRADIENT */
    bool in_registers;       /* they are of one vector, not of a window */
    bool along_in_registers; /* only those by ξ are */
} specialisation;

#define FIELD_BIT(field) (1U << (unsigned)(field))

/* Of a row's coefficients, so many are kept as vectors, and can be changed by a graded layer. */
enum { MAX_ROW_COEFFICIENTS = 4 };

typedef struct {
    specialisation is;
    const lw_operator *op;
    int half_width;
    ptrdiff_t stride;
    vec inverse_stride, scale, row_coefficients[MAX_ROW_COEFFICIENTS];
    const double *row_numbers; /* all of the row's coefficients */
    vec mach[2], beta[2];      /* of the free stream: M, and M/(1 - M²) along each axis */
    lw_bundle pml_coefficients;
    const lw_row_taps *row_taps;
    bool closure_columns, widened;

    char *const *rows; /* of the input, indexed from the current one */
    const real *here, *base;
    real *out;
    ptrdiff_t in_stride, base_stride, out_stride;
    const void *term;     /* as in lw_patch */
    ptrdiff_t row;        /* in the block */
    ptrdiff_t row_offset; /* in a plane */
    ptrdiff_t pml_offset; /* in pml_coefficients */
    ptrdiff_t i;
    const vec *prepared;            /* the first prepared derivative at the cursor */
    vec along[LW_MAX_BLOCK_FIELDS]; /* if is.along_in_registers */
    const real *flux_row;           /* and then the row of a lone flux along ξ */
} cursor;

INLINE vec value(const cursor *c, int field) {
    return load(c->here + field * c->in_stride + c->i);
}

INLINE const real *in_plane(const cursor *c, const void *plane) {
    return (const real *)plane + c->row_offset + c->i;
}

INLINE vec coefficient(const cursor *c, int k) {
    if (!c->is.by_row)
        return load(in_plane(c, c->op->coefficients[k]));
    if (k >= MAX_ROW_COEFFICIENTS)
        return spread(c->row_numbers[k]);
    if (!c->is.pml || c->is.in_registers || !c->widened)
        return c->row_coefficients[k];
    return c->row_coefficients[k] *
           load((const real *)c->op->column_factors + k * c->op->pitch + c->i);
}

INLINE vec pml_coefficient(const cursor *c, int k) {
    return load(in_bundle(c->pml_coefficients, k, c->pml_offset + c->i));
}

/* The new value of a field is its old one plus `scale` times its rate. */
INLINE vec old_value(const cursor *c, int field) {
    return load(c->base + field * c->base_stride + c->i);
}

INLINE void set_value(const cursor *c, int field, vec new_value) {
    store(c->out + field * c->out_stride + c->i, new_value);
}

INLINE void emit(const cursor *c, int field, vec rate) {
    set_value(c, field, multiply_add(c->scale, rate, old_value(c, field)));
}

/* A field `di` columns or `dj` rows away. */
INLINE vec neighbour(const cursor *c, int field, ptrdiff_t di, int dj) {
    const real *row = dj == 0 ? c->here : (const real *)c->rows[dj];
    return load(row + field * c->in_stride + c->i + di);
}

/* The stencil along an axis, closures included, reaches from `first` to `last` points away, in
 * steps of the stride along a row. */
INLINE int first_tap(const cursor *c, int axis) {
    return axis == 1            ? c->row_taps->first
           : c->closure_columns ? -c->op->column_reach
                                : -c->half_width;
}

INLINE int last_tap(const cursor *c, int axis) {
    return axis == 1 ? c->row_taps->first + c->row_taps->count - 1 : -first_tap(c, axis);
}

INLINE vec tapped(const cursor *c, int field, int axis, int k) {
    return axis == 0 ? neighbour(c, field, k * c->stride, 0) : neighbour(c, field, 0, k);
}

INLINE vec tap(const cursor *c, int axis, lw_derivative_kind kind, int k) {
    if (axis == 1)
        return spread(c->row_taps->weight[kind][k - c->row_taps->first]);
    if (c->closure_columns)
        return load((const real *)c->op->column_taps[kind] + c->i + k * c->op->pitch);
    const double *a = c->op->model->stencil->a;
    return c->inverse_stride * (real)(k < 0 ? -a[-k] : a[k]);
}

INLINE lw_derivative_kind prepared_kind(const cursor *c, int field) {
    return c->is.gradient & FIELD_BIT(field) ? LW_GRADIENT : LW_DERIVATIVE;
}

/* A derivative along an axis, worked out on the spot. */
INLINE vec tapped_derivative(const cursor *c, int axis, lw_derivative_kind kind, int field) {
    vec sum = {0};
    if (c->is.closure)
        for (int k = first_tap(c, axis); k <= last_tap(c, axis); k++)
            sum = multiply_add(tap(c, axis, kind, k), tapped(c, field, axis, k), sum);
    else
        for (int k = c->half_width; k > 0; k--)
            sum = multiply_add(tap(c, axis, kind, k),
                               tapped(c, field, axis, k) - tapped(c, field, axis, -k), sum);
    return sum;
}

/* The prepared one, if there is one. */
INLINE vec derivative(const cursor *c, int axis, lw_derivative_kind kind, int field) {
    if (c->is.along_in_registers && axis == 0 && (c->is.along | c->is.fluxes) & FIELD_BIT(field))
        return c->along[field];
    const unsigned prepared = c->is.fluxes | (axis == 0 ? c->is.along : c->is.across);
    if (field < LW_MAX_BLOCK_FIELDS && prepared & FIELD_BIT(field) &&
        kind == prepared_kind(c, field))
        return c->prepared[(ptrdiff_t)(axis * LW_MAX_BLOCK_FIELDS + field) *
                           (c->is.in_registers ? 1 : WINDOW_ROWS * WINDOW_VECTORS)];
    return tapped_derivative(c, axis, kind, field);
}

INLINE vec d_xi(const cursor *c, int field) {
    return derivative(c, 0, LW_DERIVATIVE, field);
}

INLINE vec d_eta(const cursor *c, int field) {
    return derivative(c, 1, LW_DERIVATIVE, field);
}

/* The same for the layer's fields, whose numbers a prepared flux may have taken. */
INLINE vec pml_d_xi(const cursor *c, int field) {
    return tapped_derivative(c, 0, LW_DERIVATIVE, field);
}

INLINE vec pml_d_eta(const cursor *c, int field) {
    return tapped_derivative(c, 1, LW_DERIVATIVE, field);
}

/* The same for the pressure in the momentum equations. */
INLINE vec gradient_xi(const cursor *c, int field) {
    return derivative(c, 0, LW_GRADIENT, field);
}

INLINE vec gradient_eta(const cursor *c, int field) {
    return derivative(c, 1, LW_GRADIENT, field);
}

INLINE void start_patch(cursor *c, const lw_patch *patch, specialisation is) {
    const lw_operator *op = patch->op;
    c->is = is;
    c->op = op;
    c->pml_coefficients = op->pml_coefficients;
    c->half_width = op->model->stencil->half_width;
    c->stride = is.strided ? op->strides[lw_operator_row(op, patch->range.j0)] : 1;
    c->inverse_stride = spread(1.0 / (double)c->stride);
    c->scale = spread(patch->scale);
    UNROLL
    for (int axis = 0; axis < 2; axis++) {
        const double mach = op->model->mean_flow.mach[axis];
        c->mach[axis] = spread(mach);
        c->beta[axis] = spread(mach / (1 - mach * mach));
    }
    c->closure_columns = patch->closure_columns;
    c->widened = patch->widened;
    c->term = patch->term;
    c->in_stride = patch->in.field_stride;
    c->base_stride = patch->base.field_stride;
    c->out_stride = patch->out.field_stride;
}

INLINE void start_row(cursor *c, const lw_patch *patch, int j) {
    const lw_operator *op = c->op;
    const ptrdiff_t row = lw_operator_row(op, j);
    c->rows = patch->in.row + j;
    c->here = row_of(patch->in, 0, j);
    c->base = row_of(patch->base, 0, j);
    c->out = row_of(patch->out, 0, j);
    c->row = row;
    c->row_offset = row * op->pitch;
    c->pml_offset = c->is.pml ? op->pml_row[row] * op->pitch : 0;
    c->row_taps = &op->row_taps[row];
    c->row_numbers = c->is.by_row ? &op->row_coefficients[row * op->form.coefficients] : NULL;
    UNROLL
    for (int k = 0; k < MAX_ROW_COEFFICIENTS; k++)
        c->row_coefficients[k] = spread(c->is.by_row ? c->row_numbers[k] : 0);
}

#endif
