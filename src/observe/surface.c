#include "observe/surface.h"

#include "grid/core/elements.h"

/* The part of a side that is wall within the stated domain. */
static void find_extent(const lw_block *block, lw_side side, int *first, int *end) {
    const lw_range domain = lw_block_domain(block);
    const int cut = block->edges[side].cut, along_i = lw_side_axis(side);
    *first = lw_max(along_i ? domain.i0 : domain.j0, cut - 1);
    *end = lw_min(along_i ? domain.i1 : domain.j1, lw_side_length(block, side) - cut + 1);
}

const lw_edge *lw_halving_line(const lw_block *block) {
    for (int axis = 0; axis < 2; axis++) {
        const lw_side lower = lw_lower_side(axis), upper = lw_upper_side(axis);
        const lw_edge *a = &block->edges[lower], *b = &block->edges[upper];
        if (!lw_is_symmetry(a) || !lw_is_symmetry(b))
            continue;
        const lw_index from = lw_side_point(block, lower, 0, 0),
                       to = lw_side_point(block, upper, 0, 0);
        const lw_vector start = lw_block_position(block, from.i, from.j),
                        end = lw_block_position(block, to.i, to.j);
        const lw_vector chord = {end.x - start.x, end.y - start.y};
        const double slack = 1e-4 * lw_length(chord);
        if (fabs(lw_dot(chord, (lw_vector){a->normal[0], a->normal[1]})) < slack &&
            fabs(lw_dot(chord, (lw_vector){b->normal[0], b->normal[1]})) < slack)
            return a;
    }
    return NULL;
}

static lw_status add_body(const lw_model *model, int b, lw_side side, lw_arena *arena,
                          lw_surface *surface, lw_error *error) {
    const lw_block *block = &model->grid->blocks[b];
    const lw_edge *mirror = lw_halving_line(block);
    const int along = 1 - lw_side_axis(side);
    int first = 0, end = 0;
    find_extent(block, side, &first, &end);
    double *weights = NULL;
    LW_ALLOCATE(arena, weights, end - first);
    lw_quadrature_weights(block, along, first, end - first, mirror || lw_is_periodic(block, along),
                          weights);
    for (int s = first; s < end; s++) {
        const lw_index at = lw_side_point(block, side, s, 0);
        const lw_site site = lw_model_site(model, b, at.i, at.j);
        double length = weights[s - first] * lw_length(lw_tangent(site.metric, along));
        lw_vector area = lw_scaled(length, lw_outward_normal(site.metric, side));
        if (mirror) {
            const double share = s == first || s == end - 1 ? 0.5 : 1;
            const lw_vector image = lw_reflected(area, mirror->normal);
            area = lw_scaled(share, (lw_vector){area.x + image.x, area.y + image.y});
            length *= 2 * share;
        }
        surface->points[surface->count++] =
            (lw_surface_point){surface->bodies,
                               b,
                               side,
                               &lw_face_at(block, side, s)->boundary,
                               at,
                               lw_block_position(block, at.i, at.j),
                               site,
                               length,
                               area};
    }
    surface->bodies++;
    return LW_OK;
}

/* Round an axis a point stands for a ring. Only the order 0 pushes that along the axis, and only
 * the first pushes it across. */
static void turn_about_axis(const lw_model *model, lw_surface_point *point) {
    const double radius = fabs(point->position.y);
    const int order = model->azimuth.order;
    point->length *= lw_turn_integral(model) * radius;
    point->area = (lw_vector){(order == 0) * 2 * LW_PI * radius * point->area.x,
                              (order * order == 1) * LW_PI * radius * point->area.y};
}

