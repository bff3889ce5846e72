#include "physics/boundary/kinds.h"

#include "physics/absorbers/supergrid.h"

/* Where two faces meet, the term that comes later here has the last word. */
// clang-format off
static const struct {
    lw_boundary_type type;
    const lw_boundary_kind *kind;
} KINDS[] = {
    {LW_RADIATION, &lw_radiation},
    {LW_OUTFLOW, &lw_radiation},
    {LW_IMPEDANCE, &lw_impedance_wall},
    {LW_ABSORBING, &lw_far_edge},
    {LW_WALL, &lw_rigid_wall},
    {LW_SOFT, &lw_soft_wall},
};
// clang-format on

static const lw_boundary_kind *kind_for(lw_boundary_type type) {
    for (int k = 0; k < LW_COUNT(KINDS); k++)
        if (KINDS[k].type == type)
            return KINDS[k].kind;
    return NULL;
}

lw_wall_condition *lw_condition_of(lw_boundary_type type) {
    const lw_boundary_kind *kind =
        kind_for(type == LW_SYMMETRY || type == LW_VIBRATING ? LW_WALL : type);
    return kind ? kind->condition : NULL;
}

const lw_boundary_kind *lw_boundary_kind_of(const lw_model *model, const lw_face *face) {
    if (lw_is_supergrid(&model->grid->blocks[face->block].edges[face->side].graded))
        return &lw_supergrid;
    /* A side without a closure ends on ghost points. */
    if (face->kind != LW_FACE_BOUNDARY ||
        !model->grid->blocks[face->block].edges[face->side].closure)
        return NULL;
    return kind_for(face->boundary.type);
}

/* The faces at constant i share their fields, and so do those at constant j. */
lw_status lw_terms_plan(lw_operator *op, lw_arena *arena, lw_error *error) {
    const lw_block *block = op->block;
    int state_size = 0;
    LW_ALLOCATE(arena, op->terms, block->face_count);
    for (int k = 0; k < LW_COUNT(KINDS); k++)
        for (const lw_face *face = block->faces; face < block->faces + block->face_count; face++) {
            const lw_boundary_kind *kind = lw_boundary_kind_of(op->model, face);
            if (!kind || face->boundary.type != KINDS[k].type)
                continue;
            op->terms[op->term_count++] = (lw_boundary_term){.kind = kind, .face = face};
            state_size = lw_max(state_size, kind->state_size);
            if (kind->depth)
                op->term_depth[face->side] =
                    lw_max(op->term_depth[face->side], kind->depth(op->model, face));
        }
    for (lw_boundary_term *term = op->terms; term < op->terms + op->term_count; term++)
        term->first_field = op->field_count + lw_side_axis(term->face->side) * state_size;
    op->field_count += 2 * state_size;
    return LW_OK;
}
