/* What all walls share: the normal velocity v and the pressure at their points, the change of state
 * that alters v, and the part of their condition that an incident field makes up.
 *
 * A wall alters v by changing the normal pressure gradient at the wall, and with it the velocity
 * there and, through a ghost point's stencils, at the next few points. */
#ifndef LW_PHYSICS_BOUNDARY_WALL_H
#define LW_PHYSICS_BOUNDARY_WALL_H

#include "physics/core/boundary_term.h"

enum {
    LW_WALL_FIELDS = 3, /* a wall reads and changes the velocity and the pressure only */
    LW_LONGEST_RUN = 128
};

/* The arrays run along the face's side. */
typedef struct {
    const lw_face *face;
    int depth;                                      /* of `sat` */
    int low_field, end_field;                       /* outside these, `velocity` and `sat` vanish */
    double *velocity[LW_WALL_FIELDS];               /* v into the wall, per unit of each field */
    double *pressure[LW_WALL_FIELDS];               /* likewise p */
    double *sat[LW_MAX_HALF_WIDTH][LW_WALL_FIELDS]; /* by depth: the change that adds 1 to v */
    int signals;                                    /* of the incident field */
    double *incident; /* [point * signals + s]: what each adds to the condition */
} lw_wall;

/* Makes the wall that is the term's data. */
lw_status lw_wall_create(lw_boundary_term *term, const lw_operator *op, lw_arena *arena,
                         lw_error *error);

int lw_wall_depth(const lw_model *model, const lw_face *face);

/* Points of a wall that lie together in a row of a patch; on a wall of constant i that is just one.
 */
typedef struct {
    const lw_patch *patch;
    const lw_wall *wall;
    int along, count, end; /* as the patch counts, which may pass the ends of a periodic side */
    int point;             /* the first, as the wall's arrays count */
} lw_wall_run;

/* After the last run comes one with no points. */
lw_wall_run lw_wall_first_run(const lw_wall *wall, const lw_patch *patch);
void lw_wall_next_run(lw_wall_run *run);

/* A field at the run's points, or `depth` points in from them. */
static inline void *lw_wall_numbers(const lw_wall_run *run, lw_rows rows, int field, int depth) {
    const lw_index at =
        lw_side_point(run->patch->op->block, run->wall->face->side, run->along, depth);
    return lw_address(run->patch->op, rows, field, at.i, at.j);
}

/* Each gives a value for every point of the run. In a matched layer the velocity includes any
 * stretch. */
void lw_wall_read_velocity(const lw_wall_run *run, lw_rows rows, double *velocity);
void lw_wall_read_pressure(const lw_wall_run *run, lw_rows rows, double *pressure);

/* Adds the incident field's part of the condition. */
void lw_wall_add_incident(const lw_wall_run *run, const double *signals, double *sums);

/* Takes `excess` from v in the patch's output. */
void lw_wall_remove_velocity(const lw_wall_run *run, const double *excess);

#endif
