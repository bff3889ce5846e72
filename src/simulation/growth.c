#include "observe/roughness.h"
#include "simulation/divergence.h"
#include "simulation/simulation.h"

enum {
    STAGES_BETWEEN_LOOKS = 48,
    LOOKS_BETWEEN_ROUGHNESS = 4, /* which keeps its cost to a few parts in a thousand */
    FEWEST_SAMPLES = 4           /* of the past's roughness; fewer could all fall near a zero */
};

/* The energy is measured only when the peak is this many times what it would be without focusing,
 * which few healthy runs ever see, and then each time that the peak doubles. */
static const double SUSPECT_PEAK = 3;

/* The norm may exceed its bound by this factor, in still air and in a flow. The bound is only
 * approximate at walls, and a flow that stretches vortices gives them energy. */
static const double NORM_MARGIN[2] = {3, 30};

/* Against the span from a quarter to a half of the run so far, resonance raises the peak up to
 * threefold and a slow beat up to eightfold; neither changes the share of it that is rough. */
static const double PEAK_GROWTH = 20, ROUGHNESS_GROWTH = 10;

/* Growth that is still below this share of the loudest sound has spoiled nothing. */
static const double NEGLIGIBLE = 1e-4;

/* A field this rough for its peak is made of waves of four points or fewer. */
static const double GRID_SCALE = 0.1;

/* Resolved sound is not this rough for its peak even in a layer or at a sharp edge. */
static const double ROUGHER_THAN_EDGES = 0.025;

int lw_look_interval(const lw_simulation *s) {
    return STAGES_BETWEEN_LOOKS / s->step.marching->stages;
}

void lw_growth_start(lw_simulation *s) {
    if (s->c->initial_count > 0)
        s->growth.initial = lw_measure_state(&s->solver);
}

static bool has_too_much_energy(lw_simulation *s, lw_look look, double peak) {
    lw_growth *growth = &s->growth;
    const lw_size forced =
        lw_forced_size(&s->model, fmax(s->survey.spacing[0], s->survey.spacing[1]), s->survey.span,
                       s->time * s->c->medium.sound_speed);
    if (peak <= SUSPECT_PEAK * (growth->initial.peak + forced.peak) ||
        (peak <= 2 * growth->audited_peak && look != LW_LAST_LOOK))
        return false;
    growth->audited_peak = peak;
    return !(lw_measure_state(&s->solver).norm <=
             NORM_MARGIN[s->model.mean_flow.moving] * (growth->initial.norm + forced.norm));
}

/* Vortices and entropy travel with the flow, and may make sound only when they meet something. */
static double drift_time(const lw_simulation *s) {
    const lw_case *c = s->c;
    const double mach = fmax(hypot(c->flow.mach[0], c->flow.mach[1]),
                             hypot(s->model.mean_flow.mach[0], s->model.mean_flow.mach[1]));
    bool carried = lw_is_carried(&c->incident);
    for (int k = 0; k < c->initial_count; k++)
        carried |= c->initial[k].type != LW_PULSE && c->initial[k].type != LW_RANDOM;
    for (int k = 0; k < c->source_count; k++)
        carried |= c->sources[k].type != LW_MONOPOLE;
    return carried && mach > 0 ? s->times.crossing / mach : 0;
}

/* A closed room can bring a pulse back to a focus at any time, so there only energy can tell. */
static bool can_refocus(const lw_simulation *s) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_is_open(&lw_grid_outer_block(s->grid)->edges[side]))
            return false;
    return !s->times.endless;
}

typedef enum { NO_SIGN, PEAK_GREW, ROUGHNESS_GREW } sign;

static double era_start(const lw_simulation *s, int era) {
    return exp2(0.5 * era) * s->step.step;
}

/* The eras that the present is compared with. */
typedef struct {
    double peak, roughness;
    bool forced; /* all forcing had started or stopped by then, and they were sampled enough */
    bool filled; /* and its sound had crossed the domain */
} past;

/* They are the two that end at half the start of this one. If a sound that never stops had yet to
 * fill the domain then, they run on until it had, to see growth early in a run. */
static past recall(const lw_simulation *s, int era) {
    const lw_growth *growth = &s->growth;
    const double forced = fmax(s->times.ramped, s->times.stopped) + drift_time(s),
                 filled = forced + s->times.crossing;
    const int first = era - 4;
    int last = era - 3;
    while (s->times.endless && last + 1 < era && era_start(s, last + 1) < filled)
        last++;
    const double time = era_start(s, last + s->times.endless);
    const double samples = (era_start(s, last + 1) - era_start(s, first)) /
                           (s->step.step * lw_look_interval(s) * LOOKS_BETWEEN_ROUGHNESS);
    past then = {.forced = time >= forced && samples >= FEWEST_SAMPLES};
    for (int k = first; k <= last; k++) {
        then.peak = fmax(then.peak, growth->peaks[k]);
        then.roughness = fmax(then.roughness, growth->roughness[k]);
        then.forced &= growth->peaks[k] > 0; /* a checkpoint may have had no record of it */
    }
    then.filled = then.forced && time >= filled;
    return then;
}

