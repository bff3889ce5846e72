/* The model on the points of one block: everything that the row kernels read. */
#ifndef LW_PHYSICS_CORE_OPERATOR_H
#define LW_PHYSICS_CORE_OPERATOR_H

#include "base/numbers.h"
#include "physics/core/model.h"
#include "physics/core/storage.h"

enum {
    LW_ROWS_AT_ONCE = 4, /* the rows that a kernel is best given together */
    LW_ROWS_AHEAD = 2 * LW_ROWS_AT_ONCE
};

/* Near a ghost wall the pressure gradient has stencils of its own. */
typedef enum { LW_DERIVATIVE, LW_GRADIENT, LW_DERIVATIVE_KINDS } lw_derivative_kind;

/* ∂f/∂η ≈ Σ weight[kind][k] f(j + first + k), k < count. */
typedef struct {
    int first, count;
    double weight[LW_DERIVATIVE_KINDS][LW_MAX_CLOSURE_WIDTH];
} lw_row_taps;

typedef struct lw_operator {
    const lw_model *model;
    const lw_block *block;
    int index; /* of the block */
    lw_form form;
    int field_count; /* the form's fields and layer fields, then those that boundary terms keep */
    const int *strides;

    bool single;
    int number_size;
    int lanes;       /* numbers in a cache line; patches start at multiples of it */
    int halo;        /* columns stored before and after the block's own */
    ptrdiff_t pitch; /* numbers from one row of a plane to the next */

    lw_range interior; /* points outside this take the layer's kernel */
    lw_range central;  /* points outside this take the closures */
    lw_row_taps *row_taps;
    /* ∂f/∂ξ ≈ Σ column_taps[kind][k * pitch + i] f(i + k), |k| ≤ column_reach. */
    void *column_taps[LW_DERIVATIVE_KINDS];
    int column_reach;

    double *row_coefficients;                /* [j * form.coefficients + k] if form.by_row */
    void *coefficients[LW_MAX_COEFFICIENTS]; /* planes otherwise */
    /* [k * pitch + i]: what a graded layer's wider columns multiply the row's coefficients by; NULL
     * if there are none. */
    void *column_factors;
    lw_bundle pml_coefficients;
    int *
        pml_row; /* by row: the first of a run with the same pml_coefficients, which stays cached */

    struct lw_filter *filter;              /* NULL when the damping is off */
    const struct lw_forcing_run **forcing; /* by row */
    int term_count;
    struct lw_boundary_term *terms; /* in the order in which they act */
    /* The rows or columns next to each side that must all be written before its terms can act. */
    int term_depth[LW_SIDES];
    int plane_count; /* so far */
} lw_operator;

/* The fields that a stage advances. Leapfrog takes turns, and copies the others. */
typedef enum { LW_ALL_FIELDS, LW_VELOCITY_FIRST, LW_PRESSURE_ONLY, LW_VELOCITY_LAST } lw_leap;

static inline bool lw_leap_advances(lw_leap leap, int field) {
    return leap == LW_ALL_FIELDS || (leap == LW_PRESSURE_ONLY) == (field >= LW_PRESSURE_FIELD);
}

/* Rows of one stage: out = base + scale × (the rate of change of `in`). A kernel may write on past
 * the last column to the end of its vector, and is given rows that are all of one kind. */
struct lw_patch {
    const lw_operator *op;
    lw_rows in, base, out;
    double scale;
    lw_range range;
    bool pml;                    /* the columns or the rows are outside op->interior */
    bool widened;                /* the columns are, and op->column_factors apply */
    bool closure_columns;        /* the columns are outside op->central */
    bool closure;                /* the columns or the rows are */
    bool second_filter;          /* every other one; see lw_filter_stride */
    bool from_memory, to_memory; /* `in`, `out` is a whole state and not a ring */
    /* Rows that will soon be needed from memory, for the kernel to fetch as it works. */
    const void *ahead[LW_ROWS_AHEAD];
    lw_leap leap;
    const void *term; /* for a boundary term's own kernel: its data */
};

/* Sets out sizes and regions, allocating nothing. It has no boundary terms yet. */
lw_operator lw_operator_plan(const lw_model *model, int index);

/* The rows, and the columns over the stride, that a stage can reach to either side. */
int lw_operator_reach(const lw_operator *op);

/* Sets the halo and the pitch. The stages of a pass read up to `margin` columns beyond a tile. */
void lw_operator_lay_out(lw_operator *op, int margin);

/* The same, and builds the coefficients. */
lw_status lw_operator_create(lw_operator *op, int margin, lw_arena *arena, lw_error *error);

/* The stencil at one index along an axis, closures included. */
lw_row_taps lw_operator_taps(const lw_operator *op, int axis, int index);

/* Zeroed numbers for every point and its halo, indexed [j * pitch + i]. */
lw_status lw_plane_create(lw_operator *op, lw_arena *arena, void **plane, lw_error *error);

/* The same for `count` planes in a bundle, and the setting of them all at one point. */
lw_status lw_bundle_create(lw_operator *op, int count, lw_arena *arena, lw_bundle *bundle,
                           lw_error *error);
void lw_bundle_set(const lw_operator *op, lw_bundle bundle, int i, int j, const double *values);

/* Runs a kernel over a patch, cut into pieces that are each of one kind. */
void lw_operator_run(lw_kernel kernel, const lw_patch *whole);

/* A row's index in the block, given one that may run past a periodic side. */
static inline int lw_operator_row(const lw_operator *op, int j) {
    return j >= 0 && j < op->block->nj ? j : lw_wrap(j, op->block->nj);
}

/* The marched field that has a role, or -1. */
static inline int lw_field_with_role(const lw_operator *op, lw_field_role role) {
    for (int f = 0; f < op->form.fields; f++)
        if (op->model->equation->fields[f].role == role)
            return f;
    return -1;
}

static inline bool lw_carries_vorticity(const lw_operator *op) {
    return lw_field_with_role(op, LW_ROLE_VORTICITY) >= 0;
}

/* The field that holds the stretch z of flux 0 or 1, where form.pml_state is LW_PML_STRETCH. */
static inline int lw_stretch_field(const lw_operator *op, int flux) {
    return op->form.fields + flux;
}

static inline bool lw_is_pml_row(const lw_operator *op, int j) {
    return j < op->interior.j0 || j >= op->interior.j1;
}

static inline double lw_get(const lw_operator *op, lw_rows rows, int field, int i, int j) {
    return lw_load(rows.row[j], field * rows.field_stride + i, op->single);
}

static inline void lw_set(const lw_operator *op, lw_rows rows, int field, int i, int j,
                          double value) {
    lw_store(rows.row[j], field * rows.field_stride + i, op->single, value);
}

static inline char *lw_address(const lw_operator *op, lw_rows rows, int field, int i, int j) {
    return rows.row[j] + (field * rows.field_stride + i) * op->number_size;
}

/* The perturbation at a point whose site is known, and its replacement. */
lw_primitive lw_read_point(const lw_operator *op, lw_rows rows, const lw_site *site, lw_index at);
void lw_write_point(const lw_operator *op, lw_rows rows, const lw_site *site, lw_index at,
                    lw_primitive w);

#endif
