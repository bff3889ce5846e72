#include "grid/meshing/sizes.h"

/* Elements then grow by e^(GROWTH/2) = 1.8 from one to the next. Polynomials of the seventh degree
 * fit a field that is singular at the middle of such rings to 1e-6. */
static const double GROWTH = 1.15;

static const double MOST_TURN = 45.5 * LW_PI / 180, MISFIT = 1e-6;

/* Rounded digits make a spline wiggle. Sides need be no shorter than this share of the body to
 * follow that. */
static const double SHORTEST_FITTED_SIDE = 0.01;

/* The field is smooth, or nearly, in a wedge that is narrower than this or within that of flat. */
static const double REGULAR_WEDGE = 100 * LW_PI / 180, FLAT_WEDGE = 0.5 * LW_PI / 180;

/* A corner that turns by less than this is weak, and may be closer to other walls than its size. */
static const double WEAK_CORNER = 25 * LW_PI / 180, WEAK_CORNER_SIZES = 3;

/* A gap under this share of a corner's walls and of a cell is likelier a slip than a design. */
static const double HAIRLINE = 1e-3;

/* In half-widths: the size of a source's cells, and how far they reach. */
static const double SOURCE_CELL = 4, SOURCE_REACH = 4;

static double least_size(const lw_sizes *sizes, lw_planar z, double least) {
    lw_box_search search;
    lw_box_search_start(&search, &sizes->tree, lw_box_round(z, z, 0), sizes->growth);
    for (int k; (k = lw_box_search_next(&search, least)) >= 0;) {
        const lw_feature *it = &sizes->features.at[k];
        const double distance = it->ends[0] == it->ends[1]
                                    ? lw_planar_length(z - it->ends[0])
                                    : lw_distance_to_segment(z, it->ends[0], it->ends[1]);
        least = fmin(least, it->size + sizes->growth * fmax(0, distance - it->radius));
    }
    return least;
}

double lw_feature_size(const lw_sizes *sizes, lw_planar z, double bound) {
    const lw_box *box = &sizes->walls->box;
    bound = least_size(sizes, z, bound);
    for (int side = 0; side < LW_SIDES; side++) {
        if (sizes->walls->c->boundaries[side].type != LW_PERIODIC)
            continue;
        const lw_planar period = side < LW_JMIN ? lw_planar_of(box->high[0] - box->low[0], 0)
                                                : lw_planar_of(0, box->high[1] - box->low[1]);
        bound = least_size(sizes, side % 2 ? z + period : z - period, bound);
    }
    return bound;
}

/* A point between cells of the lattice takes the finest, so a region keeps its size to its edge. */
double lw_size_at(const lw_sizes *sizes, lw_planar z) {
    double cell = sizes->lattice->widest;
    for (int k = 0; k < 4 && sizes->lattice->grid->region_count > 0; k++) {
        const lw_planar nudge = lw_planar_of(k % 2 - 0.5, k < 2 ? 0.5 : -0.5);
        cell = fmin(cell, lw_lattice_cell(sizes->lattice, z + 1e-6 * cell * nudge).weight);
    }
    return lw_feature_size(sizes, z, cell);
}

lw_status lw_sizes_index(lw_sizes *sizes, lw_arena *arena, lw_error *error) {
    lw_box *boxes = NULL;
    LW_ALLOCATE(arena, boxes, sizes->features.count);
    for (int k = 0; k < sizes->features.count; k++) {
        const lw_feature *it = &sizes->features.at[k];
        boxes[k] = lw_box_round(it->ends[0], it->ends[1], it->radius);
        boxes[k].weight = it->size;
    }
    return lw_box_tree_build(boxes, sizes->features.count, arena, &sizes->tree, error);
}

