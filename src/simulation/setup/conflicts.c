#include "simulation/setup/conflicts.h"

#include "base/numbers.h"
#include "scheme/marching.h"
#include "scheme/stencil.h"

typedef enum {
    APE,
    EULER,
    STAGGERED,
    LEAPFROG,
    OTHER_MARCHING,
    LINEAR_MARCHING,
    BOX_LAYER,
    HAGSTROM,
    DIRECTIONAL,
    SPLIT,
    OUTER_CLOSURE,
    RADIATION,
    RADIATION_IN_FLOW,
    RADIATION_IN_OBLIQUE_FLOW,
    COLLOCATED,
    NOT_A_BOX,
    STRETCHED,
    UNEVEN_FLOW,
    PERIODIC,
    YIELDING_WALL,
    INCIDENT,
    CARRIED,
    ENTROPY,
    CURL_IN_FLOW,
    FLUID_BODY,
    TRAITS
} trait;

/* Those that come first in a conflict have a key, at which it is reported. */
static const struct {
    const char *name, *key;
} TRAIT[TRAITS] = {
    [APE] = {"'equations: ape'", "equations"},
    [EULER] = {"'equations: euler'", "equations"},
    [STAGGERED] = {"'stencil: staggered'", "scheme.stencil"},
    [LEAPFROG] = {"'time: leapfrog'", "scheme.time"},
    [OTHER_MARCHING] = {"a 'scheme.time' other than 'leapfrog'", NULL},
    [LINEAR_MARCHING] = {"'time: rk64' or 'rk86'", "scheme.time"},
    [BOX_LAYER] = {"a 'hagstrom' or 'directional' layer", "absorber.type"},
    [HAGSTROM] = {"the 'hagstrom' layer", "absorber.type"},
    [DIRECTIONAL] = {"the 'directional' layer", "absorber.type"},
    [SPLIT] = {"the 'split' layer", "absorber.type"},
    [OUTER_CLOSURE] = {"'outer: extrapolate' or 'characteristic'", "absorber.outer"},
    [RADIATION] = {"a 'radiation' or 'outflow' side", "boundaries"},
    [RADIATION_IN_FLOW] = {"a 'radiation' or 'outflow' side in a flow", NULL},
    [RADIATION_IN_OBLIQUE_FLOW] = {"a 'radiation' or 'outflow' side in an oblique flow", NULL},
    [COLLOCATED] = {"a 'central' or 'drp' stencil", NULL},
    [NOT_A_BOX] = {"a grid other than 'box'", NULL},
    [STRETCHED] = {"'grid.stretch'", NULL},
    [UNEVEN_FLOW] = {"a 'jet', 'potential' or 'file' flow", NULL},
    [PERIODIC] = {"'periodic' sides of a box", NULL},
    [YIELDING_WALL] = {"a wall that is not rigid", NULL},
    [INCIDENT] = {"an 'incident' wave", NULL},
    [CARRIED] = {"a vortex, an entropy spot, a gust or an entropy wave", NULL},
    [ENTROPY] = {"an 'entropy' spot", NULL},
    [CURL_IN_FLOW] = {"a vortex, a dipole, a quadrupole or an initial 'file' in a flow", NULL},
    [FLUID_BODY] = {"a body of another fluid", "initial"},
};

// clang-format off
static const struct {
    trait first, second;
    const char *reason;
} CONFLICTS[] = {
    {APE, CARRIED, "these equations carry neither vortices nor entropy spots; use 'lee'"},
    {FLUID_BODY, ENTROPY, "its equations have no entropy; make the spot such a body too"},
    {APE, RADIATION_IN_FLOW, "such a side makes vorticity, which then stays and grows; use 'lee', or 'absorbing'"},
    {BOX_LAYER, NOT_A_BOX, "these layers are derived for straight sides along the axes; use 'pml' or 'sponge'"},
    {BOX_LAYER, UNEVEN_FLOW, "these layers are matched to a uniform flow only; use 'sponge'"},
    {BOX_LAYER, APE, "these layers are written for the Euler equations; use 'lee', or 'pml'"},
    {BOX_LAYER, STAGGERED, "these layers need all fields at the same points; use 'split' or 'sponge'"},
    {HAGSTROM, RADIATION_IN_OBLIQUE_FLOW, "a matched layer is unstable where they meet; use 'sponge', or 'absorbing'"},
    {DIRECTIONAL, EULER, "it amplifies incoming waves, which would soon be far from small; use 'pml' or 'sponge'"},
    {SPLIT, COLLOCATED, "the split pressure belongs to the staggered scheme; use 'stencil: staggered', or 'pml'"},
    {OUTER_CLOSURE, STAGGERED, "a characteristic needs all fields at the same point; use 'zero'"},
    {RADIATION, STAGGERED, "the condition needs all fields at the same points; use 'absorbing'"},
    {RADIATION, PERIODIC, "the condition is for sound that spreads from one centre; use 'absorbing'"},
    {EULER, INCIDENT, "a scattered field can be split off in linear equations only; use a source, or 'lee'"},
    {EULER, YIELDING_WALL, "its condition describes a linear response; use 'wall', or 'lee'"},
    {LINEAR_MARCHING, EULER, "these schemes keep their order on linear equations only; use 'rk4', 'lddrk' or 'ab4'"},
    {STAGGERED, EULER, "the scheme is for linear sound; use a 'central' or 'drp' stencil"},
    {STAGGERED, NOT_A_BOX, "the staggered stencil runs on boxes only; use a 'central' or 'drp' stencil"},
    {STAGGERED, STRETCHED, "its faces lie midway between evenly spaced points; use an even box"},
    {STAGGERED, UNEVEN_FLOW, "the Lorentz transform needs a uniform flow; use a 'central' or 'drp' stencil"},
    {STAGGERED, CURL_IN_FLOW, "in a flow the scheme is for irrotational sound; use a 'central' or 'drp' stencil"},
    {STAGGERED, ENTROPY, "the scheme's density follows its pressure; use a 'central' or 'drp' stencil"},
    {STAGGERED, YIELDING_WALL, "the scheme holds no velocity on a wall; use 'wall', or a 'central' or 'drp' stencil"},
    {STAGGERED, OTHER_MARCHING, "the scheme is staggered in time as well; use 'auto'"},
    {LEAPFROG, COLLOCATED, "it goes with 'stencil: staggered' only; use 'auto'"},
};
// clang-format on

