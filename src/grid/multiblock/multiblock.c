#include "grid/multiblock/multiblock.h"

#include "grid/elements/elements.h"
#include "grid/import/mesh_file.h"
#include "grid/multiblock/remeshing.h"

static lw_status refuse_resampling_keys(const lw_case *c, lw_error *error) {
    if (c->grid.resolution.points[0] > 0)
        return lw_case_fail(c, "grid.points", error,
                            "points has no meaning for joined blocks; give spacing instead");
    if (!lw_is_auto(c->grid.body.trailing_edge_radius))
        return lw_case_fail(c, "grid.trailing_edge_radius", error,
                            "the edges of joined blocks stay sharp; remove trailing_edge_radius");
    return LW_OK;
}

lw_status lw_join_mesh(const lw_builder *builder, const lw_mesh_blocks *file, lw_joined_mesh *mesh,
                       lw_error *error) {
    const lw_case *c = builder->c;
    LW_TRY(refuse_resampling_keys(c, error));
    LW_TRY(lw_assemble_blocks(builder, file, &mesh->assembly, error));
    if (!c->grid.resample) {
        LW_TRY(lw_find_strips(&mesh->assembly, &mesh->strips, error));
        LW_TRY(lw_divide_by_cells(&mesh->assembly, &mesh->strips, lw_case_refinement(c),
                                  &mesh->by_cells, error));
        return lw_make_quads(&mesh->by_cells, &mesh->quads, error);
    }
    LW_TRY(lw_remesh(&mesh->assembly, &mesh->quads, error));
    lw_note(builder->remarks, "resampled to %d elements, on which the results are written",
            mesh->quads.count);
    return LW_OK;
}

/* The condition on the most cells of a side. One that is joined from end to end has none. */
static lw_boundary main_condition(const lw_assembly *assembly, int block, lw_side side) {
    int cells[LW_BOUNDARY_TYPES] = {0};
    lw_boundary found = {.type = LW_OVERLAP};
    for (int k = 0; k < lw_side_length(&assembly->blocks[block], side) - 1; k++) {
        const lw_rim_edge *edge = lw_rim_edge_at(assembly, block, side, k);
        if (!lw_is_joined(edge) && ++cells[edge->boundary.type] > cells[found.type])
            found = assembly->borders[edge->border];
    }
    return found;
}

static lw_status keep_block(const lw_joined_mesh *mesh, int number, lw_block *block,
                            lw_error *error) {
    const lw_block *given = &mesh->assembly.blocks[number];
    lw_arena *arena = mesh->assembly.builder->arena;
    *block = (lw_block){given->ni, given->nj, .layout = LW_CURVILINEAR};
    LW_ALLOCATE(arena, block->x, lw_point_count(block));
    LW_ALLOCATE(arena, block->y, lw_point_count(block));
    LW_ALLOCATE(arena, block->metrics, lw_point_count(block));
    for (int j = 0; j < block->nj; j++)
        for (int i = 0; i < block->ni; i++) {
            const size_t point = lw_block_offset(block, i, j);
            lw_set_point(block, point, lw_block_point(given, i, j));
            block->metrics[point] = lw_division_metric(&mesh->by_cells, number, (lw_index){i, j});
        }
    for (lw_side side = 0; side < LW_SIDES; side++)
        block->edges[side].boundary = main_condition(&mesh->assembly, number, side);
    return LW_OK;
}

static lw_status build_elements(const lw_builder *builder, const lw_mesh_blocks *file,
                                lw_error *error) {
    lw_joined_mesh mesh;
    LW_TRY(lw_refuse_element_obstacle(builder->c, error));
    LW_TRY(lw_join_mesh(builder, file, &mesh, error));
    LW_TRY(lw_elements_build(builder, &mesh.quads, error));
    if (builder->c->grid.resample)
        return LW_OK;
    lw_block *blocks = NULL;
    LW_ALLOCATE(builder->arena, blocks, file->count);
    for (int k = 0; k < file->count; k++)
        LW_TRY(keep_block(&mesh, k, &blocks[k], error));
    return lw_elements_state_on(builder, blocks, file->count, error);
}

lw_status lw_build_from_file(const lw_builder *builder, lw_error *error) {
    lw_mesh_blocks file;
    LW_TRY(lw_read_case_mesh(builder, &file, error));
    LW_TRY(lw_check_faces(builder->c, &file, error));
    if (file.count == 1 && lw_has_plain_sides(builder->c, &file) &&
        !lw_case_need_for_elements(builder->c))
        return lw_build_lone_block(builder, &file, error);
    if (file.count == 1)
        LW_TRY(lw_repeat_seams(builder, &file, error));
    return build_elements(builder, &file, error);
}
