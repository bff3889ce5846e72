/* A grid of spectral elements: curved quadrilaterals of N × N Lobatto points that meet side to
 * side.
 *
 * They are kept as one curvilinear block that is N points wide. Element e has its rows N e to
 * N e + N - 1, and within it ξ and η run from 0 to N - 1. The layer's elements come last, as the
 * points that are added at the block's last rows. */
#ifndef LW_GRID_CORE_ELEMENTS_H
#define LW_GRID_CORE_ELEMENTS_H

#include "grid/core/geometry.h"
#include "scheme/lobatto.h"

enum { LW_ELEMENT_SIZE = LW_ELEMENT_POINTS * LW_ELEMENT_POINTS, LW_NO_BORDER = -1 };

typedef struct {
    int element;
    lw_side side;
} lw_element_side;

/* What lies beyond a side: another element's, or a border. */
typedef struct {
    int border; /* LW_NO_BORDER for a side that is joined, periodically or not */
    lw_element_side other;
    bool reversed; /* its first point meets the other's last */
} lw_element_link;

typedef struct {
    int count;
    lw_element_side *items;
} lw_element_sides;

/* A corner that the elements shrink towards. It is the first point of each that touches it. */
typedef struct {
    int count, *elements;
    bool soft; /* one of its walls is */
} lw_element_corner;

/* Where a duct with parallel walls meets the layer, square on. */
typedef struct {
    lw_element_sides sides; /* of stated elements, in order with those on the left */
    lw_vector outward;
    const lw_boundary *walls[2]; /* before the first side, and after the last */
} lw_duct_end;

typedef struct lw_elements {
    int count, stated; /* all, and those of the stated domain */
    lw_element_link (*links)[LW_SIDES];
    int border_count;
    lw_boundary *borders; /* a symmetry line acts as a rigid wall */
    int *owners;          /* by border: the one that it is a part of, or its own number */
    int *media;    /* by element: 1 + the border of the fluid body that it lies in, or 0; or NULL */
    bool revolved; /* about the x axis; points on it have y = 0 exactly */
    /* Of the stated domain: the sides on borders, owner by owner and in order with the fluid on
     * the left; and those that meet the layer. */
    lw_element_sides walls, edge;
    int duct_count;
    lw_duct_end *ducts;
    int corner_count;
    lw_element_corner *corners;
    double periods[2][2]; /* the shifts between periodic sides, or 0 */
    /* Points that coincide, on the two sides of a join, have the same node. */
    int node_count, *nodes;
    /* By point of the layer: the gradient of its displacement n ∫σ; see lw_absorption. */
    double (*stretch)[2][2];
    lw_vector *displacement; /* likewise that displacement itself */
    int layer_rows;
    double sigma, layer_omega; /* the second is the tone that the first suits */
    /* ∂f/∂ξ at point i is Σ derivative[i][k] f(k). It sums by parts in `norm`. */
    double derivative[LW_ELEMENT_POINTS][LW_ELEMENT_POINTS], norm[LW_ELEMENT_POINTS];
    struct lw_element_tree *tree;
    lw_list record; /* all that it takes to build the same elements again */
} lw_elements;

/* NULL for any other grid. */
static inline const lw_elements *lw_grid_elements(const lw_grid *grid) {
    return grid->blocks->elements;
}

/* Point `along` of a side, among the element's own: j N + i. */
static inline int lw_element_side_point(lw_side side, int along) {
    const int across = lw_side_is_upper(side) ? LW_ELEMENT_CELLS : 0;
    return lw_side_axis(side) == 0 ? along * LW_ELEMENT_POINTS + across
                                   : across * LW_ELEMENT_POINTS + along;
}

/* An element's point in its block. */
static inline lw_index lw_element_index(int element, int point) {
    return (lw_index){point % LW_ELEMENT_POINTS,
                      element * LW_ELEMENT_POINTS + point / LW_ELEMENT_POINTS};
}

static inline lw_index lw_element_side_index(lw_element_side side, int along) {
    return lw_element_index(side.element, lw_element_side_point(side.side, along));
}

