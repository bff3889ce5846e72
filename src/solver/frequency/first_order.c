/* The whole first-order system, for what cannot be reduced to one unknown. A step of the march is
 * q ← C (q + Δt (L q + f)) + c, where C applies the constraints and c is the incident field's part
 * of them. With s = -iω a tone therefore obeys
 *
 *     (s - C L) q = C f + s c.
 *
 * A fringe point's row is its interpolation instead. GMRES solves this, with the factors of a
 * compact twin. */
#include "physics/dissipation/filter.h"
#include "solver/frequency/compaction.h"
#include "solver/frequency/layout.h"
#include "solver/frequency/method.h"
#include "solver/sparse/factors.h"
#include "solver/sparse/gmres.h"

typedef struct {
    const lw_operator *operators;
    lw_unknowns unknowns;
    lw_matrix constraint; /* C, with empty rows at the fringes */
    lw_matrix steady;     /* -C L, and the fringes' rows */
    lw_compaction twin;   /* of `steady` */
    lw_spot *spots;
} first_order_system;

typedef struct {
    const first_order_system *system;
    double omega;
    double *scale; /* brings each row to unit size */
    lw_factors lu;
    lw_gmres gmres;
    double complex *known, *solution, *spare;
} first_order_factors;

static bool is_fringe(const first_order_system *s, int unknown) {
    return lw_is_fringe_unknown(s->operators, &s->unknowns, unknown);
}

/* Both copies of a joined point take their mean, weighted by volume, as in solver/exchange.c. This
 * adds that, less the identity. */
static void add_join(const first_order_system *s, const lw_joined_pair *pair, lw_entries *entries) {
    const lw_model *model = s->operators->model;
    for (int k = 0; k < 4; k++) {
        const int to = k / 2, from = k % 2;
        const lw_operator *ops[2] = {&s->operators[pair->block[to]],
                                     &s->operators[pair->block[from]]};
        const lw_site sites[2] = {
            lw_model_site(model, ops[0]->index, pair->at[to].i, pair->at[to].j),
            lw_model_site(model, ops[1]->index, pair->at[from].i, pair->at[from].j)};
        for (int g = 0; g < ops[1]->form.fields; g++) {
            double state[LW_MAX_FIELDS];
            lw_encode_linear(model, &sites[0], lw_decode_field(model, &sites[1], g), state);
            for (int f = 0; f < ops[0]->form.fields; f++)
                lw_entries_add(entries, lw_unknown_at(&s->unknowns, ops[0], pair->at[to], f),
                               lw_unknown_at(&s->unknowns, ops[1], pair->at[from], g),
                               pair->share[from] * state[f] - (to == from && f == g));
        }
    }
}

/* What follows the walls in a step: the joins, and dropping the fringes. */
static lw_status create_exchange(const first_order_system *s, lw_arena *arena, lw_matrix *matrix,
                                 lw_error *error) {
    const lw_grid *grid = s->operators->model->grid;
    lw_entries entries = {0};
    for (int k = 0; k < s->unknowns.count; k++)
        if (!is_fringe(s, k))
            lw_entries_add(&entries, k, k, 1);
    LW_FOR_EACH_FACE (grid, face)
        for (int along = 0; lw_leads_join(face) && along < face->end - face->first; along++) {
            const lw_joined_pair pair = lw_joined_pair_at(grid, face, along);
            add_join(s, &pair, &entries);
        }
    return lw_matrix_create(&entries, s->unknowns.count, arena, matrix, error);
}

static void add_product(const lw_matrix *a, double factor, const lw_matrix *b,
                        lw_entries *entries) {
    for (int row = 0; row < a->size; row++)
        for (int k = a->start[row]; k < a->start[row + 1]; k++)
            for (int n = b->start[a->column[k]]; n < b->start[a->column[k] + 1]; n++)
                if (a->value[k] != 0 && b->value[n] != 0)
                    lw_entries_add(entries, row, b->column[n], factor * a->value[k] * b->value[n]);
}

static void add_fringe(const first_order_system *s, const lw_operator *op, const lw_fringe *fringe,
                       const double *transfer, lw_entries *entries) {
    const lw_sample *sample = &fringe->donor;
    const lw_operator *donor = &s->operators[sample->block];
    for (int f = 0; f < op->field_count; f++) {
        const int row = lw_unknown_at(&s->unknowns, op, (lw_index){fringe->i, fringe->j}, f);
        if (row < 0)
            continue;
        lw_entries_add(entries, row, row, 1);
        for (int g = 0; f < op->form.fields && g < op->form.fields; g++) {
            const double factor = transfer[f * op->form.fields + g];
            for (int k = 0; factor != 0 && k < sample->width * sample->width; k++) {
                const int a = k % sample->width, b = k / sample->width;
                const lw_index at = {lw_wrap(sample->i + a, donor->block->ni),
                                     lw_wrap(sample->j + b, donor->block->nj)};
                lw_entries_add(entries, row, lw_unknown_at(&s->unknowns, donor, at, g),
                               -factor * sample->weight_i[a] * sample->weight_j[b]);
            }
        }
    }
}

