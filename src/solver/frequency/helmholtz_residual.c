/* The scalar equation of helmholtz.h, evaluated without a matrix. */
#include "physics/equations/sound.h"
#include "solver/frequency/overlap.h"

#include <string.h>

enum { THREADED_POINTS = 4000 }; /* fewer are not worth a team */

typedef struct {
    const lw_helmholtz_tone *tone;
    const lw_helmholtz_forcing *forcing; /* or NULL */
    bool silent;                         /* B is zero */
    double complex *state;
    double complex *residual; /* NULL if only the state is wanted */
} evaluation;

static double complex *plane_of(double complex *state, const lw_helmholtz_block *b, int field) {
    return state + b->first_state + (size_t)field * lw_point_count(b->op->block);
}

static const lw_helmholtz_block *blocks_end(const lw_helmholtz *h) {
    return h->blocks + h->model->grid->block_count;
}

static double complex interpolate(const lw_block *block, const double complex *plane,
                                  const lw_sample *sample) {
    const int first = lw_wrap(sample->i, block->ni);
    double complex sum = 0;
    for (int b = 0; b < sample->width; b++) {
        const double complex *row =
            plane + lw_block_offset(block, 0, lw_wrap(sample->j + b, block->nj));
        double complex along = 0;
        for (int a = 0, i = first; a < sample->width; a++, i = i + 1 < block->ni ? i + 1 : 0)
            along += sample->weight_i[a] * row[i];
        sum += sample->weight_j[b] * along;
    }
    return sum;
}

/* B is the same in every block's coordinates. */
static void fill_fringe_enthalpy(const evaluation *e, const lw_helmholtz_block *b) {
    const lw_block *block = b->op->block;
#pragma omp for nowait
    for (int k = 0; k < block->fringe_count; k++) {
        const lw_fringe *fringe = &block->fringe[k];
        const lw_helmholtz_block *donor = &e->tone->system->blocks[fringe->donor.block];
        plane_of(e->state, b, ENTHALPY)[lw_block_offset(block, fringe->i, fringe->j)] =
            interpolate(donor->op->block, plane_of(e->state, donor, ENTHALPY), &fringe->donor);
    }
}

/* Of a change P δ of the fluxes, the part that comes from each other's gradient. */
static void keep_cross_terms(const lw_sound_tone *t, double complex change[2]) {
    const double complex factor = 1 / (t->p[0][0] * t->p[1][1] - t->p[0][1] * t->p[1][0]);
    const double complex slope[2] = {factor * (t->p[1][1] * change[0] - t->p[0][1] * change[1]),
                                     factor * (t->p[0][0] * change[1] - t->p[1][0] * change[0])};
    change[0] = t->p[0][1] * slope[1];
    change[1] = t->p[1][0] * slope[0];
}

/* The equation needs only the cross terms at a fringe; see overlap.h. A ring finds those along its
 * own rows, and the box has none in still air. */
static void fill_fringe_fluxes(const evaluation *e, const lw_helmholtz_block *b) {
    const lw_block *block = b->op->block;
    if (e->residual && !(block->layout == LW_CARTESIAN && b->op->model->mean_flow.moving))
        return;
#pragma omp for nowait
    for (int k = 0; k < block->fringe_count; k++) {
        const lw_fringe *fringe = &block->fringe[k];
        const lw_helmholtz_block *donor = &e->tone->system->blocks[fringe->donor.block];
        const double *transfer = &e->tone->system->exchange.transfers[b->op->index][9 * (size_t)k];
        const size_t at = lw_block_offset(block, fringe->i, fringe->j);
        double complex given[3] = {[ENTHALPY] = plane_of(e->state, b, ENTHALPY)[at]};
        for (int f = FLUX_XI; f <= FLUX_ETA; f++)
            given[f] = interpolate(donor->op->block, plane_of(e->state, donor, f), &fringe->donor);
        double complex change[2];
        for (int f = FLUX_XI; f <= FLUX_ETA; f++, transfer += 3)
            change[f] = transfer[0] * given[0] + transfer[1] * given[1] + transfer[2] * given[2] -
                        plane_of(e->state, b, f)[at];
        if (e->residual)
            keep_cross_terms(&e->tone->terms[lw_helmholtz_term(b, fringe->i, fringe->j)], change);
        for (int f = FLUX_XI; f <= FLUX_ETA; f++)
            plane_of(e->state, b, f)[at] += change[f];
    }
}

/* Sets a row to the operator on B. */
static void differentiate(const evaluation *e, const lw_helmholtz_block *b, const lw_line *line,
                          int axis, int j, double complex *row) {
    const int ni = b->op->block->ni;
    memset(row, 0, (size_t)ni * sizeof *row);
    if (!e->silent)
        lw_line_add(line, axis, plane_of(e->state, b, ENTHALPY), ni, j, row);
}

