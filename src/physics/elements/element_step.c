#include "physics/elements/element_step.h"

#include "grid/core/elements.h"
#include "physics/absorbers/profile.h"
#include "physics/elements/element_parts.h"

#include <stdlib.h>

/* An element's eigenvalues lie within the polygon of these, times the most cells that a wave
 * crosses in unit time at any of its points. They bound the spectra of endless lattices of
 * parallelograms, of any shape and in any flow. */
static const double complex UPWIND[] = {-6.8, -2 + 3.3 * I}, CENTRAL[] = {5.4 * I};

typedef struct {
    double cells, decay; /* the stable step times the crossing rate, and times a rate of decay */
} reach;

static reach find_reach(const lw_model *model, const lw_marching *marching) {
    const bool upwind = model->damping > 0;
    reach r = {INFINITY, lw_marching_max_step(marching, -1)};
    for (int k = 0; k < (upwind ? LW_COUNT(UPWIND) : LW_COUNT(CENTRAL)); k++)
        r.cells = fmin(r.cells, lw_marching_max_step(marching, upwind ? UPWIND[k] : CENTRAL[k]));
    if (!upwind &&
        lw_grid_elements(model->grid)->border_count > 0) /* linings and the layer's end */
        r.cells = fmin(r.cells, lw_marching_max_step(marching, UPWIND[0]));
    return r;
}

static double crossing_rate(const lw_site *site) {
    const lw_vector xi = lw_index_gradient(site->metric, 0),
                    eta = lw_index_gradient(site->metric, 1);
    const lw_vector speed = {site->mean.u, site->mean.v};
    return site->mean.sound_speed * (lw_length(xi) + lw_length(eta)) + fabs(lw_dot(speed, xi)) +
           fabs(lw_dot(speed, eta));
}

/* Under a flow a lining is not upwinded. Its oscillators then ring against the sliver of fluid at
 * the wall's points, and faster for the shortest waves along it. */
static double grazed_rate(const lw_model *model, const lw_lining *lining, lw_element_side side) {
    double most = 0;
    for (int k = 0; k < LW_ELEMENT_POINTS; k++) {
        const lw_index at = lw_element_side_index(side, k);
        const lw_site site = lw_model_site(model, 0, at.i, at.j);
        const int axis = lw_side_axis(side.side);
        const double depth = lw_grid_elements(model->grid)->norm[0] /
                             lw_length(lw_index_gradient(site.metric, axis));
        const double a = cimag(CENTRAL[0]) * hypot(site.mean.u, site.mean.v) /
                         lw_length(lw_tangent(site.metric, 1 - axis));
        double mobility = 0;
        for (const lw_oscillator *it = lining->oscillators;
             it < lining->oscillators + lining->count; it++)
            mobility += it->weight * (it->is_tension ? a * a : 1 + a * a / it->stiffness);
        most = fmax(most, lining->conductance / depth + sqrt(mobility / depth));
    }
    return most;
}

static double lining_rate(const lw_model *model, int e) {
    double most = 0;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const int border = lw_grid_elements(model->grid)->links[e][side].border;
        const lw_lining *lining = border == LW_NO_BORDER ? NULL : &model->linings[border];
        if (lining)
            most = fmax(most,
                        lining->rate + (lining->mach > 0
                                            ? grazed_rate(model, lining, (lw_element_side){e, side})
                                            : 0));
    }
    return most;
}

static double stable_step(const lw_model *model, reach r, int e) {
    const double *mach = model->mean_flow.mach;
    double crossings = 0, absorption = 0, turning = 0;
    for (int point = 0; point < LW_ELEMENT_SIZE; point++) {
        const lw_index at = lw_element_index(e, point);
        const lw_site site = lw_model_site(model, 0, at.i, at.j);
        const double radius = lw_radial_weight(model->grid->blocks, at);
        crossings = fmax(crossings, crossing_rate(&site));
        turning = fmax(turning,
                       radius > 0 ? abs(model->azimuth.order) * site.mean.sound_speed / radius : 0);
        absorption = fmax(absorption,
                          lw_absorption_at(&model->absorber, model->grid->blocks, at.i, at.j).rate);
    }
    const double decay =
        (1 + hypot(mach[0], mach[1])) * absorption + lining_rate(model, e) + turning;
    return 1 / (crossings / r.cells + decay / r.decay);
}

