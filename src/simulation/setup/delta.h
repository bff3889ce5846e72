/* The weights that stand for a delta function on elements. */
#ifndef LW_SIMULATION_SETUP_DELTA_H
#define LW_SIMULATION_SETUP_DELTA_H

#include "case/case.h"
#include "grid/find.h"
#include "physics/core/model.h"

/* Summed with a smooth function at `count` points from `first` on, they give its value and its
 * gradient at the source. */
typedef struct {
    size_t first, count;
    double *values;
    lw_vector *slopes;
} lw_delta;

/* The polynomial on the source's own element that has the delta function's moments. It suits any
 * wall, but only the scalar equation keeps its error near the source. */
lw_status lw_sharp_delta(const lw_model *model, const lw_sample *at, lw_arena *arena,
                         lw_delta *delta, lw_error *error);

/* A Gaussian times the cubic that gives it those moments within the fluid. The delta is left empty
 * if the walls turn within its reach, where the sound is no cubic. */
lw_status lw_smooth_delta(const lw_model *model, const lw_source *source, const lw_sample *at,
                          lw_arena *arena, lw_delta *delta, lw_error *error);

#endif
