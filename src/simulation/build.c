/* The grid and the model, with the layer that suits them. Each depends on the others, so they may
 * be built a few times. */
#include "grid/core/elements.h"
#include "grid/create.h"
#include "simulation/pml/choice.h"
#include "simulation/pml/fit.h"
#include "simulation/setup/model.h"
#include "simulation/setup/supergrid.h"
#include "simulation/setup/tolerance.h"
#include "simulation/simulation.h"

enum { LEAST_BYTES_A_POINT = 40 }; /* the mesh, and two states in single precision */

/* Whether a block holds sound between two of its sides, or on a lining with little resistance. */
static bool has_trap(const lw_block *block) {
    const double LEAST_DAMPING_RESISTANCE = 0.5;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_edge *edge = &block->edges[side], *facing = &block->edges[lw_opposite_side(side)];
        const bool closes_round =
            lw_is_seam(edge) || lw_halving_line(block) == edge || lw_halving_line(block) == facing;
        if (!closes_round && !lw_is_open(edge) && !lw_is_open(facing))
            return true;
        if (lw_boundary_yields(edge->boundary.type) &&
            edge->boundary.resistance < LEAST_DAMPING_RESISTANCE)
            return true;
    }
    return false;
}

/* A shape or a flow from a file may hold anything, and a body in a box may face another or a side.
 */
static bool can_ring(const lw_simulation *s) {
    const lw_grid_spec *spec = &s->c->grid;
    return has_trap(lw_grid_outer_block(s->grid)) || lw_grid_is_overset(s->grid) ||
           lw_grid_elements(s->grid) || spec->type == LW_GRID_FILE || spec->body.file ||
           s->model.mean_flow.type == LW_FLOW_JET || s->model.mean_flow.type == LW_FLOW_FILE;
}

static lw_status build_with(lw_simulation *s, const lw_grid_options *options,
                            const lw_absorber *absorber, const lw_choices *kept, lw_error *error) {
    lw_grid_release(s->grid);
    lw_arena_release(&s->model_arena);
    s->grid = NULL;
    s->remarks.count = s->case_remarks;
    LW_TRY(lw_grid_create(s->c, options, &s->remarks, &s->grid, error));
    return lw_model_create(s->c, s->grid, absorber, kept, s->by_tones, &s->potential,
                           &s->model_arena, &s->remarks, &s->model, error);
}

/* `graded` is by side, or NULL; `kept` is NULL unless the run is resumed. */
static lw_status build_model(lw_simulation *s, const lw_absorber *absorber,
                             const lw_graded_pml *graded, const lw_choices *kept, lw_error *error) {
    lw_grid_options options = {lw_stencil_find(s->c->scheme.stencil),
                               absorber->cells,
                               .max_points = s->usable_bytes / LEAST_BYTES_A_POINT,
                               .even_rows = s->even_rows,
                               .first_release = s->first_release,
                               .condensed = s->by_tones,
                               .record = kept ? kept->elements_record : (lw_list){0}};
    for (int side = 0; graded && side < LW_SIDES; side++)
        options.graded[side] = graded[side];
    LW_TRY(build_with(s, &options, absorber, kept, error));
    if (lw_grid_elements(s->grid)) { /* their corners and their layer depend on the model */
        const bool condensed = s->by_tones && lw_condensed_method.suits(&s->model);
        options.sponge = s->model.absorber.type == LW_SPONGE;
        if (options.sponge || condensed != options.condensed) {
            options.condensed = condensed;
            LW_TRY(build_with(s, &options, absorber, kept, error));
        }
    }
    s->can_ring = can_ring(s);
    return LW_OK;
}

/* The same, and then chooses the layer that suits that model. */
static lw_status try_pml(lw_simulation *s, const lw_absorber *absorber, const lw_graded_pml *graded,
                         const lw_choices *kept, lw_error *error) {
    LW_TRY(build_model(s, absorber, graded, kept, error));
    if (lw_grid_elements(s->grid)) /* they lay out their own */
        return LW_OK;
    return lw_pml_choose(s->c, &s->model, &s->remarks, &s->model.absorber, error);
}

