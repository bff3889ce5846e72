#include "observe/far_field.h"

#include "grid/core/elements.h"
#include "grid/core/volumes.h"
#include "observe/surface.h"

#include <stdlib.h>

/* The contour keeps a stencil's half-width from each open edge, if there is room. */
static lw_range contour_range(const lw_model *model) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    lw_range range = lw_block_domain(block);
    const int inset_i = lw_min(model->stencil->half_width, (range.i1 - range.i0) / 4);
    const int inset_j = lw_min(model->stencil->half_width, (range.j1 - range.j0) / 4);
    range.i0 += lw_is_open(&block->edges[LW_IMIN]) * inset_i;
    range.i1 -= lw_is_open(&block->edges[LW_IMAX]) * inset_i;
    range.j0 += lw_is_open(&block->edges[LW_JMIN]) * inset_j;
    range.j1 -= lw_is_open(&block->edges[LW_JMAX]) * inset_j;
    return range;
}

static lw_status refuse(const char *reason, lw_error *error) {
    return lw_fail(error, LW_BAD_INPUT,
                   "there is no far field: %s; remove output.far_field, or use probes", reason);
}

static lw_status add_mirror(lw_far_contour *contour, lw_endless_wall wall, lw_error *error) {
    for (const lw_endless_wall *other = contour->mirrors;
         other < contour->mirrors + contour->mirror_count; other++) {
        const lw_vector apart = {wall.through.x - other->through.x,
                                 wall.through.y - other->through.y};
        const double cosine = fabs(lw_dot(wall.normal, other->normal));
        if (cosine > 1 - 1e-9 && fabs(lw_dot(apart, wall.normal)) <= 1e-6 * lw_length(apart))
            return LW_OK;
        if (cosine > 1e-6)
            return refuse("the domain is a duct or a wedge, or its ground ends at two levels",
                          error);
    }
    contour->mirrors[contour->mirror_count++] = wall;
    return LW_OK;
}

/* Whether some of the open edge is no duct's end. The ducts are then left out of the contour. */
static bool has_open_space(const lw_elements *elements) {
    int in_ducts = 0;
    for (int k = 0; k < elements->duct_count; k++)
        in_ducts += elements->ducts[k].sides.count;
    return in_ducts < elements->edge.count;
}

/* What an open edge ends on must close the contour: by a seam, a cut, or an image. */
static lw_status add_mirrors(lw_far_contour *contour, lw_error *error) {
    const lw_grid *grid = contour->model->grid;
    const lw_block *block = lw_grid_outer_block(grid);
    const bool has_ground = lw_grid_ground(grid).boundary;
    for (int axis = 0; axis < 2; axis++) {
        const double *period = lw_block_period(block, axis);
        if (period[0] != 0 || period[1] != 0)
            return refuse("a periodic side runs on to infinity", error);
    }
    lw_endless_wall wall;
    for (int k = 0; lw_endless_wall_at(grid, k, &wall); k++) {
        if (wall.bounds_duct && has_open_space(block->elements))
            continue;
        if (wall.boundary->type == LW_VIBRATING ||
            (lw_is_revolved(grid) && fabs(wall.normal.y) > 1e-6))
            return refuse("a pipe, or a wall that vibrates, runs on to infinity", error);
        const bool straight = block->layout == LW_CARTESIAN || block->elements;
        if (!has_ground && wall.boundary->type != LW_SYMMETRY &&
            !(wall.boundary->type == LW_WALL && straight))
            return refuse("a wall that is not flat and rigid runs on to infinity, and is no ground "
                          "with one level and one condition at both ends",
                          error);
        LW_TRY(add_mirror(contour, wall, error));
    }
    return LW_OK;
}

enum { OFF_EDGE, ON_EDGE, ON_LINING };

static void mark_side(const lw_elements *elements, lw_element_side side, uint8_t from,
                      uint8_t *marks) {
    for (int k = 0; k < LW_ELEMENT_POINTS; k++) {
        uint8_t *mark = &marks[elements->nodes[side.element * LW_ELEMENT_SIZE +
                                               lw_element_side_point(side.side, k)]];
        *mark += *mark == from;
    }
}

/* A point's share of the sides of its element that meet the layer. */
static lw_vector edge_area(const lw_block *block, int element, int point) {
    lw_vector sum = {0, 0};
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_element_link *link = &block->elements->links[element][side];
        const int along =
            lw_side_axis(side) == 0 ? point / LW_ELEMENT_POINTS : point % LW_ELEMENT_POINTS;
        if (link->border != LW_NO_BORDER || link->other.element < block->elements->stated ||
            lw_element_side_point(side, along) != point)
            continue;
        const lw_vector area = lw_element_side_area(block, (lw_element_side){element, side}, along);
        sum = (lw_vector){sum.x + area.x, sum.y + area.y};
    }
    return sum;
}