/* The fluxes, and the terms of the equation that are not differenced again. */
static void find_fluxes(const evaluation *e, const lw_helmholtz_block *b, int j) {
    const lw_block *block = b->op->block;
    const size_t row = lw_block_offset(block, 0, j);
    const double complex *enthalpy = plane_of(e->state, b, ENTHALPY) + row;
    double complex *flux[2], *rest = e->residual ? e->residual + b->first + row : NULL;
    for (int axis = 0; axis < 2; axis++) {
        flux[axis] = plane_of(e->state, b, axis) + row;
        differentiate(e, b, &b->lines[axis].gradient, axis, j, flux[axis]);
    }
    const lw_sound_tone *t = &e->tone->terms[lw_helmholtz_term(b, 0, j)];
    const bool moving = b->op->model->mean_flow.moving;
    for (int i = 0; !e->silent && i < block->ni; i++, t += b->column_terms) {
        const double complex slope[2] = {flux[0][i], flux[1][i]};
        for (int axis = 0; axis < 2; axis++)
            flux[axis][i] = -t->p[axis][0] * slope[0] - t->p[axis][1] * slope[1] -
                            (moving ? t->a[axis] * enthalpy[i] : 0);
        if (rest)
            rest[i] = t->c * enthalpy[i] - (moving ? t->b[0] * slope[0] + t->b[1] * slope[1] : 0);
    }
    double complex *const sums[3] = {flux[0], flux[1], rest};
    for (int f = 0; e->forcing && e->forcing->volume && f < 3; f++) {
        const double complex *known = plane_of(e->forcing->volume, b, f) + row;
        for (int i = 0; sums[f] && i < block->ni; i++)
            sums[f][i] += known[i];
    }
}

static void find_roughness(const evaluation *e, const lw_helmholtz_block *b, int j) {
    const size_t row = lw_block_offset(b->op->block, 0, j);
    for (int axis = 0; axis < 2; axis++) {
        double complex *rough = e->tone->rough[axis] + b->first + row;
        differentiate(e, b, &b->lines[axis].roughness, axis, j, rough);
        const lw_sound_tone *t = &e->tone->terms[lw_helmholtz_term(b, 0, j)];
        for (int i = 0; i < b->op->block->ni; i++, t += b->column_terms)
            rough[i] *= t->p[axis][axis];
    }
}

static void add_divergence(const evaluation *e, const lw_helmholtz_block *b, int j) {
    const lw_block *block = b->op->block;
    const size_t row = lw_block_offset(block, 0, j);
    double complex *sum = e->residual + b->first + row;
    for (int axis = 0; axis < 2; axis++) {
        const lw_axis_lines *lines = &b->lines[axis];
        lw_line_add(&lines->divergence, axis, plane_of(e->state, b, axis), block->ni, j, sum);
        if (!e->silent)
            lw_line_add(&lines->smoothing, axis, e->tone->rough[axis] + b->first, block->ni, j,
                        sum);
    }
    for (int i = 0; i < block->ni; i++)
        sum[i] *= block->roles && block->roles[row + i] != LW_POINT_SOLVED
                      ? 0
                      : b->lines[0].norm[i] * b->lines[1].norm[j];
}

static void add_overlap_terms(const evaluation *e) {
    const lw_helmholtz *h = e->tone->system;
#pragma omp for
    for (int k = 0; k < h->rim_count; k++) {
        const lw_helmholtz_block *b = h->rims[k].block;
        const lw_index at = h->rims[k].at;
        e->residual[lw_helmholtz_point(b, at)] +=
            b->lines[0].norm[at.i] * b->lines[1].norm[at.j] *
            lw_rim_change(e->tone, k, plane_of(e->state, b, ENTHALPY));
    }
#pragma omp for nowait
    for (int k = 0; k < h->tie_count; k++) {
        const lw_tie *tie = &h->ties[k];
        const lw_helmholtz_block *donor = &h->blocks[tie->donor.block];
        const size_t point = lw_helmholtz_point(tie->block, tie->at);
        e->residual[point] +=
            lw_tie_strength(e->tone, tie) *
            (plane_of(e->state, tie->block, ENTHALPY)[point - tie->block->first] -
             interpolate(donor->op->block, plane_of(e->state, donor, ENTHALPY), &tie->donor));
    }
}

