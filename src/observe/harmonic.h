/* Complex amplitudes of the scattered pressure, p = Re(p̂ e^(-iωt)), summed during the run.
 *
 * With periodic forcing they are the least-squares fit of a constant and every forced frequency to
 * one window of time, under a taper. The fit separates any frequencies exactly, whether or
 * not the window holds whole periods of them. Without periodic forcing they are the Fourier
 * integrals ∫ p e^(iωt) dt of the whole run. The frequency solver writes the
 * amplitudes itself, and has no windows. Times and pressures here are in the case's units. */
#ifndef LW_OBSERVE_HARMONIC_H
#define LW_OBSERVE_HARMONIC_H

#include "case/case.h"
#include "observe/fields.h"
#include "solver/time/solver.h"

typedef struct {
    int count; /* of frequencies; 0 when there is nothing to sum */
    double *omega;
    int directions, direction; /* of the incident field: how many, and the one that is read */
    double complex *spectrum; /* the Fourier integrals of an incident history that stops; or NULL */
    bool fitted;
    int terms;             /* cos and sin of each frequency, then the constant if fitted */
    int64_t full_window;   /* steps; a multiple of `interval` */
    int64_t window;        /* the same, unless the whole run is shorter */
    int64_t interval;      /* steps between samples */
    int64_t first_window;  /* the step at which the windows start; they follow without a gap */
    int64_t lengthen_from; /* the step from which they grow with the time that has passed */
    double steepness;      /* of the taper of a lengthened window */
    bool compared;         /* integrals: `amplitudes` keeps them as they were when last compared */
    double step;
    size_t points, *block_start; /* the stated domains of all blocks, end to end */

    double *sums, *gram; /* [term * points + point] and [term * terms + term] */
    double *amplitudes;  /* from the last whole window: real and imaginary part of each frequency */
    int64_t open[2];     /* the first step and the length of the window being summed */
    int64_t completed;   /* windows */
    double change;       /* of the field at the last comparison, relative to `size` */
    double *size;        /* by frequency: the largest amplitude outside the sources then */

    /* Samples wait in batches, so that many sums pass through memory less often. */
    int batch, waiting;
    double *samples, *weights;
    double *inverse; /* scratch */
} lw_harmonic;

/* Sets the frequencies and the points. */
lw_status lw_harmonic_list(const lw_case *c, const lw_model *model, lw_arena *arena,
                           lw_harmonic *harmonic, lw_error *error);

/* For a march: sets `window` and `interval`. Samples keep in step with the damping filter, whose
 * side bands would otherwise beat with the amplitudes. */
void lw_harmonic_plan_windows(const lw_case *c, double step, int filter_interval,
                              lw_harmonic *harmonic);
int64_t lw_harmonic_bytes(const lw_harmonic *harmonic);
lw_status lw_harmonic_start(lw_harmonic *harmonic, lw_arena *arena, lw_error *error);

/* To be called at step 0 and after every step. True if a window has just closed. */
bool lw_harmonic_observe(lw_harmonic *harmonic, const lw_solver *solver, lw_view view);

/* Sets `size` and `change`, as the close of a window does, and keeps the field for the next time.
 */
void lw_harmonic_compare(lw_harmonic *harmonic, const lw_solver *solver);

/* Brings the sums up to date, before they or the amplitudes are read. */
void lw_harmonic_flush(lw_harmonic *harmonic, int threads);

/* The real (part 0) or imaginary (part 1) part of frequency n, over a block's stated domain. */
static inline double *lw_harmonic_plane_from(const lw_harmonic *harmonic, int direction, int n,
                                             int part, int block) {
    const size_t plane = 2 * ((size_t)n * (size_t)harmonic->directions + (size_t)direction) + part;
    return (harmonic->fitted ? harmonic->amplitudes : harmonic->sums) + plane * harmonic->points +
           harmonic->block_start[block];
}

static inline const double *lw_harmonic_plane(const lw_harmonic *harmonic, int n, int part,
                                              int block) {
    return lw_harmonic_plane_from(harmonic, harmonic->direction, n, part, block);
}

static inline double complex lw_harmonic_at(const lw_harmonic *harmonic, int n, int block,
                                            size_t point) {
    return lw_harmonic_plane(harmonic, n, 0, block)[point] +
           I * lw_harmonic_plane(harmonic, n, 1, block)[point];
}

/* Keeps the pressure of a tone that was solved for. Its amplitudes are each block's in turn, as
 * [field][j][i]. */
void lw_harmonic_take_tone(const lw_harmonic *harmonic, const lw_operator *operators, int n,
                           int direction, const double complex *amplitudes);

/* The incident field's tone that has frequency n, or -1. */
int lw_harmonic_incident_tone(const lw_harmonic *harmonic, const lw_model *model, int n);

/* The incident field's share of frequency n, with the velocity times ρc; and its pressure alone. */
lw_phasor lw_harmonic_phasor(const lw_harmonic *harmonic, const lw_model *model, int n,
                             lw_vector position);

static inline double complex lw_harmonic_incident(const lw_harmonic *harmonic,
                                                  const lw_model *model, int n,
                                                  lw_vector position) {
    return lw_harmonic_phasor(harmonic, model, n, position).p;
}

lw_status lw_harmonic_visit(lw_harmonic *harmonic, lw_array_visitor visit, void *context,
                            lw_error *error);

#endif
