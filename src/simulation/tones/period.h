/* The histories and the snapshots of one period of the lowest tone, rebuilt from the amplitudes.
 * Times and values are in the case's units. */
#ifndef LW_SIMULATION_TONES_PERIOD_H
#define LW_SIMULATION_TONES_PERIOD_H

#include "case/case.h"
#include "observe/harmonic.h"
#include "observe/probes.h"
#include "observe/surface.h"

typedef struct {
    const lw_probes *probes;
    const lw_surface *surface; /* NULL if no forces are recorded */
} lw_listeners;

/* Instant k is at first + k × interval. */
typedef struct {
    int64_t count, next;
    double first, interval;
} lw_instants;

typedef struct {
    lw_operator *operators;
    const lw_harmonic *harmonic;
    lw_listeners listeners;
    double length;
    lw_instants samples, snapshots;
    size_t size;    /* of a state */
    double *states; /* [snapshot * size + k]: the tones so far, laid out as amplitudes are */
    /* [tone * channels + channel]: each field at every probe, and then the forces. */
    size_t channels;
    double complex *heard;
    double *readings; /* the channels now */
    lw_rows *rows;    /* the state that is shown, */
    double *signals;  /* and the incident field's signals then */
} lw_period;

lw_status lw_period_plan(const lw_case *c, lw_operator *operators, const lw_harmonic *harmonic,
                         lw_listeners listeners, lw_period *period, lw_error *error);
double lw_period_bytes(const lw_period *period);
lw_status lw_period_start(lw_period *period, lw_arena *arena, lw_error *error);

void lw_period_add_tone(const lw_period *period, int n, const double complex *amplitudes);

/* Replaces those of a tone: each body's along x, and then each one's along y. */
void lw_period_set_forces(const lw_period *period, int n, const double complex *forces);

/* Shows the next sample or snapshot. */
lw_event lw_period_next(lw_period *period);

static inline lw_view lw_period_view(const lw_period *period, int threads) {
    return (lw_view){period->operators, period->rows, period->rows, period->signals, threads};
}

/* At the latest sample, for a field up to LW_FIELD_P_SCATTERED. */
void lw_period_read_probes(const lw_period *period, lw_field field, double *values);
void lw_period_read_forces(const lw_period *period, double *forces);

lw_status lw_period_visit(lw_period *period, lw_array_visitor visit, void *context,
                          lw_error *error);

#endif
