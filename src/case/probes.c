/* Points, rings and lines, laid out as one list of probes. */
#include "base/numbers.h"
#include "case/limits.h"
#include "case/reading.h"

/* Exact on the axes, so that a ring's ends lie on a line of symmetry and not just outside it. */
static void direction(double degrees, double unit[2]) {
    const double angle = fmod(degrees, 360), quarters = round(angle / 90);
    const double rest = (angle - 90 * quarters) * (LW_PI / 180);
    const double turns[] = {cos(rest), -sin(rest), -cos(rest), sin(rest)};
    unit[0] = turns[lw_wrap((int)quarters, 4)];
    unit[1] = turns[lw_wrap((int)quarters + 3, 4)];
}

static void place_on_ring(const lw_probe_ring *ring, int index, double position[2]) {
    double unit[2];
    direction(lw_is_auto(ring->to) ? ring->from + lw_circle_step(index, ring->count)
                                   : lw_between(ring->from, ring->to, index, ring->count),
              unit);
    for (int axis = 0; axis < 2; axis++)
        position[axis] = ring->center[axis] + ring->radius * unit[axis];
}

/* Appends `count` probes that come from one item of the list `name`. */
static lw_status add_probes(lw_case *c, const char *name, int item, int count,
                            lw_probe_spec **added, lw_error *error) {
    const char *key = lw_arena_print(&c->arena, "output.probes.%s.%d", name, item);
    if (!key)
        return lw_out_of_memory(error);
    *added = c->output.probes + c->output.probe_count;
    c->output.probe_count += count;
    for (int k = 0; k < count; k++)
        (*added)[k].key = key;
    return LW_OK;
}

lw_status lw_resolve_probes(lw_case *c, lw_error *error) {
    lw_output_spec *output = &c->output;
    long total = output->probe_points.count / 2;
    for (int n = 0; n < output->ring_count; n++)
        total += output->rings[n].count;
    for (int n = 0; n < output->line_count; n++)
        total += output->lines[n].count;
    if (total > LW_MAX_PROBES)
        return lw_case_fail(c, "output.probes", error,
                            "%ld probes are more than the limit of %d; save snapshots instead",
                            total, LW_MAX_PROBES);
    LW_ALLOCATE(&c->arena, output->probes, total);
    lw_probe_spec *added = NULL;
    for (int n = 0; n < output->probe_points.count / 2; n++) {
        LW_TRY(add_probes(c, "points", n, 1, &added, error));
        for (int axis = 0; axis < 2; axis++)
            added->position[axis] = output->probe_points.values[2 * n + axis];
    }
    for (int n = 0; n < output->ring_count; n++) {
        LW_TRY(add_probes(c, "rings", n, output->rings[n].count, &added, error));
        for (int k = 0; k < output->rings[n].count; k++)
            place_on_ring(&output->rings[n], k, added[k].position);
    }
    for (int n = 0; n < output->line_count; n++) {
        const lw_probe_line *line = &output->lines[n];
        LW_TRY(add_probes(c, "lines", n, line->count, &added, error));
        for (int k = 0; k < line->count; k++)
            for (int axis = 0; axis < 2; axis++)
                added[k].position[axis] =
                    lw_between(line->from[axis], line->to[axis], k, line->count);
    }
    return LW_OK;
}
