/* How fine a grid is, and how far it reaches, when the case gives no point counts or radius. */
#include "grid/core/builder.h"

enum { MOST_CELLS = 1 << 29, CELLS_BEYOND_CONTENTS = 12 };

/* A central stencil has a second, grid-to-grid wave at every frequency. With so many cells in its
 * half-width, a source puts under 1e-5 of its sound into that. */
static const double CELLS_PER_SOURCE_WIDTH[] = {
    [LW_MONOPOLE] = 2.25, [LW_DIPOLE] = 2.5, [LW_QUADRUPOLE] = 2.75, [LW_SOURCE_FILE] = 3.5};

/* Next to a wall of radius a, the field varies as a wave of k + CURVATURE_WAVENUMBER/a would. At
 * WALL_RADIANS of that a cell, the wall pressure of lined cylinders of ka = 0.1 to 20 is within
 * 2e-5. */
static const double CURVATURE_WAVENUMBER = 4, WALL_RADIANS = 0.6;

/* The layer is matched to the free stream, from which the flow round a cylinder differs by
 * M (a/r)². Where that is this small, the layer reflects under 1e-3. */
static const double EDGE_DISTURBANCE = 0.015;

/* A Gaussian has fallen to 3e-8 at this many half-widths. */
static const double gaussian_reach = 5;

/* Of the highest frequency that is forced or analysed, heading upstream or carried by the flow; 0
 * if there is none. */
static double shortest_wavelength(const lw_case *c) {
    double band[2] = {0, 0};
    if (!lw_case_forced_band(c, band)) {
        band[1] = 0;
        for (int k = 0; k < c->output.harmonic_omega.count; k++)
            band[1] = fmax(band[1], c->output.harmonic_omega.values[k]);
    }
    const double mach = hypot(c->flow.mach[0], c->flow.mach[1]);
    const double sound =
        band[1] > 0 ? 2 * LW_PI * c->medium.sound_speed * fabs(1 - mach) / band[1] : 0;
    return lw_is_carried(&c->incident) ? fmin(sound, 2 * LW_PI / lw_case_carried_wavenumber(c))
                                       : sound;
}

bool lw_is_spaced_by_hand(const lw_case *c) {
    return c->grid.resolution.points[0] > 0 || c->grid.resolution.spacing > 0;
}

bool lw_may_refine(const lw_builder *builder) {
    return !lw_is_spaced_by_hand(builder->c) && !builder->options->even_rows;
}

double lw_fineness(const lw_case *c) {
    const double given = c->grid.resolution.points_per_wavelength;
    return lw_case_refinement(c) * (given > 0 ? given / LW_USUAL_POINTS_PER_WAVELENGTH : 1);
}

double lw_shape_fineness(const lw_case *c) {
    return fmax(1, lw_case_refinement(c));
}

/* What the sources and the initial disturbances need, and the frequencies that are analysed. */
static double contents_spacing(const lw_case *c) {
    double spacing = lw_case_pulse_spacing(c);
    if (shortest_wavelength(c) > 0)
        spacing = fmin(spacing, shortest_wavelength(c) / LW_USUAL_POINTS_PER_WAVELENGTH);
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++)
        spacing = fmin(spacing, source->width / CELLS_PER_SOURCE_WIDTH[source->type]);
    for (const lw_initial *spec = c->initial; spec < c->initial + c->initial_count; spec++)
        if (spec->type == LW_WAVE_PACKET && spec->wavenumber > 0)
            spacing =
                fmin(spacing, 2 * LW_PI / (spec->wavenumber * LW_USUAL_POINTS_PER_WAVELENGTH));
    return spacing / lw_fineness(c);
}

