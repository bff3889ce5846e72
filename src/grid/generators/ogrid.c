/* Point (i, j) is the image of ζ = ρ exp(iθ). Even steps in θ would crowd the points at a thin edge
 * and shorten the time step, so each ring spaces them evenly along the image of a slightly larger
 * circle, ln ρ' = √(ln²ρ + relief²). As ρ' is even in ln ρ, the lines still meet the wall at right
 * angles. The relief is the least that resolves the edge. */
#include "grid/generators/ogrid.h"

#include "base/fourier.h"
#include "grid/curves/shape.h"
#include "grid/generators/axis.h"
#include "grid/generators/curvilinear.h"
#include "grid/generators/generators.h"

enum { SURVEY_POINTS = 1024, MOST_HARMONICS = 1024, TRIAL_AROUND = 256, TRIAL_ACROSS = 64 };

/* The most that dz/dζ may change, relative to itself, over one wall cell: along it and across. */
static const double change_along = 0.3, change_across = 0.4;

/* The field varies faster at a curved wall than in the open, so rings start this much closer. */
static const double wall_refinement = 0.65;

typedef struct {
    const lw_ogrid_spec *spec;
    double sharpness; /* the largest |z''/z'| on the wall */
    double bulge;     /* the largest |z'| on a ring is about |lead| (1 + bulge/ρ²) */
    double outer;     /* the mean ρ of the outer edge */
    /* Rings per unit ρ: base (1 + bulge/ρ²) + extra/(1 + (ρ - 1)/extent)² + near_field/ρ. */
    double base, extra, extent, near_field;
    double relief;
    double fineness;  /* see lw_shape_fineness */
    lw_polyline wall; /* to measure a thickness from */
} layout;

static lw_planar survey_point(int k) {
    return lw_direction(2 * LW_PI * k / SURVEY_POINTS);
}

double lw_body_reach(const lw_conformal_map *map, lw_planar center) {
    double reach = 0;
    for (int k = 0; k < SURVEY_POINTS; k++)
        reach = fmax(reach, lw_planar_length(lw_map_position(map, survey_point(k)) - center));
    return reach;
}

/* The distance to the wall, as a soft minimum over its points, which stays smooth where two parts
 * of the wall are equally near. */
static double soft_distance(const lw_polyline *wall, lw_planar z, double softness) {
    double least = INFINITY;
    for (int k = 0; k < wall->count; k++)
        least = fmin(least, lw_planar_length(z - wall->points[k]));
    double sum = 0;
    double weights = 0;
    for (int k = 0; k < wall->count; k++) {
        const double excess = (lw_planar_length(z - wall->points[k]) - least) / softness;
        const double weight = excess < 24 ? exp(-excess) : 0;
        sum += weight * excess;
        weights += weight;
    }
    return least + softness * (sum / weights - 0.5);
}

/* How far the image of ζ lies beyond the outer edge. */
static double overshoot(const layout *plan, lw_planar zeta) {
    const lw_ogrid_spec *spec = plan->spec;
    const lw_planar z = lw_map_position(spec->map, zeta);
    if (spec->outer_radius > 0)
        return lw_planar_length(z - spec->center) - spec->outer_radius;
    return soft_distance(&plan->wall, z, spec->thickness / 16) - spec->thickness;
}

/* The ρ at which the ray of `angle` meets the outer edge, by false position (Illinois). */
static double outer_rho(const layout *plan, double angle) {
    const lw_ogrid_spec *spec = plan->spec;
    const lw_planar ray = lw_direction(angle);
    const double size = spec->outer_radius + spec->thickness;
    double rho[2] = {1, 6 + 2 * size / lw_planar_length(spec->map->lead)};
    double excess[2] = {overshoot(plan, ray), overshoot(plan, rho[1] * ray)};
    for (int iteration = 0; iteration < 100 && fabs(excess[1]) > 1e-14 * size; iteration++) {
        const double next = rho[1] - excess[1] * (rho[1] - rho[0]) / (excess[1] - excess[0]);
        const double next_excess = overshoot(plan, next * ray);
        const bool crossed = (next_excess > 0) != (excess[1] > 0);
        rho[0] = crossed ? rho[1] : rho[0];
        excess[0] = crossed ? excess[1] : excess[0] / 2;
        rho[1] = next;
        excess[1] = next_excess;
    }
    return rho[1];
}

static double rings_within(const layout *plan, double rho) {
    const double height = rho - 1;
    return plan->base * height * (1 + plan->bulge / rho) +
           plan->extra * height / (1 + height / plan->extent) + plan->near_field * log(rho);
}

