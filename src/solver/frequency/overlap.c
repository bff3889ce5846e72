#include "solver/frequency/overlap.h"

#include "grid/overset/donors.h"

#include <stdlib.h>

static lw_index moved_along(lw_index at, int axis, int index) {
    return axis == 0 ? (lw_index){index, at.j} : (lw_index){at.i, index};
}

/* `marks` has a bit for each axis at each point. */
static int mark_rims(const lw_block *block, int distance, uint8_t *marks) {
    int count = 0;
    for (const lw_fringe *f = block->fringe; f < block->fringe + block->fringe_count; f++)
        for (int axis = 0; axis < 2; axis++)
            for (int k = -distance; k <= distance; k++) {
                const lw_index at = lw_nearest_image(
                    block, (lw_index){f->i + (axis == 0) * k, f->j + (axis == 1) * k}, NULL);
                const size_t point = lw_block_offset(block, at.i, at.j);
                if (block->roles[point] == LW_POINT_SOLVED && !(marks[point] & (1U << axis))) {
                    marks[point] |= 1U << axis;
                    count++;
                }
            }
    return count;
}

/* How far the product of two operators reaches along an axis that is not periodic. */
static int product_reach(const lw_line *outer, const lw_line *inner) {
    int reach = 0;
    for (int n = 0; n < outer->count; n++)
        for (int a = outer->start[n]; a < outer->start[n + 1]; a++)
            for (int b = inner->start[outer->index[a]]; b < inner->start[outer->index[a] + 1]; b++)
                reach = lw_max(reach, abs(inner->index[b] - n));
    return reach;
}

lw_status lw_rims_list(lw_helmholtz *h, lw_arena *arena, lw_error *error) {
    const lw_grid *grid = h->model->grid;
    if (!lw_grid_is_overset(grid))
        return LW_OK;
    const int depth = lw_fringe_depth(grid->stencil);
    const int usual_reach = 2 * lw_max(depth, h->blocks->lines->rough_reach);
    h->rim_reach = usual_reach;
    uint8_t *marks = NULL;
    LW_ALLOCATE(arena, marks, h->points);
    int count = 0;
    for (lw_helmholtz_block *b = h->blocks; b < h->blocks + grid->block_count; b++) {
        count += mark_rims(b->op->block, usual_reach - depth, marks + b->first);
        for (int axis = 0; axis < 2; axis++) {
            lw_axis_lines *lines = &b->lines[axis];
            LW_TRY(lw_narrow_lines_create(b->op->block, axis, depth, arena, lines, error));
            if (!lw_is_periodic(b->op->block, axis)) /* a wall's closure reaches further */
                h->rim_reach =
                    lw_max(h->rim_reach, product_reach(&lines->divergence, &lines->gradient));
        }
    }
    LW_ALLOCATE(arena, h->rims, count);
    for (const lw_helmholtz_block *b = h->blocks; b < h->blocks + grid->block_count; b++)
        for (lw_index at = {0, 0}; at.j < b->op->block->nj; at.j++)
            for (at.i = 0; at.i < b->op->block->ni; at.i++)
                if (marks[lw_helmholtz_point(b, at)])
                    h->rims[h->rim_count++] = (lw_rim){b, at, marks[lw_helmholtz_point(b, at)]};
    return LW_OK;
}

lw_status lw_ties_list(lw_helmholtz *h, lw_arena *arena, lw_error *error) {
    const lw_grid *grid = h->model->grid;
    if (!lw_grid_is_overset(grid))
        return LW_OK;
    size_t most = 0;
    for (int ring = 1; ring < grid->block_count; ring++)
        most += (size_t)grid->blocks[ring].ni;
    LW_ALLOCATE(arena, h->ties, most);
    for (int ring = 1; ring < grid->block_count; ring++) {
        const int j = grid->blocks[ring].nj - lw_fringe_depth(grid->stencil) - 1;
        for (int i = 0; i < grid->blocks[ring].ni; i++) {
            lw_tie *tie = &h->ties[h->tie_count];
            *tie = (lw_tie){&h->blocks[ring], {i, j}, {0}};
            h->tie_count += lw_overset_donors(grid, ring, i, j, &tie->donor);
        }
    }
    return LW_OK;
}