bool lw_side_fits(const lw_sizes *sizes, const lw_wall *wall, double from, double to,
                  double slack) {
    const lw_arc *arc = &wall->arc;
    if (arc->kind == LW_ARC_STRAIGHT)
        return true;
    double t[LW_ELEMENT_POINTS], turn = 0;
    lw_planar points[LW_ELEMENT_POINTS], slopes[LW_ELEMENT_POINTS];
    for (int k = 0; k < LW_ELEMENT_POINTS; k++) {
        t[k] = from + (to - from) * (1 + lw_lobatto_nodes[k]) / 2;
        points[k] = lw_arc_at(arc, t[k]);
        slopes[k] = lw_arc_slope(arc, t[k]);
        turn += k > 0 ? fabs(lw_turn(slopes[k - 1], slopes[k])) : 0;
    }
    if (turn > slack * sizes->most_turn)
        return false;
    const double size = lw_box_longer_side(&sizes->walls->bodies[wall->border].box);
    if (lw_planar_length(points[LW_ELEMENT_CELLS] - points[0]) <
        slack * SHORTEST_FITTED_SIDE * size)
        return true;
    for (int k = 0; k < LW_ELEMENT_CELLS; k++) {
        const lw_planar exact = lw_arc_at(arc, (t[k] + t[k + 1]) / 2);
        lw_planar miss = 0;
        for (int n = 0; n < LW_ELEMENT_POINTS; n++)
            miss += sizes->between_nodes[k][n] * (points[n] - exact);
        if (fabs(lw_cross(lw_unit(slopes[k] + slopes[k + 1]), miss)) >
            pow(slack, 6) * sizes->misfit * size)
            return false;
    }
    return true;
}

/* Half the range of t of the longest side that fits with its middle at t, or as near as the wall's
 * ends allow; at most `most`. */
static double longest_side(const lw_sizes *sizes, const lw_wall *wall, double t, double most) {
    enum { HALVINGS = 30, BISECTIONS = 5 };
    const lw_arc *arc = &wall->arc;
    double fits = 0, half = most, fails = most;
    for (int step = 0, bisections = 0; step < HALVINGS && bisections <= BISECTIONS; step++) {
        const double middle = arc->closed ? t : fmax(arc->from + half, fmin(arc->to - half, t));
        *(lw_side_fits(sizes, wall, middle - half, middle + half, 1) ? &fits : &fails) = half;
        if (fits == most)
            break;
        bisections += fits > 0;
        half = (fits + fails) / 2;
    }
    return fits > 0 ? fits : half;
}

static lw_status add_bends(lw_sizes *sizes, const lw_wall *wall, lw_arena *arena, lw_error *error) {
    const lw_arc *arc = &wall->arc;
    const double range = arc->to - arc->from;
    double t = arc->from;
    while (t < arc->to) {
        const double speed = lw_planar_length(lw_arc_slope(arc, t));
        const double most = fmin(sizes->lattice->widest / 4 / speed, range / (arc->closed ? 4 : 2));
        const double half = longest_side(sizes, wall, t, most);
        const lw_planar z = lw_arc_at(arc, t);
        const double step = fmax(half / 2, 1e-7 * range);
        if (half < most)
            LW_APPEND(arena, sizes->features,
                      (lw_feature){{z, z}, speed * step / 2, 4 * half * speed});
        t += step;
    }
    return LW_OK;
}

/* A singular corner's cells reach no farther than its own walls, nor than the nearest other. */
static lw_status add_corner(const lw_builder *builder, lw_sizes *sizes, const lw_wedge *wedge,
                            bool *warned, lw_error *error) {
    const lw_walls *walls = sizes->walls;
    const lw_wall *first = &walls->list.at[wedge->walls[0]];
    const lw_planar z = walls->nodes[wedge->node];
    const double bend = fabs(wedge->angle - LW_PI);
    if (wedge->angle < REGULAR_WEDGE)
        return LW_OK;
    double size = fmin(first->length, walls->list.at[wedge->walls[1]].length);
    if (bend > FLAT_WEDGE) {
        const double sizes_per_gap = bend < WEAK_CORNER ? WEAK_CORNER_SIZES : 1;
        const lw_look look = {.from = z,
                              .direction = wedge->start * lw_direction(wedge->angle / 2),
                              .least_cosine = cos(wedge->angle / 2 - LW_PI / 8),
                              .reach = fmin(size, sizes->lattice->widest) / sizes_per_gap,
                              .ignored = -1};
        const lw_sighting seen = lw_nearest_wall(walls, &look);
        size = sizes_per_gap * seen.distance;
        if (seen.distance < HAIRLINE * look.reach && !*warned)
            lw_warn(
                builder->remarks,
                "the corner at (%g, %g) is only %.2g from %s; such a slit lets sound through and "
                "needs tiny elements, so close it if the two are meant to touch",
                creal(z), cimag(z), seen.distance,
                lw_border_name(walls->c, walls->list.at[seen.wall].border).text);
        *warned = *warned || seen.distance < HAIRLINE * look.reach;
    }
    size /= bend < WEAK_CORNER ? 1 : lw_shape_fineness(walls->c);
    if (size < sizes->lattice->widest)
        LW_APPEND(builder->scratch, sizes->features, (lw_feature){{z, z}, size / 2, size});
    return LW_OK;
}

