/* What one frequency gives beyond its field. All of it adds up over azimuthal orders. */
#ifndef LW_OBSERVE_INTEGRALS_H
#define LW_OBSERVE_INTEGRALS_H

#include "observe/far_field.h"
#include "observe/surface.h"

typedef struct {
    const lw_case *c;
    const lw_model *model;
    const lw_harmonic *harmonic;
    const lw_surface *surface;
    lw_far_contour *contour; /* empty without a far field */
} lw_observers;

/* With any incident wave. */
double complex lw_surface_pressure(const lw_observers *all, int n, const lw_surface_point *point);

/* The amplitude of the arriving plane wave, without any reflection; 0 if there is none. */
double lw_incident_pressure(const lw_observers *all, int n);

/* The extinction cross-section by the optical theorem, for an incident wave in still air. The far
 * field's contour must be loaded with the same frequency. */
double lw_forward_extinction(const lw_observers *all, int n);

/* Where each lies in one list of numbers. Powers are mean ones, times 2ρc. */
typedef struct {
    int far_field;    /* by angle */
    int forces[2];    /* by body, along x and y */
    int work, motion; /* likewise ∮ p v* and ∮ |v|², with v the velocity of a vibrating wall */
    int radiated, absorbed, extinction;
    int count;
} lw_integral_places;

lw_integral_places lw_integrals_place(const lw_observers *all);
void lw_integrals_find(const lw_observers *all, int n, int threads, double complex *integrals);

#endif