/* Each border that is a wall is a body, with all its parts. */
static void add_element_walls(const lw_model *model, lw_surface *surface) {
    const lw_block *block = model->grid->blocks;
    const lw_elements *elements = block->elements;
    const lw_element_side *wall = elements->walls.items, *end = wall + elements->walls.count;
    for (int owner = 0; owner < elements->border_count; owner++) {
        const bool solid =
            elements->owners[owner] == owner && lw_boundary_is_solid(elements->borders[owner].type);
        for (; wall < end &&
               elements->owners[elements->links[wall->element][wall->side].border] == owner;
             wall++)
            for (int k = 0; solid && k < LW_ELEMENT_POINTS; k++) {
                const lw_index at = lw_element_side_index(*wall, lw_anticlockwise(wall->side, k));
                const lw_site site = lw_model_site(model, 0, at.i, at.j);
                const lw_vector area =
                    lw_element_side_area(block, *wall, lw_anticlockwise(wall->side, k));
                lw_surface_point *point = &surface->points[surface->count++];
                *point = (lw_surface_point){surface->bodies,
                                            0,
                                            wall->side,
                                            lw_element_boundary(elements, *wall),
                                            at,
                                            lw_block_position(block, at.i, at.j),
                                            site,
                                            lw_length(area),
                                            area};
                if (elements->revolved)
                    turn_about_axis(model, point);
            }
        surface->bodies += solid;
    }
}

lw_status lw_surface_create(const lw_model *model, lw_arena *arena, lw_surface *surface,
                            lw_error *error) {
    const lw_grid *grid = model->grid;
    const lw_incident_field *waves = &model->incident;
    const lw_elements *elements = lw_grid_elements(grid);
    int most = elements ? elements->walls.count * LW_ELEMENT_POINTS : 0;
    for (int b = 0; b < grid->block_count; b++)
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            most +=
                lw_is_solid(&grid->blocks[b].edges[side]) * lw_side_length(&grid->blocks[b], side);
    *surface = (lw_surface){0};
    LW_ALLOCATE(arena, surface->points, most);
    if (elements)
        add_element_walls(model, surface);
    for (int k = 1; k <= grid->block_count; k++) { /* an overset grid's bodies before its box */
        const int b = k % grid->block_count;
        for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
            if (lw_is_solid(&grid->blocks[b].edges[side]))
                LW_TRY(add_body(model, b, side, arena, surface, error));
    }
    LW_ALLOCATE(arena, surface->incident_force, 2 * (size_t)surface->bodies * (size_t)waves->count);
    for (int k = 0; k < surface->count; k++)
        for (int n = 0; n < waves->count; n++) {
            const lw_surface_point *point = &surface->points[k];
            const double complex p = lw_incident_phasor(waves, n, point->position).p;
            double complex *force =
                &surface->incident_force[2 * ((ptrdiff_t)point->body * waves->count + n)];
            force[0] += p * point->area.x;
            force[1] += p * point->area.y;
        }
    return LW_OK;
}

void lw_surface_read_forces(const lw_surface *surface, lw_view view, double *forces) {
    const lw_model *model = view.operators->model;
    const lw_incident_field *waves = &model->incident;
    const bool direct = lw_state_holds_pressure(model);
    for (int k = 0; k < 2 * surface->bodies; k++) {
        forces[k] = 0;
        for (int n = 0; n < waves->count; n++)
            forces[k] += lw_incident_value(
                waves, n, surface->incident_force[2 * (k / 2 * waves->count + n) + k % 2],
                view.signals);
    }
    for (int k = 0; k < surface->count; k++) {
        const lw_surface_point *point = &surface->points[k];
        const lw_operator *op = &view.operators[point->block];
        const lw_rows rows = view.sampled[point->block];
        const double p = direct ? lw_get(op, rows, LW_PRESSURE_FIELD, point->at.i, point->at.j)
                                : lw_read_point(op, rows, &point->site, point->at).p;
        double *force = &forces[2 * (ptrdiff_t)point->body];
        force[0] += p * point->area.x;
        force[1] += p * point->area.y;
    }
    for (int k = 0; k < 2 * surface->bodies; k++)
        forces[k] *= lw_pressure_unit(&model->medium);
}
