#include "simulation/setup/sources.h"

#include "grid/core/elements.h"
#include "grid/core/plane.h"
#include "grid/core/rim.h"
#include "grid/core/volumes.h"
#include "grid/find.h"
#include "grid/import/source_file.h"
#include "simulation/setup/delta.h"

enum { N = LW_ELEMENT_POINTS, SIZE = LW_ELEMENT_SIZE };

lw_status lw_source_files_read(lw_case *c, lw_arena *arena, lw_remarks *remarks, lw_error *error) {
    const lw_source *sources = c->sources;
    const lw_listed_drive *drives = c->drives;
    LW_ALLOCATE(arena, c->sources, c->source_count);
    LW_ALLOCATE(arena, c->drives, c->drive_count);
    for (int k = 0; k < c->drive_count; k++)
        c->drives[k] = drives[k];
    for (int k = 0; k < c->source_count; k++) {
        c->sources[k] = sources[k];
        c->drives[k].drive = &c->sources[k].drive;
        if (sources[k].type == LW_SOURCE_FILE && !sources[k].table)
            LW_TRY(lw_case_blame(c, drives[k].key,
                                 lw_source_file_read(c, &c->sources[k], arena, remarks, error),
                                 error));
    }
    return lw_check_impedance_bands(c, error);
}

/* On a symmetry line, half of a source lies on either side. */
static double share_in_domain(const lw_grid *grid, lw_vector center) {
    lw_vector first = {0, 0};
    double share = 1;
    for (lw_stretch s = {0}; lw_next_stretch(grid, false, &s);) {
        const lw_planar from = lw_stretch_point(&s, 0, 0),
                        to = lw_stretch_point(&s, s.count - 1, 0);
        const lw_vector normal = lw_stretch_normal(&s, 0);
        if (s.type != LW_SYMMETRY || fabs(lw_dot(normal, first)) > 0.5 ||
            lw_distance_to_segment(lw_planar_of(center.x, center.y), from, to) >
                1e-9 * cabs(to - from))
            continue;
        if (share < 1)
            return share / 2;
        first = normal;
        share /= 2;
    }
    return share;
}

/* The points on the axis have no volume, and pass their shares to those that give them their
 * values. */
static void lift_off_axis(const lw_block *block, int element, lw_primitive *rates) {
    double to_axis[N];
    lw_lobatto_extrapolate(to_axis);
    for (int point = 0; point < SIZE; point++)
        for (int k = 1, stride = lw_stride_from_axis(block, element, point); stride != 0 && k < N;
             k++)
            rates[point + k * stride] =
                lw_primitive_add(rates[point + k * stride], to_axis[k], rates[point]);
    for (int point = 0; point < SIZE; point++) {
        const double radius = lw_radial_weight(block, lw_element_index(element, point));
        rates[point] = lw_primitive_add((lw_primitive){0},
                                        radius > 0 ? 1 / (2 * LW_PI * radius) : 0, rates[point]);
    }
}

/* The first-order equations spread what they cannot resolve over several elements. */
static lw_status choose_delta(const lw_model *model, const lw_source *source, const char *key,
                              const lw_sample *at, lw_arena *arena, lw_remarks *remarks,
                              lw_delta *delta, lw_error *error) {
    if (model->by_tones && model->mean_flow.type != LW_FLOW_JET &&
        model->mean_flow.type != LW_FLOW_FILE)
        return lw_sharp_delta(model, at, arena, delta, error);
    LW_TRY(lw_smooth_delta(model, source, at, arena, delta, error));
    if (delta->count > 0)
        return LW_OK;
    lw_warn(remarks,
            "%s is a point beside a corner, a tight curve or another fluid, where the pressure is "
            "over 1e-3 off within %.2g of it; move it %.2g away, or solve for tones in a uniform "
            "or potential flow",
            key, 50 * source->width, 5 * source->width);
    return lw_sharp_delta(model, at, arena, delta, error);
}

