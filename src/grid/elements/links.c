/* Which sides and points of the elements meet. */
#include "base/sets.h"
#include "grid/elements/quads.h"

#include <stdlib.h>

enum { N = LW_ELEMENT_POINTS, LAST = N - 1 };

/* Periodic sides match to this share of their length. */
static const double PERIODIC_SLACK = 1e-4;

typedef struct {
    int low, high; /* its vertices */
    lw_element_side side;
} listed_side;

static int compare_sides(const void *first, const void *second) {
    const listed_side *a = first, *b = second;
    return a->low != b->low ? a->low - b->low : a->high - b->high;
}

static lw_planar position(const lw_quads *quads, lw_element_side side, int k) {
    return lw_quad_side_position(&quads->mesh.quads[side.element], side.side, k);
}

/* Each has its element on the left, so they run against each other. */
static void join(lw_elements *elements, lw_element_side a, lw_element_side b) {
    const bool reversed = lw_anticlockwise(a.side, 0) == lw_anticlockwise(b.side, 0);
    elements->links[a.element][a.side] = (lw_element_link){LW_NO_BORDER, b, reversed};
    elements->links[b.element][b.side] = (lw_element_link){LW_NO_BORDER, a, reversed};
}

static lw_status join_neighbours(const lw_quads *quads, lw_error *error) {
    listed_side *list = NULL;
    int count = 0;
    LW_ALLOCATE(quads->builder->scratch, list, LW_SIDES * (size_t)quads->mesh.count);
    for (int q = 0; q < quads->mesh.count; q++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
            const lw_quad *quad = &quads->mesh.quads[q];
            const int a = lw_side_vertex(quad, side, 0), b = lw_side_vertex(quad, side, 1);
            quads->elements->links[q][side].border = quad->borders[side];
            if (quad->borders[side] == LW_NO_BORDER)
                list[count++] = (listed_side){lw_min(a, b), lw_max(a, b), {q, side}};
        }
    qsort(list, (size_t)count, sizeof *list, compare_sides);
    for (int k = 0; k < count; k += 2) {
        const lw_planar place = position(quads, list[k].side, 0);
        if (k + 1 == count || compare_sides(&list[k], &list[k + 1]) != 0)
            return lw_case_fail(quads->builder->c, "grid", error,
                                "the elements do not meet at (%.6g, %.6g), which is a fault in "
                                "Leeward; please report it. Another spacing may get round it",
                                creal(place), cimag(place));
        join(quads->elements, list[k].side, list[k + 1].side);
    }
    return LW_OK;
}

static bool is_periodic(const lw_elements *elements, lw_element_side side) {
    const lw_boundary *boundary = lw_element_boundary(elements, side);
    return boundary && boundary->type == LW_PERIODIC;
}

/* The mean position along a border, by arc length, and its chord. */
typedef struct {
    lw_planar middle, chord;
    double length;
} extent;

static void measure_borders(const lw_quads *quads, extent *extents) {
    const lw_elements *elements = quads->elements;
    for (int k = 0; k < LW_SIDES * elements->stated; k++) {
        const lw_element_side side = {k / LW_SIDES, k % LW_SIDES};
        if (!is_periodic(elements, side))
            continue;
        extent *e = &extents[elements->links[side.element][side.side].border];
        const lw_planar from = position(quads, side, 0), to = position(quads, side, LAST);
        e->length += cabs(to - from);
        e->middle += cabs(to - from) / e->length * ((from + to) / 2 - e->middle);
        e->chord += to - from;
    }
}

static bool join_translate(const lw_quads *quads, const lw_element_sides *periodic,
                           lw_element_side side, lw_planar shift) {
    const lw_planar from = position(quads, side, 0), to = position(quads, side, LAST);
    for (const lw_element_side *other = periodic->items; other < periodic->items + periodic->count;
         other++)
        if (cabs(position(quads, *other, LAST) - from - shift) +
                cabs(position(quads, *other, 0) - to - shift) <
            PERIODIC_SLACK * cabs(to - from)) {
            join(quads->elements, side, *other);
            return true;
        }
    return false;
}

