#include "simulation/setup/formulation.h"

#include "base/numbers.h"
#include "physics/elements/element_parts.h"
#include "physics/equations/euler.h"
#include "physics/equations/lee.h"
#include "physics/equations/sound.h"
#include "physics/equations/staggered.h"
#include "simulation/setup/conflicts.h"
#include "simulation/setup/supergrid.h"

static bool is_box(const lw_model *model) {
    return model->grid->block_count == 1 &&
           lw_grid_outer_block(model->grid)->layout == LW_CARTESIAN;
}

static bool may_be_sheared(const lw_mean_flow *flow) {
    return flow->type == LW_FLOW_JET || flow->type == LW_FLOW_FILE;
}

static bool has_box_layer(const lw_model *model) {
    return model->absorber.type == LW_HAGSTROM || model->absorber.type == LW_DIRECTIONAL;
}

/* Radiation makes some vorticity. Only the Cartesian components of `lee` carry it off stably. */
static bool radiates_in_flow(const lw_model *model) {
    return model->mean_flow.moving && (lw_grid_has_boundary(model->grid, LW_RADIATION) ||
                                       lw_grid_has_boundary(model->grid, LW_OUTFLOW));
}

/* Under `lee`, layers a cell or two thick and their wakes have unstable waves that swamp the sound
 * within a chord's travel. */
static bool avoids_shear_waves(const lw_case *c, const lw_model *model, lw_remarks *remarks) {
    bool needs_lee = radiates_in_flow(model);
    for (int k = 0; k < c->initial_count; k++)
        needs_lee =
            needs_lee || (c->initial[k].type != LW_PULSE && c->initial[k].type != LW_WAVE_PACKET);
    if (needs_lee)
        lw_warn(remarks, "the flow's thin boundary layers and wakes may be unstable under 'lee'; "
                         "'equations: ape' is stable, but carries no vorticity or entropy");
    else
        lw_warn(remarks,
                "equations: ape, since 'lee' is unstable in thin boundary layers and their "
                "wakes; the flow convects and bends the sound, but no edge sheds vorticity");
    return !needs_lee;
}

static lw_equations choose_equations(const lw_case *c, const lw_model *model, lw_remarks *remarks) {
    const lw_mean_flow *flow = &model->mean_flow;
    if (c->equations != LW_EQUATIONS_AUTO)
        return c->equations;
    if (!flow->moving || has_box_layer(model))
        return LW_LEE;
    if (model->stencil->staggered)
        return LW_APE;
    if (flow->has_thin_layers && avoids_shear_waves(c, model, remarks))
        return LW_APE;
    const char *reason = NULL;
    if (may_be_sheared(flow))
        reason = "the base flow may be sheared";
    else if (lw_case_makes_vorticity(c) || lw_case_has_initial(c, LW_ENTROPY) ||
             lw_case_has_initial(c, LW_RANDOM))
        reason = "the flow carries vorticity or entropy";
    else if (radiates_in_flow(model))
        reason = "a radiation or outflow side lies in the flow";
    else if (is_box(model) && (flow->mach[0] == 0 || flow->mach[1] == 0))
        reason = "the flow is uniform and follows an axis of the box";
    if (reason)
        lw_note(remarks, "equations: lee, since %s", reason);
    else
        lw_note(remarks, "equations: ape, since the base flow and the sound are irrotational");
    return reason ? LW_LEE : LW_APE;
}

static bool pml_lie_across_flow(const lw_model *model) {
    const double *mach = model->mean_flow.mach;
    bool across = is_box(model) && (mach[0] == 0 || mach[1] == 0);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_grid_outer_block(model->grid)->edges[side].boundary.type == LW_ABSORBING)
            across = across && mach[lw_side_axis(side)] != 0;
    return across;
}

/* Some of its surface waves carry energy against their phase, and a matched layer feeds those. */
static bool lines_layer_in_flow(const lw_model *model) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    for (int k = elements ? LW_SIDES * elements->stated : 0;
         elements && k < LW_SIDES * elements->count; k++)
        if (lw_is_grazed(model, elements->links[k / LW_SIDES][k % LW_SIDES].border))
            return true;
    return false;
}

/* A complex stretch amplifies waves on a concave edge, and in a sheared flow. There the sponge then
 * gives way to a supergrid layer if it can; simulation/setup/supergrid.c makes the remarks. */
static void choose_absorber(const lw_case *c, lw_model *model, lw_equations equations,
                            lw_remarks *remarks) {
    if (model->absorber.type != LW_PML || !lw_grid_has_boundary(model->grid, LW_ABSORBING))
        return;
    if (lw_flow_is_sheared_at_edge(model, equations) || lw_lets_vortices_out(c, model, equations)) {
        model->absorber.type = LW_SPONGE;
        return;
    }
    if (!model->by_tones && lines_layer_in_flow(model)) {
        model->absorber.type = LW_SPONGE;
        return;
    }
    if (model->stencil->staggered)
        model->absorber.type = LW_SPLIT;
    if (equations == LW_EULER && lw_grid_outer_block(model->grid)->layout != LW_CARTESIAN) {
        model->absorber.type = LW_SPONGE;
        lw_note(remarks, "absorber: sponge, since 'euler' has a matched layer on boxes only");
        return;
    }
    if (radiates_in_flow(model) && !pml_lie_across_flow(model)) {
        model->absorber.type = LW_SPONGE;
        lw_warn(remarks,
                "in this flow a matched layer is not stable next to a radiation or outflow "
                "side, so a sponge stands in; make all open sides 'absorbing' to keep it");
        return;
    }
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_edge *edge = &lw_grid_outer_block(model->grid)->edges[side];
        if (lw_has_pml(edge) && !edge->convex)
            model->absorber.type = LW_SPONGE;
    }
}

