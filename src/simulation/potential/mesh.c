#include "simulation/potential/mesh.h"

#include "base/sets.h"

enum { N = LW_ELEMENT_POINTS, LAST = N - 1 };

lw_status lw_flow_mesh_create(int count, lw_arena *arena, lw_flow_mesh *mesh, lw_error *error) {
    *mesh = (lw_flow_mesh){.count = count, .given = count};
    for (int i = 0; i < N; i++)
        lw_lobatto_interpolate(lw_lobatto_nodes[i], NULL, mesh->derivative[i]);
    LW_ALLOCATE(arena, mesh->elements, count);
    return LW_OK;
}

lw_status lw_flow_mesh_of_elements(const lw_block *block, int count, lw_arena *arena,
                                   lw_flow_mesh *mesh, lw_error *error) {
    const lw_elements *elements = block->elements;
    LW_TRY(lw_flow_mesh_create(count, arena, mesh, error));
    mesh->revolved = elements->revolved;
    for (int e = 0; e < count; e++) {
        for (int point = 0; point < LW_ELEMENT_SIZE; point++)
            mesh->elements[e].points[point] = lw_block_point(block, point % N, e * N + point / N);
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
            lw_element_link link = elements->links[e][side];
            mesh->elements[e].is_symmetry[side] =
                link.border != LW_NO_BORDER && elements->borders[link.border].type == LW_SYMMETRY;
            if (link.border == LW_NO_BORDER
                    ? link.other.element >= count
                    : lw_boundary_is_open(elements->borders[link.border].type))
                link.border = LW_OPEN_BORDER;
            else if (link.border != LW_NO_BORDER)
                link.border = elements->owners[link.border];
            mesh->elements[e].links[side] = link;
        }
    }
    return LW_OK;
}

/* Each has its element on the left, so they run against each other. */
void lw_flow_mesh_join(lw_flow_mesh *mesh, lw_element_side a, lw_element_side b) {
    const bool reversed = lw_anticlockwise(a.side, 0) == lw_anticlockwise(b.side, 0);
    mesh->elements[a.element].links[a.side] = (lw_element_link){LW_NO_BORDER, b, reversed};
    mesh->elements[b.element].links[b.side] = (lw_element_link){LW_NO_BORDER, a, reversed};
}

void lw_flow_slopes(const lw_flow_mesh *mesh, int element, int point, lw_planar slopes[2]) {
    const lw_planar *z = mesh->elements[element].points;
    const int i = point % N, j = point / N;
    slopes[0] = slopes[1] = 0;
    for (int k = 0; k < N; k++) {
        slopes[0] += mesh->derivative[i][k] * (z[j * N + k] - z[point]);
        slopes[1] += mesh->derivative[j][k] * (z[k * N + i] - z[point]);
    }
}

int lw_flow_fold(const lw_flow_mesh *mesh, int element) {
    for (int point = 0; point < LW_ELEMENT_SIZE; point++) {
        lw_planar slopes[2];
        lw_flow_slopes(mesh, element, point, slopes);
        if (!(lw_cross(slopes[0], slopes[1]) > 0))
            return point;
    }
    return -1;
}

lw_planar lw_walk_tangent(const lw_flow_mesh *mesh, lw_element_side side, int k) {
    lw_planar slopes[2];
    lw_flow_slopes(mesh, side.element, lw_walk_point(side, k), slopes);
    return (lw_anticlockwise(side.side, 0) == 0 ? 1 : -1) * slopes[1 - lw_side_axis(side.side)];
}

lw_element_side lw_walk_on(const lw_flow_mesh *mesh, lw_element_side side, int turn,
                           double *angle) {
    for (double sum = 0;;) {
        const lw_element_side next = {side.element, lw_side_round(side.side, turn)};
        if (angle)
            *angle = sum += lw_turn(lw_walk_tangent(mesh, turn > 0 ? next : side, 0),
                                    -lw_walk_tangent(mesh, turn > 0 ? side : next, LAST));
        if (lw_flow_border(mesh, next) != LW_NO_BORDER)
            return next;
        side = mesh->elements[next.element].links[next.side].other;
    }
}

static bool is_open(const lw_flow_mesh *mesh, lw_element_side side) {
    return lw_flow_border(mesh, side) == LW_OPEN_BORDER;
}

static void follow_chain(const lw_flow_mesh *mesh, lw_element_side side, bool (*listed)[LW_SIDES],
                         lw_chain *chain) {
    chain->is_open = is_open(mesh, side);
    while (is_open(mesh, side) == chain->is_open && !listed[side.element][side.side]) {
        const lw_planar chord =
            lw_walk_position(mesh, side, LAST) - lw_walk_position(mesh, side, 0);
        listed[side.element][side.side] = true;
        chain->sides[chain->count++] = side;
        chain->shift += chord;
        chain->length += lw_planar_length(chord);
        side = lw_walk_on(mesh, side, 1, NULL);
    }
    if (chain->closed && lw_planar_length(chain->shift) < 1e-6 * chain->length)
        chain->shift = 0;
}

/* First those that have a start, and then the loops. */
lw_status lw_find_chains(const lw_flow_mesh *mesh, lw_arena *arena, lw_chain **chains, int *count,
                         lw_error *error) {
    const int sides = LW_SIDES * mesh->count;
    bool(*listed)[LW_SIDES] = NULL;
    lw_element_side *room = NULL;
    LW_ALLOCATE(arena, listed, mesh->count);
    LW_ALLOCATE(arena, room, sides);
    LW_ALLOCATE(arena, *chains, sides);
    *count = 0;
    for (int k = 0; k < 2 * sides; k++) {
        const lw_element_side side = {k % sides / LW_SIDES, k % LW_SIDES};
        if (lw_flow_border(mesh, side) == LW_NO_BORDER || listed[side.element][side.side] ||
            (k < sides && is_open(mesh, lw_walk_on(mesh, side, -1, NULL)) == is_open(mesh, side)))
            continue;
        lw_chain *chain = &(*chains)[(*count)++];
        *chain = (lw_chain){.closed = k >= sides, .sides = room};
        follow_chain(mesh, side, listed, chain);
        room += chain->count;
    }
    return LW_OK;
}

lw_status lw_number_side_points(const lw_flow_mesh *mesh, lw_arena *arena, int **nodes, int *count,
                                lw_error *error) {
    const int points = mesh->count * LW_ELEMENT_SIZE;
    int *parents = NULL;
    LW_ALLOCATE(arena, parents, points);
    LW_ALLOCATE(arena, *nodes, points);
    for (int point = 0; point < points; point++)
        parents[point] = point;
    for (int k = 0; k < mesh->count * LW_SIDES * N; k++) {
        const lw_element_side side = {k / (LW_SIDES * N), k / N % LW_SIDES};
        const lw_element_link *link = &mesh->elements[side.element].links[side.side];
        if (link->border != LW_NO_BORDER)
            continue;
        lw_merge_sets(parents, side.element * LW_ELEMENT_SIZE + lw_walk_point(side, k % N),
                      link->other.element * LW_ELEMENT_SIZE +
                          lw_walk_point(link->other, LAST - k % N));
    }
    *count = 0;
    for (int point = 0; point < points; point++) {
        const int root = lw_set_of(parents, point);
        const bool is_within = point % N % LAST != 0 && point / N % N % LAST != 0;
        (*nodes)[point] = is_within ? -1 : root == point ? (*count)++ : (*nodes)[root];
    }
    return LW_OK;
}