static int by_radius(const void *first, const void *second) {
    const lw_far_contour_point *a = first, *b = second;
    if (a->position.y != b->position.y)
        return a->position.y > b->position.y ? 1 : -1;
    return a->at.j != b->at.j ? a->at.j - b->at.j : a->at.i - b->at.i;
}

/* On elements it is the open edge itself, with each copy of its points. The weak form's flux would
 * include what a lining takes where the edge ends on one. */
static lw_status add_element_edge(lw_far_contour *contour, lw_arena *arena, lw_error *error) {
    const lw_block *block = contour->model->grid->blocks;
    const lw_elements *elements = block->elements;
    uint8_t *marks = NULL;
    LW_ALLOCATE(arena, marks, elements->node_count);
    for (int k = 0; k < elements->edge.count; k++)
        if (!has_open_space(elements) || !lw_duct_end_at(elements, elements->edge.items[k]))
            mark_side(elements, elements->edge.items[k], OFF_EDGE, marks);
    for (int k = 0; k < elements->walls.count; k++)
        if (lw_boundary_yields(lw_element_boundary(elements, elements->walls.items[k])->type))
            mark_side(elements, elements->walls.items[k], ON_EDGE, marks);
    int count = 0;
    for (int k = 0; k < elements->stated * LW_ELEMENT_SIZE; k++)
        count += marks[elements->nodes[k]] != OFF_EDGE;
    LW_ALLOCATE(arena, contour->points, 4 * (size_t)count);
    for (int k = 0; k < elements->stated * LW_ELEMENT_SIZE; k++) {
        const lw_index at = lw_element_index(0, k);
        if (marks[elements->nodes[k]] != OFF_EDGE)
            contour->points[contour->count++] =
                (lw_far_contour_point){at, lw_block_position(block, at.i, at.j),
                                       edge_area(block, k / LW_ELEMENT_SIZE, k % LW_ELEMENT_SIZE),
                                       .is_weak = marks[elements->nodes[k]] == ON_EDGE};
    }
    if (elements->revolved) /* points at one radius share their Bessel functions */
        qsort(contour->points, (size_t)contour->count, sizeof *contour->points, by_radius);
    return LW_OK;
}

static lw_status add_line(lw_far_contour *contour, lw_side side, lw_arena *arena, lw_error *error) {
    const lw_block *block = lw_grid_outer_block(contour->model->grid);
    const lw_range range = contour_range(contour->model);
    const int along = 1 - lw_side_axis(side),
              bounds[LW_SIDES] = {range.i0, range.i1, range.j0, range.j1};
    const lw_side start = lw_lower_side(along);
    const int first = bounds[start], count = bounds[start + 1] - first;
    const int across = bounds[side] - lw_side_is_upper(side);
    /* With its images, a line between symmetry lines is periodic. */
    const bool mirrored =
        lw_is_symmetry(&block->edges[start]) && lw_is_symmetry(&block->edges[start + 1]);
    double *weights = NULL;
    LW_ALLOCATE(arena, weights, count);
    lw_quadrature_weights(block, along, first, count, mirrored || lw_is_periodic(block, along),
                          weights);
    if (mirrored)
        weights[0] = weights[count - 1] = 0.5;
    for (int k = 0; k < count; k++) {
        const lw_index at =
            along == 0 ? (lw_index){first + k, across} : (lw_index){across, first + k};
        const lw_metric metric = lw_block_metric(block, at.i, at.j);
        contour->points[contour->count++] = (lw_far_contour_point){
            .at = at,
            .position = lw_block_position(block, at.i, at.j),
            .area = lw_scaled(weights[k] * lw_length(lw_tangent(metric, along)),
                              lw_outward_normal(metric, side))};
    }
    return LW_OK;
}

static void add_images(lw_far_contour *contour) {
    for (int m = 0; m < contour->mirror_count; m++) {
        const lw_vector through = contour->mirrors[m].through;
        const double normal[2] = {contour->mirrors[m].normal.x, contour->mirrors[m].normal.y};
        for (int k = 0; k < contour->count; k++) {
            lw_far_contour_point *image = &contour->points[contour->count + k];
            *image = contour->points[k];
            const lw_vector offset = lw_reflected(
                (lw_vector){image->position.x - through.x, image->position.y - through.y}, normal);
            image->position = (lw_vector){through.x + offset.x, through.y + offset.y};
            image->area = lw_reflected(image->area, normal);
        }
        contour->count *= 2;
    }
}

