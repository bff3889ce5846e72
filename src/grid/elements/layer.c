/* The matched layer: rows of quads along the normals of each open edge, and a patch in each of its
 * corners. A point is displaced by σ times its offset from the nearest point at which the
 * absorption starts, which on a box is the Cartesian layer and round a circle the polar one. */
#include "grid/elements/edge.h"

enum { N = LW_ELEMENT_POINTS, LAST = N - 1 };

/* The first `quiet` rows are ordinary fluid. They fill hollows, and let an incident wave's source
 * fade out. */
typedef struct {
    lw_quads *quads;
    lw_open_edge *edge;
    int quiet, rows;
    double quiet_depth;
    lw_layer_rows absorbing;
} extrusion;

/* At node k of a row. */
typedef struct {
    double depth, absorption; /* from the feet, and ∫σ */
    double filled;            /* the share of the way from the points to their feet */
} level;

static level level_at(const extrusion *x, int row, int k) {
    const double share = (1 + lw_lobatto_nodes[k]) / 2;
    if (row < x->quiet)
        return (level){x->quiet_depth * (row + share) / x->quiet, 0, (row + share) / x->quiet};
    const double *depths = &x->absorbing.depths[row - x->quiet];
    const double depth = depths[0] + share * (depths[1] - depths[0]);
    return (level){x->quiet_depth + depth, lw_layer_absorption(&x->absorbing, depth), 1};
}

/* The vertices along a normal: that of the edge itself, and then `first` and those after it. */
typedef struct {
    int foot, first;
} ray;

static ray new_ray(const extrusion *x, int foot) {
    x->quads->mesh.vertex_count += x->rows;
    return (ray){foot, x->quads->mesh.vertex_count - x->rows};
}

static int ray_vertex(ray r, int row) {
    return row == 0 ? r.foot : r.first + row - 1;
}

static lw_quad *add_quad(const extrusion *x, int row, ray from, ray to, int far_border,
                         lw_layer_quad **extra) {
    lw_quads *quads = x->quads;
    *extra = &quads->layer[quads->mesh.count - quads->elements->stated];
    lw_quad *quad = &quads->mesh.quads[quads->mesh.count++];
    *quad = (lw_quad){.vertices = {ray_vertex(from, row), ray_vertex(from, row + 1),
                                   ray_vertex(to, row + 1), ray_vertex(to, row)},
                      .borders = {LW_NO_BORDER, row + 1 == x->rows ? far_border : LW_NO_BORDER,
                                  LW_NO_BORDER, LW_NO_BORDER}};
    return quad;
}

static int border_of(const extrusion *x, lw_element_side side) {
    return x->quads->mesh.quads[side.element].borders[side.side];
}

/* i runs outward, and j along the edge. */
static void extrude_side(const extrusion *x, int index, ray from, ray to, int open) {
    const lw_open_edge *edge = x->edge;
    const lw_edge_side *s = &edge->sides[index];
    for (int row = 0; row < x->rows; row++) {
        lw_layer_quad *extra = NULL;
        lw_quad *quad = add_quad(x, row, from, to, open, &extra);
        if (!edge->closed && index == 0)
            quad->borders[LW_JMIN] = border_of(x, edge->walls[0]);
        if (!edge->closed && index == edge->count - 1)
            quad->borders[LW_JMAX] = border_of(x, edge->walls[1]);
        for (int i = 0; i < N; i++) {
            const level at = level_at(x, row, i);
            for (int j = 0; j < N; j++) {
                extra->offset[j][i] = at.depth * s->normals[j];
                extra->displacement[j][i] = at.absorption * s->normals[j];
                quad->points[j][i] =
                    s->points[j] + at.filled * (s->feet[j] - s->points[j]) + extra->offset[j][i];
            }
        }
    }
}