static double finest_spacing(const lw_grid *grid) {
    return lw_grid_measure(grid).min_spacing;
}

static lw_status build(first_order_system *s, lw_arena *scratch, lw_arena *arena, lw_error *error) {
    const lw_model *model = s->operators->model;
    lw_model silent = *model;
    silent.term_count = silent.signal_count = silent.incident.count = 0;
    lw_rhs rhs;
    LW_TRY(lw_rhs_create(&silent, scratch, &rhs, error));
    const lw_probe_bench bench = {&rhs, &s->unknowns, finest_spacing(model->grid), rhs.silence};
    for (int b = 0; b < model->grid->block_count; b++)
        LW_TRY(lw_filter_create(&rhs.operators[b], bench.filter_period, scratch, error));
    lw_matrix rate, walls, exchange;
    LW_TRY(lw_probe_rate(&bench, scratch, &rate, error));
    LW_TRY(lw_probe_constraint(&bench, scratch, &walls, error));
    LW_TRY(create_exchange(s, scratch, &exchange, error));
    lw_entries entries = {0};
    add_product(&exchange, 1, &walls, &entries);
    LW_TRY(lw_matrix_create(&entries, s->unknowns.count, arena, &s->constraint, error));
    add_product(&s->constraint, -1, &rate, &entries);
    for (const lw_operator *op = s->operators; op < s->operators + model->grid->block_count; op++)
        for (int k = 0; k < op->block->fringe_count; k++)
            add_fringe(
                s, op, &op->block->fringe[k],
                &rhs.exchange.transfers[op->index][(size_t)k * op->form.fields * op->form.fields],
                &entries);
    LW_TRY(lw_matrix_create(&entries, s->unknowns.count, arena, &s->steady, error));
    return lw_compaction_create(s->operators, &s->unknowns, &s->steady, scratch, arena, &s->twin,
                                error);
}

static lw_status assemble(const lw_operator *operators, lw_arena *arena, void **system,
                          lw_error *error) {
    first_order_system *s = NULL;
    LW_ALLOCATE(arena, s, 1);
    *system = s;
    s->operators = operators;
    LW_TRY(lw_unknowns_create(operators, arena, &s->unknowns, error));
    LW_ALLOCATE(arena, s->spots, s->unknowns.count);
    for (int k = 0; k < s->unknowns.count; k++) {
        const struct lw_unknown *u = &s->unknowns.items[k];
        s->spots[k] = lw_spot_of(operators->model->grid, operators[u->block].block, u->at);
    }
    lw_arena scratch = {0};
    const lw_status status = build(s, &scratch, arena, error);
    lw_arena_release(&scratch);
    return status;
}

/* s, where a row has it. */
static double complex own_term(const first_order_factors *f, int row) {
    return is_fringe(f->system, row) ? 0 : -I * f->omega;
}

static void apply(const void *context, const double complex *in, double complex *out) {
    const first_order_factors *f = context;
    lw_matrix_apply(&f->system->steady, in, out);
    for (int row = 0; row < f->system->steady.size; row++)
        out[row] = f->scale[row] * (out[row] + own_term(f, row) * in[row]);
}

static void precondition(const void *context, const double complex *in, double complex *out) {
    const first_order_factors *f = context;
    const int size = f->system->steady.size;
    for (int row = 0; row < size; row++)
        f->spare[row] = in[row] * (1 / f->scale[row]);
    lw_matrix_apply(&f->system->twin.blend, f->spare, out);
    for (int row = 0; row < size; row++)
        out[row] *= f->scale[row];
    lw_factors_solve(&f->lu, out, out);
}

static void add_row(const lw_matrix *m, int row, double complex factor, lw_entries *entries) {
    for (int k = m->start[row]; k < m->start[row + 1]; k++)
        lw_entries_add(entries, row, m->column[k], factor * m->value[k]);
}

static lw_status factorise_twin(first_order_factors *f, lw_arena *scratch, lw_arena *arena,
                                lw_error *error) {
    const first_order_system *s = f->system;
    const lw_matrix *steady = &s->steady;
    lw_entries entries = lw_entries_by_rows(steady->size);
    for (int row = 0; row < steady->size; row++) {
        double size = cabs(own_term(f, row));
        for (int k = steady->start[row]; k < steady->start[row + 1]; k++)
            size = fmax(size, fabs(creal(steady->value[k])));
        f->scale[row] = 1 / size;
        add_row(&s->twin.blend, row, own_term(f, row) / size, &entries);
        add_row(&s->twin.compact, row, 1 / size, &entries);
    }
    lw_matrix matrix;
    LW_TRY(lw_matrix_create(&entries, steady->size, scratch, &matrix, error));
    return lw_factors_create(&matrix, s->spots, arena, &f->lu, error);
}

