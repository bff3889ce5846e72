#include "simulation/setup/supergrid.h"

#include "grid/core/builder.h"
#include "grid/core/elements.h"
#include "observe/surface.h"
#include "physics/absorbers/layer_flow.h"
#include "physics/absorbers/supergrid.h"
#include "physics/elements/element_parts.h"
#include "simulation/setup/conflicts.h"

enum { USUAL_CELLS = 40, FEWEST_CELLS = 12, MOST_CELLS = 160 };

/* The widest cell, in those of the edge. */
static const double DEEP = 1e5, SHALLOW = 100;

/* `ape` keeps its complex stretch while the flow along the edge stays within this share of the
 * speed of sound of the free stream, as one round a body does. */
static const double EVEN_ENOUGH = 0.1;

/* What the usual layer reflects, and the power of the cells by which that falls. */
static const double USUAL_REFLECTION = 3e-4, CONVERGENCE = 4;

/* More cells are needed for sound that crosses the edge faster than this, as in a hot jet, and for
 * a duct's modes near cut-on. */
static const double USUAL_SPEED = 2, DUCT_SHARE = 1.4;

/* Lines that turn further would need a much shorter step, and resolve sound poorly. */
static const double STEEPEST = 1.8;

/* A shear whose velocity ratio is below this has instability waves too weak to matter. */
static const double UNSTABLE_RATIO = 0.35;

/* In thicknesses of a shear: the length of the cells that absorb its instability waves, and the
 * width of those that no longer resolve it. */
static const double ABSORBING_CELL = 1.5, UNRESOLVING_CELL = 0.36;

static const double NOTABLE_REFLECTION = 1e-3;

static double unevenness_at(const lw_model *model, lw_index at) {
    const double *stream = model->mean_flow.mach;
    const lw_mean_state mean = lw_mean_flow_at(&model->mean_flow, model->grid, 0, at.i, at.j);
    return hypot(mean.u - stream[0], mean.v - stream[1]);
}

static double unevenness(const lw_model *model) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    double most = 0;
    for (int k = 0; block->elements && k < block->elements->edge.count * LW_ELEMENT_POINTS; k++)
        most =
            fmax(most, unevenness_at(model, lw_element_side_index(
                                                block->elements->edge.items[k / LW_ELEMENT_POINTS],
                                                k % LW_ELEMENT_POINTS)));
    for (lw_side side = LW_IMIN; side < LW_SIDES && !block->elements; side++)
        for (int s = 0; lw_has_pml(&block->edges[side]) && s < lw_side_length(block, side); s++)
            most =
                fmax(most,
                     unevenness_at(model, lw_side_point(block, side, s, block->edges[side].added)));
    return most;
}

bool lw_flow_is_sheared_at_edge(const lw_model *model, lw_equations equations) {
    const lw_flow_type type = model->mean_flow.type;
    /* On elements `lee` has the layer of `ape`. */
    const bool cartesian = equations != LW_APE && !lw_grid_elements(model->grid);
    return type == LW_FLOW_JET ||
           (type == LW_FLOW_FILE && (cartesian || unevenness(model) > EVEN_ENOUGH));
}

/* A key that describes a layer with a σ, or NULL. */
static const char *sponge_key(const lw_absorber_spec *spec) {
    return !lw_is_auto(spec->sigma)            ? "sigma"
           : !lw_is_auto(spec->rate)           ? "rate"
           : !lw_is_auto(spec->power)          ? "power"
           : !lw_is_auto(spec->thickness)      ? "thickness"
           : spec->profile != LW_PROFILE_POWER ? "profile"
           : spec->outer != LW_OUTER_ZERO      ? "outer"
                                               : NULL;
}

/* The first side that has a radiation or outflow condition, or LW_SIDES. */
static lw_side radiating_side(const lw_block *block) {
    lw_side side = LW_IMIN;
    while (side < LW_SIDES && !lw_boundary_radiates(block->edges[side].boundary.type))
        side++;
    return side;
}

