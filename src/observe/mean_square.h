/* The running mean of p², for broadband forcing, whose level no list of amplitudes gives. */
#ifndef LW_OBSERVE_MEAN_SQUARE_H
#define LW_OBSERVE_MEAN_SQUARE_H

#include "observe/harmonic.h"
#include "observe/probes.h"

typedef struct {
    bool active;
    int64_t first_step, interval, samples;
    size_t count; /* the points of lw_harmonic, then the probes */
    double *sums;
    double *scratch;
} lw_mean_square;

/* The mean starts at time `start`, once the sound has filled the domain. */
lw_mean_square lw_mean_square_plan(const lw_case *c, const lw_harmonic *harmonic, double start);
lw_status lw_mean_square_start(lw_mean_square *mean, lw_arena *arena, lw_error *error);

/* To be called after every step. */
void lw_mean_square_observe(lw_mean_square *mean, int64_t step, lw_view view,
                            const lw_harmonic *harmonic, const lw_probes *probes);

lw_status lw_mean_square_visit(lw_mean_square *mean, lw_array_visitor visit, void *context,
                               lw_error *error);

#endif