lw_status lw_target_spacing(const lw_builder *builder, double *spacing, lw_error *error) {
    const lw_case *c = builder->c;
    const lw_resolution *resolution = &c->grid.resolution;
    if (lw_is_spaced_by_hand(c)) {
        *spacing =
            resolution->points[0] > 0 ? LW_AUTO : resolution->spacing / lw_case_refinement(c);
        return LW_OK;
    }
    double band[2];
    const double per_wavelength = resolution->points_per_wavelength > 0
                                      ? resolution->points_per_wavelength
                                      : LW_USUAL_POINTS_PER_WAVELENGTH;
    *spacing = (lw_case_forced_band(c, band) ? shortest_wavelength(c) / per_wavelength
                                             : lw_case_pulse_spacing(c)) /
               lw_case_refinement(c);
    if (!(*spacing > 0))
        return lw_case_fail(c, "grid.points_per_wavelength", error,
                            "points_per_wavelength needs a source or an incident wave with a "
                            "frequency; give grid.spacing or grid.points instead");
    if (lw_may_refine(builder))
        *spacing = fmin(fmin(*spacing, contents_spacing(c)),
                        builder->finest > 0 ? builder->finest : INFINITY);
    return LW_OK;
}

double lw_wall_spacing(const lw_builder *builder, double radius) {
    const lw_case *c = builder->c;
    const double wave = shortest_wavelength(c) > 0 ? 2 * LW_PI / shortest_wavelength(c) : 0;
    const double pulse = 2 * LW_PI / (LW_USUAL_POINTS_PER_WAVELENGTH * lw_case_pulse_spacing(c));
    return WALL_RADIANS / (fmax(wave, pulse) + CURVATURE_WAVENUMBER / radius) / lw_fineness(c);
}

int lw_cells_across(double length, double spacing) {
    const double cells = ceil(length / spacing * (1 - 1e-9));
    return cells < MOST_CELLS ? lw_max(1, (int)cells) : MOST_CELLS;
}

int lw_cells_around(double length, double spacing) {
    return 8 * ((lw_cells_across(length, spacing) + 7) / 8);
}

static double distance(const double a[2], const double b[2]) {
    return hypot(a[0] - b[0], a[1] - b[1]);
}

/* How far the sources, initial disturbances and probes reach from `center`. */
static double contents_reach(const lw_case *c, const double center[2]) {
    double reach = 0;
    for (int k = 0; k < c->source_count; k++)
        reach = fmax(reach,
                     distance(c->sources[k].center, center) + gaussian_reach * c->sources[k].width);
    for (int k = 0; k < c->initial_count; k++) {
        const lw_initial *initial = &c->initial[k];
        const double size = lw_initial_width(initial);
        if (size > 0)
            reach = fmax(reach, distance(initial->center, center) + gaussian_reach * size);
    }
    for (int k = 0; k < c->output.probe_count; k++)
        reach = fmax(reach, distance(c->output.probes[k].position, center));
    return reach;
}

lw_status lw_outer_radius(const lw_builder *builder, const double center[2], double body_radius,
                          double spacing, double *outer_radius, lw_error *error) {
    const lw_case *c = builder->c;
    if (!lw_is_auto(c->grid.outer_radius)) {
        *outer_radius = c->grid.outer_radius;
        if (*outer_radius > body_radius)
            return LW_OK;
        return lw_case_fail(c, "grid.outer_radius", error,
                            "outer_radius %g does not clear the body, which reaches %g from its "
                            "centre; make it larger",
                            *outer_radius, body_radius);
    }
    int rings = LW_FEWEST_RINGS;
    if (lw_is_auto(spacing)) { /* square cells at the wall */
        const int *points = c->grid.resolution.points;
        spacing = (c->grid.half ? 1 : 2) * LW_PI * body_radius / lw_max(1, points[1]);
        rings = points[0] - 1;
    }
    double needed = fmax(body_radius + fmax(rings * spacing, shortest_wavelength(c)),
                         contents_reach(c, center) + CELLS_BEYOND_CONTENTS * spacing);
    if (lw_may_refine(builder))
        needed = fmax(needed, body_radius *
                                  sqrt(hypot(c->flow.mach[0], c->flow.mach[1]) / EDGE_DISTURBANCE));
    *outer_radius = body_radius + spacing * lw_cells_across(needed - body_radius, spacing);
    builder->grid->outer_radius = *outer_radius;
    lw_note(builder->remarks, "grid.outer_radius is %g, to hold the body, sources and probes%s",
            *outer_radius, lw_case_has_flow(c) ? ", and let the flow even out" : "");
    return LW_OK;
}
