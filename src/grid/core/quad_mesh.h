/* Curved quadrilaterals that fill the stated domain and meet side to side: what a mesher or a file
 * of several blocks hands over to become a grid of elements. */
#ifndef LW_GRID_CORE_QUAD_MESH_H
#define LW_GRID_CORE_QUAD_MESH_H

#include "grid/core/elements.h"
#include "grid/core/plane.h"

typedef struct {
    /* [j][i], at the Lobatto nodes of a smooth right-handed map. Two quads that meet have the same
     * points on their common side. */
    lw_planar points[LW_ELEMENT_POINTS][LW_ELEMENT_POINTS];
    /* The corners (i, j) = (0, 0), (last, 0), (last, last) and (0, last). The two faces of a plate
     * have different vertices, but for its free ends. */
    int vertices[4];
    /* An index into the mesh's borders, or LW_NO_BORDER where exactly one other quad has a side
     * between the same two vertices. */
    int borders[LW_SIDES];
    int medium; /* 1 + the border of the fluid body that it lies in, or 0 */
} lw_quad;

typedef struct {
    int count, vertex_count;
    lw_quad *quads;
    /* The conditions: one for each body, then one for each other stretch of the boundary. None is
     * LW_BOUNDARY_AUTO. Some may go unused. A periodic side is the translate of another. */
    int border_count;
    lw_boundary *borders;
    int *owners; /* by border: the one that it is a part of, or its own number; NULL if none is */
    /* By vertex: where the field goes as r^λ at a corner of a fluid body, λ; else 0. Or NULL. */
    double *exponents;
} lw_quad_mesh;

/* The vertex at which a side starts (`end` 0) or ends (1), with the quad on its left. */
static inline int lw_side_vertex(const lw_quad *quad, lw_side side, int end) {
    static const int FIRST[LW_SIDES] = {[LW_JMIN] = 0, [LW_IMAX] = 1, [LW_JMAX] = 2, [LW_IMIN] = 3};
    return quad->vertices[(FIRST[side] + end) % 4];
}

/* A side's k-th point, likewise. */
static inline lw_planar lw_quad_side_position(const lw_quad *quad, lw_side side, int k) {
    const int point = lw_element_side_point(side, lw_anticlockwise(side, k));
    return quad->points[point / LW_ELEMENT_POINTS][point % LW_ELEMENT_POINTS];
}

#endif
