/* An element's points blend those of its four sides (Gordon and Hall 1973). */
#include "grid/meshing/quads.h"

#include <stdlib.h>

enum { N = LW_ELEMENT_POINTS, LAST = LW_ELEMENT_CELLS };

/* The far side of an element bows with its wall once the wall's bow is more than the first of these
 * shares of its height, and wholly from the second. */
static const double BOW_STARTS = 0.1, BOW_IS_WHOLE = 0.3;

/* An element is flawed where its lines meet at a smaller sine than this, or where its Jacobian is
 * under this share of its greatest. In a narrow wedge of fluid both are eased in proportion. */
static const double LEAST_SINE = 0.2, LEAST_JACOBIAN = 0.04;

static double share_at(int node) {
    return (1 + lw_lobatto_nodes[node]) / 2;
}

/* How a side on a wall departs from its chord. */
static void wall_bow(const lw_quads *quads, const lw_wall_side *side, lw_planar bow[N]) {
    const lw_arc *arc = &quads->sizes->walls->list.at[side->wall].arc;
    const lw_planar from = lw_arc_at(arc, side->t[0]), to = lw_arc_at(arc, side->t[1]);
    for (int k = 1; k < LAST && arc->kind != LW_ARC_STRAIGHT; k++)
        bow[k] = lw_arc_at(arc, side->t[0] + share_at(k) * (side->t[1] - side->t[0])) -
                 (from + share_at(k) * (to - from));
}

static double height_over(const lw_quads *quads, int side) {
    const lw_planar along =
        lw_side_start(quads, lw_side_after(side, 1)) - lw_side_start(quads, side);
    const lw_planar across =
        lw_side_start(quads, lw_side_after(side, 2)) - lw_side_start(quads, side) +
        (lw_side_start(quads, lw_side_after(side, 3)) - lw_side_start(quads, side));
    return fabs(lw_cross(lw_unit(along), across)) / 2;
}

/* A side that runs along a narrow gap takes the mean bow of the gap's two walls. */
static void gap_bow(const lw_quads *quads, int side, lw_planar bow[N]) {
    const int both[2] = {side, quads->sides.at[side].twin};
    lw_planar bows[2][N] = {{0}};
    double heights[2], steepest = 0;
    for (int k = 0; k < 2; k++) {
        const lw_wall_side *opposite = lw_side_on_wall(quads, lw_side_after(both[k], 2));
        if (opposite)
            wall_bow(quads, opposite, bows[k]);
        heights[k] = height_over(quads, both[k]);
        steepest = fmax(steepest, lw_planar_length(bows[k][N / 2]) / heights[k]);
    }
    const double weight = fmin(1, (steepest - BOW_STARTS) / (BOW_IS_WHOLE - BOW_STARTS));
    for (int k = 1; k < LAST && weight > 0; k++)
        bow[k] = weight * (heights[1] * bows[0][LAST - k] + heights[0] * bows[1][k]) /
                 (heights[0] + heights[1]);
}

/* Two quads get the same bits for their common side, since one of them works it out for both. */
static void side_points(const lw_quads *quads, int side, lw_planar points[N]) {
    const int twin = quads->sides.at[side].twin;
    if (twin > side) {
        side_points(quads, twin, points);
        lw_reverse_points(points, N);
        return;
    }
    lw_planar bow[N] = {0};
    if (twin < 0)
        wall_bow(quads, lw_side_on_wall(quads, side), bow);
    else if (lw_side_on_wall(quads, lw_side_after(side, 2)) ||
             lw_side_on_wall(quads, lw_side_after(twin, 2)))
        gap_bow(quads, side, bow);
    const lw_planar from = lw_side_start(quads, side),
                    to = lw_side_start(quads, lw_side_after(side, 1));
    for (int k = 0; k < N; k++)
        points[k] = k == LAST ? to : from + share_at(k) * (to - from) + bow[k];
}

/* The side that runs most nearly along +x becomes j = 0. */
static int first_side(const lw_quads *quads, int quad) {
    int best = 4 * quad;
    double most = -INFINITY;
    for (int side = 4 * quad; side < 4 * quad + 4; side++) {
        const double along = creal(
            lw_unit(lw_side_start(quads, lw_side_after(side, 1)) - lw_side_start(quads, side)));
        best = along > most ? side : best;
        most = fmax(most, along);
    }
    return best;
}

/* A body lies to the left of its outline. */
static bool is_inside_fluid(const lw_walls *walls, const lw_wall_side *side) {
    const lw_grid_spec *grid = &walls->c->grid;
    const int border = walls->list.at[side->wall].border;
    return border < grid->body_count && grid->bodies[border].boundary.type == LW_FLUID &&
           side->t[1] > side->t[0];
}

