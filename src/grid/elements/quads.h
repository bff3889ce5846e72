/* The steps that make a mesh of quadrilaterals into elements, and what they share. */
#ifndef LW_GRID_ELEMENTS_QUADS_H
#define LW_GRID_ELEMENTS_QUADS_H

#include "grid/core/builder.h"
#include "grid/core/quad_mesh.h"

typedef lw_planar lw_quad_points[LW_ELEMENT_POINTS][LW_ELEMENT_POINTS];

/* What a quad of the layer has beside its points. */
typedef struct {
    lw_quad_points displacement; /* n ∫σ */
    lw_quad_points offset;       /* from the stated domain's edge */
} lw_layer_quad;

/* A mesh that grows, in the builder's scratch memory. */
typedef struct {
    const lw_builder *builder;
    lw_quad_mesh mesh;
    int capacity;
    lw_elements *elements; /* it has its derivative from the start */
    lw_layer_quad *layer;  /* by quad after the stated ones */
    double quiet_depth;    /* of the ordinary fluid with which the layer starts */
} lw_quads;

/* Makes room for so many more quads. Pointers to the others do not last. */
lw_status lw_quads_reserve(lw_quads *quads, int more, lw_error *error);

/* The derivative along a side at its k-th point, with the quad on its left. */
lw_planar lw_quad_side_tangent(const lw_quads *quads, const lw_quad *quad, lw_side side, int k);

/* The derivatives by ξ and η of something that is given at a quad's points. */
lw_metric lw_quad_slopes(const lw_elements *elements, const lw_planar *values, int i, int j);

/* A polynomial's value at (r, s) in [-1, 1]², less that at the first point; and unless `slopes` is
 * NULL its derivatives by r and s. */
lw_planar lw_quad_offset_at(const lw_planar *values, double r, double s, lw_planar *slopes);

/* By vertex: the side on a border that starts there, and the one that ends there. Where there is
 * none, its element is -1. */
typedef struct {
    lw_element_side *starting, *ending;
} lw_border_map;

lw_status lw_map_borders(const lw_quads *quads, lw_border_map *map, lw_error *error);

/* corners.c: splits the quads round each corner at which the field is singular. */
lw_status lw_grade_corners(lw_quads *quads, lw_error *error);

/* layer.c: adds the layer's quads beyond every open border. */
lw_status lw_extrude_layer(lw_quads *quads, lw_error *error);

/* layer_rows.c: the depths at which the rows of a layer start and end, and their σ. */
enum { LW_MOST_LAYER_ROWS = 40 };
typedef struct {
    int count;
    double depths[LW_MOST_LAYER_ROWS + 1], sigma, omega;
    /* In a march σ rises as the square of the depth up to this one. A jump would reflect five times
     * as much of the slow tail of a pulse. */
    double onset;
    bool rises; /* σ is not constant, but rises to that value at the end */
} lw_layer_rows;

/* For an edge of a length whose elements have a size. A duct's modes can graze it at any angle. */
lw_layer_rows lw_layer_rows_choose(const lw_builder *builder, double size, double length,
                                   bool ends_duct);

/* ∫σ up to a depth. */
double lw_layer_absorption(const lw_layer_rows *rows, double depth);

/* links.c: joins the sides, and numbers the nodes. */
lw_status lw_link_elements(const lw_quads *quads, lw_error *error);

/* axis.c: gives the sides at y = 0 the last border, which is the axis; follows the stated quads,
 * and the layer's, with their images below it; and puts the points that belong on it exactly there.
 */
lw_status lw_find_axis(lw_quads *quads, lw_error *error);
lw_status lw_mirror_quads(lw_quads *quads, lw_error *error);
lw_status lw_snap_to_axis(const lw_quads *quads, lw_error *error);

/* record.c: keeps the finished quads as the elements' record; or takes them from the options'. */
lw_status lw_record_quads(const lw_quads *quads, lw_error *error);
lw_status lw_recall_quads(lw_quads *quads, lw_error *error);

#endif
