/* out = in - (1/w) Σ Δᵀ κ Δ in; see physics/dissipation/filter.h. */
#include "physics/dissipation/filter.h"

#include "physics/simd/differences.h"

INLINE void damp_separable_row(const lw_patch *patch, int field, lw_range row, int m) {
    const lw_operator *op = patch->op;
    const lw_filter_row *taps = &op->filter->rows[lw_operator_row(op, row.j0)];
    const ptrdiff_t stride = lw_filter_stride(patch, row.j0);
    vec along[LW_MAX_HALF_WIDTH + 1], across[LW_FILTER_TAPS];
    const real *rows[LW_FILTER_TAPS];
    UNROLL
    for (int k = 0; k <= 2 * m; k++) {
        along[k / 2] = spread(taps->along[k / 2]);
        across[k] = spread(taps->across[field][k]);
        rows[k] = row_of(patch->in, field, row.j0 - m + k);
    }
    real *out = row_of(patch->out, field, row.j0);
    for (ptrdiff_t i = row.i0; i < row.i1; i += LANES) {
        const real *here = rows[m] + i;
        vec in_row = across[m] * load(here), below = {0}, above = {0};
        UNROLL
        for (int k = 1; k <= m; k++) {
            in_row =
                multiply_add(along[k], load(here + k * stride) + load(here - k * stride), in_row);
            below = multiply_add(across[m - k], load(rows[m - k] + i), below);
            above = multiply_add(across[m + k], load(rows[m + k] + i), above);
        }
        store(out + i, load(here) + (in_row + (below + above)));
    }
}

/* In strips narrow enough for the rows that neighbours share to stay in the first-level cache. */
INLINE void damp_separable(const lw_patch *patch, int m) {
    enum { STRIP = 1536 / sizeof(real) };
    const lw_range r = patch->range;
    for (int field = 0; field < patch->op->form.fields; field++)
        for (int i = r.i0; i < r.i1; i += STRIP)
            for (int j = r.j0; j < r.j1; j++)
                damp_separable_row(patch, field, (lw_range){i, lw_min(i + STRIP, r.i1), j, j + 1},
                                   m);
}

/* A window and the points round it, as the components that are filtered. */
enum { LINE = NARROW_COLUMNS + 2 * WIDEST_MARGIN + LANES };
typedef real component[MOST_ROWS_READ][LINE];
typedef vec window_losses[WINDOW_ROWS][NARROW_VECTORS];

static ptrdiff_t plane_offset(const lw_operator *op, int j) {
    return (lw_is_periodic(op->block, 1) ? lw_operator_row(op, j) : j) * op->pitch;
}

/* matrix × values, in the first `mixed` fields. */
INLINE void convert(lw_bundle matrix, int mixed, ptrdiff_t at, vec *values) {
    const vec given[3] = {values[0], values[1], values[2]};
    matrix.count = (ptrdiff_t)mixed * mixed; /* as a constant */
    UNROLL
    for (int r = 0; r < mixed; r++) {
        values[r] = multiply_add(load(in_bundle(matrix, r * mixed, at)), given[0],
                                 load(in_bundle(matrix, r * mixed + 1, at)) * given[1]);
        if (mixed > 2)
            values[r] =
                multiply_add(load(in_bundle(matrix, r * mixed + 2, at)), given[2], values[r]);
    }
}

/* Runs `call` with the constant MIXED equal to the filter's. */
#define WITH_MIXED(filter, call)       \
    if ((filter)->mixed == 0) {        \
        enum { MIXED = 0 };            \
        call;                          \
    } else if ((filter)->mixed == 2) { \
        enum { MIXED = 2 };            \
        call;                          \
    } else {                           \
        enum { MIXED = 3 };            \
        call;                          \
    }

INLINE void lay_out(const lw_patch *patch, lw_range window, int m, int margin, int mixed,
                    component *components) {
    const lw_operator *op = patch->op;
    const lw_bundle matrix = op->filter->to_primitive;
    const int fields = op->form.fields;
    for (int k = 0; k < 2 * m + window.j1 - window.j0; k++) {
        const int j = window.j0 - m + k, beyond = j >= window.j0 && j < window.j1 ? margin : 0;
        const ptrdiff_t offset = plane_offset(op, j), stride = patch->in.field_stride;
        const real *in = row_of(patch->in, 0, j);
        for (ptrdiff_t i = window.i0 - beyond; i < window.i1 + beyond; i += LANES) {
            vec values[3] = {load(in + i), load(in + stride + i), load(in + 2 * stride + i)};
            convert(matrix, mixed, offset + i, values);
            UNROLL
            for (int f = 0; f < LW_MAX_BLOCK_FIELDS; f++)
                if (f < 3 || f < fields)
                    store(&components[f][k][WIDEST_MARGIN + i - window.i0],
                          f < 3 ? values[f] : load(in + f * stride + i));
        }
    }
}

/* The m-th difference of f[0], f[step], …, up to its sign. With -step it is the transpose. */
INLINE vec difference(const real *f, ptrdiff_t step, int m) {
    vec sum = load(f);
    int weight = 1;
    UNROLL
    for (int k = 1; k <= m; k++) {
        weight = -weight * (m - k + 1) / k;
        sum = multiply_add(spread(weight), load(f + k * step), sum);
    }
    return sum;
}

/* The same with the weights of moved rows, for the difference that starts in row j. The transpose
 * takes its k-th weight from the one that starts k rows before. */
