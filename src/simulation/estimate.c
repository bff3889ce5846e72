#include "simulation/estimate.h"

#include "grid/core/elements.h"
#include "grid/find.h"
#include "simulation/amplitudes.h"
#include "simulation/pml/choice.h"
#include "simulation/records.h"
#include "simulation/setup/conflicts.h"

/* At sixth order this leaves the finer run under a tenth of the error. */
static const double REFINEMENT = 1.5;

enum { MOST_WITNESSES = 4000, MOST_SAMPLES = 2000, MOST_SNAPSHOTS = 8 };

static bool has_fixed_mesh(const lw_case *c) {
    return c->grid.type == LW_GRID_FILE && !c->grid.resample;
}

static void refine_grid(const lw_simulation *s, lw_case *finer) {
    lw_resolution *resolution = &finer->grid.resolution;
    /* A loose tolerance keeps the usual layer, which the finer run has to better. */
    resolution->tolerance = fmin(lw_case_error_aim(s->c), LW_USUAL_ERROR) / 10;
    resolution->refinement = lw_case_refinement(s->c);
    finer->grid.method = s->summary.elements > 0 ? LW_METHOD_ELEMENTS : LW_METHOD_OVERSET;
    if (has_fixed_mesh(finer) && s->summary.elements == 0) {
        finer->scheme.stencil = s->model.stencil->order >= 12 ? "central10" : "central14";
        finer->scheme.wall = LW_WALL_AUTO;
        return;
    }
    resolution->refinement *= REFINEMENT;
    for (int axis = 0; axis < 2; axis++)
        resolution->points[axis] = (int)ceil(REFINEMENT * resolution->points[axis]);
    if (s->grid->outer_radius > 0)
        finer->grid.outer_radius = s->grid->outer_radius;
}

/* A matched layer is fitted afresh, for a tenth of the error, and any other is twice as thick. */
static void refine_layer(const lw_simulation *s, lw_absorber_spec *layer) {
    const bool matched = s->summary.elements > 0 || !lw_pml_obstacle(s->c, &s->model);
    layer->reflection = layer->wavelengths[0] = layer->wavelengths[1] = LW_AUTO;
    layer->cells = matched ? 0 : (int)ceil(2 * REFINEMENT * s->summary.layer_cells);
    layer->thickness = LW_AUTO;
    if (matched) {
        layer->sigma = layer->rate = layer->power = LW_AUTO;
        layer->profile = LW_PROFILE_POWER;
    }
}

/* It shares its lists with the run's own case, and is not to be released. */
static lw_case finer_case(const lw_simulation *s) {
    lw_case finer = *s->c;
    refine_grid(s, &finer);
    refine_layer(s, &finer.absorber);
    finer.solver = s->by_tones ? LW_SOLVER_FREQUENCY : LW_SOLVER_TIME;
    finer.scheme.single = false;
    finer.time.step = LW_AUTO;
    finer.output.probe_every = finer.output.snapshot_every = LW_AUTO;
    if (finer.time.until == LW_END_STEADY)
        finer.time.tolerance /= 10;
    if (finer.time.until == LW_END_DECAYED && s->finished)
        finer.time =
            (lw_time_spec){LW_END_AT_TIME, s->time, LW_AUTO, finer.time.tolerance, LW_AUTO};
    return finer;
}

static lw_status blame_finer_run(lw_status status, lw_error *error) {
    if (status != LW_OK && error)
        lw_error_format(error, "%s\nThat is the finer run, which --estimate-error asks for.",
                        error->message);
    return status;
}

static lw_status create(const lw_simulation *s, const lw_case *c, const lw_choices *kept,
                        bool plan_only, lw_simulation **out, lw_error *error) {
    const lw_simulation_options options = {s->summary.threads, plan_only};
    return lw_simulation_recreate(c, &options, kept, out, error);
}

lw_status lw_estimate_plan(const lw_simulation *s, int64_t *points, lw_error *error) {
    if (lw_case_has_initial(s->c, LW_RANDOM))
        return lw_case_fail(s->c, "initial", error,
                            "--estimate-error cannot go with 'type: random', which gives every "
                            "grid another field; leave one of them out");
    const lw_case c = finer_case(s);
    lw_simulation *finer = NULL;
    LW_TRY(blame_finer_run(create(s, &c, NULL, true, &finer, error), error));
    *points = finer->grid->stated ? finer->summary.total_points : finer->summary.points;
    lw_simulation_release(finer);
    return LW_OK;
}

