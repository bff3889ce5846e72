/* Noticing that a run has blown up, and saying why it may have. */
#include "observe/monitor.h"
#include "physics/euler.h"
#include "simulation/simulation.h"

#include <stdio.h>
#include <string.h>

/* No focusing or resonance makes the pressure this many times what is plausible. */
static const double GROWTH_LIMIT = 1e6;

static bool is_near_wall(const lw_block *block, lw_index at) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_is_solid(&block->edges[side]) &&
            lw_side_depth(block, side, at) < 2 * LW_MAX_HALF_WIDTH)
            return true;
    return false;
}

static void find_cause(const lw_simulation *s, const lw_block *block, lw_index at, char *text,
                       size_t size) {
    const lw_range domain = lw_block_domain(block);
    const char *cause = "the grid is too rough or too coarse there; smooth or refine it, or raise "
                        "scheme.damping";
    if (s->summary.time_step > s->summary.stable_step) {
        snprintf(text, size,
                 "time.step %.6g is past the stable limit of %.4g; leave it out to have it chosen",
                 s->summary.time_step, s->summary.stable_step);
        return;
    }
    if (s->model.equations == LW_EULER)
        cause = "the flow has steepened into a shock or a vacuum; lower the amplitude, or refine "
                "the grid";
    else if (is_near_wall(block, at) && strcmp(s->summary.wall, "ghost") == 0)
        cause =
            "the ghost wall needs its default damping and a grid that meets it at right angles; "
            "use 'scheme.wall: sbp'";
    else if (s->model.equations == LW_LEE &&
             (s->model.flow.type == LW_FLOW_JET || s->model.flow.type == LW_FLOW_FILE))
        cause = "the sheared base flow is unstable; use 'equations: ape', which has no such waves";
    else if (at.i < domain.i0 || at.i >= domain.i1 || at.j < domain.j0 || at.j >= domain.j1)
        cause =
            "the layer is unstable; leave its keys and scheme.damping at their defaults, or use "
            "'absorber.type: sponge'";
    snprintf(text, size, "%s", cause);
}

static lw_status report(const lw_simulation *s, const char *what, const lw_block *block,
                        lw_index at, lw_error *error) {
    const lw_vector place = lw_block_position(block, at.i, at.j);
    const lw_range domain = lw_block_domain(block);
    char cause[256];
    find_cause(s, block, at, cause, sizeof cause);
    return lw_fail(error, LW_DIVERGED,
                   "%s at time %.6g, step %lld, near (%.6g, %.6g), point i = %d, "
                   "j = %d. Likely cause: %s",
                   what, s->time, (long long)s->solver.steps, place.x, place.y, at.i - domain.i0,
                   at.j - domain.j0, cause);
}

lw_status lw_check_positivity(const lw_simulation *s, lw_error *error) {
    for (int b = 0; s->model.equations == LW_EULER && b < s->grid->block_count; b++) {
        const lw_block *block = &s->grid->blocks[b];
        lw_index at;
        const char *lost =
            lw_euler_find_vacuum(&s->solver.operators[b], lw_solver_rows(&s->solver, b),
                                 lw_solver_team(&s->solver), &at);
        if (lost) {
            char what[64];
            snprintf(what, sizeof what, "the %s is not positive: the solution diverged", lost);
            return report(s, what, block, at, error);
        }
    }
    return LW_OK;
}

lw_status lw_check_growth(const lw_simulation *s, lw_peak *found, lw_error *error) {
    const lw_peak peak = lw_find_peak(&s->solver);
    const double plausible = lw_plausible_size(&s->model, s->time * s->c->medium.sound_speed);
    if (isfinite(peak.anywhere) && peak.anywhere <= GROWTH_LIMIT * plausible) {
        *found = peak;
        return LW_OK;
    }
    const lw_block *block = &s->grid->blocks[peak.block];
    const lw_index at = lw_peak_point(&s->solver, &peak);
    return report(s, "the solution diverged", block, at, error);
}