double lw_source_size(const lw_case *c, const lw_source *source) {
    return SOURCE_CELL * source->width / lw_fineness(c);
}

/* A rectangle, but for its corners, where the cells have hardly begun to grow. */
static lw_feature covering(lw_planar middle, lw_planar reach, double size) {
    static const double MARGIN = 1.2;
    const double shorter = fmin(creal(reach), cimag(reach));
    const lw_planar along = reach - shorter * (1 + I);
    return (lw_feature){{middle - along, middle + along}, MARGIN * shorter, size};
}

lw_status lw_sizes_create(const lw_builder *builder, const lw_walls *walls,
                          const lw_lattice *lattice, lw_sizes *sizes, lw_error *error) {
    const lw_case *c = builder->c;
    lw_arena *arena = builder->scratch;
    const double fineness = lw_shape_fineness(c);
    *sizes = (lw_sizes){.walls = walls,
                        .lattice = lattice,
                        .growth = GROWTH / fineness,
                        .most_turn = MOST_TURN / fineness,
                        .misfit = MISFIT / pow(fineness, 4)};
    for (int k = 0; k < LW_ELEMENT_CELLS; k++)
        lw_lobatto_interpolate((lw_lobatto_nodes[k] + lw_lobatto_nodes[k + 1]) / 2,
                               sizes->between_nodes[k], NULL);
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        const lw_planar z = lw_planar_of(source->center[0], source->center[1]),
                        reach = lw_planar_of(source->reach[0], source->reach[1]);
        const double size = lw_source_size(c, source);
        if (size < LW_LATTICE_SHARE * lattice->widest)
            LW_APPEND(arena, sizes->features,
                      source->table ? covering(z, reach, size)
                                    : (lw_feature){{z, z}, SOURCE_REACH * source->width, size});
    }
    for (int k = 0; k < c->grid.body_count; k++) { /* waves are shorter where sound is slower */
        const lw_boundary *it = &c->grid.bodies[k].boundary;
        const lw_box *box = &walls->bodies[k].box;
        const lw_planar low = lw_planar_of(box->low[0], box->low[1]),
                        high = lw_planar_of(box->high[0], box->high[1]);
        if (it->type == LW_FLUID && it->sound_speed < LW_LATTICE_SHARE * c->medium.sound_speed)
            LW_APPEND(arena, sizes->features,
                      covering((low + high) / 2, (high - low) / 2,
                               lattice->widest * it->sound_speed / c->medium.sound_speed));
    }
    for (int k = 0; k < walls->list.count; k++)
        if (walls->list.at[k].arc.kind != LW_ARC_STRAIGHT)
            LW_TRY(add_bends(sizes, &walls->list.at[k], arena, error));
    bool warned = false;
    for (int k = 0; k < walls->wedges.count; k++)
        LW_TRY(add_corner(builder, sizes, &walls->wedges.at[k], &warned, error));
    LW_TRY(lw_sizes_index(sizes, arena, error));
    LW_TRY(lw_find_throats(sizes, fineness, arena, error));
    return lw_sizes_index(sizes, arena, error);
}
