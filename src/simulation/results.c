/* The results of the whole run, as named variables. */
#include "grid/core/moved_rows.h"
#include "observe/duct_waves.h"
#include "observe/restating.h"
#include "simulation/amplitudes.h"
#include "simulation/report.h"

#include <string.h>

static const double REFERENCE_PRESSURE = 2e-5; /* Pa */

/* Set b < the number of blocks is that block; the next is the probes. */
static lw_point_set pressure_set(const lw_simulation *s, int b) {
    if (b == s->summary.blocks)
        return (lw_point_set){"probe_", "probe", (size_t)s->probes.count, 0};
    return (lw_point_set){"", NULL, lw_domain_points(&lw_simulation_grid(s)->blocks[b]), b};
}

static void load_scattered(const lw_report *r, lw_point_set set, int n) {
    const lw_simulation *s = r->s;
    for (size_t k = 0; set.dimension && k < set.count; k++)
        r->amplitudes[k] = lw_probe_scattered(s, n, &s->probes.items[k]);
    for (int part = 0; !set.dimension && part < 2; part++)
        lw_restate(s->grid, set.block, lw_harmonic_plane(&s->harmonic, n, part, 0),
                   (double *)r->amplitudes + part, 2);
}

static lw_vector stated_position(const lw_block *block, int i, int j) {
    const lw_mesh_point point = lw_stated_point(block, i, j);
    return (lw_vector){point.x, point.y};
}

static void add_incident(const lw_report *r, lw_point_set set, int n) {
    const lw_simulation *s = r->s;
    const lw_block *block = &lw_simulation_grid(s)->blocks[set.block];
    const lw_range domain = lw_block_domain(block);
    const size_t width = (size_t)(domain.i1 - domain.i0),
                 count = s->model.incident.count > 0 ? set.count : 0;
#pragma omp parallel for num_threads(lw_simulation_team(s))
    for (size_t k = 0; k < count; k++)
        r->amplitudes[k] += lw_harmonic_incident(
            &s->harmonic, &s->model, n,
            set.dimension ? s->probes.items[k].position
                          : stated_position(block, domain.i0 + (int)(k % width),
                                            domain.j0 + (int)(k / width)));
}

static lw_status send_levels(const lw_report *r, lw_point_set set, double *mean_square) {
    static const char DECIBELS[] = "0.1 lg(re 4e-10 Pa2)"; /* as UDUNITS spells them */
    for (size_t k = 0; k < set.count; k++)
        mean_square[k] = sqrt(mean_square[k] < 0 ? 0 : mean_square[k]);
    LW_TRY(lw_report_send(r, set, -1, "p_rms", "root-mean-square pressure", "Pa", mean_square));
    if (!r->s->c->medium.si)
        return LW_OK;
    for (size_t k = 0; k < set.count; k++)
        mean_square[k] = 20 * log10(fmax(mean_square[k], 1e-30) / REFERENCE_PRESSURE);
    return lw_report_send(r, set, -1, "spl", "sound pressure level in dB re 20 uPa", DECIBELS,
                          mean_square);
}

/* The amplitudes and the level of the pressure on one set. `mean_square` starts as zeros. */
static lw_status send_pressure(const lw_report *r, int b, double *mean_square) {
    const lw_simulation *s = r->s;
    const lw_mean_square *mean = &s->mean_square;
    const lw_point_set set = pressure_set(s, b);
    for (int n = 0; r->frequencies > 0 && n < s->harmonic.count; n++) {
        load_scattered(r, set, n);
        if (n < r->frequencies && lw_is_scattered(&s->c->incident))
            LW_TRY(lw_report_complex(r, set, n, "p_scattered_hat", "the scattered pressure", "Pa"));
        add_incident(r, set, n);
        if (n < r->frequencies)
            LW_TRY(lw_report_complex(r, set, n, "p_hat", "the pressure", "Pa"));
        for (size_t k = 0; k < set.count; k++)
            mean_square[k] +=
                0.5 * (lw_square(creal(r->amplitudes[k])) + lw_square(cimag(r->amplitudes[k])));
    }
    if (mean->samples > 0 && !set.dimension)
        lw_restate(s->grid, b, mean->sums, mean_square, 1);
    for (size_t k = 0; mean->samples > 0 && k < set.count; k++)
        mean_square[k] = (set.dimension ? mean->sums[s->harmonic.points + k] : mean_square[k]) /
                         (double)mean->samples;
    const bool has_level =
        mean->active ? mean->samples > 0 : s->harmonic.fitted && r->frequencies > 0;
    return has_level ? send_levels(r, set, mean_square) : LW_OK;
}

/* Where a wall ends on another, its last points may have been moved. */
static double complex stated_surface_pressure(lw_simulation *s, int n,
                                              const lw_surface_point *point) {
    const int axis = 1 - lw_side_axis(point->side), index = axis == 0 ? point->at.i : point->at.j;
    const lw_restating rule = lw_restating_at(s->grid, &s->grid->blocks[point->block], axis, index);
    const lw_observers all = lw_simulation_observers(s);
    double complex sum = 0;
    for (int k = 0; k < rule.count; k++)
        sum += rule.weight[k] * lw_surface_pressure(&all, n, point + (rule.first + k - index));
    return sum;
}