/* The run and the finer one. */
typedef struct {
    lw_simulation *runs[2];
    lw_probes witnesses[2]; /* at the same places all over the grid, the walls first */
    int on_walls;
    const volatile sig_atomic_t *stop;
    double *values[2];
    double complex *integrals[2];
    lw_arena arena;
} comparison;

typedef struct {
    double gap, peak;
} difference;

static void note_pair(difference *d, double complex own, double complex finer) {
    *d = (difference){fmax(d->gap, cabs(own - finer)), fmax(d->peak, cabs(finer))};
}

/* A quantity that is far fainter than `least` is measured against that. */
static double relative(difference d, double least) {
    return d.gap > 0 ? d.gap / fmax(d.peak, least) : 0;
}

static bool is_stopped(const comparison *c) {
    return c->stop && *c->stop;
}

/* The core of a source says little of the sound that leaves it. `leeward-post verify` leaves out as
 * much. */
static bool is_in_core(const lw_case *c, const lw_block *block, lw_vector here) {
    enum { CORE_HALF_WIDTHS = 5 };
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++)
        if (lw_length(lw_block_displacement(block, here, source->center)) <
            CORE_HALF_WIDTHS * source->width)
            return true;
    return false;
}

/* On elements it keeps a little off their sides, where it might be on either face of a plate. */
static lw_vector witness_position(const lw_block *block, lw_index at) {
    static const double INWARD = 1e-3;
    const lw_vector here = lw_block_position(block, at.i, at.j);
    if (!block->elements)
        return here;
    const int half = LW_ELEMENT_POINTS / 2, row = at.j % LW_ELEMENT_POINTS;
    const lw_vector next =
        lw_block_position(block, at.i + (at.i < half ? 1 : -1), at.j + (row < half ? 1 : -1));
    return (lw_vector){here.x + INWARD * (next.x - here.x), here.y + INWARD * (next.y - here.y)};
}

/* In a flow the pressure is infinite at a sharp edge, and where a lining starts. */
static bool is_at_singularity(const lw_simulation *s, lw_vector here) {
    const lw_block *block = s->grid->blocks;
    const int count =
        block->elements && s->model.mean_flow.moving ? block->elements->corner_count : 0;
    for (int k = 0; k < count; k++) {
        const lw_vector corner = lw_block_position(
            block, 0, block->elements->corners[k].elements[0] * LW_ELEMENT_POINTS);
        if (hypot(here.x - corner.x, here.y - corner.y) <
            fmax(s->survey.spacing[0], s->survey.spacing[1]))
            return true;
    }
    return false;
}

static void add_witness(const comparison *c, int b, lw_index at, lw_output_spec *list) {
    const lw_block *block = &c->runs[0]->grid->blocks[b];
    const lw_vector here = witness_position(block, at);
    bool usable = !lw_is_hole(block, at.i, at.j) && !is_at_singularity(c->runs[0], here);
    lw_sample unused;
    for (int k = 0; k < 2; k++)
        usable =
            usable && lw_grid_locate(c->runs[k]->grid, here.x, here.y, &unused) == LW_IN_DOMAIN;
    if (usable)
        list->probes[list->probe_count++] = (lw_probe_spec){{here.x, here.y}, "grid"};
}