/* Grades the layers that would reflect too much. A mesh that widening cells would fold, or leave
 * concave, gets even ones, and failing that keeps the layer that it had. */
static lw_status grade_pml(lw_simulation *s, lw_error *error) {
    const lw_absorber even = s->model.absorber;
    lw_graded_pml graded[LW_SIDES];
    for (int widen = 1; widen >= 0 && lw_pml_fit(s->c, &s->model, widen, graded); widen--) {
        const bool built =
            try_pml(s, &even, graded, NULL, error) == LW_OK && s->model.absorber.type == even.type;
        if (!built)
            LW_TRY(try_pml(s, &even, NULL, NULL, error));
        s->model.absorber = even;
        if (built)
            break;
    }
    return lw_pml_review(s->c, &s->model, &s->remarks, error);
}

/* The layer's width may depend on the grid that it is part of, which is then built twice. */
static lw_status build_model_and_pml(lw_simulation *s, const lw_choices *kept, lw_error *error) {
    const lw_absorber first =
        lw_pml_default(s->c, lw_stencil_find(s->c->scheme.stencil), s->c->absorber.type);
    LW_TRY(try_pml(s, &first, NULL, kept, error));
    const lw_absorber chosen = s->model.absorber;
    if (chosen.cells != first.cells) {
        LW_TRY(try_pml(s, &chosen, NULL, kept, error));
        s->model.absorber = chosen;
    }
    return kept || lw_grid_elements(s->grid) ? LW_OK : grade_pml(s, error);
}

static bool given_step_is_stable(const lw_simulation *s) {
    const lw_resolution_survey survey = lw_survey_resolution(s->c, &s->model);
    lw_remarks unused = {0};
    lw_step_choice choice;
    lw_choose_step(s->c, &s->model, &survey, &unused, &choice);
    return choice.step * s->c->medium.sound_speed <= choice.limit.step * (1 + 1e-9);
}

/* Accurate walls and a finer spacing both shorten the stable step. A case whose own step is too
 * long for them does without, if that is enough. */
static lw_status build_for_step(lw_simulation *s, lw_error *error) {
    LW_TRY(build_model_and_pml(s, NULL, error));
    if (lw_is_auto(s->c->time.step) || lw_grid_elements(s->grid) || given_step_is_stable(s))
        return LW_OK;
    s->even_rows = true;
    if (build_model_and_pml(s, NULL, error) == LW_OK && given_step_is_stable(s)) {
        lw_warn(&s->remarks,
                "time.step %.6g is too long for the accurate walls or the spacing that the case "
                "needs, so cruder ones stand in, with errors of up to 1e-2; leave time.step out",
                s->c->time.step);
        return LW_OK;
    }
    s->even_rows = false;
    return build_model_and_pml(s, NULL, error);
}

/* The width at which the layer gives the outer block so many points; 0 if there is none. */
static int cells_for_points(const lw_simulation *s, int64_t points) {
    const lw_block *block = lw_grid_outer_block(s->grid);
    int sides[2] = {0, 0};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        sides[lw_side_axis(side)] += lw_has_pml(&block->edges[side]);
    for (int cells = 1; sides[0] + sides[1] > 0; cells++) {
        const int64_t more = cells - s->model.absorber.cells;
        const int64_t count = (block->ni + sides[0] * more) * (block->nj + sides[1] * more);
        if (count >= points)
            return count == points ? cells : 0;
    }
    return 0;
}

static lw_status rebuild_first_release(lw_simulation *s, const lw_choices *kept, lw_error *error) {
    LW_TRY(build_model_and_pml(s, kept, error));
    const int cells = cells_for_points(s, kept->points);
    if (cells == 0 || cells == s->model.absorber.cells)
        return LW_OK;
    const lw_absorber absorber = lw_pml_with_cells(s->c, s->model.absorber, cells);
    return build_model(s, &absorber, NULL, kept, error);
}

