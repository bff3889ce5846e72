/* The equation of physics/equations/sound_tone.h on the grid, with one unknown B at each point:
 *
 *     H (W S - b·G B + c B + g + Σ Δ† P Δ B) + (the flux into a wall) = 0,    S = f - P G B - a B.
 *
 * G is the march's gradient and H its norm, and W = -H⁻¹GᵀH is its divergence with nothing let
 * through the sides. So a wall adds just the flux that its condition gives, and the two copies of a
 * joined point add their equations. The term in Δ stiffens grid-to-grid waves; see lines.h. */
#ifndef LW_SOLVER_FREQUENCY_HELMHOLTZ_H
#define LW_SOLVER_FREQUENCY_HELMHOLTZ_H

#include "physics/core/boundary_term.h"
#include "physics/equations/sound_tone.h"
#include "solver/exchange.h"
#include "solver/frequency/lines.h"
#include "solver/frequency/method.h"

/* Arrays over all points hold the blocks end to end. */
typedef struct {
    const lw_operator *op;
    size_t first;       /* in an array over all points */
    size_t first_state; /* in the amplitudes */
    lw_axis_lines lines[2];
    /* Coefficients are at [first_term + j * row_terms + i * column_terms]. Round a cylinder in
     * still air a row shares one. */
    size_t first_term, row_terms, column_terms;
} lw_helmholtz_block;

typedef struct {
    const lw_helmholtz_block *block;
    const lw_boundary_term *term;
    lw_index at;
    double length; /* |∂x/∂s| along the wall */
} lw_wall_point;

/* A solved point that is near a fringe; see overlap.h. */
typedef struct {
    const lw_helmholtz_block *block;
    lw_index at;
    unsigned axes; /* a bit for each along which it is */
} lw_rim;

/* A solved point that is drawn towards the value in another block; see overlap.h. */
typedef struct {
    const lw_helmholtz_block *block;
    lw_index at;
    lw_sample donor;
} lw_tie;

/* What all tones share. */
typedef struct {
    const lw_model *model;
    lw_helmholtz_block *blocks;
    size_t points, term_count;
    lw_sound_point *terms;
    lw_exchange exchange;
    int wall_count, join_count, rim_count, rim_reach, tie_count;
    lw_rim *rims;
    lw_tie *ties;
    lw_wall_point *walls;
    size_t (*joins)[2]; /* a point, and the copy that follows it */
} lw_helmholtz;

/* Whether the fluxes can be eliminated, and every side is a wall that sums by parts, a layer that
 * ends on zeros, or no boundary at all. */
bool lw_has_scalar_form(const lw_model *model);

lw_status lw_helmholtz_assemble(const lw_operator *operators, lw_arena *arena, void **system,
                                lw_error *error);

static inline size_t lw_helmholtz_point(const lw_helmholtz_block *block, lw_index at) {
    return block->first + lw_block_offset(block->op->block, at.i, at.j);
}

static inline size_t lw_helmholtz_term(const lw_helmholtz_block *block, int i, int j) {
    return block->first_term + (size_t)j * block->row_terms + (size_t)i * block->column_terms;
}

/* At a wall point either B is pinned, or the flux into the wall is `admittance` × B. Either way the
 * incident field adds `per_condition` times its own part of the wall's condition. */
typedef struct {
    bool pinned;
    double complex admittance, per_condition;
} lw_wall_response;

/* The equation at one frequency, and room to evaluate it. */
typedef struct {
    const lw_helmholtz *system;
    double omega;
    lw_sound_tone *terms;
    lw_wall_response *walls;
    double complex *rim_weights;
    double complex *state;    /* laid out as amplitudes are */
    double complex *rough[2]; /* P Δ B */
} lw_helmholtz_tone;

lw_status lw_helmholtz_tone_create(const lw_helmholtz *h, double omega, lw_arena *arena,
                                   lw_helmholtz_tone *tone, lw_error *error);

/* What turns a wall point's flux into its term of the equation: H along the wall. */
double lw_wall_point_weight(const lw_wall_point *point);

/* The known terms. */
typedef struct {
    double complex *volume; /* f₁, f₂ and g, laid out as amplitudes are; NULL if all are zero */
    double complex *walls;  /* what is added to the flux, or the value that B is pinned to */
    lw_arena arena;
} lw_helmholtz_forcing;

/* helmholtz_forcing.c. Whatever the outcome, the arena is to be released. */
lw_status lw_helmholtz_forcing_create(const lw_helmholtz_tone *equation, const lw_tone *tone,
                                      lw_helmholtz_forcing *forcing, lw_error *error);

/* helmholtz_residual.c. The equation's left side at every point, and 0 at those that have none.
 * `enthalpy` or `forcing` may be NULL, for zero. */
void lw_helmholtz_residual(const lw_helmholtz_tone *tone, const double complex *enthalpy,
                           const lw_helmholtz_forcing *forcing, double complex *residual);

/* The whole state that goes with a solution. */
void lw_helmholtz_state(const lw_helmholtz_tone *tone, const double complex *enthalpy,
                        const lw_helmholtz_forcing *forcing, double complex *amplitudes);

#endif
