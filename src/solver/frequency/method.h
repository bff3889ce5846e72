/* What every way of solving for a tone offers. Fields vary as e^(-iωt), and all is scaled. */
#ifndef LW_SOLVER_FREQUENCY_METHOD_H
#define LW_SOLVER_FREQUENCY_METHOD_H

#include "physics/core/operator.h"

/* All that is forced at one frequency, with the incident field from one direction. */
typedef struct {
    double omega;
    const lw_model *model;         /* its incident field has this tone alone, or none */
    const double complex *signals; /* the amplitude of each of that model's signals */
    double tolerance;              /* of the residual, if the method iterates */
} lw_tone;

/* The amplitudes of the scattered state: each block in turn, as [field][j][i], for the fields that
 * the equation has everywhere. This is where a block's part starts, or past the last the size. */
static inline size_t lw_amplitudes_start(const lw_operator *operators, int block) {
    size_t start = 0;
    for (int b = 0; b < block; b++)
        start += (size_t)operators[b].form.fields * lw_point_count(operators[b].block);
    return start;
}

/* On one thread of a recent processor; the times are good to a factor of about three. */
typedef struct {
    double shared_bytes, tone_bytes; /* for all tones, and for each that is being solved */
    double factor_seconds;           /* for each tone */
    double solve_seconds;            /* for each tone and direction */
    bool too_large;                  /* for the sparse solver's indices */
} lw_tone_cost;

/* `operators` are planned, but hold no coefficients. `directions` is the number of times that each
 * factorisation is used. Threads may share a system, and each has factors of its own. */
typedef struct {
    const char *name;
    bool (*suits)(const lw_model *model);
    lw_tone_cost (*cost)(const lw_operator *operators, int directions);
    /* Builds what all tones share. */
    lw_status (*assemble)(const lw_operator *operators, lw_arena *arena, void **system,
                          lw_error *error);
    /* If it sets `factors`, they are to be released before their arena, whatever the outcome. */
    lw_status (*factorise)(const void *system, const lw_tone *tone, int directions, lw_arena *arena,
                           void **factors, lw_error *error);
    lw_status (*solve)(void *factors, const lw_tone *tone, double complex *amplitudes,
                       lw_error *error);
    void (*release)(void *factors); /* or NULL */
} lw_tone_method;

extern const lw_tone_method lw_condensed_method, lw_discontinuous_method, lw_separated_method,
    lw_scalar_method, lw_first_order_method;

/* The fastest that suits a linear model with a collocated stencil. */
const lw_tone_method *lw_tone_method_choose(const lw_operator *operators);

#endif
