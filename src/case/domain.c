/* Checks and defaults that tie together the grid, its sides, the layer and the flow. */
#include "case/limits.h"
#include "case/reading.h"

static const double cells_per_half_width = 4;

static lw_status resolve_surfaces(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    grid->body.type = grid->type;
    grid->body.boundary.center[0] = grid->body.boundary.center[1] = LW_AUTO;
    for (int k = 0; k < grid->body_count; k++) {
        lw_boundary_type *surface = &grid->bodies[k].boundary.type;
        lw_phrase key = lw_case_body_key(c, k);
        lw_phrase_add(&key, ".boundary");
        if (*surface == LW_BOUNDARY_AUTO)
            *surface = LW_WALL;
        if (!lw_boundary_is_solid(*surface) && *surface != LW_FLUID)
            return lw_case_fail(c, key.text, error,
                                "%s must be wall, soft or impedance, or vibrating or fluid",
                                key.text);
    }
    return LW_OK;
}

static lw_status check_faces(const lw_case *c, lw_error *error) {
    for (int k = 0; k < c->face_count; k++) {
        const int *range = c->faces[k].range;
        lw_phrase key = {""};
        lw_phrase_add(&key, "boundaries.faces[%d].range", k);
        if (range[0] > 0 && range[0] >= range[1])
            return lw_case_fail(c, key.text, error,
                                "%s must be [first, last] with first below last, not [%d, %d]",
                                key.text, range[0], range[1]);
    }
    return LW_OK;
}

double lw_case_pulse_spacing(const lw_case *c) {
    double smallest = INFINITY;
    for (int k = 0; k < c->initial_count; k++)
        if (c->initial[k].half_width > 0)
            smallest = fmin(smallest, c->initial[k].half_width);
    /* A spherical wave is the derivative of a plane one, and so richer in short waves. */
    const double cells = cells_per_half_width * (c->axisymmetry.on ? 1.25 : 1);
    return fmax(smallest / cells, 1 / LW_MAX_MAGNITUDE);
}

static lw_status resolve_resolution(lw_case *c, lw_error *error) {
    lw_resolution *resolution = &c->grid.resolution;
    const char *given = resolution->points[0] > 0          ? "grid.points"
                        : !lw_is_auto(resolution->spacing) ? "grid.spacing"
                        : !lw_is_auto(resolution->points_per_wavelength)
                            ? "grid.points_per_wavelength"
                        : !lw_is_auto(resolution->tolerance) ? "grid.tolerance"
                                                             : NULL;
    if (c->grid.type == LW_GRID_FILE && !c->grid.resample) {
        if (!given && !lw_is_auto(c->grid.outer_radius))
            given = "grid.outer_radius";
        if (!given && !lw_is_auto(c->grid.body.trailing_edge_radius))
            given = "grid.trailing_edge_radius";
        if (!given)
            return LW_OK;
        return lw_case_fail(c, given, error,
                            "%s applies to a file only when it is resampled; add 'resample: true' "
                            "or remove the key",
                            given);
    }
    double band[2];
    const bool forced = lw_case_forced_band(c, band);
    if (!forced && !lw_is_auto(resolution->points_per_wavelength))
        return lw_case_fail(c, given, error,
                            "points_per_wavelength needs a source or an incident wave to set the "
                            "wavelength; give 'spacing' instead, such as a quarter of a pulse's "
                            "half_width");
    if (given && lw_is_auto(resolution->tolerance))
        return LW_OK;
    if (forced && !given)
        resolution->points_per_wavelength = LW_USUAL_POINTS_PER_WAVELENGTH;
    else if (!forced && !isfinite(lw_case_pulse_spacing(c)))
        return lw_case_fail(c, "grid", error,
                            "grid needs 'points' or 'spacing', since no source, incident wave or "
                            "pulse sets a length");
    return LW_OK;
}

static lw_status check_periodic_pair(const lw_case *c, int lower, lw_error *error) {
    const bool first = c->boundaries[lower].type == LW_PERIODIC;
    const bool second = c->boundaries[lower + 1].type == LW_PERIODIC;
    if (!first && !second)
        return LW_OK;
    lw_phrase key = {"boundaries."};
    lw_phrase_add(&key, "%s", lw_side_name(c->grid.type, lower + !first));
    if (lw_is_body_grid(&c->grid))
        return lw_case_fail(c, key.text, error,
                            "%s cannot be periodic on a body grid; choose another condition",
                            key.text);
    if (first != second)
        return lw_case_fail(c, key.text, error, "%s is periodic, so '%s' must be periodic too",
                            key.text, lw_side_name(c->grid.type, lower + first));
    return LW_OK;
}

/* What a file's sides and a body grid's seam or cut are is for the grid to find out. */
static lw_status resolve_boundaries(lw_case *c, lw_error *error) {
    LW_TRY(check_periodic_pair(c, LW_IMIN, error));
    LW_TRY(check_periodic_pair(c, LW_JMIN, error));
    if (c->grid.type == LW_GRID_FILE)
        return LW_OK;
    const bool on_body = lw_is_body_grid(&c->grid);
    for (int side = on_body ? LW_JMIN : LW_IMIN; side < LW_SIDES; side++)
        if (c->boundaries[side].type == LW_BOUNDARY_AUTO)
            c->boundaries[side].type = on_body && side == LW_JMIN ? LW_WALL : LW_ABSORBING;
    return LW_OK;
}

lw_status lw_resolve_domain(lw_case *c, lw_error *error) {
    const double mach = hypot(c->flow.mach[0], c->flow.mach[1]);
    if (mach >= 1)
        return lw_case_fail(c, "flow.mach", error,
                            "flow.mach has size %g, but sonic and supersonic flow are not "
                            "supported; keep it below 1 (it is speed over sound speed)",
                            mach);
    if (!lw_is_auto(c->absorber.wavelengths[0]) && lw_is_auto(c->absorber.reflection))
        return lw_case_fail(c, "absorber.wavelengths", error,
                            "absorber.wavelengths is the band for 'reflection'; give that too, or "
                            "remove the key");
    for (int k = 0; k < c->initial_count; k++)
        if (c->initial[k].type == LW_ISENTROPIC_VORTEX)
            c->initial[k].half_width = c->initial[k].radius / LW_RADIUS_PER_HALF_WIDTH;
    if (!lw_node_find(c->document, "output.surface"))
        c->output.surface = lw_is_body_grid(&c->grid) || c->grid.type == LW_GRID_OVERSET ||
                            lw_case_has_boundary(c, LW_VIBRATING);
    LW_TRY(resolve_surfaces(c, error));
    LW_TRY(check_faces(c, error));
    LW_TRY(resolve_boundaries(c, error));
    return resolve_resolution(c, error);
}