bool lw_lets_vortices_out(const lw_case *c, const lw_model *model, lw_equations equations) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    const double *mach = model->mean_flow.mach;
    const bool at_slant = block->elements ? mach[0] != 0 && mach[1] != 0
                                          : model->mean_flow.type == LW_FLOW_POTENTIAL &&
                                                c->grid.type != LW_GRID_FILE;
    return equations == LW_LEE && at_slant && !model->by_tones && lw_case_makes_vorticity(c) &&
           !sponge_key(&c->absorber) && c->absorber.cells == 0 &&
           lw_is_auto(c->absorber.reflection) && radiating_side(block) == LW_SIDES;
}

static bool is_wanted(const lw_case *c, const lw_model *model) {
    return c->absorber.type == LW_PML && model->absorber.type == LW_SPONGE &&
           lw_grid_has_boundary(model->grid, LW_ABSORBING) &&
           (lw_flow_is_sheared_at_edge(model, model->equations) ||
            lw_lets_vortices_out(c, model, model->equations) ||
            (lw_grid_elements(model->grid) && lw_has_grazed_walls(model)));
}

/* The cells that reflect USUAL_REFLECTION. */
static double usual_cells(const lw_model *model) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    double share = 1;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        if (!lw_has_pml(&block->edges[side]))
            continue;
        const lw_edge *ends[2] = {&block->edges[lw_adjacent_side(side, 0)],
                                  &block->edges[lw_adjacent_side(side, 1)]};
        const bool duct = !lw_is_open(ends[0]) && !lw_is_open(ends[1]) && !lw_is_seam(ends[0]) &&
                          !lw_halving_line(block);
        share = fmax(share, duct ? DUCT_SHARE : 1);
        share = fmax(share, lw_supergrid_speed(model, 0, side) / USUAL_SPEED);
    }
    return USUAL_CELLS * share;
}

static int cells_for(const lw_case *c, const lw_model *model) {
    if (c->absorber.cells > 0)
        return c->absorber.cells;
    const double aim =
        fmin(USUAL_REFLECTION, fmin(c->absorber.reflection, c->grid.resolution.tolerance));
    return (int)fmin(MOST_CELLS,
                     ceil(usual_cells(model) * pow(USUAL_REFLECTION / aim, 1 / CONVERGENCE)));
}

/* The slope from a side's normal at which its sheared flow crosses it. */
static double slope_of(lw_edge_shear shear, lw_side side) {
    const lw_vector e = shear.direction;
    return lw_side_axis(side) == 0 ? e.y / e.x : e.x / e.y;
}

/* Turns a box's lines along the sheared flow. Those of two sides that meet cannot both be turned,
 * so it is done for the side that the flow leaves by, where its instability waves are, and for the
 * one opposite. */
static void slant_lines(const lw_model *model, lw_graded_pml graded[LW_SIDES]) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    double slopes[LW_SIDES] = {0}, most = -INFINITY;
    int axis = 0;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_edge_shear shear = lw_edge_shear_of(block, model->mean_flow.states[0], side);
        const bool is_free = lw_is_periodic(block, 1 - lw_side_axis(side)) ||
                             (lw_has_pml(&block->edges[lw_adjacent_side(side, 0)]) &&
                              lw_has_pml(&block->edges[lw_adjacent_side(side, 1)]));
        if (!lw_has_pml(&block->edges[side]) || !is_free || !shear.exists ||
            fabs(slope_of(shear, side)) > STEEPEST)
            continue;
        slopes[side] = slope_of(shear, side);
        axis = shear.outflow > most ? lw_side_axis(side) : axis;
        most = fmax(most, shear.outflow);
    }
    for (lw_side side = lw_lower_side(axis); side <= lw_upper_side(axis); side++)
        graded[side].slope = slopes[side];
}

static void design_sides(const lw_case *c, const lw_model *model, double widest,
                         lw_graded_pml graded[LW_SIDES]) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        graded[side] = lw_has_pml(&block->edges[side])
                           ? lw_supergrid_design(cells_for(c, model), widest)
                           : (lw_graded_pml){0};
    if (block->layout == LW_CARTESIAN)
        slant_lines(model, graded);
}