static double ring_rho(const layout *plan, int j, int cells) {
    const lw_axis rings = {0, rings_within(plan, plan->outer), cells, plan->spec->stretch,
                           .fine = LW_FINE_AT_START};
    const double wanted = lw_axis_position(&rings, j);
    double low = 1;
    double high = plan->outer;
    for (int halving = 0; halving < 60; halving++) {
        const double rho = (low + high) / 2;
        *(rings_within(plan, rho) < wanted ? &low : &high) = rho;
    }
    return low;
}

/* ξ(θ) = θ + Im Σ harmonics[k] exp(ikθ)/k grows evenly with distance along a ring. */
typedef struct {
    int count; /* odd */
    lw_planar harmonics[2 * MOST_HARMONICS];
    lw_planar integrals[MOST_HARMONICS + 1]; /* harmonics[k]/k */
} ring_spacing;

static void measure_ring(const lw_conformal_map *map, double log_rho, ring_spacing *ring) {
    const double rho = exp(log_rho);
    int samples = 16;
    while (samples < 2 * MOST_HARMONICS && samples * log_rho < 56)
        samples *= 2;
    for (int k = 0; k < samples; k++)
        ring->harmonics[k] =
            lw_planar_length(lw_map_at(map, rho * lw_direction(2 * LW_PI * k / samples)).slope);
    lw_fourier_transform(ring->harmonics, samples, -1);
    ring->count = 1;
    for (int k = 1; k < samples / 2; k++) {
        ring->harmonics[k] *= 2 / creal(ring->harmonics[0]);
        if (lw_planar_length(ring->harmonics[k]) > 1e-13)
            ring->count = k + 1;
        ring->integrals[k] = ring->harmonics[k] / k;
    }
    if (ring->count % 2 == 0) {
        ring->harmonics[ring->count] = ring->integrals[ring->count] = 0;
        ring->count++;
    }
}

/* a z + b, without C's rescue of infinities. */
static inline lw_planar horner_step(lw_planar a, lw_planar z, lw_planar b) {
    return lw_planar_of(creal(a) * creal(z) - cimag(a) * cimag(z) + creal(b),
                        creal(a) * cimag(z) + cimag(a) * creal(z) + cimag(b));
}

/* ξ and dξ/dθ. The odd and the even harmonics are summed apart, so that neither waits for the
 * other. */
static double ring_position(const ring_spacing *ring, double angle, double *slope) {
    const lw_planar turn = lw_direction(angle), twice = turn * turn;
    lw_planar odd = 0, even = 0, odd_slope = 0, even_slope = 0;
    for (int k = ring->count - 1; k > 0; k -= 2) {
        even = horner_step(even, twice, ring->integrals[k]);
        odd = horner_step(odd, twice, ring->integrals[k - 1]);
        even_slope = horner_step(even_slope, twice, ring->harmonics[k]);
        odd_slope = horner_step(odd_slope, twice, ring->harmonics[k - 1]);
    }
    *slope = 1 + creal(odd_slope * turn + even_slope * twice);
    return angle + cimag(odd * turn + even * twice);
}

static double ring_angle(const ring_spacing *ring, double position, double guess) {
    for (int iteration = 0; iteration < 60; iteration++) {
        double slope = 0;
        const double step = (position - ring_position(ring, guess, &slope)) / slope;
        guess += fmax(-0.1, fmin(0.1, step));
        if (fabs(step) < 1e-8)
            break;
    }
    return guess;
}

static void ring_angles(const layout *plan, double rho, int around, int count, double *angles) {
    ring_spacing ring;
    measure_ring(plan->spec->map, hypot(log(rho), plan->relief), &ring);
    for (int i = 0; i < count; i++) {
        const double guess = i < 2   ? i * angles[0]
                             : i < 3 ? 2 * angles[1] - angles[0]
                                     : 3 * (angles[i - 1] - angles[i - 2]) + angles[i - 3];
        angles[i] = ring_angle(&ring, 2 * LW_PI * i / around, guess);
    }
}

/* Whether dz/dζ changes by over `most`, relatively, in any of `around` wall cells. The search
 * starts at the survey point `place`, and leaves it where that happens. */
