#include "physics/forcing/initial.h"

#include "grid/core/rim.h"
#include "physics/absorbers/supergrid.h"
#include "physics/core/gaussian.h"

/* u_θ = (A/b) r e^((1 - r²/b²)/2), in radial balance at the free stream's entropy. */
static lw_primitive isentropic_vortex(const lw_initial *spec, const lw_medium *medium, lw_vector r,
                                      double c2) {
    const double speed = spec->amplitude / medium->sound_speed, gamma = medium->gamma;
    const double squared = lw_dot(r, r) / lw_square(spec->radius), shape = exp(0.5 * (1 - squared));
    const double spin = speed / spec->radius * shape;
    const double log_density = log1p(-0.5 * (gamma - 1) * lw_square(speed * shape)) / (gamma - 1);
    const double p = expm1(gamma * log_density) / gamma;
    return (lw_primitive){-spin * r.y, spin * r.x, p, expm1(log_density) - p / c2,
                          .vorticity = spin * (2 - squared)};
}

static lw_primitive disturbance(const lw_initial *spec, const lw_medium *medium, lw_vector r,
                                double c2) {
    if (spec->type == LW_ISENTROPIC_VORTEX)
        return isentropic_vortex(spec, medium, r, c2);
    const double b = lw_gaussian_exponent(spec->half_width);
    if (spec->type == LW_WAVE_PACKET) {
        const double angle = spec->angle * LW_PI / 180, s = r.x * cos(angle) + r.y * sin(angle);
        return (lw_primitive){.p = spec->amplitude / lw_pressure_unit(medium) *
                                   lw_gaussian(b, s * s) * cos(spec->wavenumber * s)};
    }
    const double g = spec->amplitude * lw_gaussian(b, lw_dot(r, r));
    if (spec->type == LW_PULSE)
        return (lw_primitive){.p = g / lw_pressure_unit(medium)};
    if (spec->type == LW_ENTROPY)
        return (lw_primitive){.entropy = g / medium->density};
    const double spin = g / medium->sound_speed;
    return (lw_primitive){
        .u = spin * r.y, .v = -spin * r.x, .vorticity = 2 * spin * (b * lw_dot(r, r) - 1)};
}

/* The amplitude is that of the pressure; the velocity is of the size that goes with it. The vast
 * cells of a supergrid layer get no more in all than others, or they would ring for ever. */
static lw_primitive noise(const lw_operator *op, const lw_initial *spec, lw_index at) {
    uint64_t random = (uint64_t)spec->seed << 48U ^ (uint64_t)op->index << 36U ^
                      lw_block_offset(op->block, at.i, at.j);
    random = (uint64_t)(lw_random(&random) * 0x1p53);
    const double size = spec->amplitude / lw_pressure_unit(&op->model->medium) /
                        lw_supergrid_widening(op->block, at);
    double draws[3];
    for (int k = 0; k < 3; k++)
        draws[k] = size * (2 * lw_random(&random) - 1);
    return (lw_primitive){.u = draws[0], .v = draws[1], .p = draws[2]};
}

static double file_value(const double *field, size_t point) {
    return field ? field[point] : 0;
}

static lw_primitive from_file(const lw_operator *op, const lw_initial *spec,
                              const lw_point_fields *file, lw_index at) {
    const lw_model *model = op->model;
    const lw_medium *medium = &model->medium;
    const size_t point =
        lw_domain_start(model->grid, op->index) + lw_domain_offset(op->block, at.i, at.j);
    const double speed = spec->amplitude / medium->sound_speed;
    lw_primitive w = {.u = speed * file_value(file->u, point),
                      .v = speed * file_value(file->v, point),
                      .p = spec->amplitude * file_value(file->p, point) / lw_pressure_unit(medium)};
    if (file->rho)
        w.entropy =
            spec->amplitude * file_value(file->rho, point) / medium->density -
            w.p / lw_square(lw_mean_flow_at(&model->mean_flow, model->grid, op->index, at.i, at.j)
                                .sound_speed);
    return w;
}

/* A file covers the stated domain, and noise the layer too. */
static lw_primitive point_value(const lw_operator *op, const lw_initial *spec,
                                const lw_point_fields *file, lw_index at) {
    const lw_range range = spec->type == LW_RANDOM ? (lw_range){0, op->block->ni, 0, op->block->nj}
                                                   : lw_block_domain(op->block);
    if (at.i < range.i0 || at.i >= range.i1 || at.j < range.j0 || at.j >= range.j1)
        return (lw_primitive){0};
    return spec->type == LW_RANDOM ? noise(op, spec, at) : from_file(op, spec, file, at);
}

/* A state that is given point by point. Its vorticity, (∂ξ(u·x_η) - ∂η(u·x_ξ))/J, is differenced as
 * the solver would, since whatever the two differ by is never carried away. */
