#include "simulation/potential/conditions.h"

enum { N = LW_ELEMENT_POINTS, LAST = N - 1, GIVEN = -1, UNSET = -2 };

typedef struct {
    const lw_flow_problem *problem;
    const lw_flow_mesh *mesh;
    lw_flow_conditions *all;
} setting;

static lw_flow_node *node_at(const setting *s, lw_element_side side, int k) {
    return &s->all->nodes[lw_walk_node(s->all, side, k)];
}

/* Of the free stream's ψ, along a step from a point. */
static double rise_of(const setting *s, lw_planar from, lw_planar step) {
    return lw_cross(s->problem->stream, step) * (s->mesh->revolved ? cimag(from + step / 2) : 1);
}

/* ψ is the same all along a wall, so the unknown part makes up for the free stream's. It is `first`
 * at the wall's start. */
static void set_wall(const setting *s, const lw_chain *wall, int unknown, double first) {
    const lw_planar stream = s->problem->stream;
    for (const lw_element_side *side = wall->sides; side < wall->sides + wall->count; side++) {
        const lw_planar origin = lw_walk_position(s->mesh, *side, 0);
        for (int k = 0; k < N; k++) {
            lw_flow_node *node = node_at(s, *side, k);
            const lw_planar step = lw_lobatto_weights[k] * lw_walk_tangent(s->mesh, *side, k);
            node->unknown = unknown;
            node->start = first - rise_of(s, origin, lw_walk_position(s->mesh, *side, k) - origin);
            node->length += lw_planar_length(step);
            node->stream -= lw_planar_dot(stream, step);
        }
        first = node_at(s, *side, LAST)->start;
    }
}

static const lw_opening *opening_at(const setting *s, const lw_chain *wall, int end) {
    return s->mesh->elements[wall->sides[end ? wall->count - 1 : 0].element].opening;
}

static lw_status refuse_undetermined(const setting *s, const lw_chain *wall, const char *reason,
                                     lw_error *error) {
    int k = 0;
    while (k + 1 < wall->count && wall->sides[k].element >= s->mesh->given)
        k++;
    const lw_planar z = lw_walk_position(s->mesh, wall->sides[k], 0);
    return lw_fail(error, LW_BAD_INPUT,
                   "there is no potential flow along the wall through (%.6g, %.6g): %s, or use "
                   "'type: file'",
                   creal(z), cimag(z), reason);
}

/* A wall that comes from upstream has the free stream's ψ there, and that sets the flow through a
 * duct. Of two ends that both face upstream, as in a U-bend, the one in open space or else the
 * first opening is the inlet. A wall that only leaves downstream lies midway between its ends. */
static lw_status set_endless_wall(const setting *s, const lw_chain *wall, lw_error *error) {
    const lw_planar stream = s->problem->stream == 0 ? 1 : lw_unit(s->problem->stream);
    const lw_opening *openings[2] = {opening_at(s, wall, 0), opening_at(s, wall, 1)};
    const lw_planar leaving[2] = {openings[0]->leaving[1], openings[1]->leaving[0]};
    const double heading[2] = {lw_planar_dot(leaving[0], stream),
                               lw_planar_dot(leaving[1], stream)};
    const int inlet = fabs(heading[0] - heading[1]) > LW_ALIGNED     ? heading[1] < heading[0]
                      : openings[0]->is_duct != openings[1]->is_duct ? openings[0]->is_duct
                                                                     : openings[1] < openings[0];
    const bool in_duct = openings[0]->is_duct || openings[1]->is_duct;
    if (in_duct && openings[0] == openings[1])
        return refuse_undetermined(s, wall, "it closes the duct; open the other end", error);
    if (in_duct && (heading[inlet] > 0 || fabs(lw_cross(leaving[inlet], stream)) > LW_ALIGNED))
        return refuse_undetermined(
            s, wall,
            "neither of its ends comes from upstream, so the flow on each side of it is unknown; "
            "turn flow.mach along the duct's inlet, leave it one outlet",
            error);
    const double share = heading[inlet] > 0 ? 0.5 : inlet;
    set_wall(s, wall, GIVEN,
             share * rise_of(s, lw_walk_position(s->mesh, wall->sides[0], 0), wall->shift));
    return LW_OK;
}

/* Far away ψ runs evenly from one wall to the next. */
static void set_far_edge(const setting *s, const lw_chain *edge) {
    const double first = edge->closed ? 0 : node_at(s, edge->sides[0], 0)->start;
    const lw_planar start = lw_walk_position(s->mesh, edge->sides[0], 0);
    const bool is_pipe =
        s->mesh->revolved && opening_at(s, edge, 0)->is_duct && rise_of(s, start, edge->shift) != 0;
    const double last = edge->closed ? 0 : node_at(s, edge->sides[edge->count - 1], LAST)->start;
    for (const lw_element_side *side = edge->sides; side < edge->sides + edge->count; side++)
        for (int k = 0; k < N; k++) {
            const double *along = s->mesh->elements[side->element].along;
            const double part = along[0] + (1 + lw_lobatto_nodes[k]) / 2 * (along[1] - along[0]);
            const double share =
                is_pipe ? rise_of(s, start, part * edge->shift) / rise_of(s, start, edge->shift)
                        : part;
            node_at(s, *side, k)->unknown = GIVEN;
            node_at(s, *side, k)->start = first + share * (last - first);
        }
}

/* Between periodic sides, the flow comes in as the free stream and leaves at any angle. The inlet
 * is left to the natural condition, which is that the velocity along it is the free stream's. */
static bool is_fixed(const setting *s, const lw_chain *edge) {
    return !edge->closed || edge->shift == 0 ||
           lw_cross(s->problem->stream, edge->shift) >
               1e-9 * lw_planar_length(s->problem->stream * edge->shift);
}

