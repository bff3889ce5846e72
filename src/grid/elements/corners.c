/* Geometric grading towards corners.
 *
 * Between two walls at a fluid angle α the pressure goes as r^λ, with λ = π/α, or half of that if
 * just one is soft. A polynomial of degree p on an element of side h misses that by about
 * e = |sin πλ| (kh/p²)^λ in the element itself, and by e² everywhere else. So each quad at the
 * corner is cut into a smaller one and two trapezoids, again and again. */
#include "grid/elements/quads.h"

enum { N = LW_ELEMENT_POINTS, MOST_AT_A_VERTEX = 32 };

/* kh/p² of the elements as the mesher leaves them. */
static const double COARSE = 0.056;

/* The errors at the corner over e, and elsewhere over e². They bound those of plates, squares and L
 * shapes. */
static const double AT_CORNER = 0.1, AWAY = 0.15;

/* Small elements cost a tone little, but in a march each halving doubles their steps. So that
 * allows a larger error at the corner, and has none under a share of the first: one without a
 * tolerance, and one with. */
static const double MARCHED_AT_CORNER = 1e-3, LEAST_MARCHED[2] = {9e-3, 1e-3};

/* Rounding spoils the metrics of an element that is smaller than this share of its coordinates. */
static const double LEAST_RESOLVED = 1e-11;

typedef struct {
    double angle, size; /* the fluid's, and the longest side that ends here */
    lw_planar position;
    double shrinkage;
    bool soft;
    int count, quads[MOST_AT_A_VERTEX];
} fan;

static const lw_side STARTING[4] = {LW_JMIN, LW_IMAX, LW_JMAX, LW_IMIN};

static int corner_of(const lw_quad *quad, int vertex) {
    int corner = 0;
    while (quad->vertices[corner] != vertex)
        corner++;
    return corner;
}

static void measure_fan(const lw_quads *quads, int vertex, fan *f) {
    for (int k = 0; k < f->count; k++) {
        const lw_quad *quad = &quads->mesh.quads[f->quads[k]];
        const int corner = corner_of(quad, vertex);
        const lw_side out = STARTING[corner], in = STARTING[(corner + 3) % 4];
        f->position = lw_quad_side_position(quad, out, 0);
        f->angle += lw_turn(lw_quad_side_tangent(quads, quad, out, 0),
                            -lw_quad_side_tangent(quads, quad, in, N - 1));
        f->size = fmax(f->size, fmax(cabs(lw_quad_side_position(quad, out, N - 1) - f->position),
                                     cabs(lw_quad_side_position(quad, in, 0) - f->position)));
    }
}

static bool is_wall(const lw_boundary *boundary) {
    return lw_boundary_is_solid(boundary->type) || boundary->type == LW_SYMMETRY ||
           boundary->type == LW_AXIS;
}

/* The field there has a term of this strength in r^exponent. */
typedef struct {
    double exponent, strength;
} singularity;

static singularity singularity_of(double exponent) {
    return (singularity){exponent, fmax(fabs(sin(LW_PI * exponent)), 1e-16)};
}

static bool moves(const lw_boundary *wall) {
    return wall->type == LW_IMPEDANCE || wall->type == LW_VIBRATING;
}

static singularity singularity_between(const lw_boundary *a, const lw_boundary *b, double angle) {
    const double exponent = LW_PI / angle / ((a->type == LW_SOFT) != (b->type == LW_SOFT) ? 2 : 1);
    /* Where a lining or a motion starts, or meets another, there is a term in r ln r as well. */
    if ((moves(a) || moves(b)) && !lw_is_same_wall(a, b) && fabs(exponent - 1) < 0.1)
        return (singularity){fmin(exponent, 1), 1};
    return singularity_of(exponent);
}

/* The size of the last elements over that of the first, which leaves e; and the reverse. */
static double shrinkage_for(singularity s, double e) {
    return pow(e / s.strength, 1 / s.exponent) / COARSE;
}

static double error_left(singularity s, double shrinkage) {
    return s.strength * pow(COARSE * fmin(shrinkage, 1), s.exponent);
}

