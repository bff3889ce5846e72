#include "solver/frequency/helmholtz.h"

#include "physics/boundary/kinds.h"
#include "physics/equations/sound.h"
#include "solver/frequency/overlap.h"

bool lw_has_scalar_form(const lw_model *model) {
    bool has = model->equation == &lw_sound_equation && !model->vorticity && !model->entropy;
    LW_FOR_EACH_FACE (model->grid, face) {
        const lw_boundary_kind *kind = lw_boundary_kind_of(model, face);
        if (kind &&
            (!kind->condition || owner->edges[face->side].closure->kind == LW_CLOSURE_GHOST))
            has = false;
    }
    return has;
}

static lw_status lay_out_blocks(const lw_operator *operators, lw_arena *arena, lw_helmholtz *h,
                                lw_error *error) {
    LW_ALLOCATE(arena, h->blocks, h->model->grid->block_count);
    for (int index = 0; index < h->model->grid->block_count; index++) {
        const lw_operator *op = &operators[index];
        const bool by_row = op->form.by_row && op->block->layout == LW_POLAR;
        lw_helmholtz_block *b = &h->blocks[index];
        *b = (lw_helmholtz_block){.op = op,
                                  .first = h->points,
                                  .first_state = 3 * h->points,
                                  .first_term = h->term_count,
                                  .row_terms = by_row ? 1 : (size_t)op->block->ni,
                                  .column_terms = !by_row};
        h->points += lw_point_count(op->block);
        h->term_count += b->row_terms * (size_t)op->block->nj;
        for (int axis = 0; axis < 2; axis++)
            LW_TRY(lw_axis_lines_create(op, axis, arena, &b->lines[axis], error));
    }
    return LW_OK;
}

static void list_wall(lw_helmholtz *h, const lw_helmholtz_block *b, const lw_boundary_term *term) {
    const lw_block *block = b->op->block;
    const lw_face *face = term->face;
    for (int s = face->first; s < face->end; s++) {
        const lw_index at = lw_side_point(block, face->side, s, 0);
        const lw_vector tangent =
            lw_tangent(lw_block_metric(block, at.i, at.j), 1 - lw_side_axis(face->side));
        h->walls[h->wall_count++] = (lw_wall_point){b, term, at, lw_length(tangent)};
    }
}

static void list_join(lw_helmholtz *h, const lw_face *face) {
    for (int s = 0; s < face->end - face->first; s++, h->join_count++) {
        const lw_joined_pair pair = lw_joined_pair_at(h->model->grid, face, s);
        for (int k = 0; k < 2; k++)
            h->joins[h->join_count][k] = lw_helmholtz_point(&h->blocks[pair.block[k]], pair.at[k]);
    }
}

static lw_status list_faces(lw_helmholtz *h, lw_arena *arena, lw_error *error) {
    const lw_grid *grid = h->model->grid;
    size_t most = 0;
    LW_FOR_EACH_FACE (grid, face)
        most += (size_t)(face->end - face->first);
    LW_ALLOCATE(arena, h->walls, most);
    LW_ALLOCATE(arena, h->joins, most);
    for (const lw_helmholtz_block *b = h->blocks; b < h->blocks + grid->block_count; b++)
        for (int k = 0; k < b->op->term_count; k++)
            list_wall(h, b, &b->op->terms[k]);
    LW_FOR_EACH_FACE (grid, face)
        if (lw_leads_join(face))
            list_join(h, face);
    return LW_OK;
}

lw_status lw_helmholtz_assemble(const lw_operator *operators, lw_arena *arena, void **system,
                                lw_error *error) {
    lw_helmholtz *h = NULL;
    LW_ALLOCATE(arena, h, 1);
    *system = h;
    h->model = operators->model;
    LW_TRY(lay_out_blocks(operators, arena, h, error));
    LW_ALLOCATE(arena, h->terms, h->term_count);
    for (const lw_helmholtz_block *b = h->blocks; b < h->blocks + h->model->grid->block_count; b++)
#pragma omp parallel for schedule(static, 4) if (b->column_terms)
        for (int j = 0; j < b->op->block->nj; j++)
            for (int i = 0; i < (int)b->row_terms; i++)
                h->terms[lw_helmholtz_term(b, i, j)] =
                    lw_sound_point_at(h->model, b->op->index, (lw_index){i, j});
    LW_TRY(list_faces(h, arena, error));
    LW_TRY(lw_rims_list(h, arena, error));
    LW_TRY(lw_ties_list(h, arena, error));
    return lw_exchange_create(operators, arena, &h->exchange, error);
}

double lw_wall_point_weight(const lw_wall_point *point) {
    return lw_side_axis(point->term->face->side) == 0 ? point->block->lines[1].norm[point->at.j]
                                                      : point->block->lines[0].norm[point->at.i];
}

/* The condition is αp + βv = 0. Where α is not zero the air is still, and p = ρ₀B. */
static lw_wall_response respond(const lw_helmholtz *h, const lw_wall_point *point, double omega) {
    const lw_model *model = h->model;
    const lw_face *face = point->term->face;
    const double given = omega * model->medium.sound_speed;
    const double density =
        lw_mean_flow_at(&model->mean_flow, model->grid, face->block, point->at.i, point->at.j).rho;
    const double complex alpha =
        density * point->term->kind->condition(&face->boundary, given, 1, 0);
    const double complex beta = point->term->kind->condition(&face->boundary, given, 0, 1);
    if (cabs(beta) <= 1e-12 * cabs(alpha))
        return (lw_wall_response){.pinned = true, .per_condition = -1 / alpha};
    const lw_sound_point *terms =
        &h->terms[lw_helmholtz_term(point->block, point->at.i, point->at.j)];
    const double complex flux =
        -density * point->length * lw_sound_stretch(terms, omega, lw_side_axis(face->side)) / beta;
    return (lw_wall_response){.admittance = flux * alpha, .per_condition = flux};
}

lw_status lw_helmholtz_tone_create(const lw_helmholtz *h, double omega, lw_arena *arena,
                                   lw_helmholtz_tone *tone, lw_error *error) {
    *tone = (lw_helmholtz_tone){.system = h, .omega = omega};
    LW_ALLOCATE(arena, tone->terms, h->term_count);
    LW_ALLOCATE(arena, tone->walls, h->wall_count);
    LW_ALLOCATE(arena, tone->state, 3 * h->points);
    for (int axis = 0; axis < 2; axis++)
        LW_ALLOCATE(arena, tone->rough[axis], h->points);
#pragma omp parallel for if (h->term_count > 1000)
    for (size_t k = 0; k < h->term_count; k++)
        tone->terms[k] = lw_sound_tone_at(&h->terms[k], omega);
    for (int k = 0; k < h->wall_count; k++)
        tone->walls[k] = respond(h, &h->walls[k], omega);
    return lw_rims_weigh(tone, arena, error);
}
