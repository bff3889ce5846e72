#include "simulation/setup/potential_flow.h"

#include "grid/core/rim.h"
#include "grid/create.h"
#include "physics/mean_flow/potential.h"
#include "simulation/potential/block_mesh.h"
#include "simulation/potential/problem.h"

#include <string.h>

/* Of the velocity, over its top speed: what a block's mesh aims for, and what is warned of. */
static const double TOLERANCE = 1e-6, NOTABLE = 1e-3;

/* A mesh of a box for the flow alone is this much finer than one for sound of long waves. */
static const double BOX_FINENESS = 2;

/* A box of more elements than this gets such a mesh too, since its own are sized for the sound. */
enum { MOST_OWN_ELEMENTS = 2500 };

enum { POINTS_A_CELL = 4 }; /* of a ring's wall, as the outline of its body */

/* The walls of differences that close on themselves. */
static int count_rings(const lw_grid *grid) {
    int count = 0;
    for (int b = 0; b < grid->block_count; b++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            count += lw_side_is_body(&grid->blocks[b], side);
    return count;
}

bool lw_has_obstacle(const lw_case *c, const lw_grid *grid) {
    if (c->grid.type == LW_GRID_BOX || count_rings(grid) > 0)
        return c->grid.type != LW_GRID_BOX;
    const lw_vector stream = {c->flow.mach[0], c->flow.mach[1]};
    for (lw_stretch s = {0}; lw_next_stretch(grid, true, &s);)
        for (int k = 0; !lw_boundary_is_open(s.type) && k < s.count; k++)
            if (fabs(lw_dot(lw_stretch_normal(&s, k), stream)) > 1e-6 * lw_length(stream))
                return true;
    return false;
}

bool lw_uses_boundary_integral(const lw_grid *grid, const lw_mean_flow *flow) {
    return flow->type == LW_FLOW_POTENTIAL && flow->incompressible && count_rings(grid) > 0;
}

static bool is_airfoil(const lw_case *c, int body) {
    return (body < c->grid.body_count ? c->grid.bodies[body].type : c->grid.type) ==
           LW_GRID_AIRFOIL;
}

static void note_kutta(const lw_case *c, int body, double circulation, lw_remarks *remarks) {
    lw_note(remarks, "the Kutta condition gives body %d a circulation of %.6g", body + 1,
            circulation * c->medium.sound_speed);
}

static lw_status fill_by_integral(const lw_case *c, const lw_grid *grid, lw_arena *arena,
                                  lw_remarks *remarks, lw_mean_flow *flow, lw_error *error) {
    const bool given = !lw_is_auto(c->flow.circulation);
    const double circulation = given ? c->flow.circulation / c->medium.sound_speed : 0;
    if (c->grid.type == LW_GRID_CYLINDER) {
        lw_potential_round_cylinder(grid->blocks, circulation, c->medium.gamma, flow);
        return LW_OK;
    }
    const int count = count_rings(grid);
    lw_body_circulation *bodies = NULL;
    LW_ALLOCATE(arena, bodies, count);
    for (int b = 0; b < count; b++)
        bodies[b] = (lw_body_circulation){!given && is_airfoil(c, b), circulation};
    LW_TRY(lw_potential_solve(grid, bodies, c->medium.gamma, flow, error));
    for (int b = 0; b < count; b++)
        if (bodies[b].kutta)
            note_kutta(c, b, bodies[b].circulation, remarks);
    return LW_OK;
}

/* As for the boundary integral: the point of the wall that lies farthest downstream of its middle.
 */
static lw_planar trailing_point(const lw_block *ring, lw_planar stream) {
    lw_planar middle = 0, edge = lw_block_point(ring, 0, 0);
    double length = 0, farthest = 0;
    for (int i = 0; i < ring->ni; i++) {
        const double step = lw_length(lw_tangent(lw_block_metric(ring, i, 0), 0));
        middle += step * lw_block_point(ring, i, 0);
        length += step;
    }
    for (int i = 0; i < ring->ni; i++) {
        const lw_planar offset = lw_block_point(ring, i, 0) - middle / length;
        if (lw_planar_dot(offset, stream) >= 0 && lw_planar_length(offset) > farthest) {
            farthest = lw_planar_length(offset);
            edge = lw_block_point(ring, i, 0);
        }
    }
    return edge;
}

static lw_status state_problem(const lw_case *c, const lw_grid *grid, const lw_mean_flow *flow,
                               lw_arena *arena, lw_flow_problem *problem, lw_error *error) {
    const int count = lw_max(1, c->grid.body_count);
    lw_body_rule *rules = NULL;
    LW_ALLOCATE(arena, rules, count);
    *problem = (lw_flow_problem){
        lw_planar_of(flow->mach[0], flow->mach[1]),  c->medium.gamma, !flow->incompressible,
        c->flow.circulation / c->medium.sound_speed, count,           rules};
    for (int b = 0; b < count; b++) {
        rules[b].is_airfoil = is_airfoil(c, b);
        rules[b].has_edge = rules[b].is_airfoil && !lw_grid_elements(grid);
        if (rules[b].has_edge)
            rules[b].edge =
                trailing_point(&grid->blocks[b + lw_grid_is_overset(grid)], problem->stream);
    }
    return LW_OK;
}

/* A ring's wall has been rounded and fitted, so that is the outline for the flow to follow. */
static lw_status outline_ring(const lw_block *ring, lw_arena *arena, lw_body *body,
                              lw_error *error) {
    enum { WIDTH = 10 };
    const int count = POINTS_A_CELL * ring->ni;
    *body = (lw_body){.type = LW_GRID_POLYGON,
                      .contour = LW_CONTOUR_SMOOTH,
                      .chord = LW_AUTO,
                      .trailing_edge_radius = LW_AUTO,
                      .vertices.count = 2 * count,
                      .boundary = body->boundary};
    LW_ALLOCATE(arena, body->vertices.values, 2 * count);
    for (int k = 0; k < count; k++) {
        const int first = k / POINTS_A_CELL + 1 - WIDTH / 2;
        double weights[WIDTH];
        lw_lagrange_weights(WIDTH, (double)k / POINTS_A_CELL - first, weights, NULL);
        for (int n = 0; n < WIDTH; n++) {
            const lw_planar z = weights[n] * lw_wrapped_point(ring, first + n, 0);
            body->vertices.values[2 * k] += creal(z);
            body->vertices.values[2 * k + 1] += cimag(z);
        }
    }
    return LW_OK;
}

/* The case's box and bodies, with no sound to resolve and a token layer. */
static lw_status strip_case(const lw_case *c, const lw_grid *grid, lw_arena *arena, lw_case *bare,
                            lw_error *error) {
    *bare = *c;
    bare->source_count = bare->drive_count = bare->initial_count = 0;
    bare->incident = (lw_incident){0};
    bare->output.harmonic_omega.count = bare->grid.region_count = 0;
    bare->equations = LW_EQUATIONS_AUTO;
    bare->scheme = (lw_scheme_spec){"central10", "auto", .damping = LW_AUTO};
    bare->absorber = (lw_absorber_spec){.thickness = LW_AUTO,
                                        .sigma = LW_AUTO,
                                        .rate = LW_AUTO,
                                        .power = LW_AUTO,
                                        .reflection = 0.5,
                                        .wavelengths = {LW_AUTO, LW_AUTO}};
    bare->grid.method = LW_METHOD_ELEMENTS;
    bare->grid.stretch[0] = bare->grid.stretch[1] = 1;
    bare->grid.resolution = (lw_resolution){.spacing = c->grid.x[1] - c->grid.x[0],
                                            .points_per_wavelength = LW_AUTO,
                                            .tolerance = LW_AUTO,
                                            .refinement = BOX_FINENESS};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_boundary_radiates(c->boundaries[side].type))
            bare->boundaries[side].type = LW_ABSORBING;
    LW_ALLOCATE(arena, bare->grid.bodies, c->grid.body_count + 1);
    for (int b = 0; b < c->grid.body_count; b++) {
        bare->grid.bodies[b] = c->grid.bodies[b];
        if (lw_grid_is_overset(grid) && is_airfoil(c, b))
            LW_TRY(outline_ring(&grid->blocks[b + 1], arena, &bare->grid.bodies[b], error));
    }
    return LW_OK;
}

