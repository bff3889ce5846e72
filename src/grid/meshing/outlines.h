/* The outlines of the bodies and of the box, and the places where they meet. */
#ifndef LW_GRID_MESHING_OUTLINES_H
#define LW_GRID_MESHING_OUTLINES_H

#include "grid/meshing/chords.h"

typedef struct {
    lw_arc arc;
    int border; /* a body, or the count of bodies plus a side of the box */
} lw_outline_arc;

typedef struct {
    int first_chord, chord_count;
    lw_box box;
    bool is_plate; /* both its faces are wet, as are those of a body of fluid */
} lw_outline_body;

/* A place on an arc where a wall starts or ends. */
typedef struct {
    int arc, node;
    double t;
} lw_cut;

typedef struct {
    const lw_builder *builder;
    lw_box box;
    double tolerance; /* things that are closer than this touch */
    int body_count;
    lw_outline_body *bodies;
    LW_GROWING(lw_outline_arc) arcs; /* the box's sides come last, and run towards +x or +y */
    lw_chords chords;
    LW_GROWING(lw_planar) nodes;
    LW_GROWING(lw_cut) cuts; /* in order along each arc */
} lw_outlines;

static inline bool lw_is_plate(const lw_outlines *outlines, int border) {
    return border < outlines->body_count && outlines->bodies[border].is_plate;
}

/* How far inside a side of the box z lies. */
static inline double lw_depth_in_box(const lw_box *box, lw_side side, lw_planar z) {
    const int axis = side >= LW_JMIN;
    const double at = axis ? cimag(z) : creal(z);
    return side == LW_IMIN || side == LW_JMIN ? at - box->low[axis] : box->high[axis] - at;
}

/* outlines.c: the arcs and their chords. */
lw_status lw_outlines_read(const lw_builder *builder, lw_outlines *outlines, lw_error *error);

bool lw_is_in_box(const lw_outlines *outlines, lw_planar z);
bool lw_is_in_body(const lw_outlines *outlines, int body, lw_planar z);

/* "grid.bodies[1]" or "the bottom side of the box", and the key at which to refuse either. */
lw_phrase lw_border_name(const lw_case *c, int border);
lw_phrase lw_border_key(const lw_case *c, int border);

/* crossings.c: refuses outlines that cross themselves or each other. */
lw_status lw_refuse_crossings(const lw_outlines *outlines, lw_error *error);

/* The message for two outlines, or one with itself, that cross or overlap at z. */
lw_status lw_refuse_overlap(const lw_case *c, int first, int second, lw_planar z, lw_error *error);

/* parts.c: the next t beyond `after` at which one of the parts of its border starts or ends on a
 * chord's arc, within that chord; or infinity. */
double lw_next_part_end(const lw_outlines *outlines, const lw_chord *chord, double after);

/* cuts.c: the nodes, which are the arcs' ends and their crossings of the box, and the cuts that
 * the nodes make in every arc that they touch. */
lw_status lw_outlines_cut(lw_outlines *outlines, lw_error *error);

#endif