static void note_period(lw_elements *elements, lw_planar shift) {
    const lw_planar known = lw_planar_of(elements->periods[0][0], elements->periods[0][1]);
    double *period =
        elements
            ->periods[fabs(lw_cross(known, shift)) > PERIODIC_SLACK * cabs(known) * cabs(shift)];
    period[0] = creal(shift);
    period[1] = cimag(shift);
}

/* A periodic border's partner runs the other way. */
static lw_status join_periodic(const lw_quads *quads, lw_error *error) {
    lw_elements *elements = quads->elements;
    extent *extents = NULL;
    lw_element_sides periodic = {0};
    LW_ALLOCATE(quads->builder->scratch, extents, elements->border_count);
    LW_ALLOCATE(quads->builder->scratch, periodic.items, LW_SIDES * (size_t)elements->count);
    measure_borders(quads, extents);
    for (int k = 0; k < LW_SIDES * elements->count; k++)
        if (is_periodic(elements, (lw_element_side){k / LW_SIDES, k % LW_SIDES}))
            periodic.items[periodic.count++] = (lw_element_side){k / LW_SIDES, k % LW_SIDES};
    for (const lw_element_side *side = periodic.items; side < periodic.items + periodic.count;
         side++) {
        for (int b = 0; b < elements->border_count && is_periodic(elements, *side); b++) {
            const extent *own = &extents[elements->links[side->element][side->side].border];
            const lw_planar shift = extents[b].middle - own->middle;
            if (cabs(own->chord + extents[b].chord) < PERIODIC_SLACK * own->length &&
                join_translate(quads, &periodic, *side, shift))
                note_period(elements, shift);
        }
        if (is_periodic(elements, *side))
            return lw_case_fail(quads->builder->c, "boundaries", error,
                                "the periodic side at (%.6g, %.6g) has no partner of the same "
                                "shape; make what reaches one such side reach the other alike",
                                creal(position(quads, *side, 0)), cimag(position(quads, *side, 0)));
    }
    return LW_OK;
}

/* A node is numbered at its first point, which is the root of its set. */
static lw_status number_nodes(const lw_quads *quads, lw_error *error) {
    lw_elements *elements = quads->elements;
    const int points = elements->count * LW_ELEMENT_SIZE;
    int *parents = NULL;
    LW_ALLOCATE(quads->builder->scratch, parents, points);
    LW_ALLOCATE(quads->builder->arena, elements->nodes, points);
    for (int point = 0; point < points; point++)
        parents[point] = point;
    for (int e = 0; e < elements->count; e++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
            const lw_element_link *link = &elements->links[e][side];
            for (int k = 0; link->border == LW_NO_BORDER && k < N; k++) {
                const int there =
                    lw_element_side_point(link->other.side, link->reversed ? LAST - k : k);
                lw_merge_sets(parents, e * LW_ELEMENT_SIZE + lw_element_side_point(side, k),
                              link->other.element * LW_ELEMENT_SIZE + there);
            }
        }
    for (int point = 0; point < points; point++) {
        const int root = lw_set_of(parents, point);
        elements->nodes[point] = root == point ? elements->node_count++ : elements->nodes[root];
    }
    return LW_OK;
}

/* The owner of a side's border. */
static int stated_border(const lw_elements *elements, lw_element_side side) {
    return side.element >= 0 && side.element < elements->stated &&
                   lw_element_boundary(elements, side)
               ? elements->owners[elements->links[side.element][side.side].border]
               : LW_NO_BORDER;
}