/* A side's k-th point when the element is on the left. */
static inline int lw_anticlockwise(lw_side side, int k) {
    return side == LW_JMIN || side == LW_IMAX ? k : LW_ELEMENT_CELLS - k;
}

/* The next side anticlockwise round an element, or with `turn` -1 clockwise. */
static inline lw_side lw_side_round(lw_side side, int turn) {
    static const lw_side IN_TURN[LW_SIDES] = {LW_JMIN, LW_IMAX, LW_JMAX, LW_IMIN};
    static const int PLACE[LW_SIDES] = {[LW_JMIN] = 0, [LW_IMAX] = 1, [LW_JMAX] = 2, [LW_IMIN] = 3};
    return IN_TURN[(PLACE[side] + turn + LW_SIDES) % LW_SIDES];
}

/* A point's share of ∫ n ds over a side, with n out of the element. */
static inline lw_vector lw_element_side_area(const lw_block *block, lw_element_side side,
                                             int along) {
    const lw_index at = lw_element_side_index(side, along);
    const lw_metric metric = lw_block_metric(block, at.i, at.j);
    return lw_scaled(block->elements->norm[along] *
                         lw_length(lw_tangent(metric, 1 - lw_side_axis(side.side))),
                     lw_outward_normal(metric, side.side));
}

/* NULL for a side that is joined. */
static inline const lw_boundary *lw_element_boundary(const lw_elements *elements,
                                                     lw_element_side side) {
    const int border = elements->links[side.element][side.side].border;
    return border == LW_NO_BORDER ? NULL : &elements->borders[border];
}

/* Whether an element has a side on an impedance wall. */
static inline bool lw_is_lined(const lw_elements *elements, int element) {
    bool lined = false;
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_boundary *wall = lw_element_boundary(elements, (lw_element_side){element, side});
        lined = lined || (wall && wall->type == LW_IMPEDANCE);
    }
    return lined;
}

/* The side on the boundary that follows one, with the fluid on the left (`end` 1), or that comes
 * before it (0). */
lw_element_side lw_next_boundary_side(const lw_elements *elements, lw_element_side side, int end);

/* The duct's end that a side of a stated element lies on, or NULL. */
const lw_duct_end *lw_duct_end_at(const lw_elements *elements, lw_element_side side);

/* The shift from a side's first point (`end` 0) or its last to the point that a link joins it to: a
 * period, or else 0. */
lw_vector lw_element_link_shift(const lw_block *block, lw_element_side side,
                                const lw_element_link *link, int end);

static inline bool lw_is_revolved(const lw_grid *grid) {
    return lw_grid_elements(grid) && lw_grid_elements(grid)->revolved;
}

/* The radius at a point of a revolved block, and otherwise 1: its weight in any integral. */
static inline double lw_radial_weight(const lw_block *block, lw_index at) {
    return block->elements && block->elements->revolved
               ? fabs(block->y[lw_block_offset(block, at.i, at.j)])
               : 1;
}

/* Where a point of another mesh lies among the elements. */
typedef struct lw_element_place {
    int element;
    double weights[2][LW_ELEMENT_POINTS]; /* along ξ and η */
} lw_element_place;

/* The value there, from those at its element's points. */
static inline double lw_element_interpolate(const lw_element_place *place, const double *values) {
    double sum = 0;
    for (int j = 0; j < LW_ELEMENT_POINTS; j++) {
        double row = 0;
        for (int i = 0; i < LW_ELEMENT_POINTS; i++)
            row += place->weights[0][i] * values[j * LW_ELEMENT_POINTS + i];
        sum += place->weights[1][j] * row;
    }
    return sum;
}

/* The y of the layer's displacement at a point; 0 in the stated domain. */
static inline lw_vector lw_layer_displacement(const lw_block *block, lw_index at) {
    const int row = at.j - block->elements->stated * LW_ELEMENT_POINTS;
    return row < 0 ? (lw_vector){0, 0}
                   : block->elements->displacement[lw_block_offset(block, at.i, row)];
}

/* From an element's point on the axis to the next along a line that leaves it; 0 for any other. */
int lw_stride_from_axis(const lw_block *block, int element, int point);

#endif
