#include "solver/time/local_steps.h"

#include "physics/elements/element_parts.h"

enum { MOST_NODES = 7, CHUNK = 8 };

static const lw_elements *mesh_of(const lw_local_steps *steps) {
    return steps->op.op->block->elements;
}

/* By how many levels an element's finest neighbour is finer, if any is. */
static int jump_to_finer(const lw_local_steps *steps, int e) {
    int jump = 0;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_element_link *link = &mesh_of(steps)->links[e][side];
        for (int end = 0; end < 2; end++) {
            const lw_element_link met =
                link->border == LW_NO_BORDER
                    ? *link
                    : lw_wall_contact(steps->op.op->model, (lw_element_side){e, side}, end);
            if (met.border == LW_NO_BORDER)
                jump = lw_max(jump,
                              steps->elements[met.other.element].level - steps->elements[e].level);
        }
    }
    return jump;
}

lw_status lw_local_steps_plan(const lw_operator *op, const lw_marching *marching, double step,
                              lw_arena *arena, lw_local_steps *steps, lw_error *error) {
    const int count = op->block->elements->count;
    const double *own = lw_element_steps(op->model, marching, arena);
    if (!own)
        return lw_out_of_memory(error);
    *steps =
        (lw_local_steps){marching, {.op = op}, .nodes = lw_min(MOST_NODES, marching->stages + 1)};
    LW_ALLOCATE(arena, steps->elements, count);
    LW_ALLOCATE(arena, steps->order, count);
    for (int e = 0; e < count; e++) {
        steps->elements[e].level = op->model->damping > 0 ? lw_halvings(step, own[e]) : 0;
        steps->finest = lw_max(steps->finest, steps->elements[e].level);
    }
    for (int level = steps->finest, listed = 0; level >= 0; level--) {
        for (int e = 0; e < count; e++)
            if (steps->elements[e].level == level)
                steps->order[listed++] = e;
        steps->from_level[level] = listed;
    }
    for (int e = 0; e < count; e++) {
        steps->elements[e].first_plane = steps->planes;
        steps->elements[e].kept = jump_to_finer(steps, e) > 0 ? marching->stages + 1 : 2;
        steps->widest_jump = lw_max(steps->widest_jump, jump_to_finer(steps, e));
        steps->planes += (size_t)lw_element_state_planes(op, e);
    }
    return LW_OK;
}

double lw_local_step_count(const lw_local_steps *steps) {
    double count = 0;
    for (int e = 0; e < mesh_of(steps)->count; e++)
        count += ldexp(1, steps->elements[e].level);
    return count;
}

static size_t trace_sets(const lw_local_steps *steps) {
    size_t sets = 0;
    for (int e = 0; e < mesh_of(steps)->count; e++)
        sets += (size_t)steps->elements[e].kept;
    return sets;
}

double lw_local_steps_bytes(const lw_local_steps *steps) {
    const lw_operator *op = steps->op.op;
    const size_t traces = (size_t)lw_element_trace_count(op);
    return lw_element_operator_bytes(op) + (double)(steps->planes * sizeof(lw_element_plane)) +
           (double)(trace_sets(steps) * LW_SIDES * traces * sizeof(lw_element_row));
}

lw_status lw_local_steps_start(lw_local_steps *steps, lw_arena *arena, lw_error *error) {
    const lw_operator *op = steps->op.op;
    LW_TRY(lw_element_operator_create(op, arena, &steps->op, error));
    LW_ALLOCATE(arena, steps->rates, steps->planes);
    LW_ALLOCATE(arena, steps->polynomials, steps->nodes * op->model->signal_count);
    LW_ALLOCATE(arena, steps->derivatives, steps->marching->stages * op->model->signal_count);
    lw_element_row *traces = NULL;
    const size_t set = LW_SIDES * (size_t)steps->op.traces;
    LW_ALLOCATE(arena, traces, trace_sets(steps) * set);
    for (int e = 0; e < mesh_of(steps)->count; e++) {
        steps->elements[e].traces = traces;
        traces += (size_t)steps->elements[e].kept * set;
    }
    return LW_OK;
}

/* Each signal's polynomial through Chebyshev nodes, by powers of the share of the step. */
static void fit_signals(const lw_local_steps *steps, double time, double length) {
    const lw_model *model = steps->op.op->model;
    const int n = steps->nodes;
    double node[MOST_NODES];
    for (int m = 0; m < n; m++)
        node[m] = 0.5 - 0.5 * cos(LW_PI * m / (n - 1));
    for (int s = 0; s < model->signal_count; s++) {
        double *c = &steps->polynomials[(ptrdiff_t)s * n];
        for (int m = 0; m < n; m++)
            c[m] = lw_signal_value(&model->signals[s], time + node[m] * length);
        for (int order = 1; order < n; order++) /* Newton's divided differences */
            for (int m = n - 1; m >= order; m--)
                c[m] = (c[m] - c[m - 1]) / (node[m] - node[m - order]);
        for (int m = n - 2; m >= 0; m--)
            for (int k = m; k < n - 1; k++)
                c[k] -= node[m] * c[k + 1];
    }
}

/* weights[k] = the derivative of an order of x^k, for k < count. */
static void differentiate_powers(int order, double x, int count, double *weights) {
    double weight = 1;
    for (int k = 2; k <= order; k++)
        weight *= k;
    for (int k = 0; k < count; k++) {
        weights[k] = k < order ? 0 : weight;
        if (k >= order)
            weight *= x * (k + 1) / (k + 1 - order);
    }
}