static lw_primitive tabulated(const lw_operator *op, const lw_initial *spec,
                              const lw_point_fields *file, lw_index at) {
    lw_primitive w = point_value(op, spec, file, at);
    const double area = lw_jacobian(lw_block_metric(op->block, at.i, at.j));
    for (int axis = 0; axis < 2 && lw_carries_vorticity(op); axis++) {
        const lw_row_taps taps = lw_operator_taps(op, axis, axis == 0 ? at.i : at.j);
        const int stride = axis == 0 ? op->strides[at.j] : 1;
        for (int k = 0; k < taps.count; k++) {
            lw_index there = at;
            int *index = axis == 0 ? &there.i : &there.j;
            *index = lw_image_index(op->block, axis, *index + (taps.first + k) * stride, NULL);
            const lw_primitive value = point_value(op, spec, file, there);
            const lw_site site = lw_model_site(op->model, op->index, there.i, there.j);
            w.vorticity += (axis == 0 ? 1 : -1) * taps.weight[LW_DERIVATIVE][k] / (stride * area) *
                           lw_dot((lw_vector){value.u, value.v}, lw_tangent(site.metric, 1 - axis));
        }
    }
    return w;
}

static lw_primitive initial_at(const lw_operator *op, const lw_point_fields *files, lw_index at) {
    const lw_model *model = op->model;

    const double c2 = lw_square(
        lw_mean_flow_at(&model->mean_flow, model->grid, op->index, at.i, at.j).sound_speed);
    const lw_vector position = lw_block_position(op->block, at.i, at.j);
    lw_primitive sum = {0};
    for (int k = 0; k < model->initial_count; k++) {
        const lw_initial *spec = &model->initial[k];
        lw_primitive w;
        if (spec->type == LW_RANDOM || spec->type == LW_INITIAL_FILE)
            w = tabulated(op, spec, &files[k], at);
        else
            w = disturbance(spec, &model->medium,
                            lw_block_displacement(op->block, position, spec->center), c2);
        sum = lw_primitive_add(sum, 1, w);
    }
    return sum;
}

/* Nothing crosses a symmetry line, and nothing turns on it. */
static lw_primitive make_symmetric(const lw_block *block, lw_index at, lw_primitive w) {
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++)
        if (lw_side_depth(block, side, at) == 0 && lw_is_symmetry(&block->edges[side])) {
            const lw_vector image = lw_reflected((lw_vector){w.u, w.v}, block->edges[side].normal);
            w = (lw_primitive){0.5 * (w.u + image.x), 0.5 * (w.v + image.y), w.p,
                               .entropy = w.entropy};
        }
    return w;
}

/* Moves the velocity to the faces after a point. The last of them lie outside the block. */
static lw_primitive stagger(const lw_operator *op, const lw_point_fields *files, lw_index at,
                            lw_primitive w) {
    const lw_block *block = op->block;
    const lw_index next_i = {(at.i + 1) % block->ni, at.j}, next_j = {at.i, (at.j + 1) % block->nj};
    w.u =
        next_i.i > 0 || lw_is_periodic(block, 0) ? (w.u + initial_at(op, files, next_i).u) / 2 : 0;
    w.v =
        next_j.j > 0 || lw_is_periodic(block, 1) ? (w.v + initial_at(op, files, next_j).v) / 2 : 0;
    return w;
}

void lw_initial_state(const lw_operator *op, const lw_point_fields *files, lw_rows state) {
    const lw_model *model = op->model;
#pragma omp parallel for if (model->initial_count > 0)
    for (int j = 0; j < op->block->nj; j++)
        for (int i = 0; model->initial_count > 0 && i < op->block->ni; i++) {
            const lw_index at = {i, j};
            lw_primitive w = initial_at(op, files, at);
            w = lw_is_staggered(op->model->equation) ? stagger(op, files, at, w)
                                                     : make_symmetric(op->block, at, w);
            if (w.u == 0 && w.v == 0 && w.p == 0 && w.entropy == 0 && w.vorticity == 0)
                continue;
            const lw_site site = lw_model_site(op->model, op->index, i, j);
            lw_write_point(op, state, &site, at, w);
        }
}

static double excess_speed(const lw_operator *op, const lw_point_fields *files) {
    const lw_model *model = op->model;
    double most = 0;
#pragma omp parallel for reduction(max : most)
    for (int j = 0; j < op->block->nj; j++)
        for (int i = 0; i < op->block->ni; i++) {
            const lw_mean_state mean =
                lw_mean_flow_at(&model->mean_flow, model->grid, op->index, i, j);
            most = fmax(most, model->equation->excess_speed(
                                  model, &mean, initial_at(op, files, (lw_index){i, j})));
        }
    return most;
}

double lw_initial_excess_speed(const lw_model *model, const lw_point_fields *files) {
    static const double MOST_FROM_A_SOURCE = 0.5; /* beyond it the sound is shocks, at any step */
    double speed = 0;
    for (int b = 0; b < model->grid->block_count; b++) {
        const lw_operator op = {.model = model, .block = &model->grid->blocks[b], .index = b};
        speed = fmax(speed, excess_speed(&op, files));
    }
    /* A source builds up what it adds while sound crosses it. */
    for (int s = 0; s < model->source_count; s++) {
        const lw_source *source = &model->sources[s];
        const double length = source->type == LW_MONOPOLE
                                  ? source->half_width / model->medium.sound_speed
                              : source->type == LW_DIPOLE ? source->half_width
                                                          : 1;
        speed += fmin(MOST_FROM_A_SOURCE,
                      fabs(source->amplitude) * length / lw_pressure_unit(&model->medium));
    }
    return speed;
}
