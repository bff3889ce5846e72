/* What holds a condition on one face. A kind of term is a table of operations in a file of its own,
 * and a row in boundary/kinds.c. */
#ifndef LW_PHYSICS_CORE_BOUNDARY_TERM_H
#define LW_PHYSICS_CORE_BOUNDARY_TERM_H

#include "physics/core/cfl.h"
#include "physics/core/operator.h"

typedef struct lw_boundary_term lw_boundary_term;

/* When a term may act on the rows that a stage has just written. */
typedef enum {
    LW_REPLACE_RHS, /* after the equation's kernel, and before the forcing */
    LW_ADD_TO_RHS, /* after the forcing: a penalty term (SAT), and the rates of the term's own state
                    */
    LW_AFTER_FILTER, /* to carry that state through a filter */
    LW_CONSTRAIN,    /* last, on any whole state: a projection */
    LW_TERM_PHASES
} lw_term_phase;

/* `signals` are the values at the stage's output for LW_CONSTRAIN, and otherwise at its input. */
typedef void lw_term_action(const lw_boundary_term *term, const lw_patch *patch,
                            const double *signals);

/* The quantity that a wall holds to zero, for a tone of pressure p and velocity v into the wall. It
 * is linear in them. ω is in the case's units. */
typedef double complex lw_wall_condition(const lw_boundary *boundary, double omega,
                                         double complex p, double complex v);

/* An operation that a kind does not need is NULL. */
typedef struct {
    int state_size; /* the numbers that it marches at each point of its face */
    /* The rows next to its face that must all be written before it can act. */
    int (*depth)(const lw_model *model, const lw_face *face);
    /* Sets the term's data. */
    lw_status (*create)(lw_boundary_term *term, const lw_operator *op, lw_arena *arena,
                        lw_error *error);
    lw_term_action *act[LW_TERM_PHASES];
    void (*limit_step)(lw_cfl_search *search, const lw_face *face);
    lw_wall_condition *condition; /* of a wall */
} lw_boundary_kind;

struct lw_boundary_term {
    const lw_boundary_kind *kind;
    const lw_face *face;
    int first_field; /* of its own state */
    const void *data;
};

/* Whether a patch holds part of a side, and which. Along a periodic side it may pass the ends. */
static inline bool lw_patch_run(const lw_patch *patch, lw_side side, int *first, int *end) {
    const lw_range *r = &patch->range;
    const lw_index corner = lw_side_point(patch->op->block, side, 0, 0);
    const int axis = lw_side_axis(side);
    *first = axis == 0 ? r->j0 : r->i0;
    *end = axis == 0 ? r->j1 : r->i1;
    return axis == 0 ? corner.i >= r->i0 && corner.i < r->i1
                     : corner.j >= r->j0 && corner.j < r->j1;
}

#endif
