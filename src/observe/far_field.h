/* The far field, from the harmonic pressure on a contour just inside the open edges.
 *
 * Outside the contour the flow is taken as the uniform free stream M, where, with A = I - M Mᵀ,
 * ∇·(A∇p + 2ikM p) + k²p = 0. Far off in the direction e, p ≈ F e^(iK·e r)/√r, and Green's identity
 * gives
 *
 *     F = -(i/4) √(2/πkR) e^(-iπ/4) ∮ e^(-iK·x) n·(A∇p + 2ikM p + i p A K) ds,
 *
 * with R² = 1 - M² + (M·e)² and K = k (((M·e) M + (1 - M²) e)/R - M)/(1 - M²), which is k e in
 * still air. Round an axis p ≈ F e^(iK·e r)/r, and the factor on the integral, which is over the
 * whole surface, is -1/4πR. Its part round the axis gives the Bessel function of the order. */
#ifndef LW_OBSERVE_FAR_FIELD_H
#define LW_OBSERVE_FAR_FIELD_H

#include "grid/core/ground.h"
#include "observe/harmonic.h"

typedef struct {
    lw_index at;
    lw_vector position, area; /* n ds */
    bool is_weak;             /* on elements: the flux is what the weak form leaves at the point */
    double complex p, flux;   /* at the loaded frequency: p and n·(A∇p + 2ikM p) ds */
} lw_far_contour_point;

typedef struct {
    const lw_model *model;
    int own, count; /* the points in the grid, and with their images after them */
    lw_far_contour_point *points;
    int mirror_count; /* symmetry lines, flat rigid walls or a ground that the contour ends on */
    lw_endless_wall mirrors[2];
    double real_share; /* of the plane, and so of the power; the rest belongs to the images */
    double span;       /* about the largest distance between its points */
    double wavenumber;
} lw_far_contour;

/* Refuses a domain that is not open all round, and sources outside the contour. */
lw_status lw_far_contour_create(const lw_model *model, lw_arena *arena, lw_far_contour *contour,
                                lw_error *error);

/* Takes the scattered pressure of frequency n on to the contour. */
void lw_far_contour_load(lw_far_contour *contour, const lw_harmonic *harmonic, int n);

/* Whether it ends on a ground that yields. Its image then counts as much as that ground reflects,
 * and there is no sound below. */
static inline bool lw_ends_on_lining(const lw_far_contour *contour) {
    return contour->mirror_count > 0 && lw_boundary_yields(contour->mirrors->boundary->type);
}

/* F towards an angle in radians. */
double complex lw_far_field(const lw_far_contour *contour, double angle);

/* The mean power that leaves to infinity in the real fluid, times 2ρc: in still air, ∮|F|² over all
 * directions. */
double lw_radiated_power(const lw_far_contour *contour, int threads);

#endif
