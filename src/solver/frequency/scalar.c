/* The scalar equation on any grid: GMRES, preconditioned by the factors of its compact twin. */
#include "solver/frequency/twin.h"
#include "solver/sparse/gmres.h"

typedef struct {
    lw_helmholtz_tone equation;
    lw_twin twin;
    lw_gmres gmres;
    double complex *known, *enthalpy;
} scalar_factors;

static void scale_residual(const lw_twin *twin, double factor, double complex *residual) {
    for (size_t k = 0; k < twin->equation->system->points; k++)
        residual[k] *= factor * twin->scale[k];
}

static void apply(const void *context, const double complex *enthalpy, double complex *residual) {
    const lw_twin *twin = context;
    lw_helmholtz_residual(twin->equation, enthalpy, NULL, residual);
    scale_residual(twin, 1, residual);
}

static void precondition(const void *context, const double complex *residual,
                         double complex *enthalpy) {
    lw_twin_solve(context, residual, enthalpy);
}

static lw_status factorise(const void *system, const lw_tone *tone, int directions, lw_arena *arena,
                           void **factors, lw_error *error) {
    const double omega = tone->omega;
    (void)directions;
    const lw_helmholtz *h = system;
    scalar_factors *f = NULL;
    LW_ALLOCATE(arena, f, 1);
    *factors = f;
    f->gmres = (lw_gmres){h->points, &f->twin, apply, precondition, .arena = arena};
    LW_ALLOCATE(arena, f->known, h->points);
    LW_ALLOCATE(arena, f->enthalpy, h->points);
    LW_TRY(lw_helmholtz_tone_create(h, omega, arena, &f->equation, error));
    return lw_twin_create(&f->equation, arena, &f->twin, error);
}

static lw_status solve(void *factors, const lw_tone *tone, double complex *amplitudes,
                       lw_error *error) {
    scalar_factors *f = factors;
    lw_helmholtz_forcing forcing;
    lw_status status = lw_helmholtz_forcing_create(&f->equation, tone, &forcing, error);
    if (status == LW_OK) {
        lw_helmholtz_residual(&f->equation, NULL, &forcing, f->known);
        scale_residual(&f->twin, -1, f->known);
        status = lw_gmres_solve(&f->gmres, f->known, tone->tolerance, f->enthalpy, error);
    }
    if (status == LW_OK)
        lw_helmholtz_state(&f->equation, f->enthalpy, &forcing, amplitudes);
    lw_arena_release(&forcing.arena);
    return status;
}

static void release(void *factors) {
    lw_factors_release(&((scalar_factors *)factors)->twin.factors);
}

/* Nested dissection of N points, n of them across the narrower way, leaves of the order of N log n
 * entries after N n operations. The factors are fitted to boxes, O-grids and overset grids. */
static lw_tone_cost cost(const lw_operator *operators, int directions) {
    (void)directions;
    enum { VECTORS = 50 }; /* of the equation, the twin and a usual run of GMRES */
    const lw_grid *grid = operators->model->grid;
    const double points = (double)lw_grid_point_count(grid), across = lw_dissected_width(grid);
    const double entries = points * fmax(20, 15.5 * log2(across) - 30);
    return (lw_tone_cost){.shared_bytes = points * sizeof(lw_sound_point),
                          .tone_bytes =
                              points * (sizeof(lw_sound_tone) + VECTORS * sizeof(double complex)) +
                              lw_factors_bytes(points, 9 * points, entries),
                          .factor_seconds = points * (2.5e-6 + 1e-8 * across),
                          .solve_seconds = 2.5e-6 * points + 1e-8 * entries,
                          .too_large = !lw_factors_can_index(9 * points, entries)};
}

const lw_tone_method lw_scalar_method = {
    "scalar", lw_has_scalar_form, cost, lw_helmholtz_assemble, factorise, solve, release};
