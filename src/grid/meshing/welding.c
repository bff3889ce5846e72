/* A body of another fluid is meshed as a closed plate. Its inside then takes its medium, and the
 * two faces are welded together. So are those of a wake. */
#include "base/sets.h"
#include "case/wakes.h"
#include "grid/meshing/meshing.h"

#include <stdlib.h>

typedef struct {
    lw_planar ends[2];
    int vertices[2], *border;
} face_side;

/* Two faces have the same ends, to the bit. */
static int by_middles(const void *first, const void *second) {
    const face_side *a = first, *b = second;
    const lw_planar p = a->ends[0] + a->ends[1], q = b->ends[0] + b->ends[1];
    return creal(p) != creal(q) ? lw_order(creal(p), creal(q)) : lw_order(cimag(p), cimag(q));
}

static bool is_fluid(const lw_quad_mesh *mesh, int border) {
    return border != LW_NO_BORDER && mesh->borders[border].type == LW_FLUID;
}

static void start_sets(int *parents, int count) {
    for (int k = 0; k < count; k++)
        parents[k] = k;
}

/* The quads on an inner face know their medium, and pass it to all that they are joined to. */
static lw_status flood(const lw_case *c, lw_quad_mesh *mesh, int *parents, int *media,
                       lw_error *error) {
    lw_quad *const end = mesh->quads + mesh->count;
    start_sets(parents, mesh->vertex_count);
    for (const lw_quad *quad = mesh->quads; quad < end; quad++)
        for (int k = 1; k < 4; k++)
            lw_merge_sets(parents, quad->vertices[0], quad->vertices[k]);
    for (const lw_quad *quad = mesh->quads; quad < end; quad++)
        if (quad->medium)
            media[lw_set_of(parents, quad->vertices[0])] = quad->medium;
    for (lw_quad *quad = mesh->quads; quad < end; quad++) {
        quad->medium = media[lw_set_of(parents, quad->vertices[0])];
        for (lw_side side = LW_IMIN; quad->medium && side < LW_SIDES; side++)
            if (quad->borders[side] != LW_NO_BORDER &&
                lw_boundary_is_open(mesh->borders[quad->borders[side]].type))
                return lw_case_fail(
                    c, lw_border_key(c, quad->medium - 1).text, error,
                    "%s is a fluid and reaches %s, which is open; widen the box to hold it whole",
                    lw_border_name(c, quad->medium - 1).text,
                    lw_border_name(c, quad->borders[side]).text);
    }
    return LW_OK;
}

static bool is_wake(const lw_case *c, const lw_quad *quad, lw_side side) {
    lw_wake_line wake;
    const lw_planar z = lw_quad_side_position(quad, side, LW_ELEMENT_POINTS / 2);
    return quad->borders[side] != LW_NO_BORDER && lw_body_wake(c, quad->borders[side], &wake) &&
           (creal(z) - wake.edge[0]) * wake.along[0] + (cimag(z) - wake.edge[1]) * wake.along[1] >
               0;
}

static int list_faces(const lw_case *c, lw_quad_mesh *mesh, face_side *faces) {
    int count = 0;
    for (lw_quad *quad = mesh->quads; quad < mesh->quads + mesh->count; quad++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            if (is_fluid(mesh, quad->borders[side]) || is_wake(c, quad, side))
                faces[count++] =
                    (face_side){{lw_quad_side_position(quad, side, 0),
                                 lw_quad_side_position(quad, side, LW_ELEMENT_CELLS)},
                                {lw_side_vertex(quad, side, 0), lw_side_vertex(quad, side, 1)},
                                &quad->borders[side]};
    qsort(faces, (size_t)count, sizeof *faces, by_middles);
    return count;
}

/* At the greatest contrast, the fluid in a wedge sees the other one as rigid or as soft. */
static double least_exponent(const lw_walls *walls, const lw_quad_mesh *mesh, lw_planar z) {
    double least = 1;
    for (const lw_wedge *it = walls->wedges.at; it < walls->wedges.at + walls->wedges.count; it++) {
        const int fluids = is_fluid(mesh, walls->list.at[it->walls[0]].border) +
                           is_fluid(mesh, walls->list.at[it->walls[1]].border);
        if (walls->nodes[it->node] == z && fluids > 0)
            least = fmin(least, LW_PI * fluids / (2 * it->angle));
    }
    return least < 1 - 1e-4 ? least : 0;
}

lw_status lw_weld_faces(const lw_builder *builder, const lw_walls *walls, lw_quad_mesh *mesh,
                        lw_error *error) {
    int *parents = NULL, *media = NULL;
    face_side *faces = NULL;
    LW_ALLOCATE(builder->scratch, parents, mesh->vertex_count);
    LW_ALLOCATE(builder->scratch, media, mesh->vertex_count);
    LW_ALLOCATE(builder->scratch, mesh->exponents, mesh->vertex_count);
    LW_ALLOCATE(builder->scratch, faces, LW_SIDES * (size_t)mesh->count);
    LW_TRY(flood(builder->c, mesh, parents, media, error));

    const int count = list_faces(builder->c, mesh, faces);
    start_sets(parents, mesh->vertex_count);
    for (const face_side *a = faces; a < faces + count; a += 2) {
        if (a + 1 == faces + count || by_middles(a, a + 1) != 0)
            return lw_case_fail(
                builder->c, lw_border_key(builder->c, *a->border).text, error,
                "%s lets sound through at (%g, %g), where a wall covers one of its faces; "
                "let it reach into that wall's side, or leave a gap",
                lw_border_name(builder->c, *a->border).text, creal(a->ends[0]), cimag(a->ends[0]));
        for (int end = 0; end < 2; end++) {
            lw_merge_sets(parents, a[0].vertices[end], a[1].vertices[1 - end]);
            *a[end].border = LW_NO_BORDER;
        }
    }
    for (int k = 0; k < count; k++)
        mesh->exponents[lw_set_of(parents, faces[k].vertices[0])] =
            least_exponent(walls, mesh, faces[k].ends[0]);
    for (int k = 0; k < 4 * mesh->count; k++)
        mesh->quads[k / 4].vertices[k % 4] = lw_set_of(parents, mesh->quads[k / 4].vertices[k % 4]);
    return LW_OK;
}
