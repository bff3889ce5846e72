#include "simulation/setup/solver_choice.h"

#include "base/numbers.h"
#include "case/node.h"
#include "scheme/marching.h"
#include "scheme/stencil.h"

lw_status lw_check_tones(const lw_case *c, lw_error *error) {
    bool passing = false;
    for (int k = 0; k < c->drive_count; k++)
        passing = passing || c->drives[k].drive->signal.type != LW_SIGNAL_SINE;
    // clang-format off
    const struct {
        bool holds;
        const char *key, *name, *reason;
    } obstacles[] = {
        {c->equations == LW_EULER, "equations", "'equations: euler'", "tones add up in linear equations only; use 'lee'"},
        {c->initial_count > 0, "initial", "'initial'", "a steady tone has no start; remove that key"},
        {passing, "sources", "a 'signal' other than 'sine'", "it solves for steady tones only; remove that key, or march"},
        {c->drive_count + c->incident.omega.count == 0, "solver", "a case that nothing forces", "add a sine source or an incident wave"},
        {c->time.until == LW_END_AT_TIME, "time.end", "a time for 'time.end'", "it gives one period of the steady state; remove that key"},
        {!lw_is_auto(c->time.max), "time.max", "'time.max'", "nothing is marched; remove that key"},
        {!lw_is_auto(c->time.step), "time.step", "'time.step'", "nothing is marched; remove that key"},
        {lw_marching_find(c->scheme.marching) != NULL, "scheme.time", "'scheme.time'", "nothing is marched; remove that key"},
        {lw_stencil_find(c->scheme.stencil)->staggered, "scheme.stencil", "'stencil: staggered'", "that scheme is staggered in time as well; use a 'central' or 'drp' stencil"},
    };
    // clang-format on
    for (int k = 0; k < LW_COUNT(obstacles); k++)
        if (obstacles[k].holds)
            return lw_case_fail(
                c, obstacles[k].key, error, "'solver: frequency'%s cannot go with %s: %s, or %s",
                c->incident.angles.count > 1 ? ", which several angles need," : "",
                obstacles[k].name, obstacles[k].reason,
                c->incident.angles.count > 1 ? "give one incident.angle" : "use 'solver: time'");
    return LW_OK;
}

lw_status lw_check_marching(const lw_case *c, lw_error *error) {
    if (lw_case_sums_orders(c))
        return lw_case_fail(
            c, "incident.angle", error,
            "a wave off the axis is summed over orders, which is built for tones that are solved "
            "directly and not for a march; use 'solver: frequency', or an angle of 0 or 180");
    if (c->incident.angles.count <= 1)
        return LW_OK;
    return lw_case_fail(c, "incident.angle", error,
                        "a series for incident.angle cannot be marched; give one angle, or run it "
                        "with 'solver: frequency'");
}

lw_status lw_wants_tones(const lw_case *c, bool *by_tones, lw_error *error) {
    const bool timed = lw_node_find(c->document, "time") || !lw_is_auto(c->output.probe_every) ||
                       !lw_is_auto(c->output.snapshot_every);
    lw_error unused;
    *by_tones = c->solver == LW_SOLVER_AUTO ? !timed && lw_check_tones(c, &unused) == LW_OK
                                            : c->solver == LW_SOLVER_FREQUENCY;
    return *by_tones ? lw_check_tones(c, error) : lw_check_marching(c, error);
}