static lw_status mesh_box(const lw_case *c, const lw_grid *grid, lw_arena *arena,
                          lw_flow_mesh *mesh, lw_error *error) {
    const lw_grid_options options = {lw_stencil_find("central10"), 1, .max_points = INT32_MAX,
                                     .condensed = true};
    lw_case bare;
    lw_remarks *unheard = NULL;
    lw_grid *coarse = NULL;
    LW_ALLOCATE(arena, unheard, 1);
    LW_TRY(strip_case(c, grid, arena, &bare, error));
    LW_TRY(lw_grid_create(&bare, &options, unheard, &coarse, error));
    const lw_status status = lw_flow_mesh_of_elements(
        coarse->blocks, lw_grid_elements(coarse)->stated, arena, mesh, error);
    lw_grid_release(coarse);
    return status;
}

static void warn_of_doubts(const lw_flow_solution *solution, lw_remarks *remarks) {
    if (solution->doubt > NOTABLE)
        lw_warn(remarks,
                "the potential flow may be off by %.0e of its top speed, since the grid hardly "
                "resolves its walls; refine or smooth it",
                solution->doubt);
    if (solution->bend > NOTABLE)
        lw_warn(
            remarks,
            "a wall runs on to infinity %.2g degrees off the stream, and is taken to follow the "
            "stream from there on; turn flow.mach along it, or enlarge the domain",
            asin(solution->bend) * 180 / LW_PI);
}

static void set_states(const lw_grid *grid, double gamma, lw_mean_flow *flow) {
    for (int b = 0; b < grid->block_count; b++) {
        lw_mean_state *states = flow->states[b];
#pragma omp parallel for
        for (size_t k = 0; k < lw_point_count(&grid->blocks[b]); k++)
            states[k] = lw_isentropic_state(flow->mach, gamma, states[k].u, states[k].v);
    }
}