/* A quarter of a period from the stiffness across the ring. As large as that, it damps most. */
double complex lw_tie_strength(const lw_helmholtz_tone *tone, const lw_tie *tie) {
    return -I * tone->terms[lw_helmholtz_term(tie->block, tie->at.i, tie->at.j)].p[1][1];
}

/* One line of points through a rim, and the weights that it gathers. */
typedef struct {
    const lw_helmholtz_tone *tone;
    const lw_rim *rim;
    int axis, index, count;
    double complex *weights; /* centred on the rim */
} section;

static double complex diffusion(const section *s, int index) {
    const lw_index at = moved_along(s->rim->at, s->axis, index);
    return s->tone->terms[lw_helmholtz_term(s->rim->block, at.i, at.j)].p[s->axis][s->axis];
}

/* Round a small ring the weights may overlap themselves, which does no harm. */
static void add_row(const section *s, double complex factor, const lw_line *line, int row) {
    const int reach = s->tone->system->rim_reach;
    for (int k = line->start[row]; k < line->start[row + 1]; k++) {
        const int offset = line->index[k] - s->index;
        s->weights[offset > reach    ? offset - s->count
                   : offset < -reach ? offset + s->count
                                     : offset] += factor * line->weight[k];
    }
}

static void add_product(const section *s, const lw_line *outer, double sign, const lw_line *inner) {
    for (int k = outer->start[s->index]; k < outer->start[s->index + 1]; k++)
        add_row(s, sign * outer->weight[k] * diffusion(s, outer->index[k]), inner, outer->index[k]);
}

static void weigh(const section *s) {
    const lw_axis_lines *lines = &s->rim->block->lines[s->axis];
    add_product(s, &lines->divergence, 1, &lines->gradient);
    add_product(s, &lines->smoothing, -1, &lines->roughness);
    double complex slope = 0;
    for (int k = lines->slope.start[s->index]; k < lines->slope.start[s->index + 1]; k++)
        slope += lines->slope.weight[k] * diffusion(s, lines->slope.index[k]);
    add_row(s, -slope, &lines->slope, s->index);
    add_row(s, -diffusion(s, s->index), &lines->curvature, s->index);
}

static double complex *weights_of(const lw_helmholtz_tone *tone, int rim, int axis) {
    const ptrdiff_t reach = tone->system->rim_reach;
    return tone->rim_weights + (2 * (ptrdiff_t)rim + axis) * (2 * reach + 1) + reach;
}

lw_status lw_rims_weigh(lw_helmholtz_tone *tone, lw_arena *arena, lw_error *error) {
    const lw_helmholtz *h = tone->system;
    LW_ALLOCATE(arena, tone->rim_weights, 2 * (size_t)h->rim_count * (2 * h->rim_reach + 1));
#pragma omp parallel for if (h->rim_count > 0)
    for (int k = 0; k < h->rim_count; k++)
        for (int axis = 0; axis < 2; axis++) {
            const lw_rim *rim = &h->rims[k];
            if (rim->axes & (1U << axis))
                weigh(&(section){tone, rim, axis, axis == 0 ? rim->at.i : rim->at.j,
                                 lw_axis_points(rim->block->op->block, axis),
                                 weights_of(tone, k, axis)});
        }
    return LW_OK;
}

double complex lw_rim_change(const lw_helmholtz_tone *tone, int k, const double complex *enthalpy) {
    const lw_rim *rim = &tone->system->rims[k];
    const lw_block *block = rim->block->op->block;
    const int reach = tone->system->rim_reach;
    double complex sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        if (!(rim->axes & (1U << axis)))
            continue;
        const double complex *weights = weights_of(tone, k, axis);
        const int index = axis == 0 ? rim->at.i : rim->at.j, count = lw_axis_points(block, axis);
        const ptrdiff_t pitch = axis == 0 ? 1 : block->ni;
        const double complex *line =
            enthalpy + lw_block_offset(block, rim->at.i, rim->at.j) - index * pitch;
        for (int n = index - reach; n <= index + reach; n++)
            sum += weights[n - index] * line[(n >= 0 && n < count ? n : lw_wrap(n, count)) * pitch];
    }
    return sum;
}
