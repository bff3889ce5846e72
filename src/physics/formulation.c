#include "physics/formulation.h"

#include "base/numbers.h"

static bool has_initial(const lw_case *c, lw_initial_type type) {
    for (int k = 0; k < c->initial_count; k++)
        if (c->initial[k].type == type)
            return true;
    return false;
}

static bool makes_vorticity(const lw_case *c) {
    for (int s = 0; s < c->source_count; s++)
        if (c->sources[s].type != LW_MONOPOLE)
            return true;
    return has_initial(c, LW_VORTEX) || has_initial(c, LW_ISENTROPIC_VORTEX) ||
           has_initial(c, LW_INITIAL_FILE);
}

static bool is_box(const lw_model *model) {
    return model->grid->block_count == 1 && model->grid->blocks[0].layout == LW_CARTESIAN;
}

static bool may_be_sheared(const lw_flow *flow) {
    return flow->type == LW_FLOW_JET || flow->type == LW_FLOW_FILE;
}

static lw_equations choose_equations(const lw_model *model, lw_remarks *remarks) {
    const lw_flow *flow = &model->flow;
    if (model->c->equations != LW_EQUATIONS_AUTO)
        return model->c->equations;
    if (!flow->moving)
        return LW_LEE;
    const char *reason = NULL;
    if (may_be_sheared(flow))
        reason = "the base flow may be sheared";
    else if (makes_vorticity(model->c) || has_initial(model->c, LW_ENTROPY))
        reason = "the flow carries vorticity or entropy";
    else if (is_box(model) && (flow->mach[0] == 0 || flow->mach[1] == 0))
        reason = "the flow is uniform and follows an axis of the box";
    if (reason)
        lw_note(remarks, "equations: lee, since %s", reason);
    else
        lw_note(remarks, "equations: ape, since the base flow and the sound are irrotational");
    return reason ? LW_LEE : LW_APE;
}

/* A matched layer amplifies waves on a concave edge, and in a sheared flow. */
static void choose_absorber(lw_model *model, lw_remarks *remarks) {
    if (model->absorber.type != LW_PML || !lw_grid_has_boundary(model->grid, LW_ABSORBING))
        return;
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_edge *edge = &model->grid->blocks[0].edges[side];
        if (edge->boundary.type == LW_ABSORBING && !edge->convex)
            model->absorber.type = LW_SPONGE;
    }
    if (model->flow.type == LW_FLOW_JET ||
        (model->flow.type == LW_FLOW_FILE && model->equations == LW_LEE)) {
        model->absorber.type = LW_SPONGE;
        lw_warn(
            remarks,
            "a matched layer is not stable in a sheared flow, so a sponge stands in; it reflects "
            "about 1 %% of the sound, and less with more absorber.cells%s",
            model->flow.type == LW_FLOW_FILE
                ? " ('equations: ape' keeps the matched layer if the flow is irrotational)"
                : "");
    }
}

static lw_status refuse_combinations(const lw_model *model, lw_error *error) {
    const lw_case *c = model->c;
    if (model->equations == LW_APE &&
        (has_initial(c, LW_VORTEX) || has_initial(c, LW_ISENTROPIC_VORTEX) ||
         has_initial(c, LW_ENTROPY)))
        return lw_case_fail(c, "equations", error,
                            "'ape' carries neither vortices nor entropy spots; use 'lee'");
    if (model->equations == LW_EULER)
        return lw_case_fail(c, "equations", error, "'euler' is not supported; use 'lee'");
    if (model->stencil->staggered)
        return lw_case_fail(c, "scheme.stencil", error, "'staggered' is not supported");
    if (c->absorber.type != LW_PML && c->absorber.type != LW_SPONGE)
        return lw_case_fail(c, "absorber.type", error, "only 'pml' and 'sponge' are supported");
    if (c->absorber.outer != LW_OUTER_ZERO)
        return lw_case_fail(c, "absorber.outer", error, "only 'zero' is supported");
    if (lw_grid_has_boundary(model->grid, LW_RADIATION) ||
        lw_grid_has_boundary(model->grid, LW_OUTFLOW))
        return lw_case_fail(c, "boundaries", error,
                            "'radiation' and 'outflow' are not supported; use 'absorbing'");
    return LW_OK;
}

lw_status lw_formulation_choose(lw_model *model, lw_remarks *remarks, lw_error *error) {
    const lw_case *c = model->c;
    const lw_flow *flow = &model->flow;
    model->equations = choose_equations(model, remarks);
    LW_TRY(refuse_combinations(model, error));
    choose_absorber(model, remarks);
    model->entropy = model->equations == LW_LEE &&
                     (has_initial(c, LW_ENTROPY) || has_initial(c, LW_INITIAL_FILE) ||
                      flow->type == LW_FLOW_FILE);
    const bool cartesian =
        model->equations == LW_LEE &&
        (may_be_sheared(flow) || (is_box(model) && (flow->moving || model->entropy)));
    model->equation = cartesian ? &lw_lee_equation : &lw_sound_equation;
    return LW_OK;
}