static lw_status place_witnesses(comparison *c, lw_error *error) {
    const lw_simulation *s = c->runs[0];
    const int stride = 1 + (int)sqrt((double)s->summary.points / MOST_WITNESSES);
    lw_case spread = *s->c;
    lw_output_spec *list = &spread.output;
    list->probe_count = 0;
    LW_ALLOCATE(&c->arena, list->probes, s->summary.total_points + s->surface.count);
    for (int k = 0; k < s->surface.count; k += 1 + s->surface.count / MOST_WITNESSES)
        add_witness(c, s->surface.points[k].block, s->surface.points[k].at, list);
    c->on_walls = list->probe_count;
    for (int b = 0; b < s->grid->block_count; b++) {
        const lw_range d = lw_block_domain(&s->grid->blocks[b]);
        for (int j = d.j0; j < d.j1 - 1 + stride; j += stride)
            for (int i = d.i0; i < d.i1 - 1 + stride; i += stride)
                add_witness(c, b, (lw_index){lw_min(i, d.i1 - 1), lw_min(j, d.j1 - 1)}, list);
    }
    for (int k = 0; k < 2; k++) {
        LW_TRY(lw_probes_create(&spread, &c->runs[k]->model, &c->arena, &c->witnesses[k], error));
        const lw_observers all = lw_simulation_observers(c->runs[k]);
        LW_ALLOCATE(&c->arena, c->integrals[k], lw_integrals_place(&all).count);
        LW_ALLOCATE(&c->arena, c->values[k], lw_max(list->probe_count, s->probes.count));
    }
    return LW_OK;
}

static void compare_amplitudes(const comparison *c, const lw_probes *const sets[2], int count,
                               int n, difference *d) {
    const lw_simulation *s = c->runs[0];
    for (int k = 0; k < count; k++) {
        const lw_vector here = sets[0]->items[k].position;
        if (s->harmonic.fitted && is_in_core(s->c, lw_grid_outer_block(s->grid), here))
            continue;
        const double complex incident = lw_harmonic_incident(&s->harmonic, &s->model, n, here);
        note_pair(d, incident + lw_probe_scattered(s, n, &sets[0]->items[k]),
                  incident + lw_probe_scattered(c->runs[1], n, &sets[1]->items[k]));
    }
}

static void compare_far_fields(const comparison *c, int n, difference *d) {
    const int count = c->runs[0]->c->output.far_field_angles.count;
    for (int k = 0; k < 2 && count > 0; k++)
        lw_simulation_integrals(c->runs[k], n, c->integrals[k]);
    for (int a = 0; a < count; a++) /* the far field comes first */
        note_pair(d, c->integrals[0][a], c->integrals[1][a]);
}

/* Tones `first` up to `end`, over their common peaks. */
static double compare_tones(const comparison *c, int first, int end) {
    static const double SILENT = 1e-3; /* of the field, as on a soft wall or at a node */
    const lw_probes *const witnesses[2] = {&c->witnesses[0], &c->witnesses[1]};
    const lw_probes *const probes[2] = {&c->runs[0]->probes, &c->runs[1]->probes};
    enum { FIELD, PROBES, WALLS, PRESSURES };
    difference parts[PRESSURES] = {{0}}, far = {0};
    for (int n = first; n < end; n++) {
        compare_amplitudes(c, witnesses, witnesses[0]->count, n, &parts[FIELD]);
        compare_amplitudes(c, probes, probes[0]->count, n, &parts[PROBES]);
        compare_amplitudes(c, witnesses, c->runs[0]->c->output.surface ? c->on_walls : 0, n,
                           &parts[WALLS]);
        compare_far_fields(c, n, &far);
    }
    const double peak = parts[FIELD].peak;
    double most = relative(far, 0);
    for (int k = 0; k < PRESSURES; k++)
        most = fmax(most, relative(parts[k], parts[k].peak < SILENT * peak ? peak : 0));
    return most;
}

/* Each frequency of an incident wave is a problem of its own. */
static double compare_harmonics(const comparison *c) {
    const lw_simulation *s = c->runs[0];
    const int count = s->c->output.harmonic_omega.count;
    const int together = s->c->incident.omega.count > 0 ? 1 : count;
    double most = 0;
    for (int k = 0; k < 2; k++)
        lw_harmonic_flush(&c->runs[k]->harmonic, lw_simulation_team(c->runs[k]));
    for (int direction = s->harmonic.directions - 1; direction >= 0; direction--) {
        for (int k = 0; k < 2; k++)
            lw_simulation_aim(c->runs[k], direction);
        for (int n = 0; n < count; n += together)
            most = fmax(most, compare_tones(c, n, n + together));
    }
    return most;
}

