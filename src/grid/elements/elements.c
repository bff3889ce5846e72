#include "grid/elements/elements.h"

#include "grid/elements/quads.h"
#include "grid/elements/search.h"

#include <string.h>

enum { N = LW_ELEMENT_POINTS };

/* From r in [-1, 1] to ξ. */
static void fill_rule(lw_elements *elements) {
    const double stretch = LW_ELEMENT_CELLS / 2.0;
    for (int i = 0; i < N; i++) {
        lw_lobatto_interpolate(lw_lobatto_nodes[i], NULL, elements->derivative[i]);
        for (int k = 0; k < N; k++)
            elements->derivative[i][k] /= stretch;
        elements->norm[i] = stretch * lw_lobatto_weights[i];
    }
}

static void fill_layer_point(const lw_quads *quads, lw_block *block, size_t point) {
    lw_elements *elements = block->elements;
    const size_t own = point - (size_t)elements->stated * LW_ELEMENT_SIZE;
    const lw_layer_quad *quad = &quads->layer[own / LW_ELEMENT_SIZE];
    const int i = (int)(own % N), j = (int)(own / N % N);
    const lw_metric slopes = lw_quad_slopes(elements, *quad->displacement, i, j);
    for (int axis = 0; axis < 2; axis++) {
        const lw_vector slope = lw_tangent(slopes, axis);
        const lw_vector gradient = lw_index_gradient(block->metrics[point], axis);
        elements->stretch[own][0][0] += slope.x * gradient.x;
        elements->stretch[own][0][1] += slope.x * gradient.y;
        elements->stretch[own][1][0] += slope.y * gradient.x;
        elements->stretch[own][1][1] += slope.y * gradient.y;
    }
    elements->displacement[own] =
        (lw_vector){creal(quad->displacement[j][i]), cimag(quad->displacement[j][i])};
    const lw_planar offset = quad->offset[j][i], normal = offset == 0 ? 0 : lw_unit(offset);
    block->pml[LW_JMAX][own] =
        (lw_pml_point){lw_planar_length(offset), {creal(normal), cimag(normal)}, 0};
}

static lw_status refuse_fold(const lw_quads *quads, const lw_block *block, size_t point,
                             lw_error *error) {
    const bool in_layer = point >= (size_t)quads->elements->stated * LW_ELEMENT_SIZE;
    lw_planar place = lw_planar_of(block->x[point], block->y[point]);
    if (in_layer) {
        const size_t own = point - (size_t)quads->elements->stated * LW_ELEMENT_SIZE;
        place -= quads->layer[own / LW_ELEMENT_SIZE].offset[own / N % N][own % N];
    }
    return lw_case_fail(quads->builder->c, "grid", error,
                        in_layer ? "the open edge is too deeply notched near (%.6g, %.6g) for a "
                                   "layer to wrap it; fill the notch, or make its sides walls"
                                 : "an element is folded at (%.6g, %.6g); refine the grid there",
                        creal(place), cimag(place));
}

static lw_status fill_points(const lw_quads *quads, lw_block *block, lw_error *error) {
    lw_arena *arena = quads->builder->arena;
    lw_elements *elements = block->elements;
    const size_t count = lw_point_count(block), stated = lw_domain_points(block);
    LW_ALLOCATE(arena, block->x, count);
    LW_ALLOCATE(arena, block->y, count);
    LW_ALLOCATE(arena, block->metrics, count);
    LW_ALLOCATE(arena, block->pml[LW_JMAX], count - stated);
    LW_ALLOCATE(arena, elements->stretch, count - stated);
    LW_ALLOCATE(arena, elements->displacement, count - stated);
    if (lw_case_has_boundary(quads->builder->c, LW_FLUID))
        LW_ALLOCATE(arena, elements->media, elements->count);
    for (int e = 0; elements->media && e < elements->count; e++)
        elements->media[e] = quads->mesh.quads[e].medium;
    size_t folded = SIZE_MAX;
#pragma omp parallel for reduction(min : folded) if (count > LW_THREADED_POINTS)
    for (size_t point = 0; point < count; point++) {
        const lw_quad *quad = &quads->mesh.quads[point / LW_ELEMENT_SIZE];
        const int i = (int)(point % N), j = (int)(point / N % N);
        lw_set_point(block, point, quad->points[j][i]);
        block->metrics[point] = lw_quad_slopes(elements, *quad->points, i, j);
        if (!(lw_jacobian(block->metrics[point]) > 0) && point < folded)
            folded = point;
        if (point >= stated)
            fill_layer_point(quads, block, point);
    }
    return folded == SIZE_MAX ? LW_OK : refuse_fold(quads, block, folded, error);
}

