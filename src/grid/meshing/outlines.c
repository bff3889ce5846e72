#include "grid/meshing/outlines.h"

#include "case/wakes.h"

/* The tolerance is this share of the box, or less where a body is tiny. It stays well above the
 * step of the triangulation's whole-number coordinates. */
static const double SHARE_OF_BOX = 1e-6, SHARE_OF_BODY = 1e-4, LEAST_SHARE_OF_BOX = 1e-8;

/* The end of a plate is meant to be on what lies within this share of its length: a point of a
 * circle that is typed with four digits is, and the slit that it would leave leaks a lot. */
static const double PLATE_SNAP = 2e-4;

lw_phrase lw_border_name(const lw_case *c, int border) {
    lw_phrase name = {""};
    if (c->grid.type == LW_GRID_FILE)
        return (lw_phrase){"the boundary of the mesh"};
    if (border >= c->grid.body_count) {
        lw_phrase_add(&name, "the %s side of the box",
                      lw_side_name(LW_GRID_BOX, (lw_side)(border - c->grid.body_count)));
        return name;
    }
    name = lw_case_body_key(c, border);
    if (lw_body_wake(c, border, &(lw_wake_line){0}))
        lw_phrase_add(&name, " with its wake");
    if (c->grid.bodies[border].element > 0)
        lw_phrase_add(&name, " (element %d)", c->grid.bodies[border].element);
    return name;
}

lw_phrase lw_border_key(const lw_case *c, int border) {
    return border < c->grid.body_count ? lw_case_body_key(c, border) : (lw_phrase){"grid"};
}

bool lw_is_in_box(const lw_outlines *outlines, lw_planar z) {
    const lw_box point = lw_box_round(z, z, 0);
    return lw_box_distance(&outlines->box, &point) == 0;
}

bool lw_is_in_body(const lw_outlines *outlines, int body, lw_planar z) {
    const lw_outline_body *it = &outlines->bodies[body];
    const lw_box point = lw_box_round(z, z, 0);
    return !it->is_plate && lw_box_distance(&it->box, &point) == 0 &&
           lw_chords_winding(outlines->chords.list.at + it->first_chord, it->chord_count, z) > 0;
}

/* A wake lies along the sides of elements, so it is meshed as a part of its plate; see welding.c.
 */
static lw_status add_wake(lw_outlines *outlines, int body, lw_error *error) {
    lw_wake_line wake;
    if (!lw_body_wake(outlines->builder->c, body, &wake))
        return LW_OK;
    lw_arc *plate = &outlines->arcs.at[outlines->arcs.count - 1].arc;
    const lw_planar edge = lw_planar_of(wake.edge[0], wake.edge[1]);
    const lw_planar reach =
        lw_box_longer_side(&outlines->box) * lw_planar_of(wake.along[0], wake.along[1]);
    if (lw_planar_length(lw_arc_at(plate, 0) - edge) < lw_planar_length(lw_arc_at(plate, 1) - edge))
        *plate = lw_straight_arc(lw_arc_at(plate, 1), edge);
    LW_APPEND(outlines->builder->scratch, outlines->arcs,
              (lw_outline_arc){lw_straight_arc(edge, edge + reach), body});
    return LW_OK;
}

static lw_status gather_arcs(lw_outlines *outlines, lw_error *error) {
    const lw_builder *builder = outlines->builder;
    for (int body = 0; body < outlines->body_count; body++) {
        const lw_body *spec = &builder->c->grid.bodies[body];
        lw_arc *arcs = NULL;
        int count = 0;
        LW_TRY(lw_body_arcs(builder, spec, lw_case_body_key(builder->c, body).text, &arcs, &count,
                            error));
        outlines->bodies[body].is_plate =
            spec->type == LW_GRID_PLATE || spec->boundary.type == LW_FLUID;
        for (int k = 0; k < count; k++)
            LW_APPEND(builder->scratch, outlines->arcs, (lw_outline_arc){arcs[k], body});
        LW_TRY(add_wake(outlines, body, error));
    }
    const double *low = outlines->box.low, *high = outlines->box.high;
    for (int side = 0; side < LW_SIDES; side++) {
        const lw_planar from =
            lw_planar_of(side == LW_IMAX ? high[0] : low[0], side == LW_JMAX ? high[1] : low[1]);
        const lw_planar to =
            lw_planar_of(side == LW_IMIN ? low[0] : high[0], side == LW_JMIN ? low[1] : high[1]);
        LW_APPEND(builder->scratch, outlines->arcs,
                  (lw_outline_arc){lw_straight_arc(from, to), outlines->body_count + side});
    }
    return LW_OK;
}