static void sweep_blocks(const evaluation *e) {
    const lw_helmholtz *h = e->tone->system;
#pragma omp parallel if (h->points > THREADED_POINTS)
    {
        for (const lw_helmholtz_block *b = h->blocks; b < blocks_end(h); b++)
            fill_fringe_enthalpy(e, b);
#pragma omp barrier
        for (const lw_helmholtz_block *b = h->blocks; b < blocks_end(h); b++) {
#pragma omp for nowait
            for (int j = 0; j < b->op->block->nj; j++) {
                find_fluxes(e, b, j);
                if (e->residual && !e->silent)
                    find_roughness(e, b, j);
            }
        }
#pragma omp barrier
        for (const lw_helmholtz_block *b = h->blocks; b < blocks_end(h); b++)
            fill_fringe_fluxes(e, b);
#pragma omp barrier
        for (const lw_helmholtz_block *b = h->blocks; e->residual && b < blocks_end(h); b++) {
#pragma omp for nowait
            for (int j = 0; j < b->op->block->nj; j++)
                add_divergence(e, b, j);
        }
#pragma omp barrier
        if (e->residual && !e->silent)
            add_overlap_terms(e);
    }
}

static double complex *enthalpy_at(const evaluation *e, size_t point) {
    const lw_helmholtz_block *b = e->tone->system->blocks;
    while (point >= b->first + lw_point_count(b->op->block))
        b++;
    return plane_of(e->state, b, ENTHALPY) + (point - b->first);
}

static void load_enthalpy(const evaluation *e, const double complex *enthalpy) {
    const lw_helmholtz *h = e->tone->system;
    for (const lw_helmholtz_block *b = h->blocks; b < blocks_end(h); b++) {
        const size_t bytes = lw_point_count(b->op->block) * sizeof *enthalpy;
        if (enthalpy)
            memcpy(plane_of(e->state, b, ENTHALPY), enthalpy + b->first, bytes);
        else
            memset(plane_of(e->state, b, ENTHALPY), 0, bytes);
    }
    for (int k = 0; k < h->join_count; k++)
        *enthalpy_at(e, h->joins[k][1]) = *enthalpy_at(e, h->joins[k][0]);
}

static double complex *on_wall(const evaluation *e, const lw_wall_point *point, int field) {
    return plane_of(e->state, point->block, field) +
           lw_block_offset(point->block->op->block, point->at.i, point->at.j);
}

/* The flux into a wall; or where B is pinned, how far it is from its value. */
static double complex wall_term(const evaluation *e, int k) {
    const double complex known = e->forcing ? e->forcing->walls[k] : 0;
    const double complex enthalpy = *on_wall(e, &e->tone->system->walls[k], ENTHALPY);
    const lw_wall_response *wall = &e->tone->walls[k];
    return wall->pinned ? enthalpy - known : wall->admittance * enthalpy + known;
}

void lw_helmholtz_residual(const lw_helmholtz_tone *tone, const double complex *enthalpy,
                           const lw_helmholtz_forcing *forcing, double complex *residual) {
    const lw_helmholtz *h = tone->system;
    const evaluation e = {tone, forcing, !enthalpy, tone->state, residual};
    if (!enthalpy)
        memset(residual, 0, h->points * sizeof *residual);
    if (enthalpy || (forcing && forcing->volume)) {
        load_enthalpy(&e, enthalpy);
        sweep_blocks(&e);
    } else {
        for (int k = 0; k < h->wall_count; k++)
            *on_wall(&e, &h->walls[k], ENTHALPY) = 0;
    }
    for (int k = 0; k < h->wall_count; k++)
        if (!tone->walls[k].pinned)
            residual[lw_helmholtz_point(h->walls[k].block, h->walls[k].at)] +=
                lw_wall_point_weight(&h->walls[k]) * wall_term(&e, k);
    for (int k = 0; k < h->join_count; k++) {
        residual[h->joins[k][0]] += residual[h->joins[k][1]];
        residual[h->joins[k][1]] = 0;
    }
    for (int k = 0; k < h->wall_count; k++)
        if (tone->walls[k].pinned)
            residual[lw_helmholtz_point(h->walls[k].block, h->walls[k].at)] = wall_term(&e, k);
}

void lw_helmholtz_state(const lw_helmholtz_tone *tone, const double complex *enthalpy,
                        const lw_helmholtz_forcing *forcing, double complex *amplitudes) {
    const lw_helmholtz *h = tone->system;
    const evaluation e = {tone, forcing, false, amplitudes, NULL};
    load_enthalpy(&e, enthalpy);
    sweep_blocks(&e);
    for (int k = 0; k < h->wall_count; k++) { /* the condition knows this flux better than G does */
        const lw_side side = h->walls[k].term->face->side;
        if (!tone->walls[k].pinned)
            *on_wall(&e, &h->walls[k], lw_side_axis(side)) =
                (lw_side_is_upper(side) ? 1 : -1) * wall_term(&e, k);
    }
}