static bool wall_turns_more(const layout *plan, int around, double most, int *place) {
    ring_spacing ring;
    measure_ring(plan->spec->map, plan->relief, &ring);
    for (int tried = 0; tried < SURVEY_POINTS; tried++, *place = (*place + 1) % SURVEY_POINTS) {
        const lw_curve_point wall = lw_map_at(plan->spec->map, survey_point(*place));
        double density = 0;
        ring_position(&ring, 2 * LW_PI * *place / SURVEY_POINTS, &density);
        const double change =
            lw_planar_length(wall.bend) / (lw_planar_length(wall.slope) * density);
        if (change * 2 * LW_PI / around > most)
            return true;
    }
    return false;
}

static void choose_relief(layout *plan, int around, int across) {
    int place = 0;
    plan->relief = fmax(0.1, 4 * log(ring_rho(plan, 1, across)));
    while (plan->relief < 2 && wall_turns_more(plan, around, change_along / plan->fineness, &place))
        plan->relief *= 1.2;
}

static lw_status survey_body(const lw_builder *builder, layout *plan, lw_error *error) {
    enum { RAYS = 16 };
    const lw_ogrid_spec *spec = plan->spec;
    double fastest = 0;
    for (int k = 0; k < SURVEY_POINTS; k++) {
        const lw_curve_point at = lw_map_at(spec->map, survey_point(k));
        plan->sharpness =
            fmax(plan->sharpness, lw_planar_length(at.bend) / lw_planar_length(at.slope));
        fastest = fmax(fastest, lw_planar_length(at.slope));
    }
    plan->bulge = fmin(fastest / lw_planar_length(spec->map->lead) - 1, 1.5);
    if (spec->thickness > 0) {
        lw_polyline *wall = &plan->wall;
        wall->count = lw_max(128, lw_cells_around(2 * LW_PI * fastest, spec->thickness / 6));
        LW_ALLOCATE(builder->scratch, wall->points, wall->count);
        for (int k = 0; k < wall->count; k++)
            wall->points[k] = lw_map_position(spec->map, lw_direction(2 * LW_PI * k / wall->count));
    }
    for (int k = 0; k < RAYS; k++)
        plan->outer += outer_rho(plan, 2 * LW_PI * k / RAYS) / RAYS;
    return LW_OK;
}

/* Spaces the rings `spacing` apart, with up to `most_extra` more at the wall. */
static void space_rings(layout *plan, double spacing, double most_extra) {
    plan->base = lw_planar_length(plan->spec->map->lead) / spacing;
    const double needed = fmax(plan->fineness * fmax(4, plan->sharpness / change_across),
                               plan->base * (1 + plan->bulge) / wall_refinement);
    plan->extent = 20 * plan->fineness / needed;
    plan->extra = fmax(0, fmin(needed - plan->base * (1 + plan->bulge), most_extra / plan->extent));
}

static lw_status place_points(const lw_builder *builder, const layout *plan, int around, int across,
                              lw_block *mesh, lw_error *error) {
    const lw_ogrid_spec *spec = plan->spec;
    const int ni = spec->half ? around / 2 + 1 : around;
    double *reach = NULL; /* of each line, relative to the mean */
    LW_TRY(lw_allocate_mesh(builder, mesh, ni, across + 1, error));
    LW_ALLOCATE(builder->scratch, reach, ni);
    ring_angles(plan, plan->outer, around, ni, reach);
    for (int i = 0; i < ni; i++)
        reach[i] = (outer_rho(plan, reach[i]) - 1) / (plan->outer - 1);
#pragma omp parallel for schedule(dynamic) if (lw_point_count(mesh) > LW_THREADED_POINTS)
    for (int j = 0; j <= across; j++) {
        const double rho = ring_rho(plan, j, across);
        double *angles = mesh->x + lw_block_offset(mesh, 0, j);
        ring_angles(plan, rho, around, ni, angles);
        for (int i = 0; i < ni; i++) {
            const lw_planar zeta = (1 + (rho - 1) * reach[i]) * lw_direction(angles[i]);
            lw_set_point(mesh, lw_block_offset(mesh, i, j), lw_map_position(spec->map, zeta));
        }
    }
    return LW_OK;
}

