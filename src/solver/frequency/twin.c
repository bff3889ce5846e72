#include "solver/frequency/twin.h"

#include "grid/core/moved_rows.h"
#include "solver/frequency/overlap.h"

#include <string.h>

/* Along each axis, for a fringe point. */
enum { DONORS = 3 };

typedef struct {
    lw_twin *twin;
    int count;
    double *row_scale; /* by unknown; 0 if the cells round it add nothing to its row */
    lw_spot *spots;
    lw_entries entries;
} assembly;

#define FOR_EACH_POINT(h, b, at)                                    \
    for (const lw_helmholtz_block *b = (h)->blocks;                 \
         b < (h)->blocks + (h)->model->grid->block_count; b++)      \
        for (lw_index at = {0, 0}; at.j < b->op->block->nj; at.j++) \
            for (at.i = 0; at.i < b->op->block->ni; at.i++)

static lw_point_role role_at(const lw_block *block, int i, int j) {
    return block->roles ? block->roles[lw_block_offset(block, i, j)] : LW_POINT_SOLVED;
}

static double rough_size(double complex z) {
    return fabs(creal(z)) + fabs(cimag(z));
}

static void measure_equations(lw_twin *twin) {
    const lw_helmholtz_tone *tone = twin->equation;
    const lw_helmholtz *h = tone->system;
    FOR_EACH_POINT(h, b, at) {
        const lw_sound_tone *t = &tone->terms[lw_helmholtz_term(b, at.i, at.j)];
        if (role_at(b->op->block, at.i, at.j) == LW_POINT_SOLVED)
            twin->scale[lw_helmholtz_point(b, at)] =
                1 / (rough_size(t->p[0][0]) + rough_size(t->p[1][1]) + rough_size(t->c));
    }
    for (int k = 0; k < h->wall_count; k++) {
        const size_t point = lw_helmholtz_point(h->walls[k].block, h->walls[k].at);
        const double share = twin->scale[point] * rough_size(tone->walls[k].admittance);
        twin->stiff[point] = twin->stiff[point] || tone->walls[k].pinned || share > 10;
        twin->scale[point] /= 1 + share;
    }
    for (int k = 0; k < h->wall_count; k++)
        if (tone->walls[k].pinned)
            twin->scale[lw_helmholtz_point(h->walls[k].block, h->walls[k].at)] = 1;
    for (int k = 0; k < h->join_count; k++)
        twin->scale[h->joins[k][1]] = 0;
}

/* Of the fringe, the twin needs only the points next to solved ones. */
static bool borders_solved_point(const lw_block *block, lw_index at) {
    for (int k = 0; k < 9; k++) {
        const lw_index next =
            lw_nearest_image(block, (lw_index){at.i + k % 3 - 1, at.j + k / 3 - 1}, NULL);
        if (role_at(block, next.i, next.j) == LW_POINT_SOLVED)
            return true;
    }
    return false;
}

static void number_unknowns(assembly *a) {
    const lw_twin *twin = a->twin;
    const lw_helmholtz *h = twin->equation->system;
    FOR_EACH_POINT(h, b, at) {
        const lw_block *block = b->op->block;
        const size_t point = lw_helmholtz_point(b, at);
        const bool is_fringe = role_at(block, at.i, at.j) == LW_POINT_FRINGE;
        twin->unknown[point] = -1;
        if (is_fringe ? !borders_solved_point(block, at) : twin->scale[point] == 0)
            continue;
        a->row_scale[a->count] = twin->scale[point];
        a->spots[a->count] = lw_spot_of(h->model->grid, block, at);
        twin->unknown[point] = a->count++;
    }
    for (int k = 0; k < h->join_count; k++)
        twin->unknown[h->joins[k][1]] = twin->unknown[h->joins[k][0]];
}

/* The cell from a point to its neighbour along an axis. With φ the point's hat function, these are
 * integrals over it against the hat ψ of the point itself [0] and of the neighbour [1]. */
typedef struct {
    int neighbour;
    double stiffness[2], mass[2], slope[2]; /* ∫φ'ψ', ∫φψ and ∫φψ' */
    double lead;                            /* ∫φ'ψ */
} element;

static bool find_element(const lw_block *block, int axis, int index, int side, element *e) {
    int next = 0;
    double width = 0;
    if (!lw_axis_neighbour(block, axis, index, side, &next, &width))
        return false;
    *e = (element){next,
                   {1 / width, -1 / width},
                   {(0.5 - LW_FAR_MASS) * width, LW_FAR_MASS * width},
                   {-0.5 * side, 0.5 * side},
                   -0.5 * side};
    return true;
}

