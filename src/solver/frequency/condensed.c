/* The scalar equation on elements, with one continuous unknown at each node.
 *
 * The points inside an element are eliminated first, by a dense solve. What is left is a sparse
 * system for the nodes on the sides, whose factors in single precision precondition GMRES. */
#include "base/libraries.h"
#include "solver/frequency/element_equation.h"
#include "solver/frequency/element_wakes.h"
#include "solver/frequency/tone_forcing.h"
#include "solver/sparse/direct.h"

#include <lapacke.h>
#include <string.h>

enum {
    N = LW_ELEMENT_POINTS,
    INNER = (N - 2) * (N - 2),
    OUTER = LW_ELEMENT_SIZE - INNER,
    SIZE = LW_ELEMENT_SIZE
};

/* The residual is cheap to lower, and in the smallest elements says little of the error. */
static const double RESIDUAL_SHARE = 1e-2, LEAST_RESIDUAL = 1e-12;

typedef struct {
    const lw_operator *op;
    int points[SIZE]; /* of an element: the inner ones, then the outer */
    int size;         /* of the sparse system */
    int (*unknowns)[OUTER];
    int *first_use, *next_use; /* each unknown's places among those; the last is followed by -1 */
    lw_spot *spots;
    lw_vector
        *positions; /* of each unknown; a point across a periodic side lies a period from it */
    /* Elements that have the same matrix, as in a lattice, are of one kind. */
    int kind_count, *kinds, *examples;
} condensed_system;

/* With the element's matrix [[A, B], [C, D]], by columns. */
typedef struct {
    double complex factors[INNER][INNER];   /* of A */
    double complex response[OUTER][INNER];  /* A⁻¹B */
    double complex coupling[INNER][OUTER];  /* C */
    double complex remainder[OUTER][OUTER]; /* D - C A⁻¹B */
    int pivots[INNER];
} eliminated;

typedef struct {
    const condensed_system *system;
    double omega;
    eliminated *kinds;
    bool *pinned;
    double complex (*phases)[OUTER]; /* by element: each point's value over its unknown */
    lw_direct_system sparse;
    double complex (*inner)[INNER];
    /* By wake: its strength; and the Kutta condition's system for those, with its known side last.
     */
    double complex *strengths, *kutta;
    int *kutta_pivots;
} condensed_factors;

static bool suits(const lw_model *model) {
    return lw_grid_elements(model->grid) && !model->vorticity && !model->entropy;
}

static void order_points(int *points) {
    for (int point = 0, inner = 0, outer = INNER; point < SIZE; point++) {
        const bool on_side = point % N % (N - 1) == 0 || point / N % (N - 1) == 0;
        points[on_side ? outer++ : inner++] = point;
    }
}

/* An element is compared with the kinds that were met last. */
static lw_status sort_kinds(condensed_system *s, lw_arena *arena, lw_error *error) {
    enum { RECENT = 16 };
    const int count = s->op->block->elements->count;
    int recent[RECENT], known = 0;
    LW_ALLOCATE(arena, s->kinds, count);
    LW_ALLOCATE(arena, s->examples, count);
    for (int e = 0; e < count; e++) {
        int k = 0;
        while (k < known && !lw_elements_are_alike(s->op, e, s->examples[recent[k]]))
            k++;
        s->kinds[e] = k < known ? recent[k] : s->kind_count;
        if (k == known) {
            s->examples[s->kind_count++] = e;
            known = lw_min(known + 1, RECENT);
        }
        memmove(recent + 1, recent, (size_t)lw_min(k, RECENT - 1) * sizeof *recent);
        recent[0] = s->kinds[e];
    }
    return LW_OK;
}

static lw_vector outer_position(const condensed_system *s, int e, int k) {
    const lw_index at = lw_element_index(e, s->points[INNER + k]);
    return lw_block_position(s->op->block, at.i, at.j);
}

/* A node lies at the lowest middle of its elements. A cut then passes between elements, and just
 * the nodes on it link the halves. */