/* How far the sound travels depends on the grid, so a coarse one is built first to find that out.
 */
static lw_status meet_tolerance(lw_simulation *s, lw_error *error) {
    static const double TRIAL = 0.5;
    lw_resolution *resolution = &s->refined.grid.resolution;
    if (lw_is_auto(resolution->tolerance) || resolution->refinement > 0)
        return LW_OK;
    const lw_absorber absorber = lw_simulation_stated_choices(s->c).absorber;
    resolution->refinement = TRIAL;
    if (build_model(s, &absorber, NULL, NULL, error) != LW_OK) {
        resolution->refinement = 1;
        LW_TRY(build_model(s, &absorber, NULL, NULL, error));
    }
    resolution->refinement =
        lw_refinement_for_tolerance(s->c, &s->model, s->can_ring, resolution->refinement);
    return LW_OK;
}

static lw_status build_as_kept(lw_simulation *s, const lw_choices *kept, lw_error *error) {
    s->refined.grid.resolution.refinement = kept->refinement;
    s->refined.grid.method = kept->elements ? LW_METHOD_ELEMENTS : LW_METHOD_OVERSET;
    s->even_rows = kept->even_rows;
    s->first_release = kept->first_release;
    if (!kept->complete)
        return rebuild_first_release(s, kept, error);
    LW_TRY(build_model(s, &kept->absorber, kept->graded, kept, error));
    if (!kept->elements)
        lw_pml_review(s->c, &s->model, &s->remarks, NULL); /* for its warnings alone */
    return LW_OK;
}

static lw_status show_whole_plane(lw_simulation *s, lw_error *error) {
    const lw_grid_options options = {s->grid->stencil, .condensed = true, .mirrored = true,
                                     .record = lw_grid_elements(s->grid)->record};
    lw_remarks unheard = {0};
    s->meridian_grid = s->grid;
    s->meridian = s->model;
    LW_TRY(lw_grid_create(s->c, &options, &unheard, &s->grid, error));
    return lw_mirror_model(&s->meridian, s->grid, &s->model_arena, &s->model, error);
}

static lw_status build(lw_simulation *s, const lw_choices *kept, lw_error *error) {
    if (!kept) {
        LW_TRY(meet_tolerance(s, error));
        LW_TRY(build_for_step(s, error));
    } else {
        LW_TRY(build_as_kept(s, kept, error));
    }
    lw_supergrid_review(s->c, &s->model, kept != NULL, &s->remarks);
    return lw_case_sums_orders(s->c) ? show_whole_plane(s, error) : LW_OK;
}

lw_status lw_simulation_build(lw_simulation *s, const lw_choices *kept, lw_error *error) {
    const lw_status status = build(s, kept, error);
    lw_arena_release(&s->potential.arena);
    s->potential = (lw_potential_work){0};
    return status;
}

lw_choices lw_simulation_stated_choices(const lw_case *c) {
    return (lw_choices){
        .absorber = lw_pml_default(c, lw_stencil_find(c->scheme.stencil), c->absorber.type)};
}

lw_choices lw_simulation_choices(const lw_simulation *s) {
    const lw_block *block = lw_grid_outer_block(s->grid);
    lw_choices choices = {.by_tones = s->by_tones,
                          .refinement = lw_case_refinement(s->c),
                          .marching = s->step.marching,
                          .step = s->step.step,
                          .filter_interval = s->step.filter_interval,
                          .damping = s->model.damping,
                          .absorber = s->model.absorber,
                          .even_rows = s->even_rows,
                          .first_release = s->first_release,
                          .elements = block->elements != NULL,
                          .elements_record =
                              block->elements ? block->elements->record : (lw_list){0},
                          .compressible = s->model.mean_flow.type == LW_FLOW_POTENTIAL &&
                                          !s->model.mean_flow.incompressible,
                          .complete = true,
                          .points = (int64_t)lw_point_count(block)};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        choices.graded[side] = block->edges[side].graded;
    return choices;
}