bool lw_conflict_at(int index, lw_conflict *conflict) {
    if (index < 0 || index >= LW_COUNT(CONFLICTS))
        return false;
    *conflict = (lw_conflict){TRAIT[CONFLICTS[index].first].name,
                              TRAIT[CONFLICTS[index].second].name, CONFLICTS[index].reason};
    return true;
}

bool lw_case_has_initial(const lw_case *c, lw_initial_type type) {
    for (int k = 0; k < c->initial_count; k++)
        if (c->initial[k].type == type)
            return true;
    return false;
}

static bool has_vortex(const lw_case *c) {
    return lw_case_has_initial(c, LW_VORTEX) || lw_case_has_initial(c, LW_ISENTROPIC_VORTEX);
}

bool lw_case_has_forces(const lw_case *c) {
    for (int s = 0; s < c->source_count; s++)
        if (c->sources[s].type != LW_MONOPOLE)
            return true;
    return false;
}

bool lw_case_makes_vorticity(const lw_case *c) {
    return lw_case_has_forces(c) || has_vortex(c) || lw_case_has_initial(c, LW_INITIAL_FILE) ||
           lw_is_carried(&c->incident);
}

static bool has_boundary(const lw_case *c, bool (*is_wanted)(lw_boundary_type)) {
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (is_wanted(at.it->type))
            return true;
    return false;
}

static bool is_periodic(lw_boundary_type type) {
    return type == LW_PERIODIC;
}

lw_status lw_refuse_conflicts(const lw_case *c, lw_error *error) {
    const lw_marching *marching = lw_marching_find(c->scheme.marching);
    const bool staggered = lw_stencil_find(c->scheme.stencil)->staggered;
    const bool box = c->grid.type == LW_GRID_BOX;
    const bool moving = c->flow.mach[0] != 0 || c->flow.mach[1] != 0;
    const bool radiation = has_boundary(c, lw_boundary_radiates);
    const bool has[TRAITS] = {
        [APE] = c->equations == LW_APE,
        [EULER] = c->equations == LW_EULER,
        [STAGGERED] = staggered,
        [LEAPFROG] = marching && marching->kind == LW_LEAPFROG,
        [OTHER_MARCHING] = marching && marching->kind != LW_LEAPFROG,
        [LINEAR_MARCHING] = marching && marching->kind == LW_RUNGE_KUTTA && !marching->nonlinear,
        [BOX_LAYER] = c->absorber.type == LW_HAGSTROM || c->absorber.type == LW_DIRECTIONAL,
        [DIRECTIONAL] = c->absorber.type == LW_DIRECTIONAL,
        [SPLIT] = c->absorber.type == LW_SPLIT,
        [OUTER_CLOSURE] = c->absorber.outer != LW_OUTER_ZERO,
        [RADIATION] = radiation,
        [RADIATION_IN_FLOW] = radiation && (moving || c->flow.type == LW_FLOW_FILE),
        [RADIATION_IN_OBLIQUE_FLOW] = radiation && c->flow.mach[0] != 0 && c->flow.mach[1] != 0,
        [HAGSTROM] = c->absorber.type == LW_HAGSTROM,
        [COLLOCATED] = !staggered,
        [NOT_A_BOX] = !box,
        [STRETCHED] = c->grid.stretch[0] > 1 || c->grid.stretch[1] > 1,
        [UNEVEN_FLOW] = c->flow.type > LW_FLOW_UNIFORM || fabs(c->flow.circulation) > 0,
        [PERIODIC] = (box || c->grid.type == LW_GRID_OVERSET) && has_boundary(c, is_periodic),
        [YIELDING_WALL] = has_boundary(c, lw_boundary_yields),
        [INCIDENT] = c->incident.present,
        [CARRIED] =
            lw_is_carried(&c->incident) || has_vortex(c) || lw_case_has_initial(c, LW_ENTROPY),
        [ENTROPY] = lw_case_has_initial(c, LW_ENTROPY),
        [CURL_IN_FLOW] = moving && lw_case_makes_vorticity(c),
        [FLUID_BODY] = lw_case_has_boundary(c, LW_FLUID),
    };
    lw_conflict conflict;
    for (int k = 0; lw_conflict_at(k, &conflict); k++)
        if (has[CONFLICTS[k].first] && has[CONFLICTS[k].second])
            return lw_case_fail(c, TRAIT[CONFLICTS[k].first].key, error, "%s cannot go with %s: %s",
                                conflict.first, conflict.second, conflict.reason);
    return LW_OK;
}
