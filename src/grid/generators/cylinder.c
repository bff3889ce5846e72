#include "grid/generators/cylinder.h"

#include "grid/core/moved_rows.h"
#include "grid/generators/generators.h"

static void place_ring(lw_block *block, const lw_axis *radial, int j, double eta,
                       const double *cosine, const double *sine) {
    const double radius = lw_axis_position(radial, eta);
    const size_t row = lw_block_offset(block, 0, j);
    block->spacing_j[j] = lw_axis_spacing(radial, eta);
    for (int i = 0; i < block->ni; i++) {
        block->x[row + i] = block->center[0] + radius * cosine[i];
        block->y[row + i] = block->center[1] + radius * sine[i];
    }
}

static lw_status place_points(const lw_builder *builder, lw_block *block, const lw_axis *radial,
                              int cells_around, lw_error *error) {
    const bool whole = lw_is_periodic(block, 0);
    const double step = (whole ? 2 : 1) * LW_PI / cells_around;
    double *cosine = NULL;
    double *sine = NULL;
    LW_ALLOCATE(builder->scratch, cosine, block->ni);
    LW_ALLOCATE(builder->scratch, sine, block->ni);
    for (int i = 0; i < block->ni; i++) {
        const bool at_half_turn = whole ? 2 * i == cells_around : i == cells_around;
        cosine[i] = cos(step * i);
        sine[i] = at_half_turn ? 0 : sin(step * i);
        block->spacing_i[i] = step;
    }
#pragma omp parallel for schedule(static) if (lw_point_count(block) > LW_THREADED_POINTS)
    for (int j = 0; j < block->nj; j++)
        place_ring(block, radial, j, j, cosine, sine);
    LW_TRY(lw_keep_stated_points(builder, block, error));
    for (int j = 0; j < block->nj; j++)
        if (lw_is_moved(block, 1, j))
            place_ring(block, radial, j, lw_axis_coordinate(block, 1, j), cosine, sine);
    return LW_OK;
}

lw_status lw_fill_polar_block(const lw_builder *builder, lw_block *block, const double center[2],
                              const lw_axis *radial, int cells_around, lw_error *error) {
    block->layout = LW_POLAR;
    block->even_i = true;
    block->even_j = radial->stretch == 1;
    block->center[0] = center[0];
    block->center[1] = center[1];
    lw_axis extended = *radial;
    lw_axis_extend(builder, &extended, LW_JMAX, &block->edges[LW_JMAX]);
    lw_default_radiation_center(block, center);

    const int ni = cells_around + (lw_is_periodic(block, 0) ? 0 : 1);
    LW_TRY(lw_close_edges(builder, block, error));
    LW_TRY(lw_allocate_points(builder, block, ni, radial->cells + 1, error));
    LW_ALLOCATE(builder->arena, block->spacing_i, block->ni);
    LW_ALLOCATE(builder->arena, block->spacing_j, block->nj);
    return place_points(builder, block, &extended, cells_around, error);
}

/* The field near a body varies on the scale of its radius, however long the wave. Stretches a grid
 * whose spacing is left open to follow that, and returns its largest spacing. */
static double resolve_near_field(const lw_builder *builder, double spacing, lw_axis *radial) {
    const bool by_wavelength = builder->c->grid.resolution.points_per_wavelength > 0;
    const double at_wall =
        lw_may_refine(builder) ? lw_wall_spacing(builder, radial->start) : radial->start / 4;
    if (by_wavelength || lw_may_refine(builder)) {
        spacing = fmin(spacing, (radial->end - radial->start) /
                                    (LW_FEWEST_RINGS * lw_shape_fineness(builder->c)));
        if (spacing / radial->stretch > at_wall) {
            radial->stretch = spacing / at_wall;
            lw_note(builder->remarks,
                    "the rings close up towards the cylinder by a factor of %.3g, to follow its "
                    "curvature",
                    radial->stretch);
        }
    } else if (spacing / radial->stretch > radial->start) {
        lw_warn(builder->remarks,
                "the cells at the wall are wider than the cylinder's radius, so it is not "
                "resolved; set grid.stretch to %.0f or more",
                ceil(spacing / at_wall));
    }
    return spacing;
}

lw_status lw_size_polar_block(const lw_builder *builder, lw_block *block, const double center[2],
                              double radius, double outer_radius, lw_error *error) {
    enum { FEWEST_AROUND = 8 };
    const lw_grid_spec *spec = &builder->c->grid;
    const int *points = spec->resolution.points;
    const bool half = !lw_is_periodic(block, 0);
    lw_axis radial = {radius, outer_radius, lw_max(1, points[0] - 1),
                      spec->stretch[0] > 0 ? spec->stretch[0] : 1, .fine = LW_FINE_AT_START};
    int cells_around = points[1] - (half ? 1 : 0);
    double spacing = 0;
    LW_TRY(lw_target_spacing(builder, &spacing, error));
    if (!lw_is_auto(spacing)) {
        spacing = resolve_near_field(builder, spacing, &radial);
        radial.cells = lw_axis_cells(&radial, spacing);
        cells_around = lw_cells_around(2 * LW_PI * outer_radius, spacing) / (half ? 2 : 1);
    }
    if (cells_around < FEWEST_AROUND / (half ? 2 : 1))
        return lw_case_fail(builder->c, "grid.points", error,
                            "%d points cannot go round a cylinder; points is [across, around], "
                            "with at least %d around",
                            points[1], FEWEST_AROUND);
    return lw_fill_polar_block(builder, block, center, &radial, cells_around, error);
}

lw_status lw_build_cylinder(const lw_builder *builder, lw_error *error) {
    const lw_body *body = &builder->c->grid.body;
    lw_block *block = &builder->grid->blocks[0];
    LW_TRY(lw_set_body_sides(builder, block, error));
    if (builder->c->grid.half)
        block->edges[LW_IMIN] = block->edges[LW_IMAX] =
            (lw_edge){.boundary.type = LW_SYMMETRY, .normal = {0, -1}};
    double spacing = 0;
    double outer_radius = 0;
    LW_TRY(lw_target_spacing(builder, &spacing, error));
    LW_TRY(lw_outer_radius(builder, body->center, body->radius, spacing, &outer_radius, error));
    return lw_size_polar_block(builder, block, body->center, body->radius, outer_radius, error);
}