/* Whether an unstable shear would fade before the layer has absorbed its waves. They would turn
 * into sound where it ends, and that into new waves, which can build up without bound. The lines
 * are taken to leave along the normal, and to spread with the edge's curvature. */
static bool loses_shear(const lw_model *model, lw_side side, const lw_graded_pml *pml,
                        lw_vector *place) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    const lw_edge_shear shear = lw_edge_shear_of(block, model->mean_flow.states[0], side);
    if (shear.velocity_ratio < UNSTABLE_RATIO || isinf(shear.thickness) || pml->slope != 0 ||
        lw_is_solid(&block->edges[lw_adjacent_side(side, 0)]) ||
        lw_is_solid(&block->edges[lw_adjacent_side(side, 1)]))
        return false;
    const int added = block->edges[side].added;
    const lw_index at = lw_side_point(block, side, shear.steepest, added),
                   beyond = lw_side_point(block, side, shear.steepest, added - 1);
    const lw_metric metric = lw_block_metric(block, at.i, at.j);
    const double length = lw_length(lw_tangent(metric, lw_side_axis(side))),
                 width = lw_length(lw_tangent(metric, 1 - lw_side_axis(side)));
    double depth = 0;
    for (int n = 1;
         n <= pml->cells && length * lw_graded_width(pml, n) < ABSORBING_CELL * shear.thickness;
         n++)
        depth += length * lw_graded_cell(pml, n);
    const double spread =
        1 + depth * fmax(0, lw_block_pml_point(block, side, beyond.i, beyond.j).curvature);
    const double sine =
        sqrt(fmax(0, 1 - lw_square(lw_dot(shear.direction, lw_outward_normal(metric, side)))));
    *place = lw_block_position(block, at.i, at.j);
    return ABSORBING_CELL * sine / spread > UNRESOLVING_CELL ||
           width * spread > fmax(UNRESOLVING_CELL * shear.thickness, 1.1 * width);
}

/* The side by which most of the shear leaves, if it does so; or LW_SIDES. */
static lw_side losing_side(const lw_case *c, const lw_model *model, lw_vector *place) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    lw_graded_pml graded[LW_SIDES];
    design_sides(c, model, DEEP, graded);
    lw_side outlet = LW_SIDES;
    double most = -INFINITY;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_edge_shear shear = lw_edge_shear_of(block, model->mean_flow.states[0], side);
        if (graded[side].cells > 0 && shear.exists && shear.outflow > most) {
            outlet = side;
            most = shear.outflow;
        }
    }
    const bool lost = outlet < LW_SIDES && model->equations != LW_APE &&
                      loses_shear(model, outlet, &graded[outlet], place);
    return lost ? outlet : LW_SIDES;
}

bool lw_supergrid_suits(const lw_case *c, const lw_model *model) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    lw_vector place;
    return lw_has_supergrid(block) ||
           (is_wanted(c, model) && !block->elements && !sponge_key(&c->absorber) &&
            radiating_side(block) == LW_SIDES && cells_for(c, model) >= FEWEST_CELLS &&
            losing_side(c, model, &place) == LW_SIDES);
}

bool lw_supergrid_fit(const lw_case *c, const lw_model *model, bool deep,
                      lw_graded_pml graded[LW_SIDES]) {
    if (!lw_supergrid_suits(c, model))
        return false;
    design_sides(c, model, deep ? DEEP : SHALLOW, graded);
    return true;
}

static const lw_graded_pml *design_of(const lw_block *block) {
    const lw_edge *edge = block->edges;
    while (!lw_has_pml(edge))
        edge++;
    return &edge->graded;
}

double lw_supergrid_reflection(const lw_model *model) {
    const int cells = design_of(lw_grid_outer_block(model->grid))->cells;
    return USUAL_REFLECTION * pow(usual_cells(model) / cells, CONVERGENCE);
}

