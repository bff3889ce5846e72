/* With the mass M and the stiffness K across the duct, and W = M/c² + iρ₀/ωZ at a lining,
 *
 *     (K + k² M - (ω - Uk)² W) ψ = 0. */
#include "physics/boundary/port.h"

#include "base/libraries.h"
#include "physics/boundary/lining.h"

#include <lapacke.h>
#include <stdlib.h>

enum { N = LW_ELEMENT_POINTS, LAST = N - 1 };

/* The frequency is given this imaginary share, so that a mode decays the way that it travels. */
static const double CAUSAL = 1e-9;

lw_index lw_port_index(const lw_port *port, int node) {
    const int side = lw_min(node / LAST, port->end->sides.count - 1);
    const lw_element_side it = port->end->sides.items[side];
    return lw_element_side_index(it, lw_anticlockwise(it.side, node - side * LAST));
}

int lw_port_tone(const lw_port *port, double omega) {
    int nearest = 0;
    for (int n = 1; n < port->tone_count; n++)
        nearest = fabs(port->omega[n] - omega) < fabs(port->omega[nearest] - omega) ? n : nearest;
    return nearest;
}

static double speed_along(const lw_port *port, int sign) {
    return sign * lw_dot((lw_vector){port->mean.u, port->mean.v}, port->end->outward);
}

/* The nodes first ≤ k < end are free. One on a soft wall is 0, and so is one on the axis unless the
 * order is 0: it then has no mass, and follows from the others. */
typedef struct {
    const lw_model *model;
    lw_port *port;
    lw_arena *arena, *scratch;
    int first, end, massless;
    double *stiffness; /* [row * node_count + column] */
} section;

static lw_status measure(section *s, lw_error *error) {
    lw_port *port = s->port;
    const lw_block *block = s->model->grid->blocks;
    const lw_elements *elements = block->elements;
    const ptrdiff_t count = port->node_count;
    LW_ALLOCATE(s->arena, port->positions, count);
    LW_ALLOCATE(s->arena, port->weights, count);
    LW_ALLOCATE(s->scratch, s->stiffness, count * count);
    for (int side = 0; side < port->end->sides.count; side++)
        for (int k = 0, first = side * LAST; k < N; k++) {
            const lw_element_side it = port->end->sides.items[side];
            const lw_index at = lw_element_side_index(it, lw_anticlockwise(it.side, k));
            const double length = lw_length(
                lw_tangent(lw_block_metric(block, at.i, at.j), 1 - lw_side_axis(it.side)));
            const double radius = lw_radial_weight(block, at),
                         weight = elements->norm[k] * radius * length;
            port->positions[first + k] = lw_block_position(block, at.i, at.j);
            port->weights[first + k] += weight;
            if (radius > 0)
                s->stiffness[(first + k) * (count + 1)] +=
                    weight * lw_square(s->model->azimuth.order / radius);
            for (int n = 0; n < N * N; n++)
                s->stiffness[(first + n / N) * count + first + n % N] +=
                    weight * elements->derivative[k][n / N] * elements->derivative[k][n % N] /
                    lw_square(length);
        }
    return LW_OK;
}

static void average_flow(const lw_model *model, lw_port *port) {
    double total = 0;
    for (int pass = 0; pass < 3; pass++)
        for (int node = 0; node < port->node_count; node++) {
            const lw_index at = lw_port_index(port, node);
            const lw_mean_state here =
                lw_mean_flow_at(&model->mean_flow, model->grid, 0, at.i, at.j);
            if (pass == 0)
                total += port->weights[node];
            else if (pass == 1)
                lw_mean_state_add(&port->mean, port->weights[node] / total, here);
            else
                port->unevenness =
                    fmax(port->unevenness, hypot(here.u - port->mean.u, here.v - port->mean.v) +
                                               fabs(here.sound_speed - port->mean.sound_speed));
        }
}

static void close_ends(section *s) {
    const ptrdiff_t count = s->port->node_count;
    const lw_boundary *const *walls = s->port->end->walls;
    s->first = walls[0]->type == LW_SOFT || walls[0]->type == LW_AXIS;
    s->end = (int)count - (walls[1]->type == LW_SOFT || walls[1]->type == LW_AXIS);
    s->massless = s->model->azimuth.order != 0 ? -1
                  : walls[0]->type == LW_AXIS  ? 0
                  : walls[1]->type == LW_AXIS  ? (int)count - 1
                                               : -1;
    const double *axis = s->stiffness + lw_max(s->massless, 0) * count;
    for (int row = s->first; s->massless >= 0 && row < s->end; row++)
        for (int column = s->first; column < s->end; column++)
            s->stiffness[row * count + column] -= axis[row] * axis[column] / axis[s->massless];
}