/* A source's Gaussian must have died away, to 1e-5, by the contour. */
static lw_status check_sources(const lw_far_contour *contour, lw_error *error) {
    const lw_model *model = contour->model;
    for (int s = 0; s < model->source_count; s++) {
        const lw_source *source = &model->sources[s];
        double nearest = INFINITY, outside = 0;
        for (int k = 0; k < contour->count; k++) {
            const lw_far_contour_point *point = &contour->points[k];
            const lw_vector offset = {source->center[0] - point->position.x,
                                      source->center[1] - point->position.y};
            const double gap = hypot(fmax(0, fabs(offset.x) - source->reach[0]),
                                     fmax(0, fabs(offset.y) - source->reach[1]));
            if (gap < nearest) {
                nearest = gap;
                outside = lw_dot(offset, point->area);
            }
        }
        if (outside > 0 || nearest < (source->table ? 1e-9 : 4) * source->width)
            return lw_fail(error, LW_BAD_INPUT,
                           "sources[%d] reaches the far field's contour, which runs %d cells "
                           "inside the open edges; enlarge the domain by %.3g",
                           s, lw_grid_elements(model->grid) ? 0 : model->stencil->half_width,
                           4.1 * source->width + (outside > 0 ? nearest : -nearest));
    }
    return LW_OK;
}

lw_status lw_far_contour_create(const lw_model *model, lw_arena *arena, lw_far_contour *contour,
                                lw_error *error) {
    const lw_block *block = lw_grid_outer_block(model->grid);
    *contour = (lw_far_contour){.model = model};
    if (model->mean_flow.type == LW_FLOW_JET)
        return refuse("a parallel jet runs on to infinity", error);
    if (block->elements)
        LW_TRY(add_element_edge(contour, arena, error));
    else
        LW_ALLOCATE(arena, contour->points, 8 * ((size_t)block->ni + (size_t)block->nj));
    for (lw_side side = LW_IMIN; side < LW_SIDES && !block->elements; side++)
        if (lw_is_open(&block->edges[side]))
            LW_TRY(add_line(contour, side, arena, error));
    if (contour->count == 0)
        return refuse("the domain has no open edge", error);
    LW_TRY(add_mirrors(contour, error));
    contour->own = contour->count;
    for (int k = 0; k < contour->own; k++)
        if (block->roles &&
            block->roles[lw_block_offset(block, contour->points[k].at.i,
                                         contour->points[k].at.j)] != LW_POINT_SOLVED)
            return lw_fail(
                error, LW_BAD_INPUT,
                "a body reaches the far field's contour near (%.6g, %.6g); enlarge the box",
                contour->points[k].position.x, contour->points[k].position.y);
    add_images(contour);
    contour->real_share = lw_halving_line(block) || lw_ends_on_lining(contour)
                              ? 1
                              : (double)contour->own / contour->count;
    for (int k = 0; k < contour->count; k++)
        contour->span = fmax(contour->span,
                             hypot(contour->points[k].position.x - contour->points[0].position.x,
                                   contour->points[k].position.y - contour->points[0].position.y));
    if (lw_is_revolved(model->grid))
        contour->span += contour->points[contour->own - 1].position.y;
    return check_sources(contour, error);
}

static lw_vector free_stream(const lw_far_contour *contour) {
    return (lw_vector){contour->model->mean_flow.mach[0], contour->model->mean_flow.mach[1]};
}

/* A a = a - M (M·a). */
static lw_vector contracted(lw_vector mach, lw_vector a) {
    return (lw_vector){a.x - mach.x * lw_dot(mach, a), a.y - mach.y * lw_dot(mach, a)};
}

/* The scattered amplitude at a point, as it would be if the stream were uniform from there on. By
 * Taylor's transformation, a disturbance U' = ∇Φ' of the stream multiplies a wave that heads along
 * d by (1 - U'·d) e^(-ikΦ'). Far from the bodies Φ' = -x·U', or round an axis half of that, and the
 * scattered wave heads along x.
 */
