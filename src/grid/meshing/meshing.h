/* Curved quadrilaterals that fill a box round its bodies. docs/methods/meshing.md has the method.
 */
#ifndef LW_GRID_MESHING_MESHING_H
#define LW_GRID_MESHING_MESHING_H

#include "grid/core/quad_mesh.h"
#include "grid/meshing/walls.h"

/* The spacing away from bodies, narrow sources and refined regions: an element's side there is
 * about LW_ELEMENT_CELLS times this. */
lw_status lw_mesh_spacing(const lw_builder *builder, double *spacing, lw_error *error);

/* The same case always gives the same mesh, which lives in the builder's scratch. Its borders are
 * the bodies in order, then the left, right, bottom and top sides, and then their parts. */
lw_status lw_mesh_box(const lw_builder *builder, lw_quad_mesh *mesh, lw_error *error);

/* The same between any walls, which grid.x and grid.y must hold. The mesh keeps its borders. */
lw_status lw_mesh_walls(const lw_builder *builder, const lw_walls *walls, lw_quad_mesh *mesh,
                        lw_error *error);

/* parts.c: gives each part of a body or a side a border of its own, after all others. */
lw_status lw_sort_into_parts(const lw_builder *builder, lw_quad_mesh *mesh, lw_error *error);

/* welding.c: joins the two faces of each body of another fluid, and of each wake. */
lw_status lw_weld_faces(const lw_builder *builder, const lw_walls *walls, lw_quad_mesh *mesh,
                        lw_error *error);

#endif
