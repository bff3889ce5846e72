/* Sides and bodies whose parts have conditions of their own. The walls are cut where those meet,
 * and the sides of the finished mesh are then sorted into them. */
#include "grid/meshing/meshing.h"
#include "grid/meshing/outlines.h"

static const lw_boundary *condition_of(const lw_case *c, int border) {
    return border < c->grid.body_count ? &c->grid.bodies[border].boundary
                                       : &c->boundaries[border - c->grid.body_count];
}

/* How far z lies beyond a value of what the parts are measured in: degrees, y or x. */
static double past(const lw_case *c, int border, lw_planar z, double value) {
    const double *center = condition_of(c, border)->center;
    if (border < c->grid.body_count)
        return remainder(carg(z - lw_planar_of(center[0], center[1])) * 180 / LW_PI - value, 360);
    return (border - c->grid.body_count < LW_JMIN ? cimag(z) : creal(z)) - value;
}

static double crossing(const lw_case *c, int border, const lw_chord *chord, double value) {
    enum { BISECTIONS = 60 };
    const double first = past(c, border, chord->ends[0], value),
                 last = past(c, border, chord->ends[1], value);
    if (first * last > 0 || (border < c->grid.body_count && fabs(last - first) >= 180))
        return INFINITY;
    double before = chord->t[0], after = chord->t[1];
    for (int step = 0; step < BISECTIONS; step++) {
        const double t = (before + after) / 2;
        *(past(c, border, lw_arc_at(chord->arc, t), value) * first > 0 ? &before : &after) = t;
    }
    return before;
}

double lw_next_part_end(const lw_outlines *outlines, const lw_chord *chord, double after) {
    const lw_case *c = outlines->builder->c;
    const int border = outlines->arcs.at[chord->owner].border;
    const lw_boundary *whole = condition_of(c, border);
    double next = INFINITY;
    for (int k = 0; k < 2 * whole->part_count; k++) {
        const double t =
            crossing(c, border, chord, k % 2 ? whole->parts[k / 2].to : whole->parts[k / 2].from);
        next = t > after ? fmin(next, t) : next;
    }
    return next;
}

/* -1 if none covers it. */
static int part_at(const lw_case *c, int border, lw_planar z) {
    const lw_boundary *whole = condition_of(c, border);
    for (int k = 0; k < whole->part_count; k++) {
        const lw_boundary *part = &whole->parts[k];
        if (fabs(past(c, border, z, (part->from + part->to) / 2)) <= (part->to - part->from) / 2)
            return k;
    }
    return -1;
}

lw_status lw_sort_into_parts(const lw_builder *builder, lw_quad_mesh *mesh, lw_error *error) {
    const int wholes = mesh->border_count;
    int *first = NULL;
    LW_ALLOCATE(builder->scratch, first, wholes);
    for (int border = 0; border < wholes; border++) {
        first[border] = mesh->border_count;
        mesh->border_count += mesh->borders[border].part_count;
    }
    LW_ALLOCATE(builder->scratch, mesh->borders, mesh->border_count);
    LW_ALLOCATE(builder->scratch, mesh->owners, mesh->border_count);
    for (int border = 0; border < wholes; border++) {
        const lw_boundary *whole = condition_of(builder->c, border);
        mesh->borders[border] = *whole;
        mesh->owners[border] = border;
        for (int k = 0; k < whole->part_count; k++) {
            mesh->borders[first[border] + k] = whole->parts[k];
            mesh->owners[first[border] + k] = border;
        }
    }
    for (lw_quad *quad = mesh->quads; quad < mesh->quads + mesh->count; quad++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
            const int border = quad->borders[side],
                      point = lw_element_side_point(side, LW_ELEMENT_POINTS / 2);
            const int part =
                border == LW_NO_BORDER
                    ? -1
                    : part_at(builder->c, border,
                              quad->points[point / LW_ELEMENT_POINTS][point % LW_ELEMENT_POINTS]);
            if (part >= 0)
                quad->borders[side] = first[border] + part;
        }
    return LW_OK;
}