/* It is 1 or more where nothing is needed. */
static double choose_shrinkage(const lw_builder *builder, const fan *f, singularity s) {
    const double aim = lw_case_error_aim(builder->c);
    if (builder->options->condensed)
        return fmax(shrinkage_for(s, aim / AT_CORNER),
                    LEAST_RESOLVED * (1 + cabs(f->position) / f->size));
    const double everywhere = shrinkage_for(s, aim / AT_CORNER);
    const bool asked = builder->c->grid.resolution.tolerance > 0;
    if (asked && everywhere >= LEAST_MARCHED[asked])
        return everywhere;
    return fmax(shrinkage_for(s, fmin(sqrt(aim / AWAY), MARCHED_AT_CORNER / AT_CORNER)),
                LEAST_MARCHED[asked]);
}

/* What a march leaves at its worst corner. */
typedef struct {
    double e, reach;
    lw_planar position;
} residue;

static void remark_on(const lw_builder *builder, residue worst) {
    const double aim = lw_case_error_aim(builder->c), there = AT_CORNER * worst.e;
    if (!builder->options->condensed && there > 1.01 * aim)
        lw_remark(
            builder->remarks, builder->c->grid.resolution.tolerance > 0,
            "the elements leave an error of up to %.0e in the pressure within %.2g of corners such "
            "as (%.6g, %.6g), and %.0e elsewhere; a direct solve of irrotational sound leaves none",
            there, worst.reach, creal(worst.position), cimag(worst.position),
            fmax(aim, AWAY * worst.e * worst.e));
}

/* The part of `parent` between four places in [0, 1]², which is turned so that (0, 0) is a corner.
 */
static void cut_out(const lw_quad *parent, int corner, const lw_planar places[4], lw_quad *part) {
    static const lw_planar TURNS[4] = {1, I, -1, -I};
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++) {
            const double r = (1 + lw_lobatto_nodes[i]) / 2, s = (1 + lw_lobatto_nodes[j]) / 2;
            const lw_planar place = (1 - s) * ((1 - r) * places[0] + r * places[1]) +
                                    s * ((1 - r) * places[3] + r * places[2]);
            const lw_planar own = TURNS[corner] * (2 * place - (1 + I));
            part->points[j][i] = parent->points[0][0] +
                                 lw_quad_offset_at(*parent->points, creal(own), cimag(own), NULL);
        }
}

/* The new vertices on the sides that leave a corner, by the vertex at each one's other end. */
typedef struct {
    int count, far[2 * MOST_AT_A_VERTEX], middle[2 * MOST_AT_A_VERTEX];
} spokes;

static int vertex_towards(spokes *s, int far, lw_quad_mesh *mesh) {
    for (int k = 0; k < s->count; k++)
        if (s->far[k] == far)
            return s->middle[k];
    s->far[s->count] = far;
    return s->middle[s->count++] = mesh->vertex_count++;
}

/* The quad becomes its own small corner, and the trapezoids follow the others. */
static void split(lw_quad_mesh *mesh, int q, int vertex, double ratio, spokes *s) {
    const lw_quad parent = mesh->quads[q];
    const int corner = corner_of(&parent, vertex), none = LW_NO_BORDER;
    int v[4], b[4];
    for (int k = 0; k < 4; k++) {
        v[k] = parent.vertices[(corner + k) % 4];
        b[k] = parent.borders[STARTING[(corner + k) % 4]];
    }
    const int along = vertex_towards(s, v[1], mesh), across = vertex_towards(s, v[3], mesh);
    const int inner = mesh->vertex_count++;
    const lw_planar middle = ratio * (1 + I);
    const struct {
        int quad;
        lw_planar places[4];
        int vertices[4], borders[4];
    } parts[] = {
        {q, {0, ratio, middle, ratio * I}, {v[0], along, inner, across}, {b[0], none, none, b[3]}},
        {mesh->count,
         {ratio, 1, 1 + I, middle},
         {along, v[1], v[2], inner},
         {b[0], b[1], none, none}},
        {mesh->count + 1,
         {ratio * I, middle, 1 + I, I},
         {across, inner, v[2], v[3]},
         {none, none, b[2], b[3]}},
    };
    mesh->count += 2;
    for (int p = 0; p < LW_COUNT(parts); p++) {
        lw_quad *part = &mesh->quads[parts[p].quad];
        cut_out(&parent, corner, parts[p].places, part);
        part->medium = parent.medium;
        for (int k = 0; k < 4; k++) {
            part->vertices[k] = parts[p].vertices[k];
            part->borders[STARTING[k]] = parts[p].borders[k];
        }
    }
}

