/* The terms of an element's sides on the boundary; element_sides.h applies them. */
#include "physics/boundary/wall_motion.h"
#include "physics/elements/element_parts.h"

enum { N = LW_ELEMENT_POINTS, LAST = N - 1 };

static const lw_elements *mesh_of(const lw_model *model) {
    return lw_grid_elements(model->grid);
}

static int border_of(const lw_model *model, lw_element_side side) {
    return mesh_of(model)->links[side.element][side.side].border;
}

bool lw_is_grazed(const lw_model *model, int border) {
    return border != LW_NO_BORDER && model->linings[border].mach > 0;
}

bool lw_has_grazed_walls(const lw_model *model) {
    bool found = false;
    for (int border = 0; border < mesh_of(model)->border_count; border++)
        found = found || lw_is_grazed(model, border);
    return found;
}

/* Each oscillator has two. A vibrating wall in a flow has its displacement, and in the layer a
 * lining in a flow has one to stretch the derivative along it. */
int lw_wall_rows(const lw_model *model, lw_element_side side) {
    const int border = border_of(model, side);
    if (border == LW_NO_BORDER)
        return 0;
    const bool has_own = mesh_of(model)->borders[border].type == LW_VIBRATING ||
                         side.element >= mesh_of(model)->stated;
    return 2 * model->linings[border].count + (has_own && lw_is_grazed(model, border));
}

/* Whether its first point (0) or its last (1) is where it ends anticlockwise. */
static bool is_final(lw_side side, int end) {
    return lw_anticlockwise(side, LAST) == end * LAST;
}

lw_element_link lw_wall_contact(const lw_model *model, lw_element_side side, int end) {
    const lw_element_link none = {.border = border_of(model, side)};
    if (!lw_is_grazed(model, none.border))
        return none;
    const lw_element_side other =
        lw_next_boundary_side(mesh_of(model), side, is_final(side.side, end));
    if (!lw_is_grazed(model, border_of(model, other)))
        return none;
    return (lw_element_link){LW_NO_BORDER, other,
                             lw_anticlockwise(other.side, is_final(side.side, end) ? 0 : LAST) !=
                                 end * LAST};
}

static void fill_points(const lw_model *model, lw_element_side side, const lw_boundary *boundary,
                        lw_element_wall *wall) {
    for (int k = 0; k < N; k++) {
        const lw_index at = lw_element_side_index(side, k);
        const lw_site site = lw_model_site(model, 0, at.i, at.j);
        const lw_vector tangent = lw_tangent(site.metric, 1 - lw_side_axis(side.side));
        const double length = lw_length(tangent),
                     speed = lw_dot((lw_vector){site.mean.u, site.mean.v}, tangent) / length;
        wall->density[k] = lw_enthalpy_density(model, &site.mean);
        wall->flux_per_velocity[k] = wall->density[k] * length;
        wall->mass_speed[k] = site.mean.rho * speed;
        wall->inverse_length[k] = 1 / length;
        wall->delay[k] = length * speed / (lw_square(site.mean.sound_speed) - speed * speed);
        if (boundary->type == LW_VIBRATING)
            wall->motion[k] =
                lw_wall_motion(model, boundary, lw_block_position(model->grid->blocks, at.i, at.j));
    }
}

/* False if it is zero. */
static bool sample_tone(const lw_model *model, lw_element_side side, int tone,
                        lw_element_row rows[2][2]) {
    bool any = false;
    for (int k = 0; k < N; k++) {
        const lw_index at = lw_element_side_index(side, k);
        const lw_site site = lw_model_site(model, 0, at.i, at.j);
        const lw_phasor wave = lw_incident_phasor(
            &model->incident, tone, lw_block_position(model->grid->blocks, at.i, at.j));
        const double complex values[2] = {
            lw_total_pressure(&site.mean, wave),
            lw_phasor_velocity(wave, lw_outward_normal(site.metric, side.side))};
        for (int n = 0; n < 2; n++) {
            rows[0][n][k] = creal(values[n]);
            rows[1][n][k] = cimag(values[n]);
            any = any || values[n] != 0;
        }
    }
    return any;
}

/* The incident field holds its own reflection from the ground, so nothing is left to force there.
 */
static bool is_ground(const lw_model *model, lw_element_side side, const lw_boundary *boundary) {
    const lw_endless_wall *ground = &model->incident.ground;
    const lw_block *block = model->grid->blocks;
    for (int k = 0; k < N; k++) {
        const lw_index at = lw_element_side_index(side, k);
        if (!lw_lies_on_ground(ground, lw_block_position(block, at.i, at.j),
                               lw_length(lw_element_side_area(block, side, k))))
            return false;
    }
    return lw_is_same_wall(boundary, ground->boundary);
}

/* Of a history's many signals, few reach one side. */
static lw_status add_incident(const lw_model *model, lw_element_side side, lw_arena *arena,
                              lw_element_wall *wall, lw_error *error) {
    int first = 0, end = model->incident.count;
    lw_element_row unused[2][2], (*rows)[2] = NULL;
    while (first < end && !sample_tone(model, side, first, unused))
        first++;
    while (first < end && !sample_tone(model, side, end - 1, unused))
        end--;
    if (first == end)
        return LW_OK;
    LW_ALLOCATE(arena, rows, 2 * (end - first));
    for (int tone = first; tone < end; tone++)
        sample_tone(model, side, tone, rows + 2 * (ptrdiff_t)(tone - first));
    wall->incident = rows;
    wall->first_signal = model->incident.first_signal + 2 * first;
    wall->signal_count = 2 * (end - first);
    return LW_OK;
}

lw_status lw_element_walls_create(const lw_operator *op, int e, lw_arena *arena,
                                  lw_element_terms *terms, lw_error *error) {
    const lw_model *model = op->model;
    int first_row = N * terms->first_wall_plane;
    for (lw_element_side side = {e, LW_IMIN}; side.side < LW_SIDES; side.side++) {
        const int border = border_of(model, side);
        if (border == LW_NO_BORDER)
            continue;
        const lw_boundary *boundary = &mesh_of(model)->borders[border];
        lw_element_wall *wall = NULL;
        LW_ALLOCATE(arena, wall, 1);
        terms->walls[side.side] = wall;
        *wall = (lw_element_wall){boundary->type == LW_SYMMETRY ? LW_WALL : boundary->type,
                                  &model->linings[border],
                                  first_row,
                                  .motion_signal = boundary->drive.number,
                                  .is_grazed = lw_is_grazed(model, border),
                                  .sense = is_final(side.side, 1) ? 1 : -1};
        first_row += lw_wall_rows(model, side);
        fill_points(model, side, boundary, wall);
        if (wall->type != LW_ABSORBING && wall->type != LW_AXIS &&
            !is_ground(model, side, boundary))
            LW_TRY(add_incident(model, side, arena, wall, error));
        for (int end = 0; end < 2; end++)
            wall->ends[end] = lw_wall_contact(model, side, end);
        terms->has_ends = terms->has_ends || wall->ends[0].border == LW_NO_BORDER ||
                          wall->ends[1].border == LW_NO_BORDER;
    }
    return LW_OK;
}