/* An element's derivatives in time hold its neighbours' fastest modes. On lines of uneven elements,
 * the spectrum of the whole step shows it to be stable up to 1.5 times their steps, and not to 2.
 */
static const double NEIGHBOURS_STEP = 1.3;

static bool is_grazed(const lw_model *model, int e) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_is_grazed(model, lw_grid_elements(model->grid)->links[e][side].border))
            return true;
    return false;
}

/* Nothing damps the jumps of a sheet along a wall, so unequal steps there would let them grow. */
static void level_grazed_walls(const lw_model *model, double *steps) {
    const int count = lw_grid_elements(model->grid)->count;
    double least = INFINITY;
    for (int e = 0; e < count; e++)
        least = is_grazed(model, e) ? fmin(least, steps[e]) : least;
    for (int e = 0; e < count; e++)
        steps[e] = is_grazed(model, e) ? least : steps[e];
}

double *lw_element_steps(const lw_model *model, const lw_marching *marching, lw_arena *arena) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    const reach r = find_reach(model, marching);
    double *steps = lw_arena_allocate(arena, 2 * (size_t)elements->count, sizeof *steps);
    if (!steps)
        return NULL;
    double *alone = steps + elements->count;
#pragma omp parallel for schedule(static, 16)
    for (int e = 0; e < elements->count; e++)
        steps[e] = alone[e] = stable_step(model, r, e);
    for (int e = 0; e < elements->count; e++)
        for (const lw_element_link *link = elements->links[e]; link < elements->links[e] + LW_SIDES;
             link++)
            if (link->border == LW_NO_BORDER)
                steps[e] = fmin(steps[e], NEIGHBOURS_STEP * alone[link->other.element]);
    level_grazed_walls(model, steps);
    return steps;
}

/* Steps are counted in bins, so many to an octave, down from the longest in the stated domain. */
enum { BINS_AN_OCTAVE = 16, BINS = BINS_AN_OCTAVE * LW_MOST_HALVINGS };

typedef struct {
    double count, least;
    int element; /* that has the least */
} bin;

static lw_cfl_limit choose_step(const lw_model *model, reach r, const double *steps) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    double longest = 0;
    for (int e = 0; e < elements->stated; e++)
        longest = fmax(longest, steps[e]);
    bin bins[BINS] = {{0}};
    int last = 0;
    for (int e = 0; e < elements->count; e++) {
        const double step = fmin(longest, steps[e]);
        const int k = (int)fmin(BINS - 1, BINS_AN_OCTAVE * log2(longest / step));
        if (bins[k].count++ == 0 || step < bins[k].least)
            bins[k] = (bin){bins[k].count, step, e};
        last = lw_max(last, k);
    }
    lw_cfl_limit best = {.cause = "the element"};
    double least_work = INFINITY;
    for (int k = model->damping > 0 ? 0 : last; k <= last; k++) {
        if (bins[k].count == 0)
            continue;
        const double step = ldexp(bins[k].least, model->damping > 0 ? k / BINS_AN_OCTAVE : 0);
        double work = 0;
        for (int other = 0; other <= last; other++)
            if (bins[other].count > 0)
                work += ldexp(bins[other].count, lw_halvings(step, bins[other].least)) / step;
        if (work < least_work)
            best = (lw_cfl_limit){step, 0, lw_element_index(bins[k].element, 0), best.cause,
                                  r.cells / bins[last].least};
        least_work = fmin(least_work, work);
    }
    return best;
}

/* Without memory for the choice there is none for a run either, which is reported there. */
lw_cfl_limit lw_element_step_limit(const lw_model *model, const lw_marching *marching) {
    const reach r = find_reach(model, marching);
    lw_arena scratch = {0};
    const double *steps = lw_element_steps(model, marching, &scratch),
                 first = stable_step(model, r, 0);
    const lw_cfl_limit limit =
        steps ? choose_step(model, r, steps)
              : (lw_cfl_limit){first, .cause = "the element", .crossing_rate = r.cells / first};
    lw_arena_release(&scratch);
    return limit;
}
