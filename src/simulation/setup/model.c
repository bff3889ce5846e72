#include "simulation/setup/model.h"

#include "base/phrase.h"
#include "grid/find.h"
#include "grid/import/field_file.h"
#include "physics/boundary/radiation.h"
#include "physics/core/arc_relief.h"
#include "physics/forcing/initial.h"
#include "simulation/setup/ducts.h"
#include "simulation/setup/formulation.h"
#include "simulation/setup/incident.h"
#include "simulation/setup/linings.h"
#include "simulation/setup/mean_flow.h"
#include "simulation/setup/sources.h"
#include "simulation/setup/trailing_edges.h"

/* Interpolation between overset grids feeds short waves, and so do a coarse source and a ghost wall
 * that a flow curves round. They take this many times the stencil's damping, at which an array of
 * 25 cylinders stays bounded. */
static const double MORE_DAMPING = 4;

/* With fewer cells in its half-width, a source sends out grid-to-grid waves of 1e-3 of its sound.
 */
static bool has_coarse_source(const lw_case *c, const lw_grid *grid) {
    static const double FEW_CELLS = 2;
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        lw_sample at;
        if (lw_grid_locate(grid, source->center[0], source->center[1], &at) != LW_IN_DOMAIN)
            continue;
        const lw_block *block = &grid->blocks[at.block];
        const lw_metric cell = lw_block_metric(block, lw_wrap(at.i + at.width / 2, block->ni),
                                               lw_wrap(at.j + at.width / 2, block->nj));
        for (int axis = 0; axis < 2; axis++)
            if (source->width < FEW_CELLS * lw_length(lw_tangent(cell, axis)))
                return true;
    }
    return false;
}

static double default_damping(const lw_case *c, const lw_grid *grid, bool first_release) {
    const bool coarse = !first_release && has_coarse_source(c, grid);
    const bool ghost_in_flow = c->scheme.wall == LW_WALL_GHOST && lw_case_has_flow(c) &&
                               lw_grid_outer_block(grid)->layout != LW_CARTESIAN;
    return grid->stencil->damping *
           (lw_grid_is_overset(grid) || ghost_in_flow || coarse ? MORE_DAMPING : 1);
}

/* Round a very small cylinder the wider stencils' ghost wall traps waves and amplifies them. The
 * limits are the next whole radii, in radial cells, above the largest at which growth was found. */
static lw_status check_ghost_wall(const lw_case *c, const lw_model *model, lw_error *error) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    const lw_closure *closure = block->edges[LW_JMIN].closure;
    const bool moving = model->mean_flow.moving;
    if (c->scheme.wall != LW_WALL_GHOST || !closure || block->layout != LW_POLAR ||
        model->stencil->half_width < (moving ? 4 : 5))
        return LW_OK;
    const double radius =
        lw_length(lw_tangent(lw_block_metric(block, 0, 0), 0)) / block->spacing_i[0];
    const double cells = radius / block->spacing_j[0], least = moving ? 5 : 4;
    if (cells > least - 1e-6)
        return LW_OK;
    return lw_case_fail(c, "scheme.wall", error,
                        "with %s a 'ghost' wall is unstable on a cylinder whose radius is under %g "
                        "radial cells, and this one's is %.3g; use 'auto', or a finer grid",
                        model->stencil->name, least, cells);
}

/* Leaves the disturbance, in the case's units. The mean pressure is ρc²/γ. */
static void subtract_mean_flow(const lw_model *model, const lw_point_fields *state) {
    const lw_medium *medium = &model->medium;
    const lw_grid *grid = model->grid;
    const double units[] = {lw_pressure_unit(medium), medium->sound_speed, medium->sound_speed,
                            medium->density};
    size_t k = 0;
    for (int b = 0; b < grid->block_count; b++) {
        const lw_range domain = lw_block_domain(&grid->blocks[b]);
        for (int j = domain.j0; j < domain.j1; j++)
            for (int i = domain.i0; i < domain.i1; i++, k++) {
                const lw_mean_state mean = lw_mean_flow_at(&model->mean_flow, grid, b, i, j);
                const double steady[] = {mean.rho * lw_square(mean.sound_speed) / medium->gamma,
                                         mean.u, mean.v, mean.rho};
                for (int f = 0; f < LW_COUNT(steady); f++) {
                    double *field = lw_point_field(state, f);
                    if (field && (!state->is_covered || state->is_covered[k]))
                        field[k] = (state->scaled ? units[f] : 1) * field[k] - units[f] * steady[f];
                }
            }
    }
}

