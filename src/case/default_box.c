/* The edges of a box with bodies, where the case leaves them out. */
#include "base/numbers.h"
#include "base/section_file.h"
#include "case/reading.h"

/* The box lies this many of their sizes from the bodies: clear of their near field, or far enough
 * for a flow to even out. */
static const double STILL_MARGIN = 0.5, FLOW_MARGIN = 2;

/* In still air the margin need be no more than a few wavelengths, however large the bodies are, and
 * no more than a few of their sizes, however long the wave is. */
static const double LEAST_WAVELENGTHS = 0.5, MOST_WAVELENGTHS = 2, MOST_SIZES = 4;

typedef struct {
    double low[2], high[2];
} extent;

static const extent nothing = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static void hold(extent *all, const double center[2], double along_x, double along_y) {
    for (int axis = 0; axis < 2; axis++) {
        all->low[axis] = fmin(all->low[axis], center[axis] - (axis ? along_y : along_x));
        all->high[axis] = fmax(all->high[axis], center[axis] + (axis ? along_y : along_x));
    }
}

static void hold_extent(extent *all, const extent *part, double margin) {
    hold(all, part->low, margin, margin);
    hold(all, part->high, margin, margin);
}

static double longer_side(const extent *all) {
    return fmax(all->high[0] - all->low[0], all->high[1] - all->low[1]);
}

static lw_status file_extent(const lw_body *body, extent *all, lw_error *error) {
    lw_arena scratch = {0};
    lw_section_file file;
    const lw_status status = lw_section_read(body->file, &scratch, &file, error);
    for (int e = 0; status == LW_OK && e < file.count; e++) {
        const lw_element *element = &file.elements[e];
        const bool is_other = body->element != e + 1 && body->element > 0 &&
                              body->element <= file.count && body->type == LW_GRID_POLYGON;
        /* Lednicer's first row counts the points that follow. */
        const double *first = element->points[0];
        const bool counts = first[0] >= 2 && first[1] >= 2 && body->type == LW_GRID_AIRFOIL &&
                            first[0] + first[1] == element->count - 1;
        for (int k = counts; !is_other && k < element->count; k++)
            hold(all, element->points[k], 0, 0);
    }
    lw_arena_release(&scratch);
    return status;
}

/* A section from a formula is taken to lie within a fifth of its chord from the chord line. */
static lw_status airfoil_extent(const lw_body *body, extent *all, lw_error *error) {
    extent section = body->file ? nothing : (extent){{0, -0.2}, {1, 0.2}};
    if (body->file)
        LW_TRY(file_extent(body, &section, error));
    const double length = section.high[0] - section.low[0];
    const double height = section.high[1] - section.low[1];
    const double half = (lw_is_auto(body->chord) ? 1 : body->chord / length) / 2;
    const double along = fabs(cos(body->angle * LW_PI / 180)) * half;
    const double across = fabs(sin(body->angle * LW_PI / 180)) * half;
    hold(all, body->center, along * length + across * height, across * length + along * height);
    return LW_OK;
}

static lw_status body_extent(const lw_body *body, extent *all, lw_error *error) {
    const double along = cos(body->angle * LW_PI / 180), across = sin(body->angle * LW_PI / 180);
    const double *axes = body->semi_axes;
    *all = nothing;
    if (body->type == LW_GRID_AIRFOIL)
        return airfoil_extent(body, all, error);
    if (body->file)
        return file_extent(body, all, error);
    if (body->type == LW_GRID_CYLINDER)
        hold(all, body->center, body->radius, body->radius);
    if (body->type == LW_GRID_ELLIPSE)
        hold(all, body->center, hypot(axes[0] * along, axes[1] * across),
             hypot(axes[0] * across, axes[1] * along));
    for (int k = 0; k < body->vertices.count; k += 2)
        hold(all, body->vertices.values + k, 0, 0);
    if (body->type == LW_GRID_PLATE && body->vertices.count == 0) {
        hold(all, body->from, 0, 0);
        hold(all, body->to, 0, 0);
    }
    return LW_OK;
}

lw_status lw_body_center(const lw_body *body, double center[2], lw_error *error) {
    extent all;
    LW_TRY(body_extent(body, &all, error));
    for (int axis = 0; axis < 2; axis++)
        center[axis] = body->type >= LW_GRID_POLYGON ? (all.low[axis] + all.high[axis]) / 2
                                                     : body->center[axis];
    return LW_OK;
}

static double choose_margin(const lw_case *c, double size) {
    double band[2], margin = STILL_MARGIN * size;
    if (lw_case_forced_band(c, band) && band[1] > 0) {
        const double wavelength = 2 * LW_PI * c->medium.sound_speed / band[1];
        margin = fmin(fmax(margin, LEAST_WAVELENGTHS * wavelength),
                      fmin(MOST_WAVELENGTHS * wavelength, MOST_SIZES * size));
    }
    return lw_case_has_flow(c) ? fmax(margin, FLOW_MARGIN * size) : margin;
}

/* Widens `all` to hold the sources, disturbances, probes and regions. Returns the least y of their
 * middles. */