static double complex value_between(const double complex *shape, int side, double r) {
    double weights[N];
    double complex sum = 0;
    lw_lobatto_interpolate(fmax(-1, fmin(1, r)), weights, NULL);
    for (int k = 0; k < N; k++)
        sum += weights[k] * shape[side * LAST + k];
    return sum;
}

/* Of the polynomials, which may lie between the nodes of either side at the highest one. */
static double peak_of(const lw_port *port, const double complex *shape) {
    enum { TRISECTIONS = 24 };
    int top = 0;
    for (int node = 1; node < port->node_count; node++)
        top = cabs(shape[node]) > cabs(shape[top]) ? node : top;
    double peak = cabs(shape[top]);
    for (int from = lw_max(top - 1, 0); from <= lw_min(top, port->node_count - 2); from++) {
        double low = lw_lobatto_nodes[from % LAST], high = lw_lobatto_nodes[from % LAST + 1];
        for (int step = 0; step < TRISECTIONS; step++) {
            const double third = (high - low) / 3;
            const double a = cabs(value_between(shape, from / LAST, low + third)),
                         b = cabs(value_between(shape, from / LAST, high - third));
            peak = fmax(peak, fmax(a, b));
            low += a < b ? third : 0;
            high -= a < b ? 0 : third;
        }
    }
    return peak;
}

static void finish_shape(const section *s, double complex *shape) {
    const lw_port *port = s->port;
    const int last = port->node_count - 1;
    const double *axis = s->stiffness + (ptrdiff_t)lw_max(s->massless, 0) * port->node_count;
    for (int node = s->first; s->massless >= 0 && node < s->end; node++)
        shape[s->massless] -= axis[node] * shape[node] / axis[s->massless];
    const lw_vector from = port->positions[0], to = port->positions[last];
    const bool rises =
        fabs(to.y - from.y) > 1e-6 * fabs(to.x - from.x) ? to.y > from.y : to.x > from.x;
    const double peak = peak_of(port, shape);
    int lowest = 0;
    while (lowest < last && cabs(shape[rises ? lowest : last - lowest]) < 1e-2 * peak)
        lowest++;
    const double complex factor = cexp(-I * carg(shape[rises ? lowest : last - lowest])) / peak;
    for (int node = 0; node <= last; node++)
        shape[node] *= factor;
}

/* Without a lining the shapes are real, and the same for all tones. `squares` are their transverse
 * wavenumbers squared. */