lw_status lw_initial_files_read(const lw_case *c, const lw_model *model, lw_arena *arena,
                                lw_remarks *remarks, lw_point_fields **files, lw_error *error) {
    LW_ALLOCATE(arena, *files, c->initial_count);
    for (int k = 0; k < c->initial_count; k++) {
        const lw_initial *spec = &c->initial[k];
        if (spec->type != LW_INITIAL_FILE)
            continue;
        lw_phrase key = {""};
        lw_phrase_add(&key, "initial[%d]", k);
        const lw_field_file file = {spec->path, spec->mesh, spec->scale};
        const lw_field_request request = {c, &file, key.text, false, model->grid, arena, remarks};
        LW_TRY(lw_read_fields(&request, &(*files)[k], error));
        if ((*files)[k].is_total)
            subtract_mean_flow(model, &(*files)[k]);
    }
    return LW_OK;
}

static lw_status find_excess_speed(const lw_case *c, lw_model *model, lw_error *error) {
    lw_arena scratch = {0};
    lw_point_fields *files = NULL;
    const lw_status status = lw_initial_files_read(c, model, &scratch, NULL, &files, error);
    if (status == LW_OK)
        model->excess_speed = lw_initial_excess_speed(model, files);
    lw_arena_release(&scratch);
    return status;
}

/* A case that does not ask for a compressible flow keeps running where that would make a shock. */
static lw_status create_flow(const lw_case *c, bool incompressible, lw_potential_work *work,
                             lw_arena *arena, lw_remarks *remarks, lw_model *model,
                             lw_error *error) {
    work->incompressible = incompressible;
    if (!work->is_supersonic) {
        const lw_status status =
            lw_mean_flow_create(c, model->grid, work, arena, remarks, &model->mean_flow, error);
        if (!work->is_supersonic || lw_case_gives(c, "flow.compressible"))
            return status;
    }
    work->incompressible = true;
    lw_warn(remarks,
            "a compressible flow would turn supersonic here, so the velocity of an incompressible "
            "one stands in, which is far too slow where it is fastest; lower flow.mach");
    return lw_mean_flow_create(c, model->grid, work, arena, remarks, &model->mean_flow, error);
}

lw_status lw_model_create(const lw_case *c, const lw_grid *grid, const lw_absorber *absorber,
                          const lw_choices *kept, bool by_tones, lw_potential_work *work,
                          lw_arena *arena, lw_remarks *remarks, lw_model *model, lw_error *error) {
    const bool first_release = kept && !kept->complete;
    *model = (lw_model){
        .medium = c->medium,
        .grid = grid,
        .stencil = grid->stencil,
        .absorber = *absorber,
        .damping = lw_is_auto(c->scheme.damping) ? default_damping(c, grid, first_release)
                                                 : c->scheme.damping,
        .by_tones = by_tones,
        .source_count = c->source_count,
        .sources = c->sources,
        .initial_count = c->initial_count,
        .initial = c->initial,
        .azimuth.order = c->axisymmetry.order,
    };
    LW_TRY(lw_variant_choose(c->scheme.single && !by_tones, &model->variant, error));
    LW_TRY(create_flow(c, !c->flow.compressible || (kept && !kept->compressible), work, arena,
                       remarks, model, error));
    LW_TRY(lw_sources_create(c, model, arena, remarks, error));
    LW_TRY(lw_incident_create(c, model, arena, remarks, error));
    LW_TRY(lw_ports_create(c, model, arena, remarks, error));
    LW_TRY(lw_linings_create(c, model, arena, remarks, error));
    LW_TRY(lw_case_blame(c, "boundaries", lw_radiation_check(grid, error), error));
    if (!kept && !by_tones)
        LW_TRY(check_ghost_wall(c, model, error));
    lw_formulation_choose(c, model, remarks);
    LW_TRY(lw_wakes_create(c, model, arena, error));
    if (kept)
        model->absorber.type = kept->absorber.type;
    if (kept && kept->complete)
        model->damping = kept->damping;
    if (lw_is_nonlinear(model->equation))
        LW_TRY(find_excess_speed(c, model, error));
    const lw_arc_relief relief = !c->scheme.arc_relief || by_tones ? LW_NO_RELIEF
                                 : kept && kept->first_release     ? LW_RELIEF_BY_ROW
                                                                   : LW_RELIEF;
    return lw_strides_choose(model, relief, arena, error);
}