/* i runs along the normal before the corner, and j along the one after it, whose ray is given. */
static void fill_corner(const extrusion *x, int index, ray before, ray after, int open) {
    const lw_edge_side *s = &x->edge->sides[index];
    const lw_planar first = x->edge->sides[lw_wrap(index - 1, x->edge->count)].normals[LAST];
    for (int column = 0; column < x->rows; column++) {
        const ray next = new_ray(x, ray_vertex(after, column + 1));
        for (int row = 0; row < x->rows; row++) {
            lw_layer_quad *extra = NULL;
            lw_quad *quad = add_quad(x, row, before, next, open, &extra);
            quad->borders[LW_JMAX] = column + 1 == x->rows ? open : LW_NO_BORDER;
            for (int point = 0; point < LW_ELEMENT_SIZE; point++) {
                const int i = point % N, j = point / N;
                const level a = level_at(x, row, i), b = level_at(x, column, j);
                extra->offset[j][i] = a.depth * first + b.depth * s->normals[0];
                extra->displacement[j][i] = a.absorption * first + b.absorption * s->normals[0];
                quad->points[j][i] = s->points[0] + extra->offset[j][i];
            }
        }
        before = next;
    }
}

static int side_vertex(const extrusion *x, int index, int end) {
    const lw_element_side side = x->edge->sides[index].side;
    return lw_side_vertex(&x->quads->mesh.quads[side.element], side.side, end);
}

static void extrude(const extrusion *x) {
    const lw_open_edge *edge = x->edge;
    const int open = border_of(x, edge->sides[0].side);
    const ray start = new_ray(x, side_vertex(x, 0, 0));
    ray from = start;
    for (int k = 0; k < edge->count; k++) {
        const int next = (k + 1) % edge->count, vertex = side_vertex(x, k, 1);
        const bool returns = next == 0 && edge->closed;
        const bool corner = edge->sides[next].after_corner;
        const ray to = returns && !corner ? start : new_ray(x, vertex);
        extrude_side(x, k, from, to, open);
        from = !corner ? to : returns ? start : new_ray(x, vertex);
        if (corner)
            fill_corner(x, next, to, from, open);
        const lw_element_side side = edge->sides[k].side;
        x->quads->mesh.quads[side.element].borders[side.side] = LW_NO_BORDER;
    }
}

/* Returns the number of its quads. */
static int plan_extrusion(lw_quads *quads, lw_open_edge *edge, extrusion *x) {
    const lw_case *c = quads->builder->c;
    const bool fades = lw_is_scattered(&c->incident) && lw_case_has_flow(c);
    const bool ends_duct = !edge->closed && edge->turn < LW_PI / 4;
    *x = (extrusion){quads, edge,
                     .absorbing =
                         lw_layer_rows_choose(quads->builder, edge->size, edge->length, ends_duct)};
    if (edge->hollow > 0 || fades) {
        x->quiet_depth = fmax(edge->size, edge->hollow);
        x->quiet = (int)ceil((x->quiet_depth + edge->hollow) / edge->size - 0.1);
    }
    x->rows = x->quiet + x->absorbing.count;
    int count = edge->count * x->rows;
    for (int k = 0; k < edge->count; k++)
        count += edge->sides[k].after_corner * x->rows * x->rows;
    return count;
}

lw_status lw_extrude_layer(lw_quads *quads, lw_error *error) {
    lw_elements *elements = quads->elements;
    lw_open_edge *edges = NULL;
    extrusion *plans = NULL;
    int count = 0, added = 0;
    LW_TRY(lw_find_open_edges(quads, &edges, &count, error));
    LW_ALLOCATE(quads->builder->scratch, plans, count);
    quads->quiet_depth = INFINITY;
    for (int k = 0; k < count; k++) {
        added += plan_extrusion(quads, &edges[k], &plans[k]);
        elements->layer_rows = lw_max(elements->layer_rows, plans[k].rows);
        elements->sigma = fmax(elements->sigma, plans[k].absorbing.sigma);
        elements->layer_omega = plans[k].absorbing.omega;
        quads->quiet_depth = fmin(quads->quiet_depth, plans[k].quiet_depth);
    }
    LW_TRY(lw_quads_reserve(quads, added, error));
    LW_ALLOCATE(quads->builder->scratch, quads->layer, added);
    for (int k = 0; k < count; k++)
        extrude(&plans[k]);
    return LW_OK;
}
