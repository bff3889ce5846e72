/* The first-order system on elements, (-iω - L) W = f, for sound with vorticity or entropy.
 *
 * L and f are found by giving the march's own kernel one unit at a time. That is done for each
 * tone, to which the oscillators of its linings are fitted. */
#include "physics/elements/element_operator.h"
#include "solver/frequency/method.h"
#include "solver/frequency/tone_forcing.h"
#include "solver/sparse/direct.h"

#include <string.h>

enum { SIZE = LW_ELEMENT_SIZE };

typedef lw_element_plane element_state[LW_MOST_ELEMENT_PLANES];
typedef lw_element_row element_traces[LW_SIDES * LW_MOST_TRACES];

typedef struct {
    lw_model model;
    lw_operator block;
    lw_element_operator op;
    int *first; /* by element, and past the last: its first unknown */
    lw_spot *spots;
    double *units; /* of each unknown, in which all fields are of one size */
    lw_direct_system sparse;
} first_order_system;

static bool suits(const lw_model *model) {
    return lw_grid_elements(model->grid);
}

static void add_column(const first_order_system *s, int e, const lw_element_cause *cause,
                       int column, double complex factor, lw_entries *entries) {
    element_state rate;
    lw_element_response(&s->op, e, cause, rate);
    for (int k = 0; k < s->first[e + 1] - s->first[e]; k++)
        if (rate[k / SIZE][k % SIZE] != 0)
            lw_entries_add(entries, s->first[e] + k, column,
                           -factor * rate[k / SIZE][k % SIZE] * s->units[column] /
                               s->units[s->first[e] + k]);
}

static bool shows_anything(const lw_element_row *traces, int count) {
    for (int k = 0; k < count * LW_ELEMENT_POINTS; k++)
        if (traces[k / LW_ELEMENT_POINTS][k % LW_ELEMENT_POINTS] != 0)
            return true;
    return false;
}

/* What the traces of one side do to the element beyond it, or on a wall to those at its ends. */
static void probe_side(const first_order_system *s, lw_element_side side,
                       const lw_element_row *traces, int column, lw_entries *entries) {
    const lw_block *block = s->block.block;
    const lw_element_wall *wall = s->op.terms[side.element].walls[side.side];
    for (int end = 0; end < (wall ? 2 : 1); end++) {
        const lw_element_link *link =
            wall ? &wall->ends[end] : &block->elements->links[side.element][side.side];
        if (link->border != LW_NO_BORDER)
            continue;
        lw_element_cause cause = {0};
        *(wall ? &cause.ends[link->other.side][end != link->reversed]
               : &cause.outside[link->other.side]) =
            (lw_outer_traces){traces, .reversed = link->reversed};
        add_column(s, link->other.element, &cause, column,
                   lw_bloch_factor(&s->model, lw_element_link_shift(block, side, link, end)),
                   entries);
    }
}

static void probe_element(const first_order_system *s, int e, double omega, lw_entries *entries) {
    const lw_element_operator *op = &s->op;
    element_state unit = {{0}};
    for (int k = 0; k < s->first[e + 1] - s->first[e]; k++) {
        const int column = s->first[e] + k;
        element_traces traces = {{0}};
        unit[k / SIZE][k % SIZE] = 1;
        lw_element_trace_for(s->model.variant)(op, e, unit, traces);
        add_column(s, e, &(lw_element_cause){unit, .inside = traces}, column, 1, entries);
        unit[k / SIZE][k % SIZE] = 0;
        lw_entries_add(entries, column, column, -I * omega);
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            if (shows_anything(traces + (ptrdiff_t)side * op->traces, op->traces))
                probe_side(s, (lw_element_side){e, side}, traces + (ptrdiff_t)side * op->traces,
                           column, entries);
    }
}

/* A flux goes with the width of a cell, a vorticity with one over that, and q with the width times
 * σ, which is of that order too. */
static void describe_unknowns(const first_order_system *s, int e) {
    const lw_operator *op = s->op.op;
    const lw_index middle = lw_element_index(e, SIZE / 2 + LW_ELEMENT_POINTS / 2);
    const lw_vector here = lw_block_position(op->block, middle.i, middle.j);
    const lw_metric metric = lw_block_metric(op->block, middle.i, middle.j);
    for (int k = s->first[e]; k < s->first[e + 1]; k++) {
        const int field = (k - s->first[e]) / SIZE, layer = field - op->form.fields;
        const int flux = layer < 0 ? field : layer;
        s->spots[k] =
            (lw_spot){{(float)(here.x - op->block->x[0]), (float)(here.y - op->block->y[0])}};
        s->units[k] = field >= s->op.terms[e].first_wall_plane ? 1
                      : flux < 2 ? lw_length(lw_tangent(metric, 1 - flux))
                      : field == lw_field_with_role(op, LW_ROLE_VORTICITY)
                          ? 1 / sqrt(lw_jacobian(metric))
                      : layer >= 0 ? sqrt(lw_jacobian(metric))
                                   : 1;
    }
}

static lw_status assemble(const lw_operator *operators, lw_arena *arena, void **system,
                          lw_error *error) {
    (void)arena, (void)error;
    *system = (void *)operators;
    return LW_OK;
}

