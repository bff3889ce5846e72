/* What elements do not offer. */
#include "grid/elements/elements.h"
#include "scheme/marching.h"

#include <string.h>

static bool states_layer(const lw_absorber_spec *layer) {
    return layer->cells > 0 || layer->thickness > 0 || layer->sigma >= 0 || layer->rate >= 0 ||
           layer->power >= 0 || layer->profile != LW_PROFILE_POWER || layer->outer != LW_OUTER_ZERO;
}

lw_element_obstacle lw_elements_obstacle(const lw_case *c) {
    const lw_scheme_spec *scheme = &c->scheme;
    const lw_marching *marching = lw_marching_find(scheme->marching);
    // clang-format off
    const struct {
        bool holds;
        lw_element_obstacle obstacle;
    } rows[] = {
        {c->equations == LW_EULER, {"equations", "'equations: euler'", "they solve the linear equations only; use 'lee'"}},
        {strcmp(scheme->stencil, "central10") != 0, {"scheme.stencil", "'scheme.stencil'", "they are polynomials of the seventh degree; remove that key"}},
        {scheme->wall == LW_WALL_GHOST, {"scheme.wall", "the 'ghost' wall", "they have no ghost points; remove scheme.wall"}},
        {marching && marching->kind != LW_RUNGE_KUTTA, {"scheme.time", "this 'scheme.time'", "their own steps need a Runge-Kutta scheme; remove that key"}},
        {scheme->damping > 0, {"scheme.damping", "a strength for 'scheme.damping'", "they damp the jumps between them, or with 0 do not; remove that key"}},
        {scheme->single, {"scheme.precision", "single precision", "their smallest need more digits; remove scheme.precision"}},
        {lw_case_has_boundary(c, LW_RADIATION) || lw_case_has_boundary(c, LW_OUTFLOW), {"boundaries", "a 'radiation' or 'outflow' side", "their open sides take a matched layer; use 'absorbing'"}},
        {c->absorber.type != LW_PML, {"absorber.type", "a layer other than 'pml'", "they have that one only; remove absorber.type"}},
        {states_layer(&c->absorber), {"absorber", "a layer's own size, strength or closure", "their layer is fitted to the case; give only absorber.reflection"}},
        {c->grid.stretch[0] > 1 || c->grid.stretch[1] > 1, {"grid.stretch", "'grid.stretch'", "they are refined where needed; use grid.refine"}},
    };
    // clang-format on
    for (int k = 0; k < LW_COUNT(rows); k++)
        if (rows[k].holds)
            return rows[k].obstacle;
    return (lw_element_obstacle){0};
}

lw_status lw_refuse_element_obstacle(const lw_case *c, lw_error *error) {
    const lw_element_obstacle obstacle = lw_elements_obstacle(c);
    const char *need = lw_case_need_for_elements(c);
    if (obstacle.key)
        return lw_case_fail(c, obstacle.key, error,
                            "%s%s%sthis grid is made of elements, which cannot go with %s: %s",
                            need ? "for " : "", need ? need : "", need ? " " : "", obstacle.name,
                            obstacle.remedy);
    return LW_OK;
}