static bool lies_in_pml(const lw_simulation *s, const lw_peak *rough) {
    const lw_block *block = &s->grid->blocks[rough->block];
    const lw_index at = lw_roughest_point(&s->solver, rough);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_has_pml(&block->edges[side]) &&
            lw_side_depth(block, side, at) < block->edges[side].added)
            return true;
    return false;
}

/* Sound that is still filling the domain grows too, and roughens where it meets coarse cells or
 * corners. Until then the roughness must be plain, with a step to blame or a peak that has risen.
 */
static sign compare_with_past(const lw_simulation *s, int era, double peak, const lw_peak *rough) {
    const double roughness = rough->anywhere;
    const past then = era >= 4 ? recall(s, era) : (past){0};
    const double floor = NEGLIGIBLE * fmax(s->growth.initial.peak, s->settling.loudest);
    if (then.peak == 0 || then.roughness == 0 || peak < floor)
        return NO_SIGN;
    const bool rougher =
        roughness > fmax(floor, ROUGHNESS_GROWTH * then.roughness * fmax(1, peak / then.peak));
    if (rougher && lw_step_is_past_limit(s) && roughness > ROUGHER_THAN_EDGES * peak)
        return ROUGHNESS_GREW;
    if (rougher && then.forced && peak > then.peak && roughness > GRID_SCALE * peak)
        return ROUGHNESS_GREW;
    if (!then.filled)
        return NO_SIGN;
    /* Nonlinear waves steepen, and a duct's slow mode roughens the layer long after the rest. */
    if (rougher && !lw_is_nonlinear(s->model.equation) &&
        (roughness > ROUGHER_THAN_EDGES * peak || !lies_in_pml(s, rough)))
        return ROUGHNESS_GREW;
    return peak > PEAK_GROWTH * then.peak && !can_refocus(s) ? PEAK_GREW : NO_SIGN;
}

static void warn_of_shear(lw_simulation *s, const lw_peak *peak) {
    const lw_index at = lw_peak_point(&s->solver, peak);
    const lw_vector place = lw_block_position(&s->grid->blocks[peak->block], at.i, at.j);
    s->growth.warned = true;
    lw_warn(&s->remarks,
            "an instability wave of the sheared flow has outgrown the sound, by time %.6g near "
            "(%.4g, %.4g); if only the sound is wanted, use 'equations: ape'",
            s->time, place.x, place.y);
}

lw_status lw_check_growth(lw_simulation *s, lw_look look, lw_peak *peak, lw_error *error) {
    lw_growth *growth = &s->growth;
    const lw_solver *solver = &s->solver;
    *peak = lw_find_peak(solver);
    if (!isfinite(peak->anywhere))
        return lw_report_divergence(s, "it has overflowed", peak->block,
                                    lw_peak_point(solver, peak), error);
    const bool excess = has_too_much_energy(s, look, peak->anywhere);
    const int era = solver->steps > 0 ? (int)(2 * log2((double)solver->steps)) : 0;
    const bool due = look == LW_REGULAR_LOOK &&
                     (lw_step_is_past_limit(s) ||
                      solver->steps / lw_look_interval(s) % LOOKS_BETWEEN_ROUGHNESS == 0);
    if (look == LW_REGULAR_LOOK)
        growth->peaks[era] = fmax(growth->peaks[era], peak->anywhere);
    if (!excess && !due && look != LW_LAST_LOOK)
        return LW_OK;
    const lw_peak rough = lw_find_roughness(solver);
    if (due)
        growth->roughness[era] = fmax(growth->roughness[era], rough.anywhere);

    const sign found = compare_with_past(s, era, peak->anywhere, &rough);
    if (!excess && found == NO_SIGN)
        return LW_OK;
    if (lw_flow_can_be_unstable(&s->model) && rough.anywhere < GRID_SCALE * peak->anywhere) {
        if (!growth->warned)
            warn_of_shear(s, peak);
        return LW_OK;
    }
    if (!excess && found == ROUGHNESS_GREW)
        return lw_report_divergence(s, "waves as short as the cells are growing", rough.block,
                                    lw_roughest_point(solver, &rough), error);
    return lw_report_divergence(s,
                                excess ? "it has more energy than it was ever given"
                                       : "it is growing faster than any resonance can",
                                peak->block, lw_peak_point(solver, peak), error);
}

lw_status lw_growth_visit(lw_growth *growth, lw_array_visitor visit, void *context,
                          lw_error *error) {
    const lw_array arrays[] = {
        {"peaks", LW_FLOAT64, 1, LW_ERAS, LW_ERAS, growth->peaks, .optional = true},
        {"roughness", LW_FLOAT64, 1, LW_ERAS, LW_ERAS, growth->roughness, .optional = true},
        {"audited_peak", LW_FLOAT64, 1, 1, 1, &growth->audited_peak, .optional = true},
    };
    for (int k = 0; k < LW_COUNT(arrays); k++)
        LW_TRY(visit(context, &arrays[k], error));
    return LW_OK;
}
