/* A section file of several elements stands for as many bodies, in a box. */
#include "base/numbers.h"
#include "base/section_file.h"
#include "case/limits.h"
#include "case/reading.h"

/* The box lies this many chords from the section: enough for the rings, or for a flow to even out.
 */
static const double STILL_MARGIN = 0.3, FLOW_MARGIN = 2;

/* One, for a file that cannot be read: the grid reports that. */
static int count_elements(const lw_body *body, double half_size[2]) {
    lw_arena scratch = {0};
    lw_section_file file;
    const bool read = body->file && body->element == 0 &&
                      lw_section_read(body->file, &scratch, &file, NULL) == LW_OK;
    lw_arena_release(&scratch);
    for (int axis = 0; read && axis < 2; axis++)
        half_size[axis] = (file.high[axis] - file.low[axis]) / 2;
    return read ? file.count : 1;
}

static lw_status become_overset(lw_case *c, int elements, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    if (grid->resolution.points[0] > 0 || grid->stretch[0] != 1)
        return lw_case_fail(c, grid->stretch[0] != 1 ? "grid.stretch" : "grid.points", error,
                            "%s has %d elements, so it gets an overset grid, which takes no "
                            "'points' round a body and no 'stretch'; give 'spacing', or pick one "
                            "with 'element'",
                            grid->body.file, elements);
    return lw_box_lone_body(c, error);
}

lw_status lw_split_section_files(lw_case *c, lw_error *error) {
    lw_grid_spec *grid = &c->grid;
    double half_size[2];
    const int in_section = count_elements(&grid->body, half_size);
    if (in_section > 1)
        LW_TRY(become_overset(c, in_section, error));
    const lw_body *listed = grid->bodies;
    const int listed_count = grid->body_count;
    if (listed_count == 0)
        return LW_OK;
    grid->body_count = 0;
    LW_ALLOCATE(&c->arena, grid->bodies, listed_count * LW_MAX_ELEMENTS);
    for (int k = 0; k < listed_count; k++)
        for (int count = count_elements(&listed[k], half_size), e = 1; e <= count; e++) {
            lw_body *body = &grid->bodies[grid->body_count++];
            *body = listed[k];
            body->element = count > 1 ? e : body->element;
        }
    return LW_OK;
}

static void widen(lw_grid_spec *grid, const double center[2], double along_x, double along_y) {
    grid->x[0] = fmin(grid->x[0], center[0] - along_x);
    grid->x[1] = fmax(grid->x[1], center[0] + along_x);
    grid->y[0] = fmin(grid->y[0], center[1] - along_y);
    grid->y[1] = fmax(grid->y[1], center[1] + along_y);
}

void lw_fit_box_round_section(lw_case *c) {
    lw_grid_spec *grid = &c->grid;
    lw_body whole = grid->bodies[0];
    grid->x[0] = grid->x[1] = whole.center[0];
    grid->y[0] = grid->y[1] = whole.center[1];
    if (!lw_is_auto(grid->outer_radius)) {
        widen(grid, whole.center, grid->outer_radius, grid->outer_radius);
        return;
    }
    double half[2] = {1, 1};
    whole.element = 0;
    count_elements(&whole, half);
    const double scale = lw_is_auto(whole.chord) ? 1 : whole.chord / (2 * half[0]);
    const double along = fabs(cos(whole.angle * LW_PI / 180)) * scale;
    const double across = fabs(sin(whole.angle * LW_PI / 180)) * scale;
    const double margin =
        2 * scale * fmax(half[0], half[1]) * (lw_case_has_flow(c) ? FLOW_MARGIN : STILL_MARGIN);
    widen(grid, whole.center, along * half[0] + across * half[1] + margin,
          across * half[0] + along * half[1] + margin);
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        const double reach = LW_GAUSSIAN_REACH * source->width + margin / 2;
        widen(grid, source->center, reach, reach);
    }
    for (const lw_initial *initial = c->initial; initial < c->initial + c->initial_count;
         initial++) {
        const double reach = LW_GAUSSIAN_REACH * lw_initial_width(initial) + margin / 2;
        if (lw_initial_width(initial) > 0)
            widen(grid, initial->center, reach, reach);
    }
    for (int k = 0; k < c->output.probe_count; k++)
        widen(grid, c->output.probes[k].position, margin / 4, margin / 4);
}