/* The pressure, and the velocity in the same units. */
static void compare_now(const comparison *c, const lw_probes *const sets[2], const bool *fields,
                        difference *d) {
    const lw_medium *medium = &c->runs[0]->c->medium;
    const double impedance = medium->density * medium->sound_speed;
    const double units[LW_SAVED_FIELDS] = {1, impedance, impedance, lw_square(medium->sound_speed)};
    const lw_block *outer = lw_grid_outer_block(c->runs[0]->grid);
    for (int field = 0; field < LW_SAVED_FIELDS; field++) {
        for (int k = 0; fields[field] && k < 2; k++)
            lw_probes_read(sets[k], lw_simulation_view(c->runs[k]), field, c->values[k]);
        for (int k = 0; fields[field] && k < sets[0]->count; k++)
            if (!is_in_core(c->runs[0]->c, outer, sets[0]->items[k].position))
                note_pair(d, units[field] * c->values[0][k], units[field] * c->values[1][k]);
    }
}

/* Whether sample k of `count` is one at which whole fields are compared. Those are the last, or
 * several if the case takes snapshots or ends when the sound has gone. */
static bool is_snapshot(const lw_case *c, int k, int count) {
    if (!lw_is_auto(c->output.snapshot_every))
        return k * MOST_SNAPSHOTS / count != (k - 1) * MOST_SNAPSHOTS / count;
    const bool unheard = c->time.until == LW_END_DECAYED && c->output.probe_count == 0;
    return k == count || (unheard && (k & (k - 1)) == 0);
}

/* Marches both from the start. */
static lw_status compare_histories(const comparison *c, const lw_case *given, double end,
                                   double *estimate, lw_error *error) {
    const lw_probes *const witnesses[2] = {&c->witnesses[0], &c->witnesses[1]};
    const lw_probes *const probes[2] = {&c->runs[0]->probes, &c->runs[1]->probes};
    const int count = (int)fmin(MOST_SAMPLES, ceil(end / (3 * c->runs[0]->step.step)));
    difference heard = {0}, seen = {0};
    for (int k = 1; k <= count && !is_stopped(c); k++) {
        const bool snapshot = is_snapshot(given, k, count);
        if (!snapshot && probes[0]->count == 0)
            continue;
        for (int run = 0; run < 2; run++)
            LW_TRY(lw_simulation_advance(c->runs[run], end * k / count, error));
        compare_now(c, probes, given->output.probe_fields, &heard);
        if (snapshot)
            compare_now(c, witnesses, given->output.snapshot_fields, &seen);
    }
    *estimate = fmax(relative(heard, 0), relative(seen, heard.peak));
    return LW_OK;
}

static lw_status compare(comparison *c, const lw_simulation *s, double *estimate, lw_error *error) {
    LW_TRY(place_witnesses(c, error));
    if (s->c->time.until != LW_END_STEADY)
        LW_TRY(compare_histories(c, s->c, s->time, estimate, error));
    for (lw_event event = {0}; s->c->time.until == LW_END_STEADY && !event.finished;) {
        if (is_stopped(c))
            break;
        LW_TRY(lw_simulation_next(c->runs[1], &event, error));
    }
    *estimate = is_stopped(c) ? NAN : fmax(*estimate, compare_harmonics(c));
    return LW_OK;
}

/* A steady run still has its amplitudes. Any other is marched again, beside the finer one. */
lw_status lw_estimate_error(lw_simulation *s, const volatile sig_atomic_t *stop, double *estimate,
                            lw_error *error) {
    const lw_case finer = finer_case(s);
    const lw_choices choices = lw_simulation_choices(s);
    lw_case again = *s->c;
    again.output.probe_every = again.output.snapshot_every = LW_AUTO;
    again.time.until = LW_END_AT_TIME;
    again.time.end = s->time;
    const bool steady = s->c->time.until == LW_END_STEADY;
    comparison c = {.runs = {steady ? s : NULL}, .stop = stop};
    *estimate = 0;
    lw_status status = steady ? LW_OK : create(s, &again, &choices, false, &c.runs[0], error);
    if (status == LW_OK)
        status = create(s, &finer, NULL, false, &c.runs[1], error);
    if (status == LW_OK)
        status = compare(&c, s, estimate, error);
    for (int k = steady; k < 2; k++)
        lw_simulation_release(c.runs[k]);
    lw_arena_release(&c.arena);
    return blame_finer_run(status, error);
}