static double complex free_amplitude(const lw_far_contour *contour, const lw_harmonic *harmonic,
                                     int n, lw_index at) {
    const lw_model *model = contour->model;
    const lw_block *block = lw_grid_outer_block(model->grid);
    const lw_mean_flow *flow = &model->mean_flow;
    const double complex p = lw_harmonic_at(harmonic, n, 0, lw_domain_offset(block, at.i, at.j));
    if (flow->type != LW_FLOW_POTENTIAL)
        return p;
    const lw_mean_state mean = lw_mean_flow_at(flow, model->grid, 0, at.i, at.j);
    const lw_vector excess = {mean.u - flow->mach[0], mean.v - flow->mach[1]};
    const lw_vector position = lw_block_position(block, at.i, at.j);
    const lw_vector x = {position.x - flow->center[0], position.y - flow->center[1]};
    const double complex delay =
        cexp(I * contour->wavenumber * lw_dot(excess, x) / (1 + lw_is_revolved(model->grid)));
    const lw_phasor incident = lw_harmonic_phasor(harmonic, model, n, position);
    const double complex bending =
        (incident.p - lw_phasor_velocity(incident, excess)) * delay - incident.p;
    return (p - bending) / ((1 - lw_dot(excess, x) / lw_length(x)) * delay);
}

/* area·(A∇p + 2ikM p) at a point. */
static double complex flux_through(const lw_far_contour *contour, const lw_harmonic *harmonic,
                                   int n, lw_index at, lw_vector area) {
    const lw_grid *grid = contour->model->grid;
    const lw_vector mach = free_stream(contour);
    double complex flux =
        2 * I * contour->wavenumber * lw_dot(mach, area) * free_amplitude(contour, harmonic, n, at);
    lw_gradient_rule rule;
    lw_gradient_rule_create(grid, 0, lw_block_domain(lw_grid_outer_block(grid)), at.i, at.j, &rule);
    for (int r = 0; r < rule.count; r++)
        flux += lw_dot(contracted(mach, area), rule.weight[r]) *
                free_amplitude(contour, harmonic, n, rule.point[r]);
    return flux * lw_radial_weight(grid->blocks, at);
}

/* ∫ ∇φ·(A∇p + 2ikM p) - k²φp over a point's element, with φ the polynomial that is 1 there. Its
 * error is of about the square of that of the slope at the element's side. */
static double complex weak_flux(const lw_far_contour *contour, const lw_harmonic *harmonic, int n,
                                const lw_far_contour_point *point) {
    const lw_block *block = contour->model->grid->blocks;
    const lw_index at = point->at;
    const double radius = lw_radial_weight(block, at),
                 turning = radius > 0 ? contour->model->azimuth.order / radius : 0;
    double complex flux = (lw_square(turning) - lw_square(contour->wavenumber)) * radius *
                          lw_cell_volume(block, at.i, at.j) * point->p;
    for (int axis = 0; axis < 2; axis++)
        for (int k = 0, own = axis == 0 ? at.i : at.j % LW_ELEMENT_POINTS; k < LW_ELEMENT_POINTS;
             k++) {
            const lw_index there = {axis == 0 ? k : at.i, axis == 0 ? at.j : at.j - own + k};
            const double weight =
                lw_cell_volume(block, there.i, there.j) * block->elements->derivative[k][own];
            flux += flux_through(
                contour, harmonic, n, there,
                lw_scaled(weight,
                          lw_index_gradient(lw_block_metric(block, there.i, there.j), axis)));
        }
    return flux;
}

void lw_far_contour_load(lw_far_contour *contour, const lw_harmonic *harmonic, int n) {
    contour->wavenumber = harmonic->omega[n] / contour->model->medium.sound_speed;
    for (int k = 0; k < contour->own; k++) {
        lw_far_contour_point *point = &contour->points[k];
        point->p = free_amplitude(contour, harmonic, n, point->at);
        point->flux = point->is_weak ? weak_flux(contour, harmonic, n, point)
                                     : flux_through(contour, harmonic, n, point->at, point->area);
    }
    for (int k = contour->own; k < contour->count; k++) { /* the flow follows every mirror */
        contour->points[k].p = contour->points[k % contour->own].p;
        contour->points[k].flux = contour->points[k % contour->own].flux;
    }
}

/* K/k of the wave whose energy travels towards an angle, and R. */
static lw_vector wave_vector(lw_vector mach, double angle, double *stretch) {
    const lw_vector e = {cos(angle), sin(angle)};
    const double beta2 = 1 - lw_dot(mach, mach), along = lw_dot(mach, e);
    *stretch = sqrt(beta2 + along * along);
    const double on_mach = (along / *stretch - 1) / beta2;
    return (lw_vector){on_mach * mach.x + e.x / *stretch, on_mach * mach.y + e.y / *stretch};
}

/* Adds the integral over the contour to the first sum, and that over its images to the second.
 * Round the axis, ∮ e^(imφ) e^(-iKr cos φ) dφ = 2π (-i)^m J_m(Kr), and the caller has the constant.
 */
