#include "grid/meshing/meshing.h"

#include "case/wakes.h"
#include "grid/meshing/quads.h"

/* Cells are this much smaller round a flaw in the next attempt. */
static const double MENDING = 0.6;

/* Elements that are poor but valid are put up with after the first of these many attempts. */
enum { FUSSY_ATTEMPTS = 4, MOST_ATTEMPTS = 24 };

/* Sources refine only their own neighbourhood, so here they count as infinitely wide. */
lw_status lw_mesh_spacing(const lw_builder *builder, double *spacing, lw_error *error) {
    lw_case widened = *builder->c;
    LW_ALLOCATE(builder->scratch, widened.sources, widened.source_count);
    for (int k = 0; k < widened.source_count; k++) {
        widened.sources[k] = builder->c->sources[k];
        /* A flow carries the vortices of a force all the way out, at the width of their source. */
        if (widened.sources[k].type == LW_MONOPOLE || !lw_case_has_flow(&widened) ||
            widened.equations == LW_APE)
            widened.sources[k].width = INFINITY;
    }
    lw_builder copy = *builder;
    copy.c = &widened;
    LW_TRY(lw_target_spacing(&copy, spacing, error));
    const lw_grid_spec *grid = &widened.grid;
    const double width = grid->x[1] - grid->x[0], height = grid->y[1] - grid->y[0];
    const int *points = grid->resolution.points;
    if (lw_is_auto(*spacing))
        *spacing =
            fmin(width / (points[0] - 1), height / (points[1] - 1)) / lw_case_refinement(&widened);
    *spacing =
        fmin(*spacing, fmin(width, height) / (2 * LW_ELEMENT_CELLS) / lw_shape_fineness(&widened));
    return LW_OK;
}

static lw_status set_borders(const lw_builder *builder, lw_quad_mesh *mesh, lw_error *error) {
    const lw_case *c = builder->c;
    mesh->border_count = c->grid.body_count + LW_SIDES;
    LW_ALLOCATE(builder->scratch, mesh->borders, mesh->border_count);
    for (int k = 0; k < c->grid.body_count; k++)
        mesh->borders[k] = c->grid.bodies[k].boundary;
    memcpy(mesh->borders + c->grid.body_count, c->boundaries, sizeof c->boundaries);
    return LW_OK;
}

/* A box with nothing in it needs no cells, so it may have an odd count of elements. */
static lw_status fill_with_squares(const lw_builder *builder, double side, lw_quad_mesh *mesh,
                                   lw_error *error) {
    const double *x = builder->c->grid.x, *y = builder->c->grid.y;
    for (int k = 0; k < builder->c->source_count; k++)
        side = fmin(side, lw_source_size(builder->c, &builder->c->sources[k]) / 2);
    const int ni = lw_cells_across(x[1] - x[0], side), nj = lw_cells_across(y[1] - y[0], side);
    LW_TRY(lw_check_point_count(builder, (double)ni * nj * LW_ELEMENT_POINTS * LW_ELEMENT_POINTS,
                                error));
    LW_ALLOCATE(builder->scratch, mesh->quads, (size_t)ni * (size_t)nj);
    mesh->count = ni * nj;
    mesh->vertex_count = (ni + 1) * (nj + 1);
    for (int k = 0; k < mesh->count; k++) {
        const int i = k % ni, j = k / ni, low = i + j * (ni + 1), high = low + ni + 1;
        const bool at_side[LW_SIDES] = {i == 0, i == ni - 1, j == 0, j == nj - 1};
        lw_quad *quad = &mesh->quads[k];
        *quad = (lw_quad){.vertices = {low, low + 1, high + 1, high}};
        for (int n = 0; n < LW_SIDES; n++)
            quad->borders[n] = at_side[n] ? n : LW_NO_BORDER;
        for (int b = 0; b < LW_ELEMENT_POINTS; b++)
            for (int a = 0; a < LW_ELEMENT_POINTS; a++) {
                const double u = (i + (1 + lw_lobatto_nodes[a]) / 2) / ni;
                const double v = (j + (1 + lw_lobatto_nodes[b]) / 2) / nj;
                quad->points[b][a] =
                    lw_planar_of((1 - u) * x[0] + u * x[1], (1 - v) * y[0] + v * y[1]);
            }
    }
    return LW_OK;
}