static lw_sound_tone cell_mean(const lw_sound_tone *terms, const lw_helmholtz_block *b, lw_index at,
                               lw_index far) {
    enum { NUMBERS = sizeof(lw_sound_tone) / sizeof(double) };
    const double *corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = (const double *)&terms[lw_helmholtz_term(b, k % 2 ? far.i : at.i,
                                                              k / 2 ? far.j : at.j)];
    lw_sound_tone mean;
#pragma omp simd
    for (int n = 0; n < NUMBERS; n++)
        ((double *)&mean)[n] = (corners[0][n] + corners[1][n] + corners[2][n] + corners[3][n]) / 4;
    return mean;
}

/* ∫ ∇φ·(P ∇ψ + a ψ) + φ (c ψ - b·∇ψ), for the corner that is m along x and n along y. */
static double complex cell_entry(const lw_sound_tone *t, const element *x, const element *y, int m,
                                 int n) {
    return (t->p[0][0] * x->stiffness[m] + t->a[0] * x->lead - t->b[0] * x->slope[m] +
            t->c * x->mass[m]) *
               y->mass[n] +
           (t->p[1][1] * y->stiffness[n] + t->a[1] * y->lead - t->b[1] * y->slope[n]) * x->mass[m] +
           t->p[0][1] * (x->lead * y->slope[n]) + t->p[1][0] * (x->slope[m] * y->lead);
}

static void add_cells(assembly *a, const lw_helmholtz_block *b, lw_index at, int row) {
    element around[2][2];
    bool has[2][2];
    for (int k = 0; k < 4; k++)
        has[k / 2][k % 2] = find_element(b->op->block, k / 2, k / 2 ? at.j : at.i, k % 2 ? 1 : -1,
                                         &around[k / 2][k % 2]);
    double complex stencil[3][3] = {{0}};
    for (int up = 0; up < 2; up++)
        for (int right = 0; has[1][up] && right < 2; right++) {
            if (!has[0][right])
                continue;
            const element *x = &around[0][right], *y = &around[1][up];
            const lw_sound_tone mean =
                cell_mean(a->twin->equation->terms, b, at, (lw_index){x->neighbour, y->neighbour});
            for (int k = 0; k < 4; k++)
                stencil[k / 2 ? 2 * up : 1][k % 2 ? 2 * right : 1] +=
                    cell_entry(&mean, x, y, k % 2, k / 2);
        }
    for (int k = 0; k < 9; k++) {
        const int m = k % 3, n = k / 3;
        if (stencil[n][m] == 0)
            continue;
        const lw_index there = {m == 1 ? at.i : around[0][m / 2].neighbour,
                                n == 1 ? at.j : around[1][n / 2].neighbour};
        const int column = a->twin->unknown[lw_helmholtz_point(b, there)];
        if (column >= 0) /* a hole may touch a solved point at a corner */
            lw_entries_add(&a->entries, row, column, a->row_scale[row] * stencil[n][m]);
    }
}

/* The nearest few of a sample's donors along an axis, and their weights. Returns the first. */
static int narrow_window(const lw_block *block, int axis, const lw_sample *sample,
                         double *weights) {
    const int start = axis == 0 ? sample->i : sample->j;
    double coordinate = 0;
    for (int k = 0; k < sample->width; k++)
        coordinate += (axis == 0 ? sample->weight_i : sample->weight_j)[k] *
                      lw_axis_coordinate(block, axis, start + k);
    const int centred = (int)lround(coordinate - (DONORS - 1) / 2.0);
    const int first = lw_max(start, lw_min(centred, start + sample->width - DONORS));
    lw_axis_weights(block, axis, first, DONORS, coordinate, weights, NULL);
    return first;
}

/* Adds to a row `factor` times its own unknown less the donors' value there. */
static void add_difference(assembly *a, int row, double complex factor, const lw_sample *sample) {
    const lw_helmholtz_block *donor = &a->twin->equation->system->blocks[sample->block];
    const lw_block *block = donor->op->block;
    double weights[2][DONORS];
    const int i = narrow_window(block, 0, sample, weights[0]);
    const int j = narrow_window(block, 1, sample, weights[1]);
    lw_entries_add(&a->entries, row, row, factor);
    for (int n = 0; n < DONORS; n++)
        for (int m = 0; m < DONORS; m++) {
            const lw_index at = {lw_wrap(i + m, block->ni), lw_wrap(j + n, block->nj)};
            lw_entries_add(&a->entries, row, a->twin->unknown[lw_helmholtz_point(donor, at)],
                           -factor * weights[0][m] * weights[1][n]);
        }
}

static void add_overlaps(assembly *a) {
    const lw_helmholtz *h = a->twin->equation->system;
    for (const lw_helmholtz_block *b = h->blocks; b < h->blocks + h->model->grid->block_count; b++)
        for (int k = 0; k < b->op->block->fringe_count; k++) {
            const lw_fringe *fringe = &b->op->block->fringe[k];
            const int row =
                a->twin->unknown[lw_helmholtz_point(b, (lw_index){fringe->i, fringe->j})];
            if (row >= 0)
                add_difference(a, row, 1, &fringe->donor);
        }
    for (const lw_tie *tie = h->ties; tie < h->ties + h->tie_count; tie++) {
        const int row = a->twin->unknown[lw_helmholtz_point(tie->block, tie->at)];
        add_difference(a, row, a->row_scale[row] * lw_tie_strength(a->twin->equation, tie),
                       &tie->donor);
    }
}