/* Each ring must itself resolve r^λ, so a small error takes a gentle ratio. */
static double steepest_ratio(const lw_case *c) {
    const double aim = lw_case_error_aim(c);
    return aim >= 1e-4 ? 0.2 : aim >= 1e-6 ? 0.3 : 0.45;
}

static lw_status grade(lw_quads *quads, int vertex, const fan *f, lw_error *error) {
    const int rings = (int)ceil(log(f->shrinkage) / log(steepest_ratio(quads->builder->c)));
    lw_element_corner *corner = &quads->elements->corners[quads->elements->corner_count++];
    corner->soft = f->soft;
    LW_ALLOCATE(quads->builder->arena, corner->elements, MOST_AT_A_VERTEX);
    for (int q = 0; q < quads->mesh.count;
         q++) /* grading another corner may have renumbered them */
        for (int k = 0; k < 4; k++)
            if (quads->mesh.quads[q].vertices[k] == vertex && corner->count < MOST_AT_A_VERTEX)
                corner->elements[corner->count++] = q;
    LW_TRY(lw_quads_reserve(quads, 2 * rings * corner->count, error));
    for (int ring = 0; ring < rings; ring++) {
        spokes s = {0};
        for (int k = 0; k < corner->count; k++)
            split(&quads->mesh, corner->elements[k], vertex,
                  fmin(0.5, pow(f->shrinkage, 1.0 / rings)), &s);
    }
    return LW_OK;
}

static double exponent_at(const lw_quad_mesh *mesh, int vertex) {
    return mesh->exponents ? mesh->exponents[vertex] : 0;
}

/* False if the field is smooth there. */
static bool find_singularity(const lw_quads *quads, const lw_border_map *map, int v, fan *f,
                             singularity *s) {
    const lw_quad_mesh *mesh = &quads->mesh;
    const lw_element_side out = map->starting[v], in = map->ending[v];
    measure_fan(quads, v, f);
    *s = singularity_of(exponent_at(mesh, v));
    if (s->exponent > 0 || out.element < 0 || in.element < 0)
        return s->exponent > 0;
    const lw_boundary *a = &mesh->borders[mesh->quads[out.element].borders[out.side]];
    const lw_boundary *b = &mesh->borders[mesh->quads[in.element].borders[in.side]];
    f->soft = a->type == LW_SOFT || b->type == LW_SOFT;
    *s = singularity_between(a, b, f->angle);
    return is_wall(a) && is_wall(b);
}

static lw_status find_shrinkages(const lw_quads *quads, fan *fans, lw_error *error) {
    const lw_quad_mesh *mesh = &quads->mesh;
    lw_border_map map;
    residue worst = {0};
    LW_TRY(lw_map_borders(quads, &map, error));
    for (int q = 0; q < mesh->count; q++)
        for (int k = 0; k < 4; k++) {
            const int vertex = mesh->quads[q].vertices[k];
            if ((map.starting[vertex].element >= 0 || exponent_at(mesh, vertex) > 0) &&
                fans[vertex].count < MOST_AT_A_VERTEX)
                fans[vertex].quads[fans[vertex].count++] = q;
        }
    for (int v = 0; v < mesh->vertex_count; v++) {
        singularity s;
        fans[v].shrinkage = 1;
        if (!find_singularity(quads, &map, v, &fans[v], &s))
            continue;
        fans[v].shrinkage = choose_shrinkage(quads->builder, &fans[v], s);
        if (error_left(s, fans[v].shrinkage) > worst.e)
            worst = (residue){error_left(s, fans[v].shrinkage),
                              2 * fmin(fans[v].shrinkage, 1) * fans[v].size, fans[v].position};
    }
    remark_on(quads->builder, worst);
    return LW_OK;
}

lw_status lw_grade_corners(lw_quads *quads, lw_error *error) {
    const int vertices = quads->mesh.vertex_count;
    fan *fans = NULL;
    LW_ALLOCATE(quads->builder->scratch, fans, vertices);
    LW_TRY(find_shrinkages(quads, fans, error));
    int count = 0;
    for (int v = 0; v < vertices; v++)
        count += fans[v].shrinkage < 1;
    LW_ALLOCATE(quads->builder->arena, quads->elements->corners, count);
    for (int v = 0; v < vertices; v++)
        if (fans[v].shrinkage < 1)
            LW_TRY(grade(quads, v, &fans[v], error));
    return LW_OK;
}
