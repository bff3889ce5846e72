/* Handing the results of a run to their receiver, one named variable at a time. */
#ifndef LW_SIMULATION_REPORT_H
#define LW_SIMULATION_REPORT_H

#include "simulation/amplitudes.h"
#include "simulation/simulation.h"

typedef struct {
    lw_simulation *s;
    lw_variable_receiver receive;
    void *context;
    lw_error *error;
    int frequencies; /* those asked for, which are the harmonic's first */
    int direction;   /* of the incident field; -1 for what has no such dimension */
    double *values;
    double complex *amplitudes;
    double complex *integrals; /* of each frequency in turn */
} lw_report;

/* The points that a variable has one value for: a list, or a block's stated domain. */
typedef struct {
    const char *prefix;    /* of the variables' names */
    const char *dimension; /* NULL for a block */
    size_t count;
    int block;
} lw_point_set;

/* `frequency` is the slice of the dimension omega that `values` holds, or -1 if it has none. */
lw_status lw_report_send(const lw_report *r, lw_point_set set, int frequency, const char *name,
                         const char *long_name, const char *units, const double *values);

/* r->amplitudes, as name_re and name_im. A Fourier integral has a second more in its units. */
lw_status lw_report_complex(const lw_report *r, lw_point_set set, int frequency, const char *name,
                            const char *long_name, const char *units);

/* report_integrals.c: forces, the far field, and powers and cross-sections. */
lw_status lw_report_integrals(const lw_report *r);

/* report_transmission.c: what a duct or a grating reflects and transmits. */
lw_status lw_report_transmission(const lw_report *r);

#endif