static lw_status assemble(const lw_operator *operators, lw_arena *arena, void **system,
                          lw_error *error) {
    const lw_block *block = operators->block;
    const lw_elements *elements = block->elements;
    condensed_system *s = NULL;
    int *numbers = NULL; /* by node, from 1 */
    LW_ALLOCATE(arena, s, 1);
    LW_ALLOCATE(arena, numbers, elements->node_count);
    LW_ALLOCATE(arena, s->unknowns, elements->count);
    LW_ALLOCATE(arena, s->spots, elements->node_count - elements->count * INNER);
    LW_ALLOCATE(arena, s->first_use, elements->node_count - elements->count * INNER);
    LW_ALLOCATE(arena, s->next_use, elements->count * OUTER);
    LW_ALLOCATE(arena, s->positions, elements->node_count - elements->count * INNER);
    *system = s;
    s->op = operators;
    order_points(s->points);
    for (int e = 0; e < elements->count; e++) {
        const size_t first = (size_t)e * SIZE, last = first + SIZE - 1;
        const float middle[2] = {(float)((block->x[first] + block->x[last]) / 2 - block->x[0]),
                                 (float)((block->y[first] + block->y[last]) / 2 - block->y[0])};
        for (int k = 0; k < OUTER; k++) {
            int *number = &numbers[elements->nodes[first + (size_t)s->points[INNER + k]]];
            if (*number == 0) {
                *number = ++s->size;
                s->spots[*number - 1] = (lw_spot){{INFINITY, INFINITY}};
                s->first_use[*number - 1] = -1;
                s->positions[*number - 1] = outer_position(s, e, k);
            }
            s->next_use[e * OUTER + k] = s->first_use[*number - 1];
            s->first_use[*number - 1] = e * OUTER + k;
            s->unknowns[e][k] = *number - 1;
            for (int axis = 0; axis < 2; axis++)
                s->spots[*number - 1].along[axis] =
                    fminf(s->spots[*number - 1].along[axis], middle[axis]);
        }
    }
    return sort_kinds(s, arena, error);
}

/* False if A is singular. */
static bool eliminate(const condensed_factors *f, int kind) {
    const int *points = f->system->points;
    eliminated *own = &f->kinds[kind];
    lw_element_matrix matrix;
    lw_element_matrix_fill(f->system->op, f->system->examples[kind], f->omega, matrix);
    for (int r = 0; r < SIZE; r++)
        for (int c = 0; c < SIZE; c++) {
            const double complex entry = matrix[points[r]][points[c]];
            if (r < INNER)
                *(c < INNER ? &own->factors[c][r] : &own->response[c - INNER][r]) = entry;
            else
                *(c < INNER ? &own->coupling[c][r - INNER]
                            : &own->remainder[c - INNER][r - INNER]) = entry;
        }
    if (LAPACKE_zgesv_work(LAPACK_COL_MAJOR, INNER, OUTER, *own->factors, INNER, own->pivots,
                           *own->response, INNER) != 0)
        return false;
    for (int c = 0; c < OUTER; c++)
        for (int k = 0; k < INNER; k++)
            for (int r = 0; r < OUTER; r++)
                own->remainder[c][r] -= own->coupling[k][r] * own->response[c][k];
    return true;
}

static void mark_pinned(const condensed_factors *f) {
    const condensed_system *s = f->system;
    for (int e = 0; e < s->op->block->elements->count; e++) {
        bool pinned[SIZE];
        if (lw_element_pins(s->op, e, pinned))
            for (int k = 0; k < OUTER; k++)
                f->pinned[s->unknowns[e][k]] |= pinned[s->points[INNER + k]];
    }
}

static void find_phases(const condensed_factors *f, const lw_model *model) {
    const condensed_system *s = f->system;
    for (int e = 0; e < s->op->block->elements->count; e++)
        for (int k = 0; k < OUTER; k++) {
            const lw_vector here = outer_position(s, e, k), own = s->positions[s->unknowns[e][k]];
            f->phases[e][k] = lw_bloch_factor(model, (lw_vector){here.x - own.x, here.y - own.y});
        }
}

static lw_status eliminate_all(const condensed_factors *f, lw_error *error) {
    bool singular = false;
    lw_blas_hold();
#pragma omp parallel for schedule(dynamic, 8) reduction(|| : singular)
    for (int kind = 0; kind < f->system->kind_count; kind++)
        singular = !eliminate(f, kind) || singular;
    lw_blas_release(0);
    return singular ? lw_fail(error, LW_DIVERGED, "an element resonates by itself") : LW_OK;
}