/* The block's own sides are no boundaries, but for the layer that its last rows are. */
static void shape_block(const lw_quads *quads, lw_block *block) {
    const lw_elements *elements = quads->elements;
    *block = (lw_block){.ni = N, .nj = N * elements->count, .elements = quads->elements};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        block->edges[side].boundary.type = LW_OVERLAP;
    if (elements->count > elements->stated)
        block->edges[LW_JMAX] =
            (lw_edge){.boundary.type = LW_ABSORBING,
                      .added = N * (elements->count - elements->stated),
                      .thickness = 2 * quads->quiet_depth, /* see incident_residual.c */
                      .convex = true};
}

/* A revolved mesh gets one more, for its axis. */
static lw_status keep_borders(lw_quads *quads, lw_error *error) {
    lw_elements *elements = quads->elements;
    lw_quad_mesh *mesh = &quads->mesh;
    elements->revolved = quads->builder->c->axisymmetry.on;
    elements->border_count = mesh->border_count + elements->revolved;
    LW_ALLOCATE(quads->builder->arena, elements->borders, elements->border_count);
    LW_ALLOCATE(quads->builder->arena, elements->owners, elements->border_count);
    for (int k = 0; k < elements->border_count; k++) {
        const bool given = k < mesh->border_count;
        elements->borders[k] = given ? mesh->borders[k] : (lw_boundary){.type = LW_AXIS};
        elements->owners[k] = given && mesh->owners ? mesh->owners[k] : k;
    }
    mesh->borders = elements->borders;
    mesh->border_count = elements->border_count;
    return LW_OK;
}

static lw_status finish_quads(lw_quads *quads, lw_error *error) {
    LW_TRY(lw_quads_reserve(quads, 0, error));
    if (quads->elements->revolved)
        LW_TRY(lw_find_axis(quads, error));
    LW_TRY(lw_grade_corners(quads, error));
    quads->elements->stated = quads->mesh.count;
    LW_TRY(lw_extrude_layer(quads, error));
    return quads->elements->revolved ? lw_snap_to_axis(quads, error) : LW_OK;
}

lw_status lw_elements_build(const lw_builder *builder, const lw_quad_mesh *mesh, lw_error *error) {
    LW_TRY(lw_refuse_element_obstacle(builder->c, error));
    lw_grid *grid = builder->grid;
    lw_quads quads = {builder, *mesh, .capacity = 0};
    LW_ALLOCATE(builder->arena, quads.elements, 1);
    lw_elements *elements = quads.elements;
    fill_rule(elements);
    LW_TRY(keep_borders(&quads, error));
    LW_TRY(builder->options->record.count > 0 ? lw_recall_quads(&quads, error)
                                              : finish_quads(&quads, error));
    LW_TRY(lw_record_quads(&quads, error));
    if (builder->options->mirrored)
        LW_TRY(lw_mirror_quads(&quads, error));
    elements->count = quads.mesh.count;
    LW_TRY(lw_link_elements(&quads, error));
    grid->block_count = 1;
    LW_ALLOCATE(builder->arena, grid->blocks, 1);
    shape_block(&quads, grid->blocks);
    LW_TRY(fill_points(&quads, grid->blocks, error));
    return lw_element_tree_create(grid->blocks, builder->arena, error);
}

/* A point on a block's side is looked for a little inside it. */
static lw_planar guide_of(const lw_block *block, int i, int j) {
    static const double INWARD = 1e-9;
    const lw_planar z = lw_block_point(block, i, j);
    const int inner_i = lw_max(1, lw_min(i, block->ni - 2)),
              inner_j = lw_max(1, lw_min(j, block->nj - 2));
    const int towards_i = inner_i == i && i == block->ni - 1 ? 0 : inner_i;
    const int towards_j = inner_j == j && j == block->nj - 1 ? 0 : inner_j;
    return z + INWARD * (lw_block_point(block, towards_i, towards_j) - z);
}

lw_status lw_elements_state_on(const lw_builder *builder, lw_block *blocks, int block_count,
                               lw_error *error) {
    lw_grid *grid = builder->grid;
    LW_ALLOCATE(builder->arena, grid->stated, 1);
    *grid->stated =
        (lw_grid){.block_count = block_count, .blocks = blocks, .stencil = grid->stencil};
    for (lw_block *block = blocks; block < blocks + block_count; block++) {
        const size_t count = lw_point_count(block);
        size_t lost = SIZE_MAX;
        LW_ALLOCATE(builder->arena, block->places, count);
#pragma omp parallel for reduction(min : lost) schedule(static, 256)
        for (size_t point = 0; point < count; point++) {
            const int i = (int)(point % (size_t)block->ni), j = (int)(point / (size_t)block->ni);
            if (!lw_element_find(grid->blocks, guide_of(block, i, j), lw_block_point(block, i, j),
                                 &block->places[point]) &&
                point < lost)
                lost = point;
        }
        if (lost != SIZE_MAX)
            return lw_case_fail(builder->c, "grid", error,
                                "the mesh is too rough at (%.6g, %.6g) for elements to follow it; "
                                "smooth it, or use grid.resample",
                                block->x[lost], block->y[lost]);
    }
    return LW_OK;
}
