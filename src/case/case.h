/* A whole case, and where each of its keys was written. */
#ifndef LW_CASE_CASE_H
#define LW_CASE_CASE_H

#include "base/arena.h"
#include "base/phrase.h"
#include "case/specs.h"

#include <leeward/case.h>

typedef struct {
    lw_drive *drive;
    const char *key; /* of what it drives */
} lw_listed_drive;

struct lw_case {
    const char *name;  /* the file's name without folder or ending */
    const char *title; /* "" if none */
    lw_medium medium;
    lw_solver_type solver;
    lw_equations equations;
    lw_axisymmetry axisymmetry;
    lw_flow_spec flow;
    lw_grid_spec grid;
    lw_boundary boundaries[LW_SIDES];
    int face_count;
    lw_face_spec *faces;
    lw_absorber_spec absorber;
    lw_scheme_spec scheme;
    lw_time_spec time;
    int initial_count, source_count;
    lw_initial *initial;
    lw_source *sources;
    lw_incident incident;
    lw_output_spec output;

    const char *yaml;               /* see lw_case_yaml */
    const struct lw_node *document; /* where each key was written */
    int drive_count; /* the sources in order, then any walls, then an incident history */
    lw_listed_drive *drives;
    lw_arena arena;
};

/* Writes "case.yaml:12:3: message", at the dotted `key` or its nearest written parent. */
void lw_case_format_error(const lw_case *c, const char *key, lw_error *error, const char *format,
                          ...) LW_PRINTF(4);

#define lw_case_fail(c, key, error, ...) \
    (lw_case_format_error(c, key, error, __VA_ARGS__), LW_BAD_INPUT)

/* Whether a dotted key was written. */
bool lw_case_gives(const lw_case *c, const char *key);

/* "grid.bodies[2]": where a body was written. The elements of one file share their place. */
lw_phrase lw_case_body_key(const lw_case *c, int body);

/* Passes on the status of code that knows nothing of the case. Bad input is laid at `key`. */
static inline lw_status lw_case_blame(const lw_case *c, const char *key, lw_status status,
                                      lw_error *error) {
    if (status == LW_BAD_INPUT && error)
        lw_case_format_error(c, key, error, "%s", error->message);
    return status;
}

/* The side's name under `boundaries`, for this type of grid. */
const char *lw_side_name(lw_grid_type type, lw_side side);

/* Goes through the conditions of the sides, the bodies and the faces, each followed by its parts.
 * It starts as {0}. */
typedef struct {
    lw_boundary *it;
    int owner, part; /* both from 1; `part` is 0 for the whole */
} lw_boundary_cursor;

bool lw_next_boundary(const lw_case *c, lw_boundary_cursor *at);
lw_phrase lw_boundary_key(const lw_case *c, const lw_boundary_cursor *at);
bool lw_case_has_boundary(const lw_case *c, lw_boundary_type type);
bool lw_case_has_parts(const lw_case *c);

/* What the case has that only elements offer, in words; or NULL. */
const char *lw_case_need_for_elements(const lw_case *c);

/* Whether an incident wave off the axis has to be summed over azimuthal orders. */
bool lw_case_sums_orders(const lw_case *c);

static inline bool lw_case_has_flow(const lw_case *c) {
    return c->flow.mach[0] != 0 || c->flow.mach[1] != 0 || c->flow.type == LW_FLOW_FILE ||
           fabs(c->flow.circulation) > 0;
}

/* The relative error that the defaults aim to stay below, and the one that this case does. */
#define LW_USUAL_ERROR 1e-4
static inline double lw_case_error_aim(const lw_case *c) {
    return c->grid.resolution.tolerance > 0 ? c->grid.resolution.tolerance : LW_USUAL_ERROR;
}

static inline double lw_case_refinement(const lw_case *c) {
    return c->grid.resolution.refinement > 0 ? c->grid.resolution.refinement : 1;
}

/* The band of omega that the sources and the incident wave force; false when nothing does. It
 * may start at 0: a short burst and a one-sided history hold the lowest frequencies. */
bool lw_case_forced_band(const lw_case *c, double band[2]);

/* The same of the tones alone; and of all that is no tone, pulses too, from where it matters. */
bool lw_case_tone_band(const lw_case *c, double band[2]);
bool lw_case_transient_band(const lw_case *c, double band[2]);

/* Refuses a lining that is not known wherever the sound needs it. */
lw_status lw_check_impedance_bands(const lw_case *c, lw_error *error);

/* The wavenumber of a gust or an entropy wave at its highest frequency; 0 if there is none. */
double lw_case_carried_wavenumber(const lw_case *c);

/* The spacing that resolves every initial disturbance; infinite if none has a size. */
double lw_case_pulse_spacing(const lw_case *c);

/* Refuses, naming the key and both values, a case that differs from the one a checkpoint was made
 * with in more than its title, solver, time.end, time.max, output.checkpoint, the viewers' files
 * and the folders of its inputs. */
lw_status lw_case_check_resumable(const lw_case *c, const char *stored_yaml, lw_error *error);

#endif
