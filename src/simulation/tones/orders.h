/* A plane wave that meets an axisymmetric body off its axis, as a sum of azimuthal orders.
 *
 * Each is solved on the half plane above the axis, the meridian. The run's own grid is that and its
 * image below, where an order m has the sign (-1)^m, so it shows the whole x-y plane. */
#ifndef LW_SIMULATION_TONES_ORDERS_H
#define LW_SIMULATION_TONES_ORDERS_H

#include "observe/integrals.h"
#include "solver/frequency/method.h"

typedef struct {
    const lw_case *c;
    const lw_model *meridian;
    const lw_harmonic *harmonic;
    double radius; /* of all that scatters */
    int integral_count;
    double complex *integrals; /* by frequency, then by direction */
} lw_orders;

/* A model of the whole plane, for the observers to read. `grid` is the meridian's, mirrored. */
lw_status lw_mirror_model(const lw_model *meridian, const lw_grid *grid, lw_arena *arena,
                          lw_model *whole, lw_error *error);

/* The observers are the whole plane's. */
lw_status lw_orders_create(const lw_observers *all, const lw_model *meridian, lw_arena *arena,
                           lw_orders **orders, lw_error *error);

/* How many a tone takes at most, whatever its direction; `omega` is scaled. */
int lw_order_count(const lw_orders *orders, double omega);

/* Sets the amplitudes of the whole plane, which `whole` is the operator of. Each thread solves an
 * order, and they are summed in their own sequence. */
lw_status lw_orders_solve(const lw_orders *orders, const lw_operator *whole, const lw_tone *tone,
                          int n, int direction, int threads, double complex *amplitudes,
                          lw_error *error);

static inline double complex *lw_summed_integrals(const lw_orders *orders, int n, int direction) {
    return orders->integrals +
           ((ptrdiff_t)n * orders->harmonic->directions + direction) * orders->integral_count;
}

#endif