static void differentiate_signals(const lw_local_steps *steps, double share) {
    const int signals = steps->op.op->model->signal_count;
    for (int order = 0; order < steps->marching->stages && signals > 0; order++) {
        double weights[MOST_NODES];
        differentiate_powers(order, share, steps->nodes, weights);
        for (int s = 0; s < signals; s++) {
            double sum = 0;
            for (int k = order; k < steps->nodes; k++)
                sum += weights[k] * steps->polynomials[s * steps->nodes + k];
            steps->derivatives[order * signals + s] = sum;
        }
    }
}

/* The elements that start a step at one tick of the finest level. Derivatives are by the share of
 * the march's step. */
typedef struct {
    const lw_local_steps *steps;
    const lw_element_plane *base;
    lw_element_plane *out;
    double length;
    int64_t tick;
    int coarsest;
    double (*weights)[LW_MAX_STAGES + 1]; /* by level */
} instant;

static lw_element_row *traces_of(const lw_local_steps *steps, int e, int order) {
    const lw_stepped_element *element = &steps->elements[e];
    return element->traces +
           (ptrdiff_t)(element->kept > 2 ? order : order % 2) * LW_SIDES * steps->op.traces;
}

/* For each level that is within its step: the derivative of an order of its polynomial. */
static void weigh_coarser(const instant *now, int order) {
    const lw_marching *marching = now->steps->marching;
    const int finest = now->steps->finest;
    for (int level = lw_max(0, now->coarsest - now->steps->widest_jump); level < now->coarsest;
         level++) {
        const int64_t ticks = now->tick & ((INT64_C(1) << (finest - level)) - 1);
        differentiate_powers(order, (double)ticks / (double)(INT64_C(1) << finest),
                             marching->stages + 1, now->weights[level]);
        for (int k = order; k <= marching->stages; k++)
            now->weights[level][k] *= marching->polynomial[k];
    }
}

static lw_outer_traces beyond(const instant *now, const lw_element_link *link, int order) {
    const lw_local_steps *steps = now->steps;
    const int level = steps->elements[link->other.element].level;
    return (lw_outer_traces){traces_of(steps, link->other.element, order) +
                                 (ptrdiff_t)link->other.side * steps->op.traces,
                             link->reversed, steps->marching->stages + 1 - order,
                             (ptrdiff_t)LW_SIDES * steps->op.traces,
                             level < now->coarsest ? &now->weights[level][order] : NULL};
}

/* Finds an element's next derivative from that of an order, and adds its term. */
static void add_term(const instant *now, int e, int order) {
    const lw_local_steps *steps = now->steps;
    const lw_stepped_element *element = &steps->elements[e];
    const lw_model *model = steps->op.op->model;
    const size_t own = element->first_plane;
    const bool last = order + 1 == steps->marching->stages;
    const double share = 1 / (double)(INT64_C(1) << element->level);
    lw_element_stage stage = {
        .op = &steps->op,
        .element = e,
        .in = (order == 0 ? now->base : steps->rates) + own,
        .base = (order == 0 ? now->base : now->out) + own,
        .rate = steps->rates + own,
        .out = now->out + own,
        .scale = now->length,
        .weight = steps->marching->polynomial[order + 1],
        .signals = &steps->derivatives[(ptrdiff_t)order * model->signal_count],
        .inside = traces_of(steps, e, order),
        .traces = last && element->kept == 2 ? NULL : traces_of(steps, e, order + 1)};
    for (int k = 0; k <= order; k++)
        stage.weight *= share;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_element_link *link = &mesh_of(steps)->links[e][side];
        if (link->border == LW_NO_BORDER)
            stage.outside[side] = beyond(now, link, order);
    }
    const lw_element_terms *terms = &steps->op.terms[e];
    lw_outer_traces ends[LW_SIDES][2];
    for (int k = 0; terms->has_ends && k < 2 * LW_SIDES; k++)
        if (terms->walls[k / 2] && terms->walls[k / 2]->ends[k % 2].border == LW_NO_BORDER)
            ends[k / 2][k % 2] = beyond(now, &terms->walls[k / 2]->ends[k % 2], order);
    stage.ends = ends;
    lw_element_advance_for(model->variant)(&stage);
}

static void step_elements(const instant *now) {
    const lw_local_steps *steps = now->steps;
    const int count = steps->from_level[now->coarsest];
#pragma omp for schedule(static, CHUNK)
    for (int k = 0; k < count; k++) {
        const int e = steps->order[k];
        lw_element_trace_for(steps->op.op->model->variant)(
            &steps->op, e, now->base + steps->elements[e].first_plane, traces_of(steps, e, 0));
    }
    for (int order = 0; order < steps->marching->stages; order++) {
        weigh_coarser(now, order);
#pragma omp for schedule(static, CHUNK)
        for (int k = 0; k < count; k++)
            add_term(now, steps->order[k], order);
    }
}

void lw_local_steps_take(const lw_local_steps *steps, const lw_element_plane *from,
                         lw_element_plane *to, double time, double length) {
    const int64_t ticks = INT64_C(1) << steps->finest;
    double weights[LW_MOST_HALVINGS][LW_MAX_STAGES + 1];
    for (int64_t tick = 0; tick < ticks; tick++) {
#pragma omp master /* the traces' barrier follows */
        {
            if (tick == 0)
                fit_signals(steps, time, length);
            differentiate_signals(steps, (double)tick / (double)ticks);
        }
        const int coarsest = tick == 0 ? 0 : steps->finest - __builtin_ctzll((uint64_t)tick);
        step_elements(
            &(instant){steps, tick == 0 ? from : to, to, length, tick, coarsest, weights});
    }
}
