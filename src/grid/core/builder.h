/* What the generators and readers share while a grid is being built. */
#ifndef LW_GRID_CORE_BUILDER_H
#define LW_GRID_CORE_BUILDER_H

#include "base/numbers.h"
#include "base/remarks.h"
#include "case/case.h"
#include "grid/core/sides.h"

/* What the scheme asks of the grid. */
typedef struct {
    const lw_stencil *stencil;
    int layer_cells;    /* unless the case gives absorber.thickness */
    int64_t max_points; /* a larger grid is refused before anything of its size is allocated */
    bool even_rows;     /* no moved rows, and a spacing from the wavelength alone */
    bool first_release; /* files and shapes are read as a checkpoint of that release read them */
    /* Elements will be solved for tones with one unknown a node, which can afford far smaller ones
     * than the march's operator can, and fits the layer's σ to each tone. */
    bool condensed;
    bool sponge;    /* elements lie in a flow that is too sheared at the edge for a matched layer */
    bool mirrored;  /* revolved elements are followed by their images below the axis */
    lw_list record; /* of the elements of a run that is resumed, or empty */
    lw_graded_pml graded[LW_SIDES]; /* those that have cells stand in for layer_cells */
} lw_grid_options;

typedef struct {
    const lw_case *c;
    const lw_grid_options *options;
    lw_remarks *remarks;
    lw_grid *grid;
    lw_arena *arena;   /* lives as long as the grid */
    lw_arena *scratch; /* released once the grid is built */
    double finest;     /* a bound on a spacing that the case leaves open; 0 for none */
} lw_builder;

/* Loops over fewer points than this are not worth a team of threads. */
enum { LW_THREADED_POINTS = 1 << 15 };

/* `given`, or `fallback` where the case leaves the choice open. */
static inline lw_boundary lw_boundary_or(lw_boundary given, lw_boundary_type fallback) {
    if (given.type == LW_BOUNDARY_AUTO)
        given.type = fallback;
    return given;
}

/* ---- edges.c ---- */

/* Makes j = 0 the body and the last j the outer edge, and refuses conditions they cannot take. */
lw_status lw_set_body_sides(const lw_builder *builder, lw_block *block, lw_error *error);

/* Refuses a periodic side whose opposite is not; one that is left open becomes periodic. */
lw_status lw_pair_periodic_sides(const lw_builder *builder, lw_block *block, lw_error *error);

/* Sets the points to add beyond a side whose cells are `spacing` wide, and their grading. */
void lw_add_points(const lw_builder *builder, lw_side side, double spacing, lw_edge *edge);

/* Gives radiation and outflow edges that have no centre this one. */
void lw_default_radiation_center(lw_block *block, const double center[2]);

/* Moves `center` to the mean of the case's sources and pulses, if it has any. */
void lw_sound_center(const lw_case *c, double center[2]);

/* The cells that a closed block's direction gets at least when it is sized by a wavelength, however
 * long that is. */
int lw_fewest_cells(const lw_builder *builder, const lw_block *block, int axis);

/* Refuses a grid of more than max_points. */
lw_status lw_check_point_count(const lw_builder *builder, double points, lw_error *error);

/* Sets a closed block's size from that of its stated domain, refuses one too small for the stencil,
 * and allocates x and y. */
lw_status lw_allocate_points(const lw_builder *builder, lw_block *block, int stated_ni,
                             int stated_nj, lw_error *error);

/* ---- closures.c ---- */

/* Gives each side its closure, once the layout and the boundaries are set. */
lw_status lw_close_edges(const lw_builder *builder, lw_block *block, lw_error *error);

/* The fewest points of the stated domain that the stencil, the closures and a sample fit in. */
int lw_fewest_points(const lw_block *block, int axis, const lw_stencil *stencil);

/* Gives the walls smaller closures, with a warning, if the stated domain has too few points. */
lw_status lw_fit_closures(const lw_builder *builder, lw_block *block, int axis, int points,
                          lw_error *error);

/* ---- resolution.c ---- */

/* Enough cells across a body grid for any stencil and its closures. */
enum { LW_FEWEST_RINGS = 24 };

/* Whether the case gives `points` or `spacing`. */
bool lw_is_spaced_by_hand(const lw_case *c);

/* Whether the case leaves it to the program to refine the grid where that is needed. */
bool lw_may_refine(const lw_builder *builder);

/* Lengths other than the wavelength take this many times their usual number of cells. */
double lw_fineness(const lw_case *c);

/* The same for the cells that a body's shape needs, whatever the sound. */
double lw_shape_fineness(const lw_case *c);

/* The largest spacing that the case allows, or LW_AUTO when it gives `points`. */
lw_status lw_target_spacing(const lw_builder *builder, double *spacing, lw_error *error);

/* The largest spacing across a wall of this radius that keeps it as accurate as a flat one. */
double lw_wall_spacing(const lw_builder *builder, double radius);

/* The fewest cells no wider than `spacing` that span `length`; capped far above any real grid. */
int lw_cells_across(double length, double spacing);

/* The same round a body: a multiple of 8. */
int lw_cells_around(double length, double spacing);

/* grid.outer_radius, or one that holds a body of `body_radius` and what the case puts round it. */
lw_status lw_outer_radius(const lw_builder *builder, const double center[2], double body_radius,
                          double spacing, double *outer_radius, lw_error *error);

/* ---- metrics.c ---- */

lw_status lw_difference_metrics(const lw_builder *builder, lw_block *block, lw_error *error);

/* ---- moved_rows.c ---- */

/* The first notes the stated points that are about to be moved, with their
 * metrics unless the block is curvilinear. Such a block is moved by the second, and the third gives
 * its stated points their metrics once it has its own. */
lw_status lw_keep_stated_points(const lw_builder *builder, lw_block *block, lw_error *error);
lw_status lw_move_rows(const lw_builder *builder, lw_block *block, lw_error *error);
void lw_restate_metrics(const lw_grid *grid, lw_block *block);

#endif
