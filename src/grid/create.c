#include "grid/create.h"

#include "grid/elements/elements.h"
#include "grid/generators/generators.h"
#include "grid/meshing/meshing.h"
#include "grid/multiblock/faces.h"
#include "grid/multiblock/multiblock.h"
#include "grid/overset/overset.h"

#include <stdlib.h>

static void warn_of_skewed_wall(const lw_builder *builder) {
    const double skew = lw_grid_measure(builder->grid).max_wall_skew;
    if (skew > 5)
        lw_warn(builder->remarks,
                "the mesh meets the wall up to %.0f degrees off the normal, where the ghost wall "
                "can blow up; use scheme.wall: sbp or auto",
                skew);
}

/* A box with or without bodies. It takes the faster differences wherever they suit. */
static lw_status build_rectangle(const lw_builder *builder, lw_error *error) {
    const lw_case *c = builder->c;
    const lw_meshing_method method = c->grid.method;
    const char *need = lw_case_need_for_elements(c);
    if (!need && method != LW_METHOD_ELEMENTS) {
        if (c->grid.body_count == 0)
            return lw_build_box(builder, error);
        const int remarks = builder->remarks->count;
        const bool may_yield = method == LW_METHOD_AUTO && !lw_elements_obstacle(c).key;
        bool crowded = false;
        LW_TRY(lw_build_overset(builder, may_yield ? &crowded : NULL, error));
        if (!crowded)
            return LW_OK;
        builder->remarks->count = remarks;
        lw_note(builder->remarks, "grid.method: elements, since the bodies are small for the "
                                  "spacing, or close to each other or to the box's sides");
    }
    lw_quad_mesh mesh;
    LW_TRY(lw_refuse_element_obstacle(c, error));
    LW_TRY(lw_mesh_box(builder, &mesh, error));
    return lw_elements_build(builder, &mesh, error);
}

static lw_status build(const lw_builder *builder, lw_error *error) {
    static lw_status (*const builders[LW_GRID_OVERSET + 1])(const lw_builder *, lw_error *) = {
        [LW_GRID_BOX] = build_rectangle,     [LW_GRID_CYLINDER] = lw_build_cylinder,
        [LW_GRID_ELLIPSE] = lw_build_ogrid,  [LW_GRID_AIRFOIL] = lw_build_ogrid,
        [LW_GRID_FILE] = lw_build_from_file, [LW_GRID_OVERSET] = build_rectangle,
    };
    const lw_grid_spec *spec = &builder->c->grid;
    lw_grid *grid = builder->grid;
    grid->stencil = builder->options->stencil;
    const int half_width = grid->stencil->half_width;
    lw_lagrange_weights(2 * half_width + 1, half_width, NULL, grid->central_slope);
    grid->block_count = 1 + (spec->type == LW_GRID_OVERSET ? spec->body_count : 0);
    LW_ALLOCATE(builder->arena, grid->blocks, grid->block_count);
    LW_TRY(builders[spec->type](builder, error));
    if (builder->c->scheme.wall == LW_WALL_GHOST && spec->type == LW_GRID_FILE)
        warn_of_skewed_wall(builder);
    return lw_faces_create(grid, error);
}

lw_status lw_grid_create(const lw_case *c, const lw_grid_options *options, lw_remarks *remarks,
                         lw_grid **out, lw_error *error) {
    *out = NULL;
    lw_grid *grid = calloc(1, sizeof *grid);
    if (!grid)
        return lw_out_of_memory(error);
    lw_arena scratch = {0};
    const lw_builder builder = {c, options, remarks, grid, &grid->arena, &scratch, 0};
    const lw_status status = build(&builder, error);
    lw_arena_release(&scratch);
    if (status == LW_OK)
        *out = grid;
    else
        lw_grid_release(grid);
    return status;
}

void lw_grid_release(lw_grid *grid) {
    if (!grid)
        return;
    lw_arena_release(&grid->arena);
    free(grid);
}
