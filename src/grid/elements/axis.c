/* The axis of a revolved mesh. */
#include "grid/elements/quads.h"

enum { N = LW_ELEMENT_POINTS, LAST = N - 1 };

/* A point lies on the axis within this share of its quad's size. */
static const double SLACK = 1e-6;

static double slack_of(const lw_quad *quad) {
    return SLACK * lw_planar_length(quad->points[LAST][LAST] - quad->points[0][0]);
}

static lw_status refuse_crossing(const lw_quads *quads, lw_planar z, lw_error *error) {
    return lw_case_fail(quads->builder->c, "axisymmetric", error,
                        "y is the radius, but the mesh or its layer reaches below the axis at "
                        "(%.6g, %.6g); keep it to y >= 0, with no open edge that faces the axis",
                        creal(z), cimag(z));
}

lw_status lw_find_axis(lw_quads *quads, lw_error *error) {
    for (lw_quad *quad = quads->mesh.quads; quad < quads->mesh.quads + quads->mesh.count; quad++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
            bool is_axis = true;
            for (int k = 0; k < N; k++) {
                const lw_planar z = lw_quad_side_position(quad, side, k);
                if (cimag(z) < -slack_of(quad))
                    return refuse_crossing(quads, z, error);
                is_axis = is_axis && cimag(z) <= slack_of(quad);
            }
            if (is_axis)
                quad->borders[side] = quads->mesh.border_count - 1;
        }
    return LW_OK;
}

/* An image runs the other way along j, and so stays right-handed. */
static void mirror_points(lw_quad_points from, lw_quad_points to) {
    for (int point = 0; point < LW_ELEMENT_SIZE; point++)
        to[point / N][point % N] = conj(from[LAST - point / N][point % N]);
}

static void mirror_quad(lw_quad *quad, int vertex_count, lw_quad *image) {
    *image = *quad;
    mirror_points(quad->points, image->points);
    for (int k = 0; k < 4; k++)
        image->vertices[k] = vertex_count + quad->vertices[3 - k];
    image->borders[LW_JMIN] = quad->borders[LW_JMAX];
    image->borders[LW_JMAX] = quad->borders[LW_JMIN];
}

/* The layer's images come in reverse, so that they too run along the edge with the fluid on the
 * left. */
lw_status lw_mirror_quads(lw_quads *quads, lw_error *error) {
    lw_quad_mesh *mesh = &quads->mesh;
    lw_quad *given = mesh->quads;
    lw_layer_quad *layer = quads->layer;
    const int stated = quads->elements->stated, added = mesh->count - stated;
    LW_ALLOCATE(quads->builder->scratch, mesh->quads, 2 * mesh->count);
    LW_ALLOCATE(quads->builder->scratch, quads->layer, 2 * added);
    for (int q = 0; q < mesh->count; q++) {
        mesh->quads[q < stated ? q : stated + q] = given[q];
        mirror_quad(&given[q], mesh->vertex_count,
                    &mesh->quads[q < stated ? stated + q : 2 * mesh->count - 1 - (q - stated)]);
    }
    for (int q = 0; q < added; q++) {
        quads->layer[q] = layer[q];
        mirror_points(layer[q].displacement, quads->layer[2 * added - 1 - q].displacement);
        mirror_points(layer[q].offset, quads->layer[2 * added - 1 - q].offset);
    }
    quads->elements->stated *= 2;
    mesh->count *= 2;
    mesh->vertex_count *= 2;
    return LW_OK;
}

lw_status lw_snap_to_axis(const lw_quads *quads, lw_error *error) {
    const int axis = quads->mesh.border_count - 1, stated = quads->elements->stated;
    for (int q = 0; q < quads->mesh.count; q++) {
        lw_quad *quad = &quads->mesh.quads[q];
        for (int point = 0; point < LW_ELEMENT_SIZE; point++) {
            const int i = point % N, j = point / N;
            const bool on_side[LW_SIDES] = {i == 0, i == LAST, j == 0, j == LAST};
            lw_planar *z = &quad->points[j][i];
            bool on_axis = fabs(cimag(*z)) <= slack_of(quad);
            for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
                on_axis = on_axis || (on_side[side] && quad->borders[side] == axis);
            if (!on_axis && cimag(*z) < 0)
                return refuse_crossing(quads, *z, error);
            if (on_axis)
                *z = creal(*z);
            if (on_axis && q >= stated)
                quads->layer[q - stated].displacement[j][i] =
                    creal(quads->layer[q - stated].displacement[j][i]);
        }
    }
    return LW_OK;
}
