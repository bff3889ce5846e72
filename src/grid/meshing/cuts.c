/* The nodes at which walls meet, and where they lie on each arc. */
#include "grid/meshing/outlines.h"

#include <stdlib.h>

/* A curve crosses a side of the box once it is this many tolerances beyond it. The tail of a hump
 * may thus waver about the ground. */
static const double CROSSING_DEPTH = 4;

static lw_status add_node(lw_outlines *outlines, int arc, double t, lw_error *error) {
    lw_arena *arena = outlines->builder->scratch;
    const lw_box *box = &outlines->box;
    const lw_planar z = lw_arc_at(&outlines->arcs.at[arc].arc, t);
    double at[2] = {creal(z), cimag(z)};
    for (int axis = 0; axis < 2; axis++) {
        if (fabs(at[axis] - box->low[axis]) <= outlines->tolerance)
            at[axis] = box->low[axis];
        if (fabs(at[axis] - box->high[axis]) <= outlines->tolerance)
            at[axis] = box->high[axis];
    }
    LW_APPEND(arena, outlines->cuts, (lw_cut){arc, outlines->nodes.count, t});
    LW_APPEND(arena, outlines->nodes, lw_planar_of(at[0], at[1]));
    return LW_OK;
}

/* An arc on its way past the line of one side of the box. */
typedef struct {
    lw_side side;
    int sign;      /* of its depth when it was last clear of the line; 0 before that */
    double last_t; /* where that was */
} passage;

static lw_status pass_point(lw_outlines *outlines, const lw_chord *chord, int end, passage *state,
                            lw_error *error) {
    const double depth = lw_depth_in_box(&outlines->box, state->side, chord->ends[end]);
    const double clear = (chord->sag > 0 ? CROSSING_DEPTH : 1) * outlines->tolerance;
    if (fabs(depth) <= clear)
        return LW_OK;
    const int sign = depth > 0 ? 1 : -1;
    if (sign == -state->sign) {
        double before = state->last_t, after = chord->t[end];
        for (int step = 0; step < 60; step++) {
            const double t = (before + after) / 2;
            const double here =
                lw_depth_in_box(&outlines->box, state->side, lw_arc_at(chord->arc, t));
            *(here * sign > 0 ? &after : &before) = t;
        }
        const lw_planar z = lw_arc_at(chord->arc, before);
        const lw_box point = lw_box_round(z, z, 0);
        if (lw_box_distance(&point, &outlines->box) <= outlines->tolerance)
            LW_TRY(add_node(outlines, chord->owner, before, error));
    }
    *state = (passage){state->side, sign, chord->t[end]};
    return LW_OK;
}

static lw_status pass_chord(lw_outlines *outlines, const lw_chord *chord, passage *state,
                            lw_error *error) {
    const double first = lw_depth_in_box(&outlines->box, state->side, chord->ends[0]);
    const double last = lw_depth_in_box(&outlines->box, state->side, chord->ends[1]);
    if (chord->sag > outlines->tolerance && fmin(fabs(first), fabs(last)) < chord->sag) {
        const lw_chord halves[2] = {lw_chord_half(chord, 0), lw_chord_half(chord, 1)};
        LW_TRY(pass_chord(outlines, &halves[0], state, error));
        return pass_chord(outlines, &halves[1], state, error);
    }
    LW_TRY(pass_point(outlines, chord, 0, state, error));
    return pass_point(outlines, chord, 1, state, error);
}

/* A loop is followed twice, since it may start on the line. Repeated nodes merge later. */
static lw_status add_crossings(lw_outlines *outlines, const lw_chord *chords, int count,
                               lw_error *error) {
    const lw_arc *arc = chords->arc;
    for (int side = 0; side < LW_SIDES; side++) {
        passage state = {(lw_side)side, 0, 0};
        for (int lap = 0; lap <= (int)arc->closed; lap++) {
            for (int k = 0; k < count; k++)
                LW_TRY(pass_chord(outlines, &chords[k], &state, error));
            state.last_t -= arc->to - arc->from;
        }
    }
    return LW_OK;
}

static lw_status add_nodes(lw_outlines *outlines, lw_error *error) {
    for (int k = 0; k < outlines->arcs.count; k++) {
        const lw_arc *arc = &outlines->arcs.at[k].arc;
        for (int end = 0; !arc->closed && end < 2; end++)
            LW_TRY(add_node(outlines, k, end ? arc->to : arc->from, error));
    }
    const lw_chord *chords = outlines->chords.list.at;
    for (const lw_chord *chord = chords; chord < chords + outlines->chords.list.count; chord++)
        for (double t = -INFINITY; isfinite(t = lw_next_part_end(outlines, chord, t));)
            LW_TRY(add_node(outlines, chord->owner, t, error));
    for (int first = 0, last = 0; first < outlines->chords.list.count; first = last) {
        while (last < outlines->chords.list.count && chords[last].owner == chords[first].owner)
            last++;
        LW_TRY(add_crossings(outlines, chords + first, last - first, error));
    }
    return LW_OK;
}