static double hold_contents(const lw_case *c, double margin, extent *all) {
    double lowest = INFINITY;
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        const double reach = LW_GAUSSIAN_REACH * source->width + margin / 2;
        hold(all, source->center, reach, reach);
        lowest = fmin(lowest, source->center[1]);
    }
    for (const lw_initial *spec = c->initial; spec < c->initial + c->initial_count; spec++) {
        const double reach = LW_GAUSSIAN_REACH * lw_initial_width(spec) + margin / 2;
        if (lw_initial_width(spec) == 0)
            continue;
        hold(all, spec->center, reach, reach);
        lowest = fmin(lowest, spec->center[1]);
    }
    for (int k = 0; k < c->output.probe_count; k++) {
        const double *given = c->output.probes[k].position;
        const double at[2] = {given[0], c->axisymmetry.on ? fabs(given[1]) : given[1]};
        hold(all, at, margin / 4, margin / 4);
        lowest = fmin(lowest, at[1]);
    }
    for (int k = 0; k < c->grid.region_count; k++) {
        const lw_refined_region *r = &c->grid.regions[k];
        hold_extent(all, &(extent){{r->x[0], r->y[0]}, {r->x[1], r->y[1]}}, margin / 2);
        lowest = fmin(lowest, (r->y[0] + r->y[1]) / 2);
    }
    return lowest;
}

/* Only an open side may be put anywhere. A ground is at y = 0, if all else is above that. */
static lw_status check_sides_may_move(const lw_case *c, bool above_ground, lw_error *error) {
    static const char *const names[] = {"left", "right", "bottom", "top"};
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_boundary_type type = c->boundaries[side].type;
        const bool along_x = side <= LW_IMAX, is_ground = side == LW_JMIN && type != LW_PERIODIC;
        if (!lw_is_auto(along_x ? c->grid.x[0] : c->grid.y[0]) || lw_boundary_is_open(type) ||
            (is_ground && above_ground))
            continue;
        return lw_case_fail(
            c, "grid", error, "grid needs the key '%c' to place boundaries.%s, which is %s%s",
            along_x ? 'x' : 'y', names[side], lw_boundary_word(type),
            is_ground ? ": at y = 0 it would lie above a body, a source or a probe" : "");
    }
    return LW_OK;
}

static lw_status fit_box(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    extent bodies = nothing, all = nothing;
    bool above_ground = true;
    for (int k = 0; k < grid->body_count; k++) {
        extent one;
        LW_TRY(lw_case_blame(c, lw_case_body_key(c, k).text,
                             body_extent(&grid->bodies[k], &one, error), error));
        hold_extent(&bodies, &one, 0);
        above_ground = above_ground && one.high[1] > 0;
    }
    if (!(longer_side(&bodies) > 0 && isfinite(longer_side(&bodies))))
        return lw_case_fail(c, "grid.bodies", error,
                            "the bodies have no size; list points all round each of them");
    for (int k = 0; k < c->source_count; k++)
        if (c->sources[k].type == LW_SOURCE_FILE)
            return lw_case_fail(c, "grid", error,
                                "grid needs 'x' and 'y', or round one body 'outer_radius', to hold "
                                "the source from a file");
    const double margin = choose_margin(c, longer_side(&bodies));
    hold_extent(&all, &bodies, margin);
    above_ground = (hold_contents(c, margin, &all) >= 0 && above_ground) || c->axisymmetry.on;
    LW_TRY(check_sides_may_move(c, above_ground, error));
    const double step = pow(10, floor(log10(margin / 4))); /* edges of few digits read better */
    for (int axis = 0; axis < 2; axis++) {
        double *edges = axis ? grid->y : grid->x;
        if (!lw_is_auto(edges[0]))
            continue;
        const bool on_ground = axis == 1 && !lw_boundary_is_open(c->boundaries[LW_JMIN].type);
        const double low = floor(all.low[axis] / step), high = ceil(all.high[axis] / step);
        edges[0] = on_ground ? 0 : step < 1 ? low / round(1 / step) : low * step;
        edges[1] = step < 1 ? high / round(1 / step) : high * step;
    }
    return LW_OK;
}

lw_status lw_resolve_box(lw_case *c, lw_error *error) {
    const lw_grid_spec *grid = &c->grid;
    if (grid->type == LW_GRID_OVERSET && (lw_is_auto(grid->x[0]) || lw_is_auto(grid->y[0])))
        LW_TRY(fit_box(c, error));
    for (int k = 0; k < grid->region_count; k++) {
        const lw_refined_region *region = &grid->regions[k];
        lw_phrase key = {""};
        lw_phrase_add(&key, "grid.refine[%d]", k);
        if (region->x[0] >= grid->x[1] || region->x[1] <= grid->x[0] ||
            region->y[0] >= grid->y[1] || region->y[1] <= grid->y[0])
            return lw_case_fail(c, key.text, error,
                                "%s lies outside the box, which spans x = %g to %g and y = %g to "
                                "%g; move it, or remove it",
                                key.text, grid->x[0], grid->x[1], grid->y[0], grid->y[1]);
    }
    return LW_OK;
}
