/* The functions of time that drive sources and the incident wave. Time is scaled by c. */
#ifndef LW_PHYSICS_CORE_SIGNAL_H
#define LW_PHYSICS_CORE_SIGNAL_H

#include "base/arena.h"
#include "case/specs.h"

typedef struct lw_signal {
    lw_signal_type type;
    double omega, phase;    /* sine and burst: sin(ωt + phase) */
    double ramp;            /* the time that a smooth start takes */
    double start, end;      /* it is zero outside these; `end` is infinite if it never stops */
    double delay;           /* all of it comes this much later */
    int count;              /* broadband: tones; file: samples */
    double *abscissa;       /* the tones' omega, or the samples' times */
    double *ordinate;       /* their amplitudes, or values */
    double *phases, *slope; /* of the tones; of the cubic spline through the samples */
} lw_signal;

/* A sine that starts smoothly over `ramp`. */
lw_signal lw_signal_sine(double omega, double phase, double ramp);

lw_status lw_signal_create(const lw_drive *drive, double sound_speed, lw_arena *arena,
                           lw_signal *signal, lw_error *error);

double lw_signal_value(const lw_signal *signal, double time);

/* ∫ s e^(iωt) dt of a signal that stops. */
double complex lw_signal_spectrum(const lw_signal *signal, double omega);

/* The time up to which it is below a millionth of its peak, without its delay. */
double lw_signal_onset(const lw_signal *signal);

/* At least its largest size. */
double lw_signal_bound(const lw_signal *signal);

#endif