/* Each row is the sum of those of the elements that share its node. */
static lw_status gather_matrix(condensed_factors *f, lw_arena *arena, lw_error *error) {
    const condensed_system *s = f->system;
    lw_matrix *m = &f->sparse.matrix;
    const size_t most = (size_t)s->op->block->elements->count * OUTER * OUTER;
    int *places = NULL; /* by column: 1 + its last entry */
    *m = (lw_matrix){.size = s->size};
    LW_ALLOCATE(arena, m->start, s->size + 1);
    LW_ALLOCATE(arena, m->column, most);
    LW_ALLOCATE(arena, m->value, most);
    LW_ALLOCATE(arena, places, s->size);
    for (int row = 0, end = 0; row < s->size; m->start[++row] = end) {
        if (f->pinned[row]) {
            m->column[end] = row;
            m->value[end++] = 1;
            continue;
        }
        for (int use = s->first_use[row]; use >= 0; use = s->next_use[use])
            for (int c = 0, e = use / OUTER; c < OUTER; c++) {
                const int column = s->unknowns[e][c];
                if (places[column] <= m->start[row]) {
                    m->column[end] = column;
                    places[column] = ++end;
                }
                m->value[places[column] - 1] += conj(f->phases[e][use % OUTER]) * f->phases[e][c] *
                                                f->kinds[s->kinds[e]].remainder[c][use % OUTER];
            }
    }
    return LW_OK;
}

static lw_status factorise(const void *system, const lw_tone *tone, int directions, lw_arena *arena,
                           void **factors, lw_error *error) {
    const double omega = tone->omega;
    (void)directions;
    const condensed_system *s = system;
    const int count = s->op->block->elements->count;
    condensed_factors *f = NULL;
    LW_ALLOCATE(arena, f, 1);
    *factors = f;
    *f = (condensed_factors){s, .omega = omega};
    LW_ALLOCATE(arena, f->kinds, s->kind_count);
    LW_ALLOCATE(arena, f->inner, count);
    LW_ALLOCATE(arena, f->pinned, s->size);
    LW_ALLOCATE(arena, f->phases, count);
    const int wakes = tone->model->wake_count;
    LW_ALLOCATE(arena, f->strengths, wakes);
    LW_ALLOCATE(arena, f->kutta, wakes * (wakes + 1));
    LW_ALLOCATE(arena, f->kutta_pivots, wakes);
    find_phases(f, tone->model);
    mark_pinned(f);
    LW_TRY(eliminate_all(f, error));
    LW_TRY(gather_matrix(f, arena, error));
    return lw_direct_factorise(&f->sparse, s->spots, arena, error);
}

static bool find_load(const condensed_factors *f, const lw_tone *tone, int e,
                      double complex *load) {
    const lw_operator *op = f->system->op;
    const bool loaded = lw_element_load(op, e, tone, load);
    double complex jumps[SIZE];
    if (!lw_wake_jumps(op, e, tone->omega, f->strengths, jumps))
        return loaded;
    lw_element_matrix matrix;
    lw_element_matrix_fill(op, e, tone->omega, matrix);
    for (int k = 0; k < SIZE * SIZE; k++)
        load[k / SIZE] -= matrix[k / SIZE][k % SIZE] * jumps[k % SIZE];
    return true;
}

/* Sets `inner` to A⁻¹ times the element's inner load, and adds what is left to the known side. */
static void condense_load(const condensed_factors *f, const lw_tone *tone, int e) {
    const condensed_system *s = f->system;
    const eliminated *own = &f->kinds[s->kinds[e]];
    double complex load[SIZE], *inner = f->inner[e];
    memset(inner, 0, sizeof *f->inner);
    if (!find_load(f, tone, e, load))
        return;
    for (int k = 0; k < INNER; k++)
        inner[k] = load[s->points[k]];
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', INNER, 1, *own->factors, INNER, own->pivots, inner,
                        INNER);
    for (int r = 0; r < OUTER; r++) {
        const int row = s->unknowns[e][r];
        double complex left = load[s->points[INNER + r]];
        for (int k = 0; k < INNER; k++)
            left -= own->coupling[k][r] * inner[k];
        f->sparse.known[row] += f->sparse.scale[row] * conj(f->phases[e][r]) * left;
    }
}

static void pin_values(const condensed_factors *f, const lw_tone *tone, int e) {
    const condensed_system *s = f->system;
    bool pinned[SIZE];
    if (!lw_element_pins(s->op, e, pinned))
        return;
    for (int k = 0; k < OUTER; k++)
        if (pinned[s->points[INNER + k]])
            f->sparse.known[s->unknowns[e][k]] =
                conj(f->phases[e][k]) *
                lw_pinned_enthalpy(tone, lw_element_index(e, s->points[INNER + k]));
}

