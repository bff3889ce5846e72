/* The steps from a document to a case, in the order in which case.c takes them. */
#ifndef LW_CASE_READING_H
#define LW_CASE_READING_H

#include "case/keys.h"

typedef struct {
    lw_arena *arena;
    const char *folder; /* absolute: where relative paths start */
} lw_reading;

/* bind.c: fills `c` with the defaults, and then with what the document gives. Entries that a later
 * --set displaces are taken out of the document. */
lw_status lw_bind_case(const lw_reading *reading, lw_node *document, lw_case *c, lw_error *error);

/* values.c: reads any key but a map or a list of maps. Numbers are multiplied by `factor`. */
lw_status lw_read_value(const lw_reading *reading, const lw_key *key, const lw_node *node,
                        double factor, void *field, lw_error *error);
bool lw_is_written_auto(const lw_key *key, const lw_node *node);
lw_status lw_read_boolean(const lw_node *node, bool *value, lw_error *error);

/* mistakes.c: the messages for an entry that no row names, or none that applies. */
lw_status lw_refuse_unknown_key(const lw_section *section, const void *base, const lw_node *entry,
                                lw_error *error);
lw_status lw_refuse_misplaced_key(const lw_section *section, const void *base, const lw_node *entry,
                                  lw_error *error);

/* paths.c: `path` made absolute, with links followed as far as it exists. */
lw_status lw_absolute_path(const char *folder, const char *path, lw_arena *arena,
                           const char **absolute, lw_error *error);

/* The checks and defaults that involve several keys: signal.c, domain.c, forcing.c, probes.c. */
lw_status lw_resolve_signals(lw_case *c, lw_error *error);
lw_status lw_resolve_domain(lw_case *c, lw_error *error);
lw_status lw_resolve_forcing(lw_case *c, lw_error *error);
lw_status lw_resolve_probes(lw_case *c, lw_error *error);

/* bodies.c: checks the bodies as they are written, and the keys that go with them. */
lw_status lw_resolve_bodies(lw_case *c, lw_error *error);

/* section_files.c: the first makes a body of each element of a section file. The second gives a
 * box to an `airfoil` grid that has thus become several bodies. */
lw_status lw_split_section_files(lw_case *c, lw_error *error);
void lw_fit_box_round_section(lw_case *c);

/* conditions.c: checks what the walls are given. The second follows once the box is known, and the
 * third once the case has been written out. */
lw_status lw_resolve_conditions(lw_case *c, lw_error *error);
lw_status lw_resolve_parts(lw_case *c, lw_error *error);
void lw_simplify_reactances(lw_case *c);

/* impedances.c: the law of one lining, with its table. */
lw_status lw_resolve_impedance(lw_case *c, lw_boundary *wall, const char *key, lw_error *error);

/* drives.c: checks one; lists and numbers them all; and sizes the sources once the box is known. */
lw_status lw_check_drive(const lw_case *c, const lw_drive *drive, const char *key, lw_error *error);
lw_status lw_list_drives(lw_case *c, lw_error *error);
void lw_size_point_sources(lw_case *c);

/* The one frequency of all forcing, if it is a tone and there is nothing else; otherwise 0. */
double lw_only_tone(const lw_case *c);

/* axisymmetry.c: makes spheres and the axis what they are; and refuses what cannot be turned. */
lw_status lw_resolve_axis(lw_case *c, lw_error *error);
lw_status lw_check_axisymmetry(const lw_case *c, lw_error *error);

/* element_needs.c: turns a grid round one body into a box that holds it; the second does so if it
 * needs elements. */
lw_status lw_box_lone_body(lw_case *c, lw_error *error);
lw_status lw_box_body_for_elements(lw_case *c, lw_error *error);

/* default_box.c: the middle of a body. */
lw_status lw_body_center(const lw_body *body, double center[2], lw_error *error);

/* default_box.c: the edges that a box with bodies leaves out, once all that it holds is known. */
lw_status lw_resolve_box(lw_case *c, lw_error *error);

/* Where a Gaussian has fallen to 1e-6, in half-widths. */
#define LW_GAUSSIAN_REACH 4.5

/* resolved.c: the case as YAML. */
lw_status lw_write_resolved(lw_case *c, lw_error *error);

/* The comment in it by which a resumed run notices that a signal's CSV file has changed; "" for
 * a signal without one. */
lw_phrase lw_checksum_comment(const lw_listed_drive *listed);

/* Point `index` of `count` equal steps, exact at both ends. */
static inline double lw_between(double from, double to, int index, int count) {
    if (index == 0)
        return from;
    return index == count - 1 ? to : from + (to - from) * index / (count - 1);
}

static inline double lw_circle_step(int index, int count) {
    return 360.0 * index / count;
}

#endif
