/* The walls as quadrature rules, for the pressure and the force on each body. */
#ifndef LW_OBSERVE_SURFACE_H
#define LW_OBSERVE_SURFACE_H

#include "observe/fields.h"

typedef struct {
    int body, block; /* from 0; every side that is a wall is a body */
    lw_side side;
    const lw_boundary *boundary;
    lw_index at;
    lw_vector position;
    lw_site site;
    /* Its share of the wall's length, and of ∮ n ds with n into the body. On a half grid both
     * include its mirror image, and round an axis they are those of its ring. */
    double length;
    lw_vector area;
} lw_surface_point;

typedef struct {
    int count, bodies;
    lw_surface_point *points;
    double complex *incident_force; /* [(body * waves + wave) * 2 + axis] */
} lw_surface;

/* The one symmetry line that two opposite sides lie on, or NULL. Such a block is half the grid of a
 * whole body, and the fluid beyond the line is real. Any other mirror bounds the real fluid. */
const lw_edge *lw_halving_line(const lw_block *block);

lw_status lw_surface_create(const lw_model *model, lw_arena *arena, lw_surface *surface,
                            lw_error *error);

/* forces[2 * body + axis], per unit span. */
void lw_surface_read_forces(const lw_surface *surface, lw_view view, double *forces);

#endif