/* Counts that keep the cells within the spacing, scaled from a coarse trial of the same layout. */
static lw_status count_cells(const lw_builder *builder, layout *plan, int *around, int *across,
                             lw_error *error) {
    const lw_ogrid_spec *spec = plan->spec;
    space_rings(plan, spec->spacing, INFINITY);
    plan->near_field =
        fmax(0, 3 * plan->fineness - 2 * plan->base); /* of a body smaller than the spacing */
    const double outer_length = 2 * LW_PI * lw_planar_length(spec->map->lead) * plan->outer;
    *around = lw_max(
        lw_cells_around(outer_length, spec->spacing),
        lw_cells_around(2 * LW_PI * fmax(plan->sharpness, 1), change_along / plan->fineness));
    *across = lw_max(spec->fewest_across, lw_cells_across(rings_within(plan, plan->outer), 1));
    LW_TRY(lw_check_point_count(builder, (double)*around * *across / (spec->half ? 2 : 1), error));
    choose_relief(plan, *around, *across);

    lw_block trial = {0};
    double widest[2];
    LW_TRY(place_points(builder, plan, TRIAL_AROUND, TRIAL_ACROSS, &trial, error));
    lw_widest_cells(&trial, widest);
    const double margin = 1.005;
    *around = lw_max(*around, lw_cells_around(margin * widest[0] * TRIAL_AROUND, spec->spacing));
    *across = lw_max(*across, lw_cells_across(margin * widest[1] * TRIAL_ACROSS, spec->spacing));
    return LW_OK;
}

/* Spreads the given rings, keeping up to a third of them for the wall. */
static void spread_cells(const lw_builder *builder, layout *plan, int around, int across) {
    const lw_conformal_map *map = plan->spec->map;
    double spacing = lw_planar_length(map->lead) * plan->outer / across;
    for (int pass = 0; pass < 20; pass++) {
        space_rings(plan, spacing, across / 3.);
        spacing *= rings_within(plan, plan->outer) / across;
    }
    choose_relief(plan, around, across);
    if (wall_turns_more(plan, around, 2 * change_along, &(int){0}))
        lw_warn(builder->remarks,
                "%d points round the body do not resolve its sharpest edge; use %d or more, or a "
                "blunter edge",
                around, lw_cells_around(2 * LW_PI * plan->sharpness, change_along));
}

lw_status lw_ogrid_generate(const lw_builder *builder, const lw_ogrid_spec *spec, lw_block *mesh,
                            lw_error *error) {
    enum { FEWEST_AROUND = 16 };
    layout plan = {.spec = spec, .fineness = lw_shape_fineness(builder->c)};
    LW_TRY(survey_body(builder, &plan, error));
    int across = lw_max(1, spec->points[0] - 1);
    int around = spec->half ? 2 * (spec->points[1] - 1) : spec->points[1];
    if (!lw_is_auto(spec->spacing))
        LW_TRY(count_cells(builder, &plan, &around, &across, error));
    else if (around >= FEWEST_AROUND)
        spread_cells(builder, &plan, around, across);
    else
        return lw_case_fail(builder->c, "grid.points", error,
                            "%d points cannot go round the body; points is [across, around], with "
                            "at least %d around",
                            spec->points[1], FEWEST_AROUND);
    return place_points(builder, &plan, around, across, mesh, error);
}

lw_status lw_ogrid_describe(const lw_builder *builder, const lw_conformal_map *map,
                            lw_ogrid_spec *spec, lw_error *error) {
    const lw_grid_spec *grid = &builder->c->grid;
    *spec = (lw_ogrid_spec){.map = map,
                            .points = {grid->resolution.points[0], grid->resolution.points[1]},
                            .fewest_across =
                                grid->resolution.points_per_wavelength > 0 || lw_may_refine(builder)
                                    ? (int)(LW_FEWEST_RINGS * lw_shape_fineness(builder->c))
                                    : 1,
                            .stretch = grid->stretch[0] > 0 ? grid->stretch[0] : 1};
    return lw_target_spacing(builder, &spec->spacing, error);
}

lw_status lw_build_ogrid(const lw_builder *builder, lw_error *error) {
    const lw_grid_spec *grid = &builder->c->grid;
    lw_block mesh = {0};
    lw_conformal_map map;
    LW_TRY(lw_set_body_sides(builder, &mesh, error));
    LW_TRY(lw_body_map(builder, &grid->body, "grid", &map, error));
    lw_ogrid_spec spec;
    LW_TRY(lw_ogrid_describe(builder, &map, &spec, error));
    spec.center = lw_planar_of(grid->body.center[0], grid->body.center[1]);
    LW_TRY(lw_outer_radius(builder, grid->body.center, lw_body_reach(&map, spec.center),
                           spec.spacing, &spec.outer_radius, error));
    LW_TRY(lw_ogrid_generate(builder, &spec, &mesh, error));
    lw_default_radiation_center(&mesh, grid->body.center);
    return lw_finish_block(builder, &mesh, &builder->grid->blocks[0], error);
}