/* A node on a periodic side has its image on the other. */
static lw_status add_periodic_images(lw_outlines *outlines, lw_error *error) {
    const lw_box *box = &outlines->box;
    for (int side = 0, count = outlines->nodes.count; side < LW_SIDES; side++) {
        if (outlines->builder->c->boundaries[side].type != LW_PERIODIC)
            continue;
        const int opposite = outlines->arcs.count - LW_SIDES + (side ^ 1);
        const lw_arc *arc = &outlines->arcs.at[opposite].arc;
        for (int k = 0; k < count; k++) {
            const lw_planar z = outlines->nodes.at[k];
            if (lw_depth_in_box(box, (lw_side)side, z) == 0 && lw_is_in_box(outlines, z))
                LW_TRY(add_node(outlines, opposite, lw_arc_nearest(arc, z, 0, 1), error));
        }
    }
    return LW_OK;
}

/* `same` gets the first of the nodes that each one touches. */
static lw_status merge_nodes(lw_outlines *outlines, int *same, lw_error *error) {
    lw_arena *arena = outlines->builder->scratch;
    lw_box *boxes = NULL;
    lw_box_tree tree;
    LW_ALLOCATE(arena, boxes, outlines->nodes.count);
    for (int k = 0; k < outlines->nodes.count; k++)
        boxes[k] = lw_box_round(outlines->nodes.at[k], outlines->nodes.at[k], 0);
    LW_TRY(lw_box_tree_build(boxes, outlines->nodes.count, arena, &tree, error));
    for (int k = 0; k < outlines->nodes.count; k++) {
        lw_box_search search;
        lw_box_search_start(&search, &tree, boxes[k], 1);
        same[k] = k;
        for (int other; (other = lw_box_search_next(&search, 2 * outlines->tolerance)) >= 0;)
            if (other < same[k] && same[other] == other)
                same[k] = other;
    }
    for (int k = 0; k < outlines->cuts.count; k++)
        outlines->cuts.at[k].node = same[outlines->cuts.at[k].node];
    return LW_OK;
}

/* A curve is not cut by its own ends, which a cusp brings close to it. */
static lw_status cut_touched_arcs(lw_outlines *outlines, int node, int own_border,
                                  lw_error *error) {
    const lw_planar z = outlines->nodes.at[node];
    lw_box_search search;
    lw_box_search_start(&search, &outlines->chords.tree, lw_box_round(z, z, 0), 1);
    for (int k; (k = lw_box_search_next(&search, outlines->tolerance)) >= 0;) {
        const lw_chord *chord = &outlines->chords.list.at[k];
        if (chord->arc->kind != LW_ARC_STRAIGHT &&
            outlines->arcs.at[chord->owner].border == own_border)
            continue;
        const double t = lw_arc_nearest(chord->arc, z, chord->t[0], chord->t[1]);
        if (lw_planar_length(lw_arc_at(chord->arc, t) - z) <= outlines->tolerance)
            LW_APPEND(outlines->builder->scratch, outlines->cuts, (lw_cut){chord->owner, node, t});
    }
    return LW_OK;
}

static int along_arcs(const void *first, const void *second) {
    const lw_cut *a = first, *b = second;
    return a->arc != b->arc ? a->arc - b->arc
           : a->t != b->t   ? lw_order(a->t, b->t)
                            : a->node - b->node;
}

lw_status lw_outlines_cut(lw_outlines *outlines, lw_error *error) {
    LW_TRY(add_nodes(outlines, error));
    LW_TRY(add_periodic_images(outlines, error));
    int *same = NULL;
    LW_ALLOCATE(outlines->builder->scratch, same, outlines->nodes.count);
    LW_TRY(merge_nodes(outlines, same, error));
    for (int k = 0; k < outlines->nodes.count; k++) /* cut k is the one that made node k */
        if (same[k] == k)
            LW_TRY(cut_touched_arcs(outlines, k, outlines->arcs.at[outlines->cuts.at[k].arc].border,
                                    error));
    for (int k = 0; k < outlines->cuts.count; k++) {
        lw_cut *cut = &outlines->cuts.at[k];
        const lw_arc *arc = &outlines->arcs.at[cut->arc].arc;
        if (arc->closed && cut->t < arc->from)
            cut->t += arc->to - arc->from;
    }
    qsort(outlines->cuts.at, (size_t)outlines->cuts.count, sizeof(lw_cut), along_arcs);
    return LW_OK;
}