static void warn_of_directional_layer(const lw_model *model, lw_remarks *remarks) {
    if (model->absorber.type == LW_DIRECTIONAL &&
        model->absorber.outer != LW_OUTER_CHARACTERISTIC &&
        lw_grid_has_boundary(model->grid, LW_ABSORBING))
        lw_warn(
            remarks,
            "the directional layer amplifies what its far edge sends back, and can grow without "
            "bound; use 'absorber.outer: characteristic', unless the run ends first");
}

static bool has_pml_corner(const lw_block *block) {
    const lw_edge *edges = block->edges;
    return (lw_has_pml(&edges[LW_IMIN]) || lw_has_pml(&edges[LW_IMAX])) &&
           (lw_has_pml(&edges[LW_JMIN]) || lw_has_pml(&edges[LW_JMAX]));
}

/* No layer is known that is both stable and matched for vorticity that meets it at a slant. */
static void warn_of_unmatched_pml(const lw_case *c, const lw_model *model, lw_remarks *remarks) {
    const double *mach = model->mean_flow.mach;
    if (model->absorber.type != LW_PML || !lw_grid_has_boundary(model->grid, LW_ABSORBING))
        return;
    if (lw_marches_fluxes(model->equation)) {
        if (model->vorticity && lw_case_makes_vorticity(c))
            lw_warn(
                remarks,
                "vorticity that the flow carries into the layer comes back with under 1 %% of its "
                "speed head on, "
                "3 %% at a slant, and up to 15 %% from a corner; %senlarge the domain downstream",
                model->by_tones ? "" : "end the run before it gets there, or ");
    } else if (mach[0] != 0 && mach[1] != 0 && has_pml_corner(lw_grid_outer_block(model->grid))) {
        lw_warn(remarks, "in an oblique flow these equations' layer is not matched in its corners, "
                         "which return up to 1 %% of what "
                         "reaches them; turn the case so that the flow follows an axis, or use "
                         "'equations: ape' if the sound is irrotational");
    }
}

/* Where the flow is strained, Cartesian components amplify short vortical waves along a wall. The
 * strain is at most of the order of M per cell, as at a stagnation point, so ν rises by M. */
static void damp_strained_flow(const lw_case *c, lw_model *model, lw_remarks *remarks) {
    const lw_mean_flow *flow = &model->mean_flow;
    if (!flow->states || flow->type == LW_FLOW_JET || !lw_is_auto(c->scheme.damping))
        return;
    model->damping += hypot(flow->mach[0], flow->mach[1]);
    lw_note(remarks, "scheme.damping: %.2g, which these equations need in a flow round a body",
            model->damping);
}

const lw_equation *lw_element_equation(const lw_model *model) {
    if (model->mean_flow.has_fluids)
        return &lw_fluids_equation;
    if (model->azimuth.order == 0)
        return &lw_sound_equation;
    return model->vorticity || model->entropy ? &lw_swirling_equation : &lw_spinning_equation;
}

/* Tones that start without vorticity never have any on a potential flow, so there `lee` is `ape`,
 * which has one unknown. A sponge would make some. */
static bool tones_stay_irrotational(const lw_case *c, const lw_model *model) {
    /* A uniform flow carries a gust unchanged, so there the scattered field has none of it. */
    const bool scatters_none =
        lw_is_carried(&c->incident) && !model->mean_flow.states && !lw_case_has_forces(c);
    return model->by_tones && (scatters_none || !lw_case_makes_vorticity(c)) &&
           !may_be_sheared(&model->mean_flow) && !radiates_in_flow(model) &&
           !has_box_layer(model) &&
           (!lw_grid_has_boundary(model->grid, LW_ABSORBING) ||
            (model->absorber.type == LW_PML && model->absorber.outer == LW_OUTER_ZERO));
}

static const lw_equation *choose_kernels(const lw_model *model, lw_equations equations) {
    if (equations == LW_EULER)
        return &lw_euler_equation;
    if (model->stencil->staggered)
        return &lw_staggered_equation;
    if (model->grid->blocks->elements)
        return lw_element_equation(model);
    const bool cartesian =
        may_be_sheared(&model->mean_flow) || radiates_in_flow(model) ||
        (is_box(model) && (model->mean_flow.moving || model->entropy || has_box_layer(model)));
    return equations == LW_LEE && cartesian ? &lw_lee_equation : &lw_sound_equation;
}

void lw_formulation_choose(const lw_case *c, lw_model *model, lw_remarks *remarks) {
    const lw_mean_flow *flow = &model->mean_flow;
    const lw_equations equations = choose_equations(c, model, remarks);
    choose_absorber(c, model, equations, remarks);
    warn_of_directional_layer(model, remarks);
    model->equations = equations;
    const lw_equations solved = tones_stay_irrotational(c, model) ? LW_APE : equations;
    model->vorticity = solved == LW_LEE && flow->moving;
    model->entropy = equations == LW_LEE && !flow->has_fluids &&
                     (lw_has_initial(model, LW_ENTROPY) || lw_has_initial(model, LW_INITIAL_FILE) ||
                      flow->type == LW_FLOW_FILE);
    model->equation = choose_kernels(model, solved);
    warn_of_unmatched_pml(c, model, remarks);
    if (equations == LW_EULER || radiates_in_flow(model))
        damp_strained_flow(c, model, remarks);
}
