/* A run of `solver: frequency`: every tone from every direction, and then one period of their sum.
 *
 * Tones are taken in batches, one to a thread. They are gathered in their own order, so nothing
 * depends on the number of threads. */
#ifndef LW_SIMULATION_TONES_SWEEP_H
#define LW_SIMULATION_TONES_SWEEP_H

#include "case/case.h"
#include "observe/harmonic.h"
#include "simulation/tones/orders.h"
#include "simulation/tones/period.h"
#include "solver/frequency/method.h"

/* One tone of the batch. Its factors are kept until its last direction is done. */
typedef struct {
    void *factors;
    double complex *amplitudes;
    lw_status status;
    lw_error error;
    lw_arena arena;
} lw_tone_job;

typedef struct {
    const lw_case *c;
    const lw_model *model;
    lw_harmonic *harmonic; /* it lists the tones, and takes their pressures */
    lw_operator *operators;
    const lw_tone_method *method;
    lw_tone_cost cost;
    int threads, batch; /* `batch` tones are solved at once */
    lw_orders *orders;  /* NULL unless each tone is a sum of them */
    int order_threads;
    void *system; /* NULL until the first tone */
    lw_tone_job *jobs;
    int64_t tones_done;
    int directions_done; /* of the batch under way */
    lw_period period;
    lw_arena arena;
} lw_sweep;

/* Allocates nothing of the grid's size. `spare_bytes` is what the sweep may take. Whatever the
 * outcome, it is to be released. */
lw_status lw_sweep_plan(const lw_case *c, const lw_model *model, lw_harmonic *harmonic,
                        lw_orders *orders, lw_listeners listeners, int threads, double spare_bytes,
                        lw_sweep *sweep, lw_error *error);

double lw_sweep_bytes(const lw_sweep *sweep);

/* On so many threads. */
double lw_sweep_seconds(const lw_sweep *sweep, int threads);

lw_status lw_sweep_start(lw_sweep *sweep, lw_error *error);
void lw_sweep_release(lw_sweep *sweep);

/* From 0 to 1. */
double lw_sweep_share_done(const lw_sweep *sweep);

static inline bool lw_sweep_is_solved(const lw_sweep *sweep) {
    return sweep->tones_done == sweep->harmonic->count;
}

/* Solves the batch for one more direction. Fails with LW_DIVERGED if an iteration does. */
lw_status lw_sweep_advance(lw_sweep *sweep, lw_error *error);

/* The tones that are done, for a checkpoint. */
lw_status lw_sweep_visit(lw_sweep *sweep, lw_array_visitor visit, void *context, lw_error *error);

#endif