static void expand(const condensed_factors *f, const lw_tone *tone, int e,
                   double complex *amplitudes) {
    const condensed_system *s = f->system;
    double complex enthalpy[SIZE];
    for (int k = 0; k < INNER; k++)
        enthalpy[s->points[k]] = f->inner[e][k];
    for (int c = 0; c < OUTER; c++) {
        const double complex value = enthalpy[s->points[INNER + c]] =
            f->phases[e][c] * f->sparse.solution[s->unknowns[e][c]];
        for (int k = 0; k < INNER; k++)
            enthalpy[s->points[k]] -= f->kinds[s->kinds[e]].response[c][k] * value;
    }
    double complex jumps[SIZE];
    if (lw_wake_jumps(s->op, e, tone->omega, f->strengths, jumps))
        for (int point = 0; point < SIZE; point++)
            enthalpy[point] += jumps[point];
    lw_element_state(s->op, e, tone, enthalpy, amplitudes);
}

static lw_status solve_once(condensed_factors *f, const lw_tone *tone, double complex *amplitudes,
                            lw_error *error) {
    const int count = f->system->op->block->elements->count;
    memset(f->sparse.known, 0, (size_t)f->system->size * sizeof *f->sparse.known);
    lw_blas_hold();
    for (int e = 0; e < count; e++)
        condense_load(f, tone, e);
    lw_blas_release(0);
    for (int e = 0; e < count; e++)
        pin_values(f, tone, e);
    LW_TRY(
        lw_direct_solve(&f->sparse, fmax(RESIDUAL_SHARE * tone->tolerance, LEAST_RESIDUAL), error));
#pragma omp parallel for schedule(static, 8)
    for (int e = 0; e < count; e++)
        expand(f, tone, e, amplitudes);
    return LW_OK;
}

/* The mismatches at the wakes' edges are linear in their strengths, so each is tried in turn, at a
 * strength like that of the solution. */
static lw_status solve(void *factors, const lw_tone *tone, double complex *amplitudes,
                       lw_error *error) {
    condensed_factors *f = factors;
    const lw_operator *op = f->system->op;
    const int count = op->model->wake_count;
    double complex *unshed = f->kutta + (ptrdiff_t)count * count;
    memset(f->strengths, 0, (size_t)count * sizeof *f->strengths);
    LW_TRY(solve_once(f, tone, amplitudes, error));
    double size = 0;
    for (int k = 0; count > 0 && k < f->system->size; k++)
        size = fmax(size, cabs(f->sparse.solution[k]));
    if (size == 0)
        return LW_OK;
    for (int k = 0; k < count; k++)
        unshed[k] = lw_kutta_mismatch(op, k, tone->omega, amplitudes);
    for (int tried = 0; tried < count; tried++) {
        f->strengths[tried] = size;
        LW_TRY(solve_once(f, tone, amplitudes, error));
        f->strengths[tried] = 0;
        for (int k = 0; k < count; k++)
            f->kutta[tried * count + k] =
                (unshed[k] - lw_kutta_mismatch(op, k, tone->omega, amplitudes)) / size;
    }
    memcpy(f->strengths, unshed, (size_t)count * sizeof *unshed);
    if (LAPACKE_zgesv_work(LAPACK_COL_MAJOR, count, 1, f->kutta, count, f->kutta_pivots,
                           f->strengths, count) != 0)
        return lw_fail(error, LW_DIVERGED, "no wakes meet the Kutta condition");
    return solve_once(f, tone, amplitudes, error);
}

static void release(void *factors) {
    lw_factors_release(&((condensed_factors *)factors)->sparse.factors);
}

/* Nested dissection of n × n elements leaves of the order of n² log n entries after n³ operations.
 * The factors are fitted to boxes with bodies. */
static lw_tone_cost cost(const lw_operator *operators, int directions) {
    (void)directions;
    enum { UNKNOWNS = 2 * N - 3, ENTRIES = 690, VECTORS = 16 }; /* for each element */
    const double count = operators->block->elements->count, across = sqrt(count);
    const double entries = count * fmax(ENTRIES, 800 * log2(across) - 600);
    return (lw_tone_cost){
        .shared_bytes = count * (sizeof(int) * (OUTER + SIZE) + UNKNOWNS * sizeof(lw_spot)),
        .tone_bytes = count * (sizeof(eliminated) + VECTORS * UNKNOWNS * sizeof(double complex)) +
                      lw_factors_bytes(UNKNOWNS * count, ENTRIES * count, entries),
        .factor_seconds = count * (1.5e-4 + 3e-6 * across),
        .solve_seconds = 2e-5 * count + 4e-9 * entries,
        .too_large = !lw_factors_can_index(ENTRIES * count, entries)};
}

const lw_tone_method lw_condensed_method = {"condensed", suits, cost,   assemble,
                                            factorise,   solve, release};
