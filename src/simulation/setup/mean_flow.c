#include "simulation/setup/mean_flow.h"

#include "grid/core/elements.h"
#include "grid/core/rim.h"
#include "grid/import/field_file.h"
#include "physics/absorbers/layer_flow.h"
#include "physics/mean_flow/jet.h"
#include "physics/mean_flow/tabulated.h"

/* A solved or measured flow may cross a wall at this share of its top speed; that is removed. */
static const double LEAK_TOLERANCE = 0.05;

/* A potential flow that crosses a side by more than this is warned of. */
static const double NOTABLE_LEAK = 1e-3;

/* A flow from another mesh may cross this share of the walls faster, where an edge was rounded. */
static const double ROUNDED_SHARE = 0.05;

static lw_status fill_from_file(const lw_case *c, const lw_grid *grid, lw_remarks *remarks,
                                lw_mean_flow *flow, bool *is_foreign, lw_error *error) {
    lw_arena scratch = {0};
    lw_point_fields fields = {0};
    const lw_field_file file = {c->flow.path, c->flow.mesh, c->flow.scale};
    const lw_field_request request = {c, &file, "flow", true, grid, &scratch, remarks};
    const lw_status status = lw_read_fields(&request, &fields, error);
    if (status == LW_OK) {
        *is_foreign = fields.is_covered != NULL;
        flow->has_thin_layers = fields.slips;
        lw_tabulated_fill(&c->medium, grid, &fields, flow->states);
        if (flow->mach[0] == 0 && flow->mach[1] == 0)
            lw_free_stream_estimate(grid, flow->states[0], flow->mach);
    }
    lw_arena_release(&scratch);
    return status;
}

static lw_status check_subsonic(const lw_case *c, const lw_grid *grid, const lw_mean_flow *flow,
                                double *top_speed, lw_error *error) {
    double worst = 0;
    lw_vector place = {0, 0};
    for (int b = 0; flow->states && b < grid->block_count; b++) {
        const lw_block *block = &grid->blocks[b];
        for (size_t k = 0; k < lw_point_count(block); k++) {
            const lw_mean_state *state = &flow->states[b][k];
            const double speed = lw_length((lw_vector){state->u, state->v});
            if (!(state->rho > 0 && state->sound_speed > 0 && isfinite(speed)))
                return lw_case_fail(c, "flow", error,
                                    "the flow's density or sound speed is not positive at "
                                    "(%.6g, %.6g); check the file and its units",
                                    block->x[k], block->y[k]);
            *top_speed = fmax(*top_speed, speed);
            if (speed / state->sound_speed > worst) {
                worst = speed / state->sound_speed;
                place = (lw_vector){block->x[k], block->y[k]};
            }
        }
    }
    if (worst >= 1)
        return lw_case_fail(c, "flow.mach", error,
                            "the flow is supersonic at (%.6g, %.6g), where it reaches Mach %.3g; "
                            "lower flow.mach, or blunt the body there",
                            place.x, place.y, worst);
    return LW_OK;
}

typedef struct {
    double limit;           /* on the speed through a wall */
    double length, leaking; /* of all the walls, and of those where it is passed */
    double fastest;
    lw_vector place; /* where it is first passed, at this speed */
    double through;
    bool is_solid;
} leak_survey;

/* Makes the flow follow a wall or a symmetry line exactly, and notes what that took. */
static lw_status follow_stretch(const lw_case *c, const lw_grid *grid, lw_mean_flow *flow,
                                const lw_stretch *s, leak_survey *leak, lw_error *error) {
    for (int k = 0; k < s->count; k++) {
        const lw_index at = lw_stretch_index(s, k, 0);
        const lw_vector normal = lw_stretch_normal(s, k);
        const lw_vector place = lw_block_position(s->block, at.i, at.j);
        const lw_mean_state state = lw_mean_flow_at(flow, grid, s->b, at.i, at.j);
        const double through = lw_dot(normal, (lw_vector){state.u, state.v});
        const bool leaks = fabs(through) > leak->limit;
        if (leaks && leak->leaking == 0) {
            leak->place = place;
            leak->through = fabs(through);
            leak->is_solid = lw_boundary_is_solid(s->type);
        }
        leak->length += lw_stretch_length(s, k);
        leak->leaking += leaks * lw_stretch_length(s, k);
        leak->fastest = fmax(leak->fastest, fabs(through));
        const bool is_built = s->type == LW_IMPEDANCE && s->block->elements;
        if (!leaks && lw_boundary_yields(s->type) && !is_built && hypot(state.u, state.v) > 1e-9)
            return lw_case_fail(c, "boundaries", error,
                                "a wall of type '%s' under grazing flow, as at (%.6g, %.6g), %s",
                                lw_boundary_word(s->type), place.x, place.y,
                                s->type == LW_SOFT
                                    ? "is not supported; use a lining, a rigid wall or still air"
                                    : "needs elements; use a box, with 'grid.method: elements'");
        if (flow->states) {
            lw_mean_state *stored = &flow->states[s->b][lw_block_offset(s->block, at.i, at.j)];
            stored->u -= through * normal.x;
            stored->v -= through * normal.y;
        }
    }
    return LW_OK;
}