/* The side to blame for a layer that could not be built: a hollow one, or else the first. */
static lw_side worst_side(const lw_block *block) {
    lw_side worst = LW_IMIN;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_has_pml(&block->edges[side]) &&
            (!lw_has_pml(&block->edges[worst]) || !block->edges[side].convex))
            worst = side;
    return worst;
}

#define SPONGE                                                                                    \
    "in this sheared flow a sponge stands in for the matched layer, and reflects a few per cent " \
    "of the sound, since "

static void warn_of_sponge(const lw_case *c, const lw_model *model, bool resumed,
                           lw_remarks *remarks) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    lw_vector place = {0, 0};
    const lw_side losing = block->elements ? LW_SIDES : losing_side(c, model, &place);
    if (radiating_side(block) < LW_SIDES)
        lw_warn(remarks, SPONGE "'%s' is a radiation or outflow side; make it 'absorbing'",
                lw_side_name(c->grid.type, radiating_side(block)));
    else if (sponge_key(&c->absorber))
        lw_warn(remarks, SPONGE "that layer has no absorber.%s; leave the key out",
                sponge_key(&c->absorber));
    else if (cells_for(c, model) < FEWEST_CELLS)
        lw_warn(remarks, SPONGE "that layer needs %d cells or more; leave absorber.cells out",
                FEWEST_CELLS);
    else if (losing < LW_SIDES)
        lw_warn(remarks,
                SPONGE "an unstable shear leaves '%s' near (%.3g, %.3g) too thin or too far from "
                       "the normal for that layer's cells; let it leave a box head on, refine the "
                       "grid, or use 'equations: ape'",
                lw_side_name(c->grid.type, losing), place.x, place.y);
    else if (resumed)
        lw_warn(remarks, SPONGE "the run began with one; start it again with --force");
    else
        lw_warn(remarks,
                SPONGE "the mesh cannot be continued far beyond '%s': its lines would meet, or a "
                       "wall would cross the flow; give it a convex edge and straight walls there",
                lw_side_name(c->grid.type, worst_side(block)));
}

/* Elements have a deep sponge instead, which is as quiet for one tone. Its figures are those of a
 * jet at Mach 0.5. */
static void remark_on_elements(const lw_case *c, const lw_model *model, lw_remarks *remarks) {
    double band[2];
    const bool narrow =
        c->initial_count == 0 && lw_case_forced_band(c, band) && band[1] < 2 * band[0];
    lw_remark(
        remarks, !narrow,
        "absorber: a sponge several wavelengths deep, since %s; "
        "it reflects about %s",
        lw_flow_is_sheared_at_edge(model, model->equations) ? "the flow is sheared at the edge"
        : lw_lets_vortices_out(c, model, model->equations)  ? "vortices meet it at a slant"
                                                           : "a lining under the flow runs into it",
        narrow ? "1e-4" : "3e-3 of a pulse or a wide band, and less from a larger domain");
}

void lw_supergrid_review(const lw_case *c, const lw_model *model, bool resumed,
                         lw_remarks *remarks) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    if (!is_wanted(c, model))
        return;
    if (block->elements) {
        remark_on_elements(c, model, remarks);
        return;
    }
    if (!lw_has_supergrid(block)) {
        warn_of_sponge(c, model, resumed, remarks);
        return;
    }
    const double reflection = lw_supergrid_reflection(model);
    lw_note(remarks, "absorber: a supergrid layer of %d widening cells, since the flow %s%s",
            design_of(block)->cells,
            model->mean_flow.type == LW_FLOW_POTENTIAL ? "carries vortices into it"
                                                       : "may be sheared",
            model->mean_flow.type == LW_FLOW_FILE ? "; it goes on unchanged beyond the edge" : "");
    if (reflection > fmin(NOTABLE_REFLECTION, c->absorber.reflection))
        lw_warn(remarks, "this flow's layer may reflect %.0e of the sound; %s", reflection,
                c->absorber.cells > 0 ? "leave absorber.cells out"
                                      : "allow more in absorber.reflection");
}
