/* A Cartesian background and a thin ring round each body.
 *
 * Outward from a wall come, in cells: 1 of holes, the background's fringe, the overlap that a
 * centred window of solved background points needs, and the ring's own fringe. */
#include "grid/overset/overset.h"

#include "grid/curves/shape.h"
#include "grid/generators/curvilinear.h"
#include "grid/generators/cylinder.h"
#include "grid/generators/ogrid.h"

#include "grid/generators/generators.h"
#include <string.h>

enum {
    OUTLINE_POINTS = 256,
    CELLS_PER_REACH = 5, /* of a body, so that the background holds its near field to 2e-5 */
    MOST_REFINEMENTS = 4
};

/* A smaller body would cost the whole box over ten times its points. */
static const double LEAST_CELLS_PER_REACH = 1.5;

/* Each further try at a spacing that gives every fringe point a donor. */
static const double REFINEMENT = 0.85;

typedef struct {
    const lw_body *spec;
    const char *key;
    lw_conformal_map map;
    lw_planar center;
    double reach;
    lw_planar outline[OUTLINE_POINTS];
    double room; /* to the nearest other body */
    int neighbour;
    double margin; /* to the nearest side of the box */
} body;

/* In cells. */
typedef struct {
    int clearance;       /* from a wall to the solved background */
    int thin;            /* a ring on its own */
    int thick;           /* a ring that also serves its neighbours' fringes with centred windows */
    int window;          /* half a window */
    int between, beside; /* the least room between two bodies, and from one to a side */
} ring_sizes;

static ring_sizes size_rings(const lw_stencil *stencil) {
    const int fringe = lw_fringe_depth(stencil);
    const int window = lw_sample_width(stencil) / 2;
    const int thin = fringe + 1 + (int)lround(sqrt(2) * window) + fringe - 1;
    return (ring_sizes){fringe + 1, thin, thin + window, window, thin + 1, thin + (window + 1) / 2};
}

static lw_status describe_body(const lw_builder *builder, int index, body *b, lw_error *error) {
    const lw_grid_spec *grid = &builder->c->grid;
    b->spec = &grid->bodies[index];
    b->key = lw_arena_print(builder->scratch, "grid.bodies[%d]", index);
    if (!b->key)
        return lw_out_of_memory(error);
    LW_TRY(lw_body_map(builder, b->spec, b->key, &b->map, error));
    b->center = lw_planar_of(b->spec->center[0], b->spec->center[1]);
    b->reach = lw_body_reach(&b->map, b->center);
    b->room = b->margin = INFINITY;
    for (int k = 0; k < OUTLINE_POINTS; k++) {
        const lw_planar z = lw_map_position(&b->map, lw_direction(2 * LW_PI * k / OUTLINE_POINTS));
        b->outline[k] = z;
        b->margin = fmin(b->margin, fmin(fmin(creal(z) - grid->x[0], grid->x[1] - creal(z)),
                                         fmin(cimag(z) - grid->y[0], grid->y[1] - cimag(z))));
    }
    return LW_OK;
}

/* The least distance from a's outline to b's; 0 if part of it lies inside b. */
static double outline_gap(const body *a, const body *b) {
    double gap = INFINITY;
    for (int k = 0; k < OUTLINE_POINTS; k++) {
        const lw_planar z = a->outline[k];
        bool inside = false;
        for (int m = 0; m < OUTLINE_POINTS; m++) {
            const lw_planar next = b->outline[(m + 1) % OUTLINE_POINTS];
            double x = 0;
            gap = fmin(gap, lw_distance_to_segment(z, b->outline[m], next));
            inside =
                inside != (lw_crosses_level(b->outline[m], next, cimag(z), &x) && x > creal(z));
        }
        if (inside)
            return 0;
    }
    return gap;
}

/* Gaps wider than `enough` need not be exact. */
static void measure_room(body *bodies, int count, double enough) {
    for (int a = 0; a < count; a++) {
        for (int b = 0; b < a; b++) {
            body *pair[2] = {&bodies[a], &bodies[b]};
            double gap = lw_planar_length(pair[0]->center - pair[1]->center) - pair[0]->reach -
                         pair[1]->reach;
            if (gap < enough && (pair[0]->spec->type != LW_GRID_CYLINDER ||
                                 pair[1]->spec->type != LW_GRID_CYLINDER))
                gap = fmin(outline_gap(pair[0], pair[1]), outline_gap(pair[1], pair[0]));
            for (int k = 0; k < 2; k++) {
                if (gap < pair[k]->room) {
                    pair[k]->room = gap;
                    pair[k]->neighbour = k == 0 ? b : a;
                }
            }
        }
    }
}