static lw_status send_surface_points(const lw_report *r) {
    const lw_surface *surface = &r->s->surface;
    const lw_point_set points = {"surface_", "surface", (size_t)surface->count, 0};
    static const char *const NAMES[3][3] = {
        {"x", "x of a point on a wall", "m"},
        {"y", "y of a point on a wall", "m"},
        {"body", "number of the body that the point is on", "1"}};
    for (int item = 0; item < 3; item++) {
        for (int k = 0; k < surface->count; k++) {
            const lw_surface_point *point = &surface->points[k];
            const lw_vector at =
                stated_position(&r->s->grid->blocks[point->block], point->at.i, point->at.j);
            r->values[k] = (double[]){at.x, at.y, point->body + 1}[item];
        }
        LW_TRY(lw_report_send(r, points, -1, NAMES[item][0], NAMES[item][1], NAMES[item][2],
                              r->values));
    }
    return LW_OK;
}

static lw_status send_surface(const lw_report *r) {
    const lw_surface *surface = &r->s->surface;
    const lw_point_set points = {"surface_", "surface", (size_t)surface->count, 0};
    for (int n = 0; n < r->frequencies; n++) {
        for (int k = 0; k < surface->count; k++)
            r->amplitudes[k] = stated_surface_pressure(r->s, n, &surface->points[k]);
        LW_TRY(lw_report_complex(r, points, n, "p_hat", "the pressure on the wall", "Pa"));
    }
    return LW_OK;
}

/* What does not depend on the incident field's direction. */
static lw_status send_axes(const lw_report *r) {
    const lw_simulation *s = r->s;
    const lw_list *angles = &s->c->output.far_field_angles, *headings = &s->c->incident.angles;
    const lw_point_set spectrum = {"", "omega", (size_t)r->frequencies, 0};
    for (int n = 0; n < r->frequencies; n++)
        r->values[n] = s->harmonic.omega[n] / (2 * LW_PI);
    LW_TRY(lw_report_send(r, spectrum, -1, "omega", "angular frequency", "rad s-1",
                          s->harmonic.omega));
    LW_TRY(lw_report_send(r, spectrum, -1, "frequency", "frequency", "Hz", r->values));
    if (headings->count > 1)
        LW_TRY(lw_report_send(r, (lw_point_set){"", LW_DIRECTION_NAME, (size_t)headings->count, 0},
                              -1, LW_DIRECTION_NAME,
                              "heading of the incident wave, anticlockwise from +x", "degree",
                              headings->values));
    if (r->frequencies > 0 && s->c->output.surface)
        LW_TRY(send_surface_points(r));
    if (r->frequencies == 0 || s->contour.count == 0)
        return LW_OK;
    return lw_report_send(r, (lw_point_set){"", "angle", (size_t)angles->count, 0}, -1, "angle",
                          "direction, anticlockwise from +x", "degree", angles->values);
}

/* `extra` has room for any set of points. */
static lw_status send_direction(const lw_report *r, double *extra) {
    const lw_simulation *s = r->s;
    for (int b = 0; b <= s->summary.blocks; b++) {
        memset(extra, 0, pressure_set(s, b).count * sizeof *extra);
        LW_TRY(send_pressure(r, b, extra));
    }
    if (r->frequencies > 0 && s->c->output.surface)
        LW_TRY(send_surface(r));
    if (r->frequencies == 0)
        return LW_OK;
    LW_TRY(lw_report_integrals(r));
    return lw_report_transmission(r);
}

static lw_status send_all(lw_report *r, lw_arena *scratch, lw_error *error) {
    lw_simulation *s = r->s;
    const lw_observers all = lw_simulation_observers(s);
    const int integrals = lw_integrals_place(&all).count,
              modes = s->model.port_count > 0 ? lw_listed_modes(&s->model) : 0;
    LW_ALLOCATE(scratch, r->integrals, (size_t)r->frequencies * (size_t)integrals);
    size_t most = (size_t)lw_max(lw_max(s->probes.count, s->surface.count),
                                 3 * r->frequencies + integrals + modes);
    for (int b = 0; b < s->summary.blocks; b++)
        most = most > pressure_set(s, b).count ? most : pressure_set(s, b).count;
    LW_ALLOCATE(scratch, r->values, most);
    LW_ALLOCATE(scratch, r->amplitudes, most);

    double *extra = NULL;
    LW_ALLOCATE(scratch, extra, most);
    lw_status status = send_axes(r);
    for (int k = s->harmonic.directions - 1; status == LW_OK && k >= 0; k--) {
        r->direction = s->harmonic.directions > 1 ? k : -1;
        lw_simulation_aim(s, k);
        status = send_direction(r, extra);
    }
    return status;
}

lw_status lw_simulation_results(lw_simulation *s, lw_variable_receiver receive, void *context,
                                lw_error *error) {
    lw_harmonic_flush(&s->harmonic, lw_simulation_team(s));
    const bool ready = !s->harmonic.fitted || s->harmonic.completed > 0 || s->by_tones;
    lw_report r = {
        s,     receive,         context,
        error, .direction = -1, .frequencies = ready ? s->c->output.harmonic_omega.count : 0};
    if (r.frequencies == 0 && s->mean_square.samples == 0)
        return LW_OK;
    lw_arena scratch = {0};
    const lw_status status = send_all(&r, &scratch, error);
    lw_arena_release(&scratch);
    return status;
}