static void add_walls(assembly *a) {
    const lw_helmholtz_tone *tone = a->twin->equation;
    for (int k = 0; k < tone->system->wall_count; k++) {
        const lw_wall_point *point = &tone->system->walls[k];
        const int row = a->twin->unknown[lw_helmholtz_point(point->block, point->at)];
        if (tone->walls[k].pinned && a->row_scale[row] > 0) {
            a->row_scale[row] = 0;
            lw_entries_add(&a->entries, row, row, 1);
        }
    }
    for (int k = 0; k < tone->system->wall_count; k++) {
        const lw_wall_point *point = &tone->system->walls[k];
        const int row = a->twin->unknown[lw_helmholtz_point(point->block, point->at)];
        lw_entries_add(&a->entries, row, row,
                       a->row_scale[row] * lw_wall_point_weight(point) * tone->walls[k].admittance);
    }
}

static lw_status factorise(assembly *a, lw_arena *scratch, lw_arena *arena, lw_error *error) {
    const lw_helmholtz *h = a->twin->equation->system;
    LW_ALLOCATE(scratch, a->row_scale, h->points);
    LW_ALLOCATE(scratch, a->spots, h->points);
    number_unknowns(a);
    lw_entries_reserve(&a->entries, 10 * (size_t)a->count + (size_t)h->wall_count);
    add_walls(a);
    FOR_EACH_POINT(h, b, at) {
        const int row = a->twin->unknown[lw_helmholtz_point(b, at)];
        if (row >= 0 && a->row_scale[row] > 0)
            add_cells(a, b, at, row);
    }
    add_overlaps(a);
    lw_matrix matrix;
    LW_TRY(lw_matrix_create(&a->entries, a->count, scratch, &matrix, error));
    return lw_factors_create(&matrix, a->spots, arena, &a->twin->factors, error);
}

lw_status lw_twin_create(const lw_helmholtz_tone *equation, lw_arena *arena, lw_twin *twin,
                         lw_error *error) {
    const size_t points = equation->system->points;
    *twin = (lw_twin){.equation = equation};
    LW_ALLOCATE(arena, twin->scale, points);
    LW_ALLOCATE(arena, twin->stiff, points);
    LW_ALLOCATE(arena, twin->unknown, points);
    LW_ALLOCATE(arena, twin->vector, points);
    for (int k = 0; k < 2; k++)
        LW_ALLOCATE(arena, twin->planes[k], points);
    measure_equations(twin);
    lw_arena scratch = {0};
    const lw_status status = factorise(&(assembly){.twin = twin}, &scratch, arena, error);
    lw_arena_release(&scratch);
    return status;
}

/* The twin's equations are those of the wide stencil times its mass matrix. This applies that to
 * planes[0], in place. */
static void blend(const lw_twin *twin) {
    const lw_helmholtz *h = twin->equation->system;
    for (int axis = 0; axis < 2; axis++) {
        const double complex *in = twin->planes[axis];
        double complex *out = twin->planes[1 - axis];
        memset(out, 0, h->points * sizeof *out);
        for (const lw_helmholtz_block *b = h->blocks; b < h->blocks + h->model->grid->block_count;
             b++)
            for (int j = 0; j < b->op->block->nj; j++)
                lw_line_add(&b->lines[axis].blending, axis, in + b->first, b->op->block->ni, j,
                            out + lw_helmholtz_point(b, (lw_index){0, j}));
    }
}

void lw_twin_solve(const lw_twin *twin, const double complex *residual, double complex *enthalpy) {
    const lw_helmholtz *h = twin->equation->system;
    double complex *blended = twin->planes[0];
    for (size_t k = 0; k < h->points; k++)
        blended[k] = twin->scale[k] == 0 || twin->stiff[k] ? 0 : residual[k] * (1 / twin->scale[k]);
    blend(twin);
    for (int k = 0; k < h->join_count; k++)
        blended[h->joins[k][0]] += blended[h->joins[k][1]];
    memset(twin->vector, 0, (size_t)twin->factors.size * sizeof *twin->vector);
    for (size_t k = 0; k < h->points; k++)
        if (twin->scale[k] > 0)
            twin->vector[twin->unknown[k]] =
                twin->stiff[k] ? residual[k] : twin->scale[k] * blended[k];
    lw_factors_solve(&twin->factors, twin->vector, twin->vector);
    for (size_t k = 0; k < h->points; k++)
        enthalpy[k] = twin->scale[k] > 0 ? twin->vector[twin->unknown[k]] : 0;
}