/* Rounded down to three digits, so that the value printed does suffice. */
static double spacing_that_fits(double length, double cells) {
    const double unit = pow(10, floor(log10(length / cells)) - 2);
    return unit * floor(length / cells / unit * (1 + 1e-9));
}

/* Refuses the tightest place, with a spacing that suits them all. */
static lw_status check_room(const lw_case *c, const body *bodies, ring_sizes sizes, double spacing,
                            lw_error *error) {
    const int between = sizes.between, beside = sizes.beside;
    const body *crowded = bodies;
    const body *outermost = bodies;
    for (int k = 1; k < c->grid.body_count; k++) {
        crowded = bodies[k].room < crowded->room ? &bodies[k] : crowded;
        outermost = bodies[k].margin < outermost->margin ? &bodies[k] : outermost;
    }
    const int number = (int)(crowded - bodies) + 1;
    if (crowded->room <= 0)
        return lw_case_fail(c, crowded->key, error,
                            "bodies %d and %d touch or overlap; move them apart", number,
                            crowded->neighbour + 1);
    if (outermost->margin <= 0)
        return lw_case_fail(c, outermost->key, error,
                            "body %d is not inside the box; widen grid.x and grid.y",
                            (int)(outermost - bodies) + 1);
    if (fmin(crowded->room / between, outermost->margin / beside) >= spacing * (1 - 1e-8))
        return LW_OK;
    if (crowded->room / between < outermost->margin / beside)
        return lw_case_fail(c, crowded->key, error,
                            "bodies %d and %d are too close to resolve: they are %.3g apart, and "
                            "their grids need %d cells between them; use a spacing of %.3g or "
                            "less, or a narrower stencil",
                            number, crowded->neighbour + 1, crowded->room, between,
                            spacing_that_fits(crowded->room, between));
    return lw_case_fail(c, outermost->key, error,
                        "body %d is too close to the edge of the box: it is %.3g from it, and its "
                        "grid needs %d cells there; use a spacing of %.3g or less, or widen the "
                        "box to leave %.3g",
                        (int)(outermost - bodies) + 1, outermost->margin, beside,
                        spacing_that_fits(outermost->margin, beside), beside * spacing);
}

/* Thin, unless the fringe would reach the background's holes round a neighbour. */
static int ring_cells(const body *b, ring_sizes sizes, double spacing) {
    const double room = b->room / spacing + 1e-6;
    if (room >= sizes.thin + sizes.clearance + sqrt(2) * sizes.window)
        return sizes.thin;
    const double fits = fmin(room - 1, b->margin / spacing - sizes.window);
    return lw_max(sizes.thin, (int)fmin(sizes.thick, fits));
}

static lw_status build_ring(const lw_builder *builder, const body *b, int cells, double spacing,
                            lw_block *block, lw_error *error) {
    lw_block mesh = {0};
    mesh.edges[LW_IMIN].boundary.type = mesh.edges[LW_IMAX].boundary.type = LW_PERIODIC;
    mesh.edges[LW_JMIN].boundary = lw_boundary_or(b->spec->boundary, LW_WALL);
    mesh.edges[LW_JMAX].boundary.type = LW_OVERLAP;
    if (!lw_boundary_is_solid(mesh.edges[LW_JMIN].boundary.type))
        return lw_case_fail(builder->c, b->key, error,
                            "a body's boundary is wall, soft or impedance");
    if (b->spec->type != LW_GRID_CYLINDER) {
        const lw_ogrid_spec spec = {.map = &b->map,
                                    .thickness = cells * spacing,
                                    .spacing = spacing,
                                    .fewest_across = cells,
                                    .stretch = 1};
        LW_TRY(lw_ogrid_generate(builder, &spec, &mesh, error));
        return lw_finish_block(builder, &mesh, block, error);
    }
    const double radius = b->spec->radius;
    if (radius < 3 * spacing && !lw_may_refine(builder))
        lw_warn(builder->remarks,
                "%s: a radius of %g is under 3 cells, too few for accuracy; use a spacing of %.3g "
                "or less",
                b->key, radius, spacing_that_fits(radius, 3));
    lw_axis radial = {radius, radius + cells * spacing, cells, 1, .fine = LW_FINE_AT_START};
    if (lw_may_refine(builder) && spacing > lw_wall_spacing(builder, radius)) {
        radial.stretch = spacing / lw_wall_spacing(builder, radius);
        radial.cells = lw_axis_cells(&radial, spacing);
    }
    const double last_solved = radial.end - lw_fringe_depth(builder->grid->stencil) * spacing;
    *block = mesh;
    return lw_fill_polar_block(builder, block, b->spec->center, &radial,
                               lw_cells_around(2 * LW_PI * last_solved, spacing), error);
}