static lw_status factorise(const void *system, const lw_tone *tone, int directions, lw_arena *arena,
                           void **factors, lw_error *error) {
    const double omega = tone->omega;
    (void)directions;
    const first_order_system *s = system;
    const size_t size = (size_t)s->unknowns.count;
    first_order_factors *f = NULL;
    LW_ALLOCATE(arena, f, 1);
    *factors = f;
    f->system = s;
    f->omega = omega;
    f->gmres = (lw_gmres){size, f, apply, precondition, .arena = arena};
    LW_ALLOCATE(arena, f->scale, size);
    LW_ALLOCATE(arena, f->known, size);
    LW_ALLOCATE(arena, f->solution, size);
    LW_ALLOCATE(arena, f->spare, size);
    lw_arena scratch = {0};
    const lw_status status = factorise_twin(f, &scratch, arena, error);
    lw_arena_release(&scratch);
    return status;
}

/* Sets f->known, from the real and the imaginary parts of the signals in turn. */
static lw_status find_known_terms(const first_order_factors *f, const lw_tone *tone,
                                  lw_arena *scratch, lw_error *error) {
    const first_order_system *s = f->system;
    const int count = s->unknowns.count;
    lw_rhs rhs;
    double *zero = NULL, *response = NULL;
    double complex *rate = NULL, *held = NULL;
    LW_TRY(lw_rhs_create(tone->model, scratch, &rhs, error));
    LW_ALLOCATE(scratch, zero, count);
    LW_ALLOCATE(scratch, response, count);
    LW_ALLOCATE(scratch, rate, count);
    LW_ALLOCATE(scratch, held, count);
    const lw_probe_bench bench = {&rhs, &s->unknowns, .signals = rhs.signals};
    for (int part = 0; part < 2; part++) {
        const double complex unit = part ? I : 1;
        for (int k = 0; k < tone->model->signal_count; k++)
            rhs.signals[k] = creal(tone->signals[k] * conj(unit));
        lw_probed_rate(&bench, zero, response);
        for (int k = 0; k < count; k++)
            rate[k] += unit * response[k];
        lw_probed_constraint(&bench, zero, response);
        for (int k = 0; k < count; k++)
            held[k] += unit * response[k];
    }
    lw_matrix_apply(&s->constraint, rate, f->known);
    for (int k = 0; k < count; k++)
        f->known[k] = f->scale[k] * (f->known[k] - I * tone->omega * held[k]);
    return LW_OK;
}

static lw_status solve(void *factors, const lw_tone *tone, double complex *amplitudes,
                       lw_error *error) {
    first_order_factors *f = factors;
    const first_order_system *s = f->system;
    lw_arena scratch = {0};
    const lw_status status = find_known_terms(f, tone, &scratch, error);
    lw_arena_release(&scratch);
    LW_TRY(status);
    LW_TRY(lw_gmres_solve(&f->gmres, f->known, tone->tolerance, f->solution, error));
    for (const lw_operator *op = s->operators; op < s->operators + tone->model->grid->block_count;
         op++)
        for (int field = 0; field < op->form.fields; field++)
            for (lw_index at = {0, 0}; at.j < op->block->nj; at.j++)
                for (at.i = 0; at.i < op->block->ni; at.i++) {
                    const int unknown = lw_unknown_at(&s->unknowns, op, at, field);
                    *amplitudes++ = unknown < 0 ? 0 : f->solution[unknown];
                }
    return LW_OK;
}

static void release(void *factors) {
    lw_factors_release(&((first_order_factors *)factors)->lu);
}

/* The twin has dense blocks in place of the scalar equation's entries. Closures, layers and above
 * all fringes, whose rows stay wide, make them larger than the fields alone would. The factors are
 * fitted to boxes, ducts, cylinders and overset grids. */
static lw_tone_cost cost(const lw_operator *operators, int directions) {
    (void)directions;
    const lw_grid *grid = operators->model->grid;
    const lw_block *outer = lw_grid_outer_block(grid);
    const double points = (double)lw_grid_point_count(grid), across = lw_dissected_width(grid);
    const double in_layer = (double)(lw_point_count(outer) - lw_domain_points(outer)) / points;
    const double fields = operators->form.fields + in_layer * operators->form.pml_fields;
    const double block = (lw_grid_is_overset(grid) ? 2 : 1) * (fields + 1);
    const double size = points * fields, entries = size * 12 * lw_operator_reach(operators);
    const double fill = points * lw_square(block) * fmax(20, 15.5 * log2(across) - 30);
    return (lw_tone_cost){.shared_bytes = 40 * entries,
                          .tone_bytes = lw_factors_bytes(size, entries / 2, fill),
                          .factor_seconds = 5e-5 * points + 1.5e-7 * entries +
                                            3e-9 * points * across * pow(block, 3),
                          .solve_seconds = 1e-8 * fill,
                          .too_large = !lw_factors_can_index(entries / 2, fill)};
}

const lw_tone_method lw_first_order_method = {"first-order", NULL,  cost,   assemble,
                                              factorise,     solve, release};