static lw_status place_point(const lw_case *c, const lw_model *model, lw_arena *arena,
                             lw_remarks *remarks, lw_source_term *term, lw_error *error) {
    const lw_source *source = term->source;
    const lw_block *block = model->grid->blocks;
    const char *key = c->drives[term->signal].key;
    const lw_vector center = {source->center[0], source->center[1]};
    lw_sample at;
    if (lw_grid_locate(model->grid, center.x, center.y, &at) != LW_IN_DOMAIN)
        return lw_case_fail(c, key, error,
                            "%s is a point at (%.6g, %.6g), which is in a body or outside the "
                            "domain; move it into the fluid or on to the wall",
                            key, center.x, center.y);
    if (source->type != LW_MONOPOLE && model->mean_flow.moving)
        return lw_case_fail(c, key, error,
                            "%s is a force at a point, which in a flow sheds a wake of no "
                            "thickness; give it a 'half_width'",
                            key);

    lw_delta delta;
    lw_primitive *rates = NULL;
    LW_TRY(choose_delta(model, source, key, &at, arena, remarks, &delta, error));
    LW_ALLOCATE(arena, rates, delta.count);
    const double *values = delta.values;
    const lw_vector *slopes = delta.slopes;
    const int count = (int)delta.count, row = (int)(delta.first / N);
    const lw_vector d = {cos(source->angle * LW_PI / 180), sin(source->angle * LW_PI / 180)},
                    n = {-d.y, d.x};
    const double size =
        source->amplitude * share_in_domain(model->grid, center) / lw_pressure_unit(&c->medium);
    for (int point = 0; point < count; point++) {
        const double on_d = source->type == LW_DIPOLE
                                ? values[point]
                                : lw_dot(slopes[point], source->lateral ? n : d);
        const double on_n =
            source->type == LW_QUADRUPOLE && source->lateral ? lw_dot(slopes[point], d) : 0;
        const double density =
            lw_mean_flow_at(&model->mean_flow, model->grid, 0, point % N, row + point / N).rho;
        rates[point] = source->type == LW_MONOPOLE
                           ? (lw_primitive){.p = values[point] / c->medium.sound_speed}
                           : (lw_primitive){.u = (on_d * d.x + on_n * n.x) / density,
                                            .v = (on_d * d.y + on_n * n.y) / density};
    }
    for (int first = 0; lw_is_revolved(model->grid) && center.y == 0 && first < count;
         first += SIZE)
        lift_off_axis(block, row / N + first / SIZE, rates + first);
    for (int point = 0; point < count; point++)
        rates[point] = lw_primitive_add((lw_primitive){0},
                                        size / lw_cell_volume(block, point % N, row + point / N),
                                        rates[point]);
    *term = (lw_source_term){source, term->signal, rates, delta.first, delta.count};
    return LW_OK;
}

static void add_curls(const lw_model *model, lw_primitive *rates) {
    const lw_block *block = model->grid->blocks;
    for (int j = 0; j < lw_block_domain(block).j1; j++)
        for (int i = 0; i < block->ni; i++) {
            const lw_mean_state mean = lw_mean_flow_at(&model->mean_flow, model->grid, 0, i, j);
            lw_primitive *own = &rates[lw_block_offset(block, i, j)];
            lw_gradient_rule rule;
            lw_gradient_rule_create(model->grid, 0, (lw_range){0, block->ni, 0, block->nj}, i, j,
                                    &rule);
            for (int k = 0; k < rule.count; k++) {
                const lw_primitive *there =
                    &rates[lw_block_offset(block, rule.point[k].i, rule.point[k].j)];
                own->vorticity += rule.weight[k].x * there->v - rule.weight[k].y * there->u;
                own->swirl += lw_dot(rule.weight[k], (lw_vector){mean.u, mean.v}) *
                              lw_radial_weight(block, rule.point[k]) * there->w;
            }
        }
}