static lw_status fit_linings(lw_model *model, double omega, lw_arena *arena, lw_error *error) {
    static const double EXACT = 1e-9, WEIGHT = 1;
    const lw_elements *elements = lw_grid_elements(model->grid);
    const lw_lining_band tone = {1, &omega, &WEIGHT, model->medium.sound_speed, EXACT, true};
    lw_lining *linings = NULL;
    LW_ALLOCATE(arena, linings, elements->border_count);
    for (int k = 0; k < elements->border_count; k++) {
        linings[k] = model->linings[k];
        if (elements->borders[k].type == LW_IMPEDANCE &&
            lw_lining_needs_fit(&elements->borders[k], linings[k].mach))
            LW_TRY(lw_lining_fit(&elements->borders[k], &tone, &linings[k], error));
    }
    model->linings = linings;
    return LW_OK;
}

static lw_status factorise(const void *system, const lw_tone *tone, int directions, lw_arena *arena,
                           void **factors, lw_error *error) {
    (void)directions;
    first_order_system *s = NULL;
    LW_ALLOCATE(arena, s, 1);
    *factors = s;
    s->model = *tone->model;
    s->block = *(const lw_operator *)system;
    s->block.model = &s->model;
    LW_TRY(fit_linings(&s->model, tone->omega, arena, error));
    LW_TRY(lw_element_operator_create(&s->block, arena, &s->op, error));

    const int count = s->block.block->elements->count;
    LW_ALLOCATE(arena, s->first, count + 1);
    for (int e = 0; e < count; e++)
        s->first[e + 1] = s->first[e] + s->op.terms[e].planes * SIZE;
    LW_ALLOCATE(arena, s->spots, s->first[count]);
    LW_ALLOCATE(arena, s->units, s->first[count]);
    for (int e = 0; e < count; e++)
        describe_unknowns(s, e);
    lw_entries entries = {0};
    for (int e = 0; e < count; e++)
        probe_element(s, e, tone->omega, &entries);
    LW_TRY(lw_matrix_create(&entries, s->first[count], arena, &s->sparse.matrix, error));
    return lw_direct_factorise(&s->sparse, s->spots, arena, error);
}

/* The tone's own model has just its forcing, aimed its way. */
static lw_status find_known(const first_order_system *s, const lw_tone *tone, lw_arena *scratch,
                            lw_error *error) {
    lw_model aimed = *tone->model;
    lw_operator own = s->block;
    aimed.linings = s->model.linings;
    own.model = &aimed;
    lw_element_operator op;
    double *signals = NULL;
    LW_TRY(lw_element_operator_create(&own, scratch, &op, error));
    LW_ALLOCATE(scratch, signals, aimed.signal_count);
    for (int part = 0; part < 2; part++) {
        for (int k = 0; k < aimed.signal_count; k++)
            signals[k] = part ? cimag(tone->signals[k]) : creal(tone->signals[k]);
        for (int e = 0; e < own.block->elements->count; e++) {
            element_state rate;
            lw_element_response(&op, e, &(lw_element_cause){.signals = signals}, rate);
            for (int k = 0, row = s->first[e]; row < s->first[e + 1]; k++, row++)
                ((double *)&s->sparse.known[row])[part] =
                    rate[k / SIZE][k % SIZE] * s->sparse.scale[row] / s->units[row];
        }
    }
    return LW_OK;
}

static lw_status solve(void *factors, const lw_tone *tone, double complex *amplitudes,
                       lw_error *error) {
    first_order_system *s = factors;
    const lw_operator *op = s->op.op;
    lw_arena scratch = {0};
    const lw_status status = find_known(s, tone, &scratch, error);
    lw_arena_release(&scratch);
    LW_TRY(status);
    LW_TRY(lw_direct_solve(&s->sparse, tone->tolerance, error));
    for (int field = 0; field < op->form.fields; field++)
        for (int e = 0; e < op->block->elements->count; e++)
            for (int k = s->first[e] + field * SIZE, end = k + SIZE; k < end; k++)
                *amplitudes++ = s->sparse.solution[k] * s->units[k];
    return LW_OK;
}

static void release(void *factors) {
    lw_factors_release(&((first_order_system *)factors)->sparse.factors);
}

/* As for the condensed method, with five fields at each point and none eliminated. */
static lw_tone_cost cost(const lw_operator *operators, int directions) {
    (void)directions;
    enum { UNKNOWNS = 400, ENTRIES = 12000, VECTORS = 40 }; /* for each element */
    const double count = operators->block->elements->count, across = sqrt(count);
    const double entries = count * (5e4 + 2.5e4 * log2(across));
    return (lw_tone_cost){.tone_bytes =
                              lw_element_operator_bytes(operators) * 2 +
                              count * ENTRIES * 2 * sizeof(struct lw_entry) +
                              count * VECTORS * UNKNOWNS * sizeof(double complex) +
                              lw_factors_bytes(UNKNOWNS * count, ENTRIES * count, entries),
                          .factor_seconds = count * (1e-2 + 1e-3 * across),
                          .solve_seconds = 2e-8 * entries,
                          .too_large = !lw_factors_can_index(ENTRIES * count, entries)};
}

const lw_tone_method lw_discontinuous_method = {"first-order", suits, cost,   assemble,
                                                factorise,     solve, release};