static const char *leak_remedy(const lw_case *c, const lw_mean_flow *flow) {
    if (flow->type == LW_FLOW_FILE)
        return "check that the file was computed for these walls, in this position and these units";
    if (flow->type == LW_FLOW_POTENTIAL)
        return flow->incompressible ? "turn it along that side, or leave out flow.compressible"
                                    : "refine or smooth the grid there";
    return c->grid.type == LW_GRID_BOX
               ? "turn it along that side"
               : "turn it along that side, or use 'type: potential' or 'type: file'";
}

/* `is_foreign` tells that the flow was found on another mesh than the grid. */
static lw_status check_flow(const lw_case *c, const lw_grid *grid, lw_mean_flow *flow,
                            bool is_foreign, lw_remarks *remarks, lw_error *error) {
    const bool exact = flow->type == LW_FLOW_UNIFORM || flow->type == LW_FLOW_JET;
    double top_speed = hypot(flow->mach[0], flow->mach[1]);
    LW_TRY(check_subsonic(c, grid, flow, &top_speed, error));
    leak_survey leak = {.limit = (exact ? 1e-6 : LEAK_TOLERANCE) * top_speed};
    for (lw_stretch s = {0}; lw_next_stretch(grid, true, &s);)
        if (!lw_boundary_is_open(s.type))
            LW_TRY(follow_stretch(c, grid, flow, &s, &leak, error));
    if (leak.leaking > (is_foreign ? ROUNDED_SHARE * leak.length : 0))
        return lw_case_fail(c, "flow", error,
                            "the flow passes through the %s at (%.6g, %.6g), at Mach %.3g; %s",
                            leak.is_solid ? "wall" : "symmetry line", leak.place.x, leak.place.y,
                            leak.through, leak_remedy(c, flow));
    if (leak.leaking > 0)
        lw_note(remarks,
                "on %.1g %% of the walls, as at (%.4g, %.4g), the flow would cross them at up to "
                "Mach %.2g, and is turned along them",
                100 * leak.leaking / leak.length, leak.place.x, leak.place.y, leak.fastest);
    if (lw_uses_boundary_integral(grid, flow) && leak.fastest > NOTABLE_LEAK * top_speed)
        lw_warn(remarks,
                "the potential flow follows the bodies and one flat side at most, and would cross "
                "another wall at Mach %.2g; expect errors of that size, and move that wall away or "
                "leave out flow.compressible",
                leak.fastest);
    return LW_OK;
}

static lw_status fill_fluids(const lw_medium *medium, const lw_block *block, lw_arena *arena,
                             lw_mean_flow *flow, lw_error *error) {
    flow->has_fluids = true;
    LW_ALLOCATE(arena, flow->states, 1);
    LW_ALLOCATE(arena, flow->states[0], lw_point_count(block));
    for (size_t k = 0; k < lw_point_count(block); k++) {
        const int own = block->elements->media[k / LW_ELEMENT_SIZE];
        const lw_boundary *fluid = own ? &block->elements->borders[own - 1] : NULL;
        flow->states[0][k] = (lw_mean_state){0, 0, fluid ? fluid->density / medium->density : 1,
                                             fluid ? fluid->sound_speed / medium->sound_speed : 1};
    }
    return LW_OK;
}

lw_status lw_mean_flow_create(const lw_case *c, const lw_grid *grid, lw_potential_work *work,
                              lw_arena *arena, lw_remarks *remarks, lw_mean_flow *flow,
                              lw_error *error) {
    const lw_flow_spec *spec = &c->flow;
    *flow = (lw_mean_flow){.type = LW_FLOW_UNIFORM, .mach = {spec->mach[0], spec->mach[1]}};
    flow->moving = lw_case_has_flow(c);
    if (!flow->moving)
        return lw_case_has_boundary(c, LW_FLUID)
                   ? fill_fluids(&c->medium, grid->blocks, arena, flow, error)
                   : LW_OK;
    if (spec->type != LW_FLOW_AUTO)
        flow->type = spec->type;
    else if (lw_has_obstacle(c, grid) || fabs(spec->circulation) > 0)
        flow->type = LW_FLOW_POTENTIAL;

    if (flow->type != LW_FLOW_UNIFORM) {
        LW_ALLOCATE(arena, flow->states, grid->block_count);
        for (int b = 0; b < grid->block_count; b++)
            LW_ALLOCATE(arena, flow->states[b], lw_point_count(&grid->blocks[b]));
    }
    flow->incompressible = flow->type == LW_FLOW_POTENTIAL && work->incompressible;
    bool is_foreign = flow->type == LW_FLOW_POTENTIAL && !lw_uses_boundary_integral(grid, flow);
    if (flow->type == LW_FLOW_POTENTIAL)
        LW_TRY(lw_potential_flow_fill(c, grid, work, remarks, flow, error));
    if (flow->type == LW_FLOW_FILE)
        LW_TRY(fill_from_file(c, grid, remarks, flow, &is_foreign, error));
    if (flow->type == LW_FLOW_JET) {
        for (int b = 0; b < grid->block_count; b++)
            lw_jet_fill(spec, &grid->blocks[b], flow->states[b]);
        flow->mach[0] = flow->mach[1] = 0;
    }
    if (flow->type == LW_FLOW_FILE)
        lw_layer_flow_continue(grid->blocks, flow->states[0]);
    if (flow->states)
        lw_layer_flow_fade(grid->blocks, flow->mach, flow->states[0]);
    return check_flow(c, grid, flow, is_foreign, remarks, error);
}
