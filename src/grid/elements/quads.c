#include "grid/elements/quads.h"

#include <string.h>

enum { N = LW_ELEMENT_POINTS };

lw_status lw_quads_reserve(lw_quads *quads, int more, lw_error *error) {
    const double wanted = (double)quads->mesh.count + more;
    if (wanted <= quads->capacity)
        return LW_OK;
    LW_TRY(lw_check_point_count(quads->builder, wanted * LW_ELEMENT_SIZE, error));
    const lw_quad *former = quads->mesh.quads;
    quads->capacity = (int)(1.5 * wanted);
    LW_ALLOCATE(quads->builder->scratch, quads->mesh.quads, quads->capacity);
    memcpy(quads->mesh.quads, former, (size_t)quads->mesh.count * sizeof *former);
    return LW_OK;
}

lw_planar lw_quad_side_tangent(const lw_quads *quads, const lw_quad *quad, lw_side side, int k) {
    const lw_planar here = lw_quad_side_position(quad, side, k);
    lw_planar sum = 0;
    for (int m = 0; m < N; m++)
        sum += quads->elements->derivative[k][m] * (lw_quad_side_position(quad, side, m) - here);
    return sum;
}

lw_metric lw_quad_slopes(const lw_elements *elements, const lw_planar *values, int i, int j) {
    const lw_planar here = values[j * N + i];
    lw_planar xi = 0, eta = 0;
    for (int k = 0; k < N; k++) {
        xi += elements->derivative[i][k] * (values[j * N + k] - here);
        eta += elements->derivative[j][k] * (values[k * N + i] - here);
    }
    return (lw_metric){creal(xi), cimag(xi), creal(eta), cimag(eta)};
}

lw_planar lw_quad_offset_at(const lw_planar *values, double r, double s, lw_planar *slopes) {
    double value[2][N], slope[2][N] = {{0}};
    lw_lobatto_interpolate(r, value[0], slopes ? slope[0] : NULL);
    lw_lobatto_interpolate(s, value[1], slopes ? slope[1] : NULL);
    lw_planar sum = 0, by_r = 0, by_s = 0;
    for (int j = 0; j < N; j++) {
        lw_planar row = 0, row_slope = 0;
        for (int i = 0; i < N; i++) {
            row += value[0][i] * (values[j * N + i] - values[0]);
            row_slope += slope[0][i] * (values[j * N + i] - values[0]);
        }
        sum += value[1][j] * row;
        by_r += value[1][j] * row_slope;
        by_s += slope[1][j] * row;
    }
    if (slopes) {
        slopes[0] = by_r;
        slopes[1] = by_s;
    }
    return sum;
}

lw_status lw_map_borders(const lw_quads *quads, lw_border_map *map, lw_error *error) {
    const lw_quad_mesh *mesh = &quads->mesh;
    LW_ALLOCATE(quads->builder->scratch, map->starting, mesh->vertex_count);
    LW_ALLOCATE(quads->builder->scratch, map->ending, mesh->vertex_count);
    for (int v = 0; v < mesh->vertex_count; v++)
        map->starting[v].element = map->ending[v].element = -1;
    for (int q = 0; q < mesh->count; q++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            if (mesh->quads[q].borders[side] != LW_NO_BORDER) {
                map->starting[lw_side_vertex(&mesh->quads[q], side, 0)] =
                    (lw_element_side){q, side};
                map->ending[lw_side_vertex(&mesh->quads[q], side, 1)] = (lw_element_side){q, side};
            }
    return LW_OK;
}