static lw_status set_loop(const setting *s, const lw_chain *wall, bool pinned,
                          lw_flow_solution *solution, lw_error *error) {
    const lw_flow_problem *problem = s->problem;
    if (fabs(lw_cross(problem->stream, wall->shift)) >
        1e-6 * lw_planar_length(problem->stream * wall->shift))
        return lw_refuse_slanted_wall(s->mesh, wall->sides[0], lw_unit(wall->shift), error);
    double area = 0;
    for (const lw_element_side *side = wall->sides; side < wall->sides + wall->count; side++)
        area +=
            lw_cross(lw_walk_position(s->mesh, *side, 0), lw_walk_position(s->mesh, *side, LAST));
    if (pinned && wall->shift == 0 && area > 0 && problem->stream != 0)
        return refuse_undetermined(s, wall, "it shuts the flow in; open two sides", error);
    if (pinned) {
        set_wall(s, wall, GIVEN, 0);
        return LW_OK;
    }
    const int unknown = s->all->unknown_count++;
    set_wall(s, wall, unknown, 0);
    lw_flow_body *body = &solution->bodies[solution->body_count++];
    *body = (lw_flow_body){.border = lw_flow_border(s->mesh, wall->sides[0])};
    body->kutta = lw_is_auto(problem->circulation) && wall->shift == 0 &&
                  lw_weigh_trailing_edge(problem, s->mesh, wall, s->all);
    s->all->goals[unknown] = lw_is_auto(problem->circulation) ? 0 : problem->circulation;
    for (int k = 0; body->kutta && k < wall->count * LAST; k++) {
        const lw_flow_node *node = node_at(s, wall->sides[k / LAST], k % LAST);
        s->all->goals[unknown] -= node->weight * node->stream;
    }
    return LW_OK;
}

/* Bodies count by their perimeter, and what stands on a ground by its height. */
static lw_planar find_center(const setting *s) {
    const lw_planar stream = s->problem->stream == 0 ? 0 : lw_unit(s->problem->stream);
    const lw_chain *ground = NULL;
    lw_planar sum = 0;
    double total = 0;
    int endless = 0;
    for (const lw_chain *c = s->all->chains; c < s->all->chains + s->all->chain_count; c++) {
        endless += !c->is_open && !c->closed;
        ground = !c->is_open && !c->closed ? c : ground;
        for (int k = 0; !c->is_open && k < c->count * N; k++) {
            const lw_element_side side = c->sides[k / N];
            const lw_planar step =
                lw_lobatto_weights[k % N] * lw_walk_tangent(s->mesh, side, k % N);
            const double weight =
                side.element >= s->mesh->given ? 0
                : c->closed                    ? lw_planar_length(step)
                            : fabs(lw_cross(stream, step)) + 1e-12 * lw_planar_length(step);
            sum += weight * lw_walk_position(s->mesh, side, k % N);
            total += weight;
        }
    }
    const lw_planar center = total > 0 ? sum / total : 0;
    if (endless != 1)
        return center;
    const lw_planar level = lw_walk_position(s->mesh, ground->sides[0], 0) + ground->shift / 2;
    return center + lw_cross(stream, level - center) * lw_left_of(stream);
}

static lw_status check_circulation(const lw_flow_problem *problem, int bodies, lw_error *error) {
    if (lw_is_auto(problem->circulation) || problem->circulation == 0 || bodies == 1)
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "a circulation can be given for a single body only, with fluid all round it; "
                   "leave out flow.circulation");
}

/* If nothing else fixes the constant in ψ, the longest wall does. */
static const lw_chain *wall_to_pin(const setting *s) {
    const lw_chain *longest = NULL;
    for (const lw_chain *c = s->all->chains; c < s->all->chains + s->all->chain_count; c++) {
        if (c->is_open && is_fixed(s, c))
            return NULL;
        longest = !c->is_open && (!longest || c->length > longest->length) ? c : longest;
    }
    return longest;
}

lw_status lw_flow_conditions_create(const lw_flow_problem *problem, lw_arena *arena,
                                    lw_flow_solution *solution, lw_flow_conditions *all,
                                    lw_error *error) {
    const setting s = {problem, &solution->mesh, all};
    *all = (lw_flow_conditions){0};
    LW_TRY(lw_number_side_points(s.mesh, arena, &all->node_of, &all->node_count, error));
    LW_TRY(lw_find_chains(s.mesh, arena, &all->chains, &all->chain_count, error));
    LW_ALLOCATE(arena, all->nodes, all->node_count);
    LW_ALLOCATE(arena, all->goals, all->node_count);
    LW_ALLOCATE(arena, solution->bodies, all->chain_count + 1);
    solution->body_count = 0;
    for (int k = 0; k < all->node_count; k++)
        all->nodes[k] = (lw_flow_node){.unknown = UNSET, .weight = 1};
    const lw_chain *pinned = wall_to_pin(&s), *end = all->chains + all->chain_count;
    for (const lw_chain *c = all->chains; c < end; c++)
        if (!c->is_open)
            LW_TRY(c->closed ? set_loop(&s, c, c == pinned, solution, error)
                             : set_endless_wall(&s, c, error));
    for (const lw_chain *c = all->chains; c < end; c++)
        if (c->is_open && is_fixed(&s, c)) {
            set_far_edge(&s, c);
            solution->is_ducted |= !c->closed && opening_at(&s, c, 0)->is_duct;
        }
    for (int k = 0; k < all->node_count; k++)
        if (all->nodes[k].unknown == UNSET)
            all->nodes[k].unknown = all->unknown_count++;
    solution->center = find_center(&s);
    return check_circulation(problem, solution->body_count, error);
}