static void sum_rings(const lw_far_contour *contour, lw_vector k, double complex sums[2]) {
    const int order = abs(contour->model->azimuth.order);
    const double along = contracted(free_stream(contour), k).x;
    double radius = -1, bessel = 0, slope = NAN;
    for (int s = 0; s < contour->count; s++) {
        const lw_far_contour_point *point = &contour->points[s];
        if (fabs(point->position.y - radius) > 1e-13 * radius) {
            radius = point->position.y;
            bessel = jn(order, k.y * radius);
            slope = NAN;
        }
        double complex own = bessel * (point->flux + I * radius * point->area.x * along * point->p);
        if (fabs(point->area.y) > 1e-12 * fabs(point->area.x)) {
            slope = isnan(slope) ? (jn(order - 1, k.y * radius) - jn(order + 1, k.y * radius)) / 2
                                 : slope;
            own -= radius * point->area.y * k.y * slope * point->p;
        }
        sums[s >= contour->own] +=
            (cos(k.x * point->position.x) - I * sin(k.x * point->position.x)) * own;
    }
}

double complex lw_far_field(const lw_far_contour *contour, double angle) {
    const lw_vector mach = free_stream(contour);
    double stretch = 0;
    const lw_vector k = lw_scaled(contour->wavenumber, wave_vector(mach, angle, &stretch));
    double complex sums[2] = {0, 0}, reflection = 1; /* of the contour, and of its images */
    if (lw_ends_on_lining(contour)) {
        const double cosine = -lw_dot(k, contour->mirrors->normal) / contour->wavenumber;
        if (cosine <= 0)
            return 0;
        reflection =
            lw_wall_reflection(contour->mirrors->boundary,
                               contour->wavenumber * contour->model->medium.sound_speed, cosine);
    }
    if (lw_is_revolved(contour->model->grid)) {
        sum_rings(contour, k, sums);
        return -cexp(-I * LW_PI / 2 * abs(contour->model->azimuth.order)) / (2 * stretch) *
               (sums[0] + reflection * sums[1]);
    }
    for (int s = 0; s < contour->count; s++) {
        const lw_far_contour_point *point = &contour->points[s];
        const double phase = lw_dot(k, point->position);
        sums[s >= contour->own] +=
            (cos(phase) - I * sin(phase)) *
            (point->flux + I * lw_dot(point->area, contracted(mach, k)) * point->p);
    }
    return -(1 + I) / 4 / sqrt(LW_PI * contour->wavenumber * stretch) *
           (sums[0] + reflection * sums[1]);
}

/* A wave carries the energy |p|² k/2|K| at the group velocity M + K/|K|. The pattern holds angular
 * orders up to about k × span, so a few more angles than that make the trapezoidal rule exact.
 * From one end of an axis to the other, Lobatto rules take its place. */
double lw_radiated_power(const lw_far_contour *contour, int threads) {
    enum { NEAR_GRAZING = 128 }; /* where a lining's reflection falls to -1 within 1/|Z| radians */
    enum { SECTORS = 32 };       /* summed in a fixed order, whatever the number of threads */
    const lw_vector mach = free_stream(contour);
    const int each =
        (lw_ends_on_lining(contour) ? NEAR_GRAZING : 2) +
        (int)(1.5 * contour->wavenumber * contour->span / (1 - lw_length(mach)) / SECTORS);
    const bool revolved = lw_is_revolved(contour->model->grid);
    const int count = revolved ? LW_ELEMENT_POINTS * (1 + each / 10) : each;
    double sums[SECTORS] = {0}, total = 0;
#pragma omp parallel for num_threads(threads)
    for (int sector = 0; sector < SECTORS; sector++)
        for (int a = 0; a < count; a++) {
            double angle = 2 * LW_PI * (sector * count + a) / (SECTORS * count),
                   weight = 2 * LW_PI / (SECTORS * count), stretch = 0;
            if (revolved) {
                const int node = a % LW_ELEMENT_POINTS;
                angle = (angle +
                         weight * (LW_ELEMENT_POINTS * (1 + lw_lobatto_nodes[node]) / 2 - node)) /
                        2;
                weight *= LW_ELEMENT_POINTS * lw_lobatto_weights[node] / 4 * sin(angle) *
                          lw_turn_integral(contour->model);
            }
            const lw_vector k = wave_vector(mach, angle, &stretch);
            const double size = lw_length(k);
            sums[sector] += weight * lw_square(cabs(lw_far_field(contour, angle))) / size *
                            hypot(mach.x + k.x / size, mach.y + k.y / size);
        }
    for (int sector = 0; sector < SECTORS; sector++)
        total += sums[sector];
    return contour->real_share * total;
}
