#include "simulation/setup/delta.h"

#include "base/libraries.h"
#include "grid/core/elements.h"
#include "grid/core/volumes.h"
#include "physics/core/gaussian.h"

#include <lapacke.h>

enum { N = LW_ELEMENT_POINTS, SIZE = LW_ELEMENT_SIZE, TERMS = 10, TARGETS = 3 };

/* In half-widths: the Gaussian is 3e-8 at the first, and a wall that turns matters within the
 * second. It may turn by the angle of this cosine. */
static const double REACH = 5, WALL_REACH = 3.5, LEAST_COSINE = 0.9;

static lw_status allocate(lw_delta *delta, int first, int last, lw_arena *arena, lw_error *error) {
    *delta = (lw_delta){(size_t)first * SIZE, .count = (size_t)(last + 1 - first) * SIZE};
    LW_ALLOCATE(arena, delta->values, delta->count);
    LW_ALLOCATE(arena, delta->slopes, delta->count);
    return LW_OK;
}

lw_status lw_sharp_delta(const lw_model *model, const lw_sample *at, lw_arena *arena,
                         lw_delta *delta, lw_error *error) {
    const lw_block *block = model->grid->blocks;
    LW_TRY(allocate(delta, at->j / N, at->j / N, arena, error));
    for (int point = 0; point < SIZE; point++) {
        lw_gradient_rule rule;
        const double value = delta->values[point] =
            at->weight_i[point % N] * at->weight_j[point / N];
        lw_gradient_rule_create(model->grid, 0, (lw_range){0, block->ni, 0, block->nj}, point % N,
                                at->j + point / N, &rule);
        for (int k = 0; k < rule.count; k++) {
            lw_vector *slope = &delta->slopes[(rule.point[k].j - at->j) * N + rule.point[k].i];
            *slope = (lw_vector){slope->x + value * rule.weight[k].x,
                                 slope->y + value * rule.weight[k].y};
        }
    }
    return LW_OK;
}

/* The elements that the fluid joins to the source within the Gaussian's reach. */
typedef struct {
    const lw_block *block;
    const lw_source *source;
    int count, *elements;
} patch;

/* In half-widths. */
static lw_vector offset_of(const patch *p, lw_index at) {
    const lw_vector z = lw_block_position(p->block, at.i, at.j);
    return lw_scaled(1 / p->source->width,
                     (lw_vector){z.x - p->source->center[0], z.y - p->source->center[1]});
}

static double distance_to(const patch *p, lw_element_side side) {
    double least = INFINITY;
    for (int k = 0; k < N; k++)
        least = fmin(least, lw_length(offset_of(p, lw_element_side_index(side, k))));
    return least;
}

static bool follows(const patch *p, lw_element_side side, lw_vector *first_normal) {
    for (int k = 0; k < N; k++) {
        const lw_vector area = lw_element_side_area(p->block, side, k),
                        normal = lw_scaled(1 / lw_length(area), area);
        if (lw_length(offset_of(p, lw_element_side_index(side, k))) > WALL_REACH)
            continue;
        *first_normal = lw_length(*first_normal) > 0 ? *first_normal : normal;
        if (lw_dot(normal, *first_normal) < LEAST_COSINE)
            return false;
    }
    return true;
}

/* False if a wall turns, or another fluid begins. */
static bool spread(patch *p, bool *reached) {
    const lw_elements *elements = p->block->elements;
    lw_vector normal = {0, 0};
    for (int n = 0; n < p->count; n++)
        for (lw_element_side side = {p->elements[n], LW_IMIN}; side.side < LW_SIDES; side.side++) {
            const lw_element_link *link = &elements->links[side.element][side.side];
            const int other = link->other.element;
            if (link->border != LW_NO_BORDER) {
                if (elements->borders[link->border].type != LW_AXIS && !follows(p, side, &normal))
                    return false;
            } else if (other < elements->stated && !reached[other] &&
                       distance_to(p, link->other) < REACH) {
                if (elements->media && elements->media[other] != elements->media[side.element])
                    return false;
                reached[other] = true;
                p->elements[p->count++] = other;
            }
        }
    return true;
}

/* Returns the point's weight. On the axis the sound is even in r, and the weight is a ring's. */
static double find_terms(const patch *p, int n, double terms[TERMS]) {
    const lw_index at = lw_element_index(p->elements[n / SIZE], n % SIZE);
    const bool on_axis = p->block->elements->revolved && p->source->center[1] == 0;
    const lw_vector z = offset_of(p, at);
    const double x = z.x, y = on_axis ? z.y * z.y : z.y;
    const double all[TERMS] = {1,         x,     y,         x * x,     x * y,
                               x * x * x, y * y, x * x * y, x * y * y, y * y * y};
    for (int k = 0; k < TERMS; k++)
        terms[k] = all[k];
    return lw_cell_volume(p->block, at.i, at.j) *
           lw_gaussian(lw_gaussian_exponent(1), lw_dot(z, z)) * (on_axis ? z.y : 1);
}

lw_status lw_smooth_delta(const lw_model *model, const lw_source *source, const lw_sample *at,
                          lw_arena *arena, lw_delta *delta, lw_error *error) {
    enum { TERMS_ON_AXIS = 6 };
    patch p = {model->grid->blocks, source, .count = 1};
    bool *reached = NULL;
    LW_ALLOCATE(arena, reached, p.block->elements->stated);
    LW_ALLOCATE(arena, p.elements, p.block->elements->stated);
    reached[p.elements[0] = at->j / N] = true;
    *delta = (lw_delta){0};
    if (!spread(&p, reached))
        return LW_OK;

    const bool on_axis = lw_is_revolved(model->grid) && source->center[1] == 0;
    const int count = on_axis ? TERMS_ON_AXIS : TERMS;
    double moments[TERMS][TERMS] = {{0}}, terms[TERMS];
    double cubics[TARGETS][TERMS] = {
        {1}, {0, 1 / source->width}, {0, 0, on_axis ? 0 : 1 / source->width}};
    int first = p.elements[0], last = first;
    for (int n = 0; n < p.count * SIZE; n++) {
        const double weight = find_terms(&p, n, terms);
        for (int k = 0; k < TERMS * TERMS; k++)
            moments[k / TERMS][k % TERMS] += weight * terms[k / TERMS] * terms[k % TERMS];
        first = lw_min(first, p.elements[n / SIZE]);
        last = lw_max(last, p.elements[n / SIZE]);
    }
    lw_blas_hold();
    const bool solved = LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', count, TARGETS, *moments, TERMS,
                                           *cubics, TERMS) == 0;
    lw_blas_release(0);
    if (!solved)
        return LW_OK;
    LW_TRY(allocate(delta, first, last, arena, error));
    for (int n = 0; n < p.count * SIZE; n++) {
        const double weight = find_terms(&p, n, terms);
        const int own = (p.elements[n / SIZE] - first) * SIZE + n % SIZE;
        for (int k = 0; k < count; k++) {
            delta->values[own] += weight * cubics[0][k] * terms[k];
            delta->slopes[own].x += weight * cubics[1][k] * terms[k];
            delta->slopes[own].y += weight * cubics[2][k] * terms[k];
        }
    }
    return LW_OK;
}