static lw_status draw_chords(lw_outlines *outlines, lw_error *error) {
    lw_arena *arena = outlines->builder->scratch;
    lw_chords *chords = &outlines->chords;
    chords->list.count = 0;
    for (int k = 0; k < outlines->arcs.count; k++)
        LW_TRY(lw_chords_add(chords, &outlines->arcs.at[k].arc, k, arena, error));
    for (int k = 0, previous = -1; k < chords->list.count; k++) {
        const int border = outlines->arcs.at[chords->list.at[k].owner].border;
        if (border >= outlines->body_count)
            break;
        lw_outline_body *body = &outlines->bodies[border];
        const lw_box box = lw_chord_box(&chords->list.at[k]);
        if (border != previous)
            *body = (lw_outline_body){k, 0, box, body->is_plate};
        body->box = lw_box_join(&body->box, &box);
        body->chord_count++;
        previous = border;
    }
    return lw_chords_index(chords, arena, error);
}

static lw_status choose_tolerance(lw_outlines *outlines, lw_error *error) {
    const lw_case *c = outlines->builder->c;
    const double size = lw_box_longer_side(&outlines->box);
    outlines->tolerance = SHARE_OF_BOX * size;
    for (int body = 0; body < outlines->body_count; body++) {
        const double own = lw_box_longer_side(&outlines->bodies[body].box);
        if (own < SHARE_OF_BOX * size)
            return lw_case_fail(c, lw_border_key(c, body).text, error,
                                "%s is %g across, under a millionth of the box; make the box "
                                "smaller, or leave the body out",
                                lw_border_name(c, body).text, own);
        outlines->tolerance = fmin(outlines->tolerance, SHARE_OF_BODY * own);
    }
    outlines->tolerance = fmax(outlines->tolerance, LEAST_SHARE_OF_BOX * size);
    return LW_OK;
}

/* The nearest point of another arc within `reach`, or better the end of one; else z itself. */
static lw_planar snapped(const lw_outlines *outlines, int own_arc, lw_planar z, double reach) {
    lw_planar best = z;
    double least = INFINITY;
    lw_box_search search;
    lw_box_search_start(&search, &outlines->chords.tree, lw_box_round(z, z, 0), 1);
    for (int k; (k = lw_box_search_next(&search, reach)) >= 0;) {
        const lw_chord *chord = &outlines->chords.list.at[k];
        const lw_arc *arc = chord->arc;
        const double places[] = {arc->from, arc->to,
                                 lw_arc_nearest(arc, z, chord->t[0], chord->t[1])};
        for (int n = arc->closed ? 2 : 0; chord->owner != own_arc && n < 3; n++) {
            const lw_planar there = lw_arc_at(arc, places[n]);
            const double distance = lw_planar_length(there - z);
            const double rank = distance + (n == 2 ? reach : 0);
            if (distance <= reach && rank < least) {
                least = rank;
                best = there;
            }
        }
    }
    return best;
}

static lw_status snap_plates(lw_outlines *outlines, lw_error *error) {
    bool moved = false;
    for (int k = 0; k < outlines->arcs.count; k++) {
        lw_outline_arc *it = &outlines->arcs.at[k];
        const bool has_ends = lw_is_plate(outlines, it->border) &&
                              outlines->builder->c->grid.bodies[it->border].type == LW_GRID_PLATE;
        for (int end = 0; has_ends && end < 2; end++) {
            const int neighbour = k + (end ? 1 : -1);
            if (neighbour >= 0 && outlines->arcs.at[neighbour].border == it->border)
                continue;
            lw_planar ends[2] = {lw_arc_at(&it->arc, 0), lw_arc_at(&it->arc, 1)};
            const lw_planar given = ends[end];
            ends[end] = snapped(outlines, k, given, PLATE_SNAP * lw_planar_length(it->arc.axes[0]));
            if (lw_planar_length(ends[end] - given) <= outlines->tolerance / 2)
                continue;
            lw_note(
                outlines->builder->remarks,
                "the end of %s at (%g, %g) is moved by %.2g, onto the wall that it nearly meets",
                lw_border_name(outlines->builder->c, it->border).text, creal(given), cimag(given),
                lw_planar_length(ends[end] - given));
            it->arc = lw_straight_arc(ends[0], ends[1]);
            moved = true;
        }
    }
    return moved ? draw_chords(outlines, error) : LW_OK;
}

lw_status lw_outlines_read(const lw_builder *builder, lw_outlines *outlines, lw_error *error) {
    const lw_grid_spec *grid = &builder->c->grid;
    *outlines = (lw_outlines){.builder = builder,
                              .box = {{grid->x[0], grid->y[0]}, {grid->x[1], grid->y[1]}, 0},
                              .body_count = grid->body_count};
    LW_ALLOCATE(builder->scratch, outlines->bodies, grid->body_count);
    LW_TRY(gather_arcs(outlines, error));
    LW_TRY(draw_chords(outlines, error));
    LW_TRY(choose_tolerance(outlines, error));
    return snap_plates(outlines, error);
}