/* The largest spacing that suits the sound, the bodies' sizes and the room round them. */
static lw_status fit_spacing(const lw_builder *builder, body *bodies, double *spacing,
                             lw_error *error) {
    const lw_case *c = builder->c;
    const ring_sizes sizes = size_rings(builder->grid->stencil);
    LW_TRY(lw_target_spacing(builder, spacing, error));
    const double for_sound = *spacing;
    measure_room(bodies, c->grid.body_count, 2 * sizes.thick * for_sound);
    for (const body *b = bodies; b < bodies + c->grid.body_count; b++)
        if (b->room > 0 && b->margin > 0) /* others are refused later */
            *spacing = fmin(fmin(*spacing, b->reach / (CELLS_PER_REACH * lw_fineness(c))),
                            fmin(b->room / sizes.between, b->margin / sizes.beside));
    if (*spacing < for_sound)
        lw_note(builder->remarks,
                "the bodies' sizes and the room round them take a spacing of %.3g, where the "
                "sound needs only %.3g",
                *spacing, for_sound);
    return LW_OK;
}

/* `has_orphan`, unless NULL, is set if all went well but for a fringe point without a donor. */
static lw_status assemble(const lw_builder *builder, body *bodies, bool *has_orphan,
                          lw_error *error) {
    const lw_case *c = builder->c;
    lw_grid *grid = builder->grid;
    LW_TRY(lw_build_box(builder, error));
    const lw_block *background = &grid->blocks[0];
    const lw_range domain = lw_block_domain(background);
    const double spacing = fmax(background->spacing_i[domain.i0], background->spacing_j[domain.j0]);
    const ring_sizes sizes = size_rings(grid->stencil);
    measure_room(bodies, c->grid.body_count, 2 * sizes.thick * spacing);
    LW_TRY(check_room(c, bodies, sizes, spacing, error));
    for (int k = 0; k < c->grid.body_count; k++)
        LW_TRY(build_ring(builder, &bodies[k], ring_cells(&bodies[k], sizes, spacing), spacing,
                          &grid->blocks[k + 1], error));
    LW_TRY(lw_assign_roles(builder, sizes.clearance * spacing, error));
    const lw_status status = lw_find_donors(builder, error);
    if (has_orphan)
        *has_orphan = status == LW_BAD_INPUT;
    return status;
}

static lw_status find_crowding(const lw_builder *builder, body *bodies, bool *crowded,
                               lw_error *error) {
    const lw_grid_spec *spec = &builder->c->grid;
    const ring_sizes sizes = size_rings(builder->grid->stencil);
    double spacing = 0;
    LW_TRY(lw_target_spacing(builder, &spacing, error));
    if (lw_is_auto(spacing))
        spacing = fmax((spec->x[1] - spec->x[0]) / (spec->resolution.points[0] - 1),
                       (spec->y[1] - spec->y[0]) / (spec->resolution.points[1] - 1));
    measure_room(bodies, spec->body_count, 2 * sizes.thick * spacing);
    for (const body *b = bodies; b < bodies + spec->body_count; b++) {
        const double fitting = spec->named_overset ? INFINITY : b->reach / LEAST_CELLS_PER_REACH;
        *crowded = *crowded || fmin(fmin(b->room / sizes.between, b->margin / sizes.beside),
                                    fitting) < spacing * (1 - 1e-8);
    }
    return LW_OK;
}

lw_status lw_build_overset(const lw_builder *builder, bool *crowded, lw_error *error) {
    const lw_case *c = builder->c;
    lw_grid *grid = builder->grid;
    if (grid->stencil->staggered)
        return lw_case_fail(c, "scheme.stencil", error,
                            "the staggered stencil cannot run on overset grids; choose another");
    if (c->grid.body_count == 0)
        return lw_case_fail(c, "grid.bodies", error, "an overset grid needs at least one body");
    body *bodies = NULL;
    LW_ALLOCATE(builder->scratch, bodies, c->grid.body_count);
    for (int k = 0; k < c->grid.body_count; k++)
        LW_TRY(describe_body(builder, k, &bodies[k], error));
    if (crowded)
        LW_TRY(find_crowding(builder, bodies, crowded, error));
    if (crowded && *crowded)
        return LW_OK;
    if (!lw_may_refine(builder))
        return assemble(builder, bodies, NULL, error);

    lw_builder refined = *builder;
    LW_TRY(fit_spacing(builder, bodies, &refined.finest, error));
    const int remarks = builder->remarks->count;
    for (int attempt = 0;; attempt++) {
        bool has_orphan = false;
        const lw_status status = assemble(&refined, bodies, &has_orphan, error);
        if (!has_orphan || attempt == MOST_REFINEMENTS)
            return status;
        memset(grid->blocks, 0, (size_t)grid->block_count * sizeof *grid->blocks);
        builder->remarks->count = remarks;
        refined.finest *= REFINEMENT;
    }
}