static lw_status find_plain_shapes(const section *s, double **squares, double complex **shapes,
                                   lw_error *error) {
    const lw_port *port = s->port;
    const ptrdiff_t size = s->end - s->first;
    const double *mass = port->weights + s->first;
    double *matrix = NULL;
    LW_ALLOCATE(s->scratch, matrix, size * size);
    LW_ALLOCATE(s->scratch, *squares, size);
    LW_ALLOCATE(s->arena, *shapes, size * port->node_count);
    for (ptrdiff_t k = 0; k < size * size; k++)
        matrix[k] = s->stiffness[(s->first + k / size) * port->node_count + s->first + k % size] /
                    sqrt(mass[k / size] * mass[k % size]);
    if (LW_LAPACK(
            LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', (int)size, matrix, (int)size, *squares)) != 0)
        return lw_out_of_memory(error);
    for (ptrdiff_t mode = 0; mode < size; mode++) {
        double complex *shape = *shapes + mode * port->node_count;
        for (ptrdiff_t k = 0; k < size; k++)
            shape[s->first + k] = matrix[mode * size + k] / sqrt(mass[k]);
        finish_shape(s, shape);
        if ((*squares)[mode] < 1e-13 * (*squares)[size - 1])
            (*squares)[mode] = 0;
    }
    return LW_OK;
}

static lw_status find_plain_modes(const section *s, const double *squares, double omega, int sign,
                                  lw_modes *modes, lw_error *error) {
    const double c = s->port->mean.sound_speed, mach = speed_along(s->port, sign) / c,
                 beta2 = 1 - mach * mach;
    modes->count = s->end - s->first;
    LW_ALLOCATE(s->arena, modes->wavenumbers, modes->count);
    for (int n = 0; n < modes->count; n++)
        modes->wavenumbers[n] =
            (csqrt(lw_square(omega / c) - beta2 * squares[n]) - mach * omega / c) / beta2;
    return LW_OK;
}

/* At a node; 0 unless it lies on a lining. */
static double complex admittance_at(const lw_model *model, const lw_port *port, int node,
                                    double omega) {
    const lw_boundary *wall = port->end->walls[node > 0];
    return node % (port->node_count - 1) == 0 && wall->type == LW_IMPEDANCE
               ? lw_wall_admittance(wall, omega * model->medium.sound_speed)
               : 0;
}

typedef struct {
    double transverse;
    int column;
} ranked;

static int by_transverse(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    return a->transverse != b->transverse ? (a->transverse > b->transverse ? 1 : -1)
                                          : a->column - b->column;
}

/* `roots` are the outward wavenumbers, and each of `vectors` starts with its shape. */
static lw_status pick_modes(const section *s, const double complex *roots,
                            const double complex *vectors, double omega, int sign, lw_modes *modes,
                            lw_error *error) {
    const lw_port *port = s->port;
    const int size = s->end - s->first;
    ranked *order = NULL;
    LW_ALLOCATE(s->scratch, order, 2 * size);
    for (int k = 0; k < 2 * size; k++) {
        const double complex own =
            (omega - speed_along(port, 1) * roots[k]) / port->mean.sound_speed;
        if (sign * cimag(roots[k]) > 0)
            order[modes->count++] = (ranked){cabs(own * own - roots[k] * roots[k]), k};
    }
    qsort(order, (size_t)modes->count, sizeof *order, by_transverse);
    LW_ALLOCATE(s->arena, modes->wavenumbers, modes->count);
    LW_ALLOCATE(s->arena, modes->shapes, modes->count * port->node_count);
    for (int n = 0; n < modes->count; n++) {
        double complex *shape = modes->shapes + (ptrdiff_t)n * port->node_count;
        modes->wavenumbers[n] = sign * roots[order[n].column];
        for (int k = 0; k < size; k++)
            shape[s->first + k] = vectors[(ptrdiff_t)order[n].column * 2 * size + k];
        finish_shape(s, shape);
    }
    return LW_OK;
}

/* The eigenvalues of the system for ψ and kψ. */
static lw_status find_lined_modes(const section *s, int tone, lw_error *error) {
    const lw_port *port = s->port;
    const ptrdiff_t size = s->end - s->first, both = 2 * size;
    const double omega = port->omega[tone], speed = speed_along(port, 1);
    const double complex causal = omega * CMPLX(1, CAUSAL);
    double complex *matrix = NULL, *roots = NULL, *vectors = NULL;
    LW_ALLOCATE(s->scratch, matrix, both * both);
    LW_ALLOCATE(s->scratch, vectors, both * both);
    LW_ALLOCATE(s->scratch, roots, both);
    for (ptrdiff_t row = 0; row < size; row++) {
        const int node = s->first + (int)row;
        const double complex w =
            port->weights[node] / lw_square(port->mean.sound_speed) +
            I * port->mean.rho *
                lw_radial_weight(s->model->grid->blocks, lw_port_index(port, node)) *
                admittance_at(s->model, port, node, omega) / omega;
        const double complex leading = port->weights[node] - speed * speed * w;
        matrix[(size + row) * both + row] = 1;
        matrix[(size + row) * both + size + row] = -2 * causal * speed * w / leading;
        for (ptrdiff_t column = 0; column < size; column++)
            matrix[column * both + size + row] =
                ((column == row) * causal * causal * w -
                 s->stiffness[(ptrdiff_t)node * port->node_count + s->first + column]) /
                leading;
    }
    if (LW_LAPACK(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', (int)both, matrix, (int)both, roots,
                                NULL, 1, vectors, (int)both)) != 0)
        return lw_fail(
            error, LW_BAD_INPUT,
            "the modes of a lined duct's end cannot be found; end the duct with rigid walls");
    LW_TRY(pick_modes(s, roots, vectors, omega, 1, &port->leaving[tone], error));
    return port->arriving ? pick_modes(s, roots, vectors, omega, -1, &port->arriving[tone], error)
                          : LW_OK;
}

static lw_status find_modes(section *s, lw_error *error) {
    lw_port *port = s->port;
    LW_TRY(measure(s, error));
    average_flow(s->model, port);
    close_ends(s);
    if (port->end->walls[0]->type == LW_IMPEDANCE || port->end->walls[1]->type == LW_IMPEDANCE) {
        for (int tone = 0; tone < port->tone_count; tone++)
            LW_TRY(find_lined_modes(s, tone, error));
        return LW_OK;
    }
    double *squares = NULL;
    double complex *shapes = NULL;
    LW_TRY(find_plain_shapes(s, &squares, &shapes, error));
    for (int k = 0; k < (port->arriving ? 2 : 1) * port->tone_count; k++) {
        const int tone = k % port->tone_count, sign = k == tone ? 1 : -1;
        lw_modes *modes = sign > 0 ? &port->leaving[tone] : &port->arriving[tone];
        modes->shapes = shapes;
        LW_TRY(find_plain_modes(s, squares, port->omega[tone], sign, modes, error));
    }
    return LW_OK;
}

lw_status lw_port_create(const lw_model *model, const lw_duct_end *end, int mode, lw_arena *arena,
                         lw_port *port, lw_error *error) {
    *port = (lw_port){end, end->sides.count * LAST + 1, .tone_count = model->incident.count,
                      .omega = model->incident.omega, .mode = mode};
    LW_ALLOCATE(arena, port->leaving, port->tone_count);
    if (mode >= 0)
        LW_ALLOCATE(arena, port->arriving, port->tone_count);
    lw_arena scratch = {0};
    const lw_status status = find_modes(&(section){model, port, arena, .scratch = &scratch}, error);
    lw_arena_release(&scratch);
    return status;
}

static const lw_modes *modes_of(const lw_port *port, int tone, int sign) {
    return sign > 0 ? &port->leaving[tone] : &port->arriving[tone];
}

bool lw_mode_propagates(const lw_port *port, int tone, int sign, int mode) {
    const lw_modes *modes = modes_of(port, tone, sign);
    const double c = port->mean.sound_speed, speed = speed_along(port, sign);
    const double complex k =
        mode < modes->count
            ? modes->wavenumbers[mode] + port->omega[tone] * speed / (c * c - speed * speed)
            : I;
    return creal(k) > fabs(cimag(k));
}

lw_mode_value lw_port_mode_at(const lw_model *model, const lw_port *port, int tone, int sign,
                              int mode, int node) {
    const lw_modes *modes = modes_of(port, tone, sign);
    const double omega = port->omega[tone], speed = speed_along(port, sign), rho = port->mean.rho;
    const double complex k = modes->wavenumbers[mode],
                         p = modes->shapes[(ptrdiff_t)mode * port->node_count + node];
    const double complex u = k * p / (rho * (omega - speed * k));
    return (lw_mode_value){
        p, p / rho + speed * u, sign * (rho * u + speed * p / lw_square(port->mean.sound_speed)),
        sign * rho * speed * I * admittance_at(model, port, node, omega) * p / omega};
}

lw_mode_value lw_inlet_wave(const lw_model *model, double omega, lw_vector position) {
    const lw_port *port = model->ports;
    const int tone = lw_port_tone(port, omega);
    int node = 0;
    for (int k = 1; k < port->node_count; k++)
        node = fabs(port->positions[k].y - position.y) < fabs(port->positions[node].y - position.y)
                   ? k
                   : node;
    const lw_mode_value unit = lw_port_mode_at(model, port, tone, -1, port->mode, node);
    const double complex a =
        model->incident.amplitude *
        cexp(I * port->arriving[tone].wavenumbers[port->mode] * port->positions->x);
    return (lw_mode_value){a * unit.p, a * unit.enthalpy, a * unit.flux, a * unit.sheet};
}

bool lw_is_inlet_side(const lw_model *model, lw_element_side side) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    const lw_element_link *link = &elements->links[side.element][side.side];
    if (model->port_count == 0 || link->border != LW_NO_BORDER ||
        (side.element < elements->stated) == (link->other.element < elements->stated))
        return false;
    return lw_duct_end_at(elements, side.element < elements->stated ? side : link->other) ==
           model->ports->end;
}