INLINE vec uneven_across(const lw_operator *op, int j, const real *f, ptrdiff_t step, int m) {
    vec sum = {0};
    UNROLL
    for (int k = 0; k <= m; k++) {
        const int start = lw_operator_row(op, step > 0 ? j : j - k);
        sum = multiply_add(spread(op->filter->row_weights[start][k]), load(f + k * step), sum);
    }
    return sum;
}

INLINE vec uneven_along(const lw_operator *op, ptrdiff_t i, const real *f, ptrdiff_t step, int m) {
    const real *weights = (const real *)op->filter->column_weights + i;
    vec sum = {0};
    UNROLL
    for (int k = 0; k <= m; k++)
        sum = multiply_add(load(weights + k * (op->pitch + (step > 0 ? 0 : step))),
                           load(f + k * step), sum);
    return sum;
}

/* Σ Δᵀ κ Δ over both axes. Where the points are even, both ways give the same bits. */
INLINE void smooth(const lw_patch *patch, lw_range window, int m, bool even,
                   void *const strengths[2], component in, window_losses out) {
    const lw_operator *op = patch->op;
    const ptrdiff_t stride = lw_filter_stride(patch, window.j0), width = window.i1 - window.i0;
    _Alignas(VECTOR_BYTES) real across[LW_MAX_HALF_WIDTH + WINDOW_ROWS][LINE], along[LINE];
#define ACROSS(j, f, step) (even ? difference(f, step, m) : uneven_across(op, j, f, step, m))
#define ALONG(f, step) (even ? difference(f, step, m) : uneven_along(op, window.i0 + i, f, step, m))
    for (int k = 0; k < m + window.j1 - window.j0; k++) {
        const int j = window.j0 - m + k;
        const real *strength = (const real *)strengths[1] + plane_offset(op, j) + window.i0;
        for (ptrdiff_t i = 0; i < width; i += LANES)
            store(&across[k][i], load(strength + i) * ACROSS(j, &in[k][WIDEST_MARGIN + i], LINE));
    }
    for (int r = 0; r < window.j1 - window.j0; r++) {
        const real *strength =
            (const real *)strengths[0] + plane_offset(op, window.j0 + r) + window.i0;
        for (ptrdiff_t i = -whole_vectors(m * (int)stride); i < width; i += LANES)
            store(&along[WIDEST_MARGIN + i],
                  load(strength + i) * ALONG(&in[m + r][WIDEST_MARGIN + i], stride));
        for (ptrdiff_t i = 0; i < width; i += LANES)
            out[r][i / LANES] = ALONG(&along[WIDEST_MARGIN + i], -stride) +
                                ACROSS(window.j0 + r, &across[m + r][i], -LINE);
    }
#undef ACROSS
#undef ALONG
}

INLINE void subtract_losses(const lw_patch *patch, lw_range window, int mixed,
                            window_losses *losses) {
    const lw_operator *op = patch->op;
    const lw_bundle matrix = op->filter->to_state;
    const int fields = op->form.fields;
    for (int j = window.j0; j < window.j1; j++) {
        const ptrdiff_t offset = plane_offset(op, j);
        const real *inverse_weight = (const real *)op->filter->inverse_weight + offset;
        const real *in = row_of(patch->in, 0, j);
        real *out = row_of(patch->out, 0, j);
        for (ptrdiff_t i = window.i0, v = 0; i < window.i1; i += LANES, v++) {
            vec change[LW_MAX_BLOCK_FIELDS] = {{0}};
            UNROLL
            for (int f = 0; f < LW_MAX_BLOCK_FIELDS; f++)
                if (f < 3 || f < fields)
                    change[f] = load(inverse_weight + i) * losses[f][j - window.j0][v];
            convert(matrix, mixed, offset + i, change);
            UNROLL
            for (int f = 0; f < LW_MAX_BLOCK_FIELDS; f++)
                if (f < 3 || f < fields)
                    store(out + f * patch->out.field_stride + i,
                          load(in + f * patch->in.field_stride + i) - change[f]);
        }
    }
}

static void damp_window(const lw_patch *patch, lw_range window) {
    _Alignas(VECTOR_BYTES) component components[LW_MAX_BLOCK_FIELDS];
    window_losses losses[LW_MAX_BLOCK_FIELDS];
    const int m = patch->op->model->stencil->damping_order;
    const int margin = whole_vectors(m * lw_filter_stride(patch, window.j0));
    WITH_MIXED(patch->op->filter, lay_out(patch, window, m, margin, MIXED, components))
    const lw_range even = patch->op->filter->even;
    for (int f = 0; f < patch->op->form.fields; f++) {
        const lw_filter *filter = patch->op->filter;
        void *const strengths[2] = {(f == 1 ? filter->slip_strength : filter->strength)[0],
                                    (f == 0 ? filter->slip_strength : filter->strength)[1]};
        if (window.i0 >= even.i0 && window.i1 <= even.i1 && window.j0 >= even.j0 &&
            window.j1 <= even.j1)
            WITH_CONSTANT(m, smooth(patch, window, N, true, strengths, components[f], losses[f]))
        else
            WITH_CONSTANT(m, smooth(patch, window, N, false, strengths, components[f], losses[f]))
    }
    WITH_MIXED(patch->op->filter, subtract_losses(patch, window, MIXED, losses))
}

KERNEL(lw_filter_separable){
    WITH_CONSTANT(patch->op->model->stencil->damping_order, damp_separable(patch, N))}

KERNEL(lw_filter_general) {
    for (lw_range window = first_window(patch->range, NARROW_VECTORS); window.j0 < window.j1;
         window = next_window(patch->range, NARROW_VECTORS, window))
        damp_window(patch, window);
}