/* `room` is the count of quads that the mesh has memory for. */
static lw_status attempt(const lw_builder *builder, const lw_sizes *sizes, lw_arena *arena,
                         lw_quad_mesh *mesh, int *room, lw_flaws *flaws, lw_error *error) {
    lw_cells cells;
    lw_quads quads;
    LW_TRY(lw_cells_from_walls(sizes, arena, &cells, flaws, error));
    if (flaws->count > 0)
        return LW_OK;
    LW_TRY(lw_cells_fill(builder, &cells, error));
    LW_TRY(lw_cells_pair(&cells, error));
    const int vertices = cells.vertices.count;
    LW_TRY(lw_cells_split_long_edges(&cells, error));
    if (cells.vertices.count > vertices)
        LW_TRY(lw_cells_pair(&cells, error));
    LW_TRY(lw_quads_from_cells(&cells, &quads, error));
    LW_TRY(lw_quads_smooth(&quads, error));
    LW_TRY(lw_quads_rewire(&quads, error));
    LW_TRY(lw_quads_smooth(&quads, error));
    if (quads.sides.count / 4 > *room) {
        *room = quads.sides.count / 4 + quads.sides.count / 16;
        LW_ALLOCATE(builder->scratch, mesh->quads, *room);
    }
    return lw_quads_curve(&quads, mesh, flaws, error);
}

static lw_status refuse_flaw(const lw_walls *walls, lw_planar z, lw_error *error) {
    return lw_case_fail(walls->c, "grid.bodies", error,
                        "no valid elements fit near (%g, %g): outlines there cross, touch along a "
                        "tangent, or leave a gap of about %.1g; part them, or join them cleanly",
                        creal(z), cimag(z), walls->tolerance);
}

/* Asks for smaller cells round each flaw that must go. `done` tells that there is none. */
static lw_status mend(lw_sizes *sizes, const lw_flaws *flaws, int attempts, lw_arena *arena,
                      bool *done, lw_error *error) {
    *done = true;
    for (const lw_flaw *flaw = flaws->at; flaw && flaw < flaws->at + flaws->count; flaw++) {
        const double size = MENDING * fmin(flaw->size, lw_size_at(sizes, flaw->z));
        const bool hopeless = attempts == MOST_ATTEMPTS || size < sizes->walls->tolerance;
        if (flaw->bearable && (hopeless || attempts >= FUSSY_ATTEMPTS))
            continue;
        if (hopeless)
            return refuse_flaw(sizes->walls, flaw->z, error);
        LW_APPEND(arena, sizes->features, (lw_feature){{flaw->z, flaw->z}, size / 2, size});
        *done = false;
    }
    return *done ? LW_OK : lw_sizes_index(sizes, arena, error);
}

lw_status lw_mesh_walls(const lw_builder *builder, const lw_walls *walls, lw_quad_mesh *mesh,
                        lw_error *error) {
    double spacing = 0;
    lw_lattice lattice;
    lw_sizes sizes;
    LW_TRY(lw_mesh_spacing(builder, &spacing, error));
    LW_TRY(lw_lattice_create(builder, walls, 2 * LW_ELEMENT_CELLS * spacing, &lattice, error));
    LW_TRY(lw_sizes_create(builder, walls, &lattice, &sizes, error));
    const lw_grid_spec *grid = &builder->c->grid;
    if (grid->type != LW_GRID_FILE && !lw_case_has_parts(builder->c) &&
        grid->body_count + grid->region_count + sizes.features.count == 0)
        return fill_with_squares(builder, LW_ELEMENT_CELLS * spacing, mesh, error);
    bool done = false;
    for (int attempts = 1, room = 0; !done; attempts++) {
        lw_arena arena = {0};
        lw_flaws flaws = {0};
        lw_status status = attempt(builder, &sizes, &arena, mesh, &room, &flaws, error);
        if (status == LW_OK)
            status = mend(&sizes, &flaws, attempts, builder->scratch, &done, error);
        lw_arena_release(&arena);
        LW_TRY(status);
    }
    return LW_OK;
}

lw_status lw_mesh_box(const lw_builder *builder, lw_quad_mesh *mesh, lw_error *error) {
    lw_walls walls;
    *mesh = (lw_quad_mesh){0};
    LW_TRY(set_borders(builder, mesh, error));
    LW_TRY(lw_walls_find(builder, &walls, error));
    LW_TRY(lw_mesh_walls(builder, &walls, mesh, error));
    if (lw_case_has_boundary(builder->c, LW_FLUID) || lw_case_has_wakes(builder->c))
        LW_TRY(lw_weld_faces(builder, &walls, mesh, error));
    return lw_sort_into_parts(builder, mesh, error);
}