static lw_status interpolate_shape(const lw_model *model, const lw_zone *shape, lw_arena *scratch,
                                   lw_arena *arena, lw_source_term *term, lw_error *error) {
    const lw_block *block = model->grid->blocks;
    const lw_source *source = term->source;
    const double size = source->amplitude / lw_pressure_unit(&model->medium);
    lw_point_fields fields;
    lw_primitive *rates = NULL;
    LW_TRY(lw_transfer_source(shape, model->grid, scratch, &fields, error));
    LW_ALLOCATE(arena, rates, lw_domain_points(block));
    size_t end = 0;
    term->first = lw_domain_points(block);
    for (size_t k = 0; k < lw_domain_points(block); k++) {
        if (fields.p[k] == 0 && fields.u[k] == 0 && fields.v[k] == 0 && fields.rho[k] == 0)
            continue;
        const double force =
            size / (model->mean_flow.states ? model->mean_flow.states[0][k].rho : 1);
        rates[k] = (lw_primitive){force * fields.u[k], force * fields.v[k], size * fields.p[k],
                                  .w = force * fields.rho[k]};
        term->first = end == 0 ? k - k % SIZE : term->first;
        end = k - k % SIZE + SIZE;
    }
    if (model->mean_flow.moving)
        add_curls(model, rates);
    term->rates = rates + (end > 0 ? term->first : 0);
    term->count = end > 0 ? end - term->first : 0;
    return LW_OK;
}

static void warn_of_lost_source(const lw_model *model, const lw_source *source,
                                lw_remarks *remarks) {
    enum { MOST_TRIED = 5000 };
    const lw_zone *shape = source->table->shapes;
    const size_t count = lw_zone_values(shape);
    double all = 0, lost = 0;
    for (size_t k = 0; k < count; k += 1 + count / MOST_TRIED) {
        double size = 0;
        lw_sample unused;
        for (int n = 0; n < source->table->count; n++)
            size += fabs(shape[n].fields.p[k]) + fabs(shape[n].fields.u[k]) +
                    fabs(shape[n].fields.v[k]) + fabs(shape[n].fields.rho[k]);
        all += size;
        lost += size > 0 && lw_grid_locate(model->grid, creal(shape->points[k]),
                                           cimag(shape->points[k]), &unused) != LW_IN_DOMAIN
                    ? size
                    : 0;
    }
    if (lost > 1e-3 * all)
        lw_warn(remarks,
                "%s: %.2g %% of the source lies in a body or outside the domain, and only the part "
                "in the fluid counts",
                source->path, 100 * lost / all);
}

static lw_status add_table(const lw_source *source, lw_model *model, lw_source_term *terms,
                           lw_arena *arena, lw_error *error) {
    for (int k = 0; k < source->table->count; k++) {
        lw_source_term *term = &terms[model->term_count++];
        *term = (lw_source_term){source, .signal = model->signal_count++};
        LW_TRY(lw_signal_create(&source->table->drives[k], model->medium.sound_speed, arena,
                                &model->signals[term->signal], error));
        lw_arena scratch = {0};
        const lw_status status =
            interpolate_shape(model, &source->table->shapes[k], &scratch, arena, term, error);
        lw_arena_release(&scratch);
        LW_TRY(status);
    }
    return LW_OK;
}

static void note_audio(const lw_case *c, const lw_signal_spec *signal, lw_remarks *remarks) {
    if (signal->audio_channels > 1 && signal->channel == 0)
        lw_note(remarks, "%s has %d channels, of which the first is played; 'channel' picks one",
                signal->path, signal->audio_channels);
    if (signal->audio_channels > 0 && !c->medium.si)
        lw_warn(remarks,
                "%s is timed in seconds, but the case has no units; give medium.sound_speed",
                signal->path);
}

lw_status lw_sources_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_remarks *remarks,
                            lw_error *error) {
    int shapes = 0;
    for (int s = 0; s < c->source_count; s++)
        shapes += c->sources[s].table ? c->sources[s].table->count : 0;
    lw_source_term *terms = NULL;
    LW_ALLOCATE(arena, terms, c->source_count + shapes);
    LW_ALLOCATE(arena, model->signals, c->drive_count + shapes);
    model->terms = terms;
    model->signal_count = c->drive_count;
    for (int k = 0; k < c->drive_count; k++) {
        LW_TRY(lw_signal_create(c->drives[k].drive, c->medium.sound_speed, arena,
                                &model->signals[k], error));
        note_audio(c, &c->drives[k].drive->signal, remarks);
    }
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        if (source->table) {
            LW_TRY(add_table(source, model, terms, arena, error));
            warn_of_lost_source(model, source, remarks);
            continue;
        }
        terms[model->term_count++] = (lw_source_term){source, .signal = source->drive.number};
        if (lw_is_point_source(source))
            LW_TRY(place_point(c, model, arena, remarks, &terms[model->term_count - 1], error));
    }
    return LW_OK;
}