static void fill_element(const lw_quads *quads, int quad, lw_quad *out) {
    static const lw_side names[4] = {LW_JMIN, LW_IMAX, LW_JMAX, LW_IMIN};
    lw_planar(*z)[N] = out->points;
    out->medium = 0;
    for (int k = 0, first = first_side(quads, quad); k < 4; k++) {
        const int side = lw_side_after(first, k);
        const lw_wall_side *on_wall = lw_side_on_wall(quads, side);
        lw_planar points[N];
        side_points(quads, side, points);
        for (int n = 0; n < N; n++)
            *(k == 0   ? &z[0][n]
              : k == 1 ? &z[n][LAST]
              : k == 2 ? &z[LAST][LAST - n]
                       : &z[LAST - n][0]) = points[n];
        if (on_wall && is_inside_fluid(quads->sizes->walls, on_wall))
            out->medium = 1 + quads->sizes->walls->list.at[on_wall->wall].border;
        out->vertices[k] = quads->sides.at[side].origin;
        out->borders[names[k]] =
            on_wall ? quads->sizes->walls->list.at[on_wall->wall].border : LW_NO_BORDER;
    }
    for (int j = 1; j < LAST; j++) {
        const double v = share_at(j);
        const lw_planar left = z[j][0] - (z[0][0] + v * (z[LAST][0] - z[0][0]));
        const lw_planar right = z[j][LAST] - (z[0][LAST] + v * (z[LAST][LAST] - z[0][LAST]));
        for (int i = 1; i < LAST; i++)
            z[j][i] = z[0][i] + v * (z[LAST][i] - z[0][i]) + (left + share_at(i) * (right - left));
    }
}

/* The sine of the narrowest acute wedge that the quad's walls bound; else 1. */
static double wedge_sine(const lw_quads *quads, int quad) {
    const lw_walls *walls = quads->sizes->walls;
    double least = 1;
    for (int side = 4 * quad; side < 4 * quad + 4; side++) {
        const lw_wall_side *on_wall = lw_side_on_wall(quads, side);
        for (int k = 0; on_wall && k < walls->wedges.count; k++) {
            const lw_wedge *wedge = &walls->wedges.at[k];
            if (wedge->angle < LW_PI / 2 &&
                (wedge->walls[0] == on_wall->wall || wedge->walls[1] == on_wall->wall))
                least = fmin(least, sin(wedge->angle));
        }
    }
    return least;
}

/* 1 or more for a sound element, and negative for a folded one. */
static double soundness(const lw_quad *element, double slopes[N][N]) {
    double least = INFINITY, most = 0, sine = 1;
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++) {
            lw_planar along = 0, across = 0;
            for (int n = 0; n < N; n++) {
                along += slopes[i][n] * (element->points[j][n] - element->points[j][i]);
                across += slopes[j][n] * (element->points[n][i] - element->points[j][i]);
            }
            const double jacobian = lw_cross(along, across);
            if (!(jacobian > 0))
                return -1;
            least = fmin(least, jacobian);
            most = fmax(most, jacobian);
            sine = fmin(sine, jacobian / (lw_planar_length(along) * lw_planar_length(across)));
        }
    return fmin(sine / LEAST_SINE, least / most / LEAST_JACOBIAN);
}

static bool is_rectangle(const lw_quad *element) {
    const lw_planar a = element->points[0][LAST] - element->points[0][0];
    const lw_planar b = element->points[LAST][0] - element->points[0][0];
    const lw_planar expected = element->points[0][0] + share_at(3) * a + share_at(2) * b;
    const double area = lw_cross(a, b);
    return fabs(lw_planar_dot(a, b)) < 1e-6 * area &&
           lw_square(lw_planar_length(element->points[2][3] - expected)) < 1e-18 * area;
}

typedef struct {
    double row, x;
    int quad;
} place;

static int by_rows(const void *first, const void *second) {
    const place *a = first, *b = second;
    return a->row != b->row ? lw_order(a->row, b->row)
           : a->x != b->x   ? lw_order(a->x, b->x)
                            : a->quad - b->quad;
}

/* Row by row of the lattice, so that neighbours are near in memory. */
static lw_status order_quads(const lw_quads *quads, place **order, lw_error *error) {
    const int count = quads->sides.count / 4;
    LW_ALLOCATE(quads->arena, *order, count);
    for (int quad = 0; quad < count; quad++) {
        const lw_planar z =
            (lw_side_start(quads, 4 * quad) + lw_side_start(quads, 4 * quad + 2)) / 2;
        const lw_box cell = lw_lattice_cell(quads->sizes->lattice, z);
        const double middle = (cell.low[1] + cell.high[1]) / 2;
        (*order)[quad] = (place){cimag(z) < middle ? cell.low[1] : middle, creal(z), quad};
    }
    qsort(*order, (size_t)count, sizeof **order, by_rows);
    return LW_OK;
}

lw_status lw_quads_curve(const lw_quads *quads, lw_quad_mesh *mesh, lw_flaws *flaws,
                         lw_error *error) {
    double slopes[N][N];
    place *order = NULL;
    for (int k = 0; k < N; k++)
        lw_lobatto_interpolate(lw_lobatto_nodes[k], NULL, slopes[k]);
    LW_TRY(order_quads(quads, &order, error));
    mesh->count = quads->sides.count / 4;
    mesh->vertex_count = quads->vertices.count;
    for (int k = 0; k < mesh->count; k++) {
        lw_quad *element = &mesh->quads[k];
        fill_element(quads, order[k].quad, element);
        const double sound = is_rectangle(element) ? 1 : soundness(element, slopes);
        if (sound >= 1 || sound >= wedge_sine(quads, order[k].quad))
            continue;
        const lw_planar diagonals[2] = {element->points[LAST][LAST] - element->points[0][0],
                                        element->points[LAST][0] - element->points[0][LAST]};
        LW_APPEND(
            quads->arena, *flaws,
            (lw_flaw){element->points[0][0] + diagonals[0] / 2,
                      2 * fmax(lw_planar_length(diagonals[0]), lw_planar_length(diagonals[1])),
                      sound > 0});
    }
    return LW_OK;
}
