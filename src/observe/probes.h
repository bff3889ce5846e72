/* The fields at chosen points, interpolated at the scheme's order. */
#ifndef LW_OBSERVE_PROBES_H
#define LW_OBSERVE_PROBES_H

#include "case/case.h"
#include "observe/fields.h"

typedef struct {
    lw_vector position;
    lw_sample sample;
    bool is_image; /* below an axis: it is sampled above, with the sign of e^(imπ) */
    lw_site site;
    lw_phasor *incident; /* each tone's here */
} lw_probe;

typedef struct {
    int count;
    lw_probe *items;
} lw_probes;

/* Refuses a probe that lies in a body or outside the domain. */
lw_status lw_probes_create(const lw_case *c, const lw_model *model, lw_arena *arena,
                           lw_probes *probes, lw_error *error);

void lw_probes_read(const lw_probes *probes, lw_view view, lw_field field, double *values);

/* An array over the stated domain of a probe's block, at the probe. */
double lw_probe_interpolate(const lw_probe *probe, const lw_grid *grid, const double *values);

#endif