/* Each run of a border from its start, and then those that close on themselves. */
static lw_status list_walls(const lw_quads *quads, lw_error *error) {
    lw_elements *elements = quads->elements;
    lw_element_sides *walls = &elements->walls, all = {0};
    lw_border_map map;
    bool(*listed)[LW_SIDES] = NULL;
    LW_TRY(lw_map_borders(quads, &map, error));
    LW_ALLOCATE(quads->builder->scratch, listed, elements->stated);
    LW_ALLOCATE(quads->builder->scratch, all.items, LW_SIDES * (size_t)elements->stated);
    for (int k = 0; k < LW_SIDES * elements->stated; k++)
        if (elements->links[k / LW_SIDES][k % LW_SIDES].border != LW_NO_BORDER)
            all.items[all.count++] = (lw_element_side){k / LW_SIDES, k % LW_SIDES};
    LW_ALLOCATE(quads->builder->arena, walls->items, all.count);
    for (int pass = 0; pass < 2 * elements->border_count; pass++)
        for (int k = 0, border = pass / 2; k < all.count; k++) {
            lw_element_side side = all.items[k];
            const lw_quad *quad = &quads->mesh.quads[side.element];
            if (pass % 2 == 0 &&
                stated_border(elements, map.ending[lw_side_vertex(quad, side.side, 0)]) == border)
                continue;
            while (stated_border(elements, side) == border && !listed[side.element][side.side]) {
                listed[side.element][side.side] = true;
                walls->items[walls->count++] = side;
                side = map.starting[lw_side_vertex(&quads->mesh.quads[side.element], side.side, 1)];
            }
        }
    return LW_OK;
}

static lw_status list_edge(const lw_quads *quads, lw_error *error) {
    lw_elements *elements = quads->elements;
    LW_ALLOCATE(quads->builder->arena, elements->edge.items, elements->count - elements->stated);
    for (int e = elements->stated; e < elements->count; e++) {
        const lw_element_link *inward = &elements->links[e][LW_IMIN];
        if (inward->other.element < elements->stated)
            elements->edge.items[elements->edge.count++] = inward->other;
    }
    return LW_OK;
}

/* The wall before or after a side of the open edge, where it runs on through the layer; or NULL. */
static const lw_boundary *wall_beside(const lw_elements *elements, lw_element_side side, int end) {
    const int beyond = elements->links[side.element][side.side].other.element;
    return lw_element_boundary(elements, (lw_element_side){beyond, LW_JMIN + end});
}

/* The edge's sides come in order along each stretch of it. */
static lw_status list_ducts(const lw_quads *quads, lw_error *error) {
    static const double STRAIGHT = 1e-4;
    lw_elements *elements = quads->elements;
    lw_element_side *sides = elements->edge.items;
    LW_ALLOCATE(quads->builder->arena, elements->ducts, elements->edge.count);
    for (int first = 0; first < elements->edge.count; first++) {
        if (!wall_beside(elements, sides[first], 0))
            continue;
        int last = first;
        while (!wall_beside(elements, sides[last], 1))
            last++;
        const lw_planar start = position(quads, sides[first], 0),
                        chord = position(quads, sides[last], LAST) - start;
        double bulge = 0;
        for (int k = first * N; k < (last + 1) * N; k++)
            bulge =
                fmax(bulge,
                     fabs(lw_cross(lw_unit(chord), position(quads, sides[k / N], k % N) - start)));
        const lw_planar outward = -lw_left_of(lw_unit(chord));
        if (bulge <= STRAIGHT * cabs(chord))
            elements->ducts[elements->duct_count++] = (lw_duct_end){
                {last + 1 - first, sides + first},
                {creal(outward), cimag(outward)},
                {wall_beside(elements, sides[first], 0), wall_beside(elements, sides[last], 1)}};
    }
    return LW_OK;
}

lw_status lw_link_elements(const lw_quads *quads, lw_error *error) {
    LW_ALLOCATE(quads->builder->arena, quads->elements->links, quads->elements->count);
    LW_TRY(join_neighbours(quads, error));
    LW_TRY(join_periodic(quads, error));
    LW_TRY(number_nodes(quads, error));
    LW_TRY(list_walls(quads, error));
    LW_TRY(list_edge(quads, error));
    return list_ducts(quads, error);
}
