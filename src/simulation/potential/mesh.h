/* The spectral elements that a potential flow is solved on. */
#ifndef LW_SIMULATION_POTENTIAL_MESH_H
#define LW_SIMULATION_POTENTIAL_MESH_H

#include "grid/core/elements.h"
#include "grid/core/plane.h"

/* In the place of a border in a link. A wall has its own number, from 0. */
enum { LW_OPEN_BORDER = -2 };

typedef struct {
    lw_planar points[LW_ELEMENT_SIZE]; /* [j N + i], right-handed */
    lw_element_link links[LW_SIDES];
    bool is_symmetry[LW_SIDES];
    /* Beyond the open edge: the opening that it continues, and the share of the way along that. */
    const struct lw_opening *opening;
    double along[2];
} lw_flow_element;

typedef struct {
    int count, given; /* those after the given ones lead to infinity */
    lw_flow_element *elements;
    bool revolved;
    double derivative[LW_ELEMENT_POINTS][LW_ELEMENT_POINTS]; /* by r in [-1, 1] */
} lw_flow_mesh;

lw_status lw_flow_mesh_create(int count, lw_arena *arena, lw_flow_mesh *mesh, lw_error *error);

/* The first `count` of a grid's elements. Where the others were, it is open. */
lw_status lw_flow_mesh_of_elements(const lw_block *block, int count, lw_arena *arena,
                                   lw_flow_mesh *mesh, lw_error *error);

void lw_flow_mesh_join(lw_flow_mesh *mesh, lw_element_side a, lw_element_side b);

/* The derivatives by r and s at a point of an element. */
void lw_flow_slopes(const lw_flow_mesh *mesh, int element, int point, lw_planar slopes[2]);

/* The first point at which an element is folded, or -1. */
int lw_flow_fold(const lw_flow_mesh *mesh, int element);

static inline int lw_flow_border(const lw_flow_mesh *mesh, lw_element_side side) {
    return mesh->elements[side.element].links[side.side].border;
}

/* Sides are walked with the fluid on the left. These are the k-th point of one among its element's,
 * its position, and the derivative of that along the walk. */
static inline int lw_walk_point(lw_element_side side, int k) {
    return lw_element_side_point(side.side, lw_anticlockwise(side.side, k));
}

static inline lw_planar lw_walk_position(const lw_flow_mesh *mesh, lw_element_side side, int k) {
    return mesh->elements[side.element].points[lw_walk_point(side, k)];
}

lw_planar lw_walk_tangent(const lw_flow_mesh *mesh, lw_element_side side, int k);

/* The boundary's next side, or with `turn` -1 the one before. `angle`, unless NULL, is set to the
 * fluid's between the two. */
lw_element_side lw_walk_on(const lw_flow_mesh *mesh, lw_element_side side, int turn, double *angle);

/* A stretch of the boundary that is all wall or all open. */
typedef struct {
    bool is_open, closed;
    int count;
    lw_element_side *sides;
    lw_planar shift; /* from its start to its end; if it is closed, a period or 0 */
    double length;
} lw_chain;

lw_status lw_find_chains(const lw_flow_mesh *mesh, lw_arena *arena, lw_chain **chains, int *count,
                         lw_error *error);

/* By point of the mesh, a number that those which coincide share. Points within an element have
 * none, and get -1. */
lw_status lw_number_side_points(const lw_flow_mesh *mesh, lw_arena *arena, int **nodes, int *count,
                                lw_error *error);

/* ---- infinity.c ---- */

typedef struct lw_opening {
    bool is_duct;
    lw_planar leaving[2]; /* the directions in which the walls before and after it run on */
} lw_opening;

/* Continues every open edge far away, and the walls that reach it straight on. Those in open space
 * must run along `stream`; `bend` is set to the largest angle by which one was turned to do so. */
lw_status lw_extend_to_infinity(lw_flow_mesh *mesh, lw_planar stream, lw_arena *arena, double *bend,
                                lw_error *error);

/* A wall lies along the stream if the sine of the angle between them is below this. */
#define LW_ALIGNED 0.05

lw_status lw_refuse_slanted_wall(const lw_flow_mesh *mesh, lw_element_side side,
                                 lw_planar direction, lw_error *error);

#endif
