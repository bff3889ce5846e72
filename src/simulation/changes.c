#include "simulation/changes.h"

#include "simulation/amplitudes.h"

/* The far field is sampled in this many of the case's directions, and for the radiated power in as
 * many again all round. A prime count does not keep in step with the lobes of a symmetric body. */
enum { DIRECTIONS = 11 };

/* A probe or a direction counts as at least this share of the loudest, or one at a node would never
 * settle. */
static const double QUIETEST_PLACE = 0.2;

/* Any quantity counts as at least this share of the field's size, since symmetry can make it 0. */
static const double QUIETEST = 1e-3;

/* The rounding in a fitted amplitude, over the field's size, in single and double precision. */
static const double ROUNDING[2] = {2e-6, 1e-13};

/* Goes through the quantities of one frequency. */
typedef struct {
    double complex *old, *fresh;
    double least_share; /* of the field's size */
    double change;
} comparison;

/* Takes the next `count` values as one quantity. `unit` is what a field of its size would give it.
 * Each value is judged by its own size, or by `least` times the largest if that is more. */
static void compare(comparison *c, int count, double unit, double least) {
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, cabs(c->fresh[k]));
    const double floor = fmax(least * largest, c->least_share * unit);
    for (int k = 0; k < count; k++) {
        const double moved = cabs(c->fresh[k] - c->old[k]);
        if (moved > 0)
            c->change = fmax(c->change, moved / fmax(cabs(c->fresh[k]), floor));
        c->old[k] = c->fresh[k];
    }
    c->old += count;
}

static void compare_probes(const lw_simulation *s, int n, comparison *c) {
    const lw_probes *probes = &s->probes;
    for (int k = 0; k < probes->count; k++)
        c->fresh[k] = lw_probe_scattered(s, n, &probes->items[k]);
    compare(c, probes->count, s->harmonic.size[n], QUIETEST_PLACE);
    for (int k = 0; k < probes->count; k++)
        c->fresh[k] += lw_harmonic_incident(&s->harmonic, &s->model, n, probes->items[k].position);
    compare(c, probes->count, s->harmonic.size[n], QUIETEST_PLACE);
}

static void compare_bodies(lw_simulation *s, int n, comparison *c) {
    const lw_observers all = lw_simulation_observers(s);
    const lw_surface_point *point = s->surface.points, *end = point + s->surface.count;
    for (int body = 0; body < s->surface.bodies; body++) {
        double complex force[2] = {0, 0};
        double length = 0;
        int count = 0;
        for (; point < end && point->body == body; point++, count++) {
            c->fresh[count] = lw_surface_pressure(&all, n, point);
            force[0] += c->fresh[count] * point->area.x;
            force[1] += c->fresh[count] * point->area.y;
            length += point->length;
        }
        compare(c, count, s->harmonic.size[n], 1);
        c->fresh[0] = force[0];
        c->fresh[1] = force[1];
        compare(c, 2, s->harmonic.size[n] * length, 1);
    }
}

static void compare_far_field(lw_simulation *s, int n, comparison *c) {
    const lw_list *angles = &s->c->output.far_field_angles;
    const int asked = lw_min(DIRECTIONS, angles->count);
    lw_far_contour_load(&s->contour, &s->harmonic, n);
    const double unit =
        s->harmonic.size[n] / pow(s->contour.wavenumber, s->c->axisymmetry.on ? 1 : 0.5);
    for (int k = 0; k < asked; k++)
        c->fresh[k] =
            lw_far_field(&s->contour, angles->values[k * angles->count / asked] * LW_PI / 180);
    compare(c, asked, unit, QUIETEST_PLACE);
    for (int k = 0; k < DIRECTIONS; k++)
        c->fresh[k] = lw_far_field(&s->contour, 2 * LW_PI * (k + 0.5) / DIRECTIONS);
    compare(c, DIRECTIONS, unit, 1);

    const double incident = cabs(lw_harmonic_incident(&s->harmonic, &s->model, n, (lw_vector){0}));
    if (incident == 0 || s->model.mean_flow.moving)
        return;
    const lw_observers all = lw_simulation_observers(s);
    c->fresh[0] = lw_forward_extinction(&all, n);
    compare(c, 1,
            s->harmonic.size[n] / (incident * pow(s->contour.wavenumber, 1 + s->c->axisymmetry.on)),
            1);
}

lw_status lw_changes_start(lw_simulation *s, lw_changes *changes, lw_error *error) {
    changes->count =
        2 * s->probes.count + s->surface.count + 2 * s->surface.bodies + 2 * DIRECTIONS + 1;
    LW_ALLOCATE(&s->arena, changes->values, (size_t)changes->count * (size_t)s->harmonic.count);
    LW_ALLOCATE(&s->arena, changes->fresh, changes->count);
    return LW_OK;
}

double lw_changes_measure(lw_simulation *s, lw_changes *changes) {
    const double rounding = ROUNDING[!s->c->scheme.single] / s->c->time.tolerance;
    comparison c = {.fresh = changes->fresh,
                    .least_share = fmin(1, fmax(QUIETEST, rounding)),
                    .change = s->harmonic.change};
    for (int n = 0; n < s->harmonic.count; n++) {
        c.old = &changes->values[(ptrdiff_t)n * changes->count];
        compare_probes(s, n, &c);
        if (s->c->output.surface)
            compare_bodies(s, n, &c);
        if (s->contour.count > 0)
            compare_far_field(s, n, &c);
    }
    return c.change;
}