static bool uses_own_elements(const lw_case *c, const lw_grid *grid) {
    const lw_elements *elements = lw_grid_elements(grid);
    return elements && (elements->count <= MOST_OWN_ELEMENTS || c->grid.type == LW_GRID_FILE);
}

static lw_status solve(const lw_case *c, const lw_grid *grid, const lw_mean_flow *flow,
                       lw_arena *arena, lw_flow_solution *solution, lw_error *error) {
    const lw_block *block = grid->blocks;
    lw_flow_problem problem;
    LW_TRY(state_problem(c, grid, flow, arena, &problem, error));
    if (uses_own_elements(c, grid))
        LW_TRY(
            lw_flow_mesh_of_elements(block, block->elements->count, arena, &solution->mesh, error));
    else if (block->elements || lw_grid_is_overset(grid))
        LW_TRY(mesh_box(c, grid, arena, &solution->mesh, error));
    const lw_status status =
        solution->mesh.count > 0
            ? lw_solve_stream_function(&problem, arena, solution, error)
            : lw_solve_on_block(&problem, block, TOLERANCE, arena, solution, error);
    return lw_case_blame(c, "flow", status, error);
}

static uint64_t checksum_of(const lw_grid *grid) {
    uint64_t sum = 0;
    for (const lw_block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
        const bool with_layer =
            block->elements || (!lw_grid_is_overset(grid) && lw_walls_cross_layer(block));
        const lw_range range =
            with_layer ? (lw_range){0, block->ni, 0, block->nj} : lw_block_domain(block);
        if (!lw_grid_is_overset(grid)) /* the indices round the elements' points */
            sum += (uint64_t)range.i0 + ((uint64_t)range.j0 << 32U);
        for (int j = range.j0; j < range.j1; j++)
            for (int i = range.i0; i < range.i1; i++) {
                uint64_t bits[2];
                memcpy(bits, &(lw_planar){lw_block_point(block, i, j)}, sizeof bits);
                sum = (sum ^ bits[0] ^ sum >> 29U) * 0x9E3779B97F4A7C15U + bits[1];
            }
    }
    return sum;
}

static lw_status fill_by_elements(const lw_case *c, const lw_grid *grid, lw_potential_work *work,
                                  lw_arena *scratch, lw_remarks *remarks, lw_mean_flow *flow,
                                  lw_error *error) {
    const uint64_t checksum = checksum_of(grid);
    if (!work->solution || work->checksum != checksum) {
        lw_flow_solution *fresh = work->solution = NULL;
        lw_arena_release(&work->arena);
        LW_ALLOCATE(&work->arena, fresh, 1);
        const lw_status status = solve(c, grid, flow, &work->arena, fresh, error);
        work->is_supersonic = work->is_supersonic || fresh->is_supersonic;
        LW_TRY(status);
        work->solution = fresh;
        work->checksum = checksum;
    }
    const lw_flow_solution *solution = work->solution;
    const bool is_own = uses_own_elements(c, grid);
    for (size_t k = 0; is_own && k < lw_point_count(grid->blocks); k++) {
        const lw_planar velocity = solution->velocity[k / LW_ELEMENT_SIZE][k % LW_ELEMENT_SIZE];
        flow->states[0][k] = (lw_mean_state){.u = creal(velocity), .v = cimag(velocity)};
    }
    if (!is_own)
        LW_TRY(lw_sample_flow(solution, grid, scratch, flow->states, error));
    set_states(grid, c->medium.gamma, flow);
    flow->is_ducted = solution->is_ducted;
    flow->center[0] = creal(solution->center);
    flow->center[1] = cimag(solution->center);
    warn_of_doubts(solution, remarks);
    for (int b = 0; b < solution->body_count; b++)
        if (solution->bodies[b].kutta)
            note_kutta(c, c->grid.type == LW_GRID_FILE ? b : solution->bodies[b].border,
                       solution->bodies[b].circulation, remarks);
    return LW_OK;
}

lw_status lw_potential_flow_fill(const lw_case *c, const lw_grid *grid, lw_potential_work *work,
                                 lw_remarks *remarks, lw_mean_flow *flow, lw_error *error) {
    if (c->grid.type == LW_GRID_BOX)
        return lw_case_fail(c, "flow", error,
                            "potential flow needs a closed body, or a wall that is not flat; in an "
                            "empty box use 'type: uniform' or 'type: file'");
    if (count_rings(grid) > 1 && fabs(c->flow.circulation) > 0)
        return lw_case_fail(c, "flow.circulation", error,
                            "a circulation can be given for a single body only; leave it out");
    lw_arena scratch = {0};
    const lw_status status =
        lw_uses_boundary_integral(grid, flow)
            ? lw_case_blame(c, "flow", fill_by_integral(c, grid, &scratch, remarks, flow, error),
                            error)
            : fill_by_elements(c, grid, work, &scratch, remarks, flow, error);
    lw_arena_release(&scratch);
    return status;
}
