#include "observe/fields.h"

double lw_field_value(const lw_model *model, lw_field field, const lw_site *site, lw_primitive w,
                      double incident) {
    const lw_medium *medium = &model->c->medium;
    switch (field) {
    case LW_FIELD_U:
        return medium->sound_speed * (w.u + incident * model->incident.direction.x);
    case LW_FIELD_V:
        return medium->sound_speed * (w.v + incident * model->incident.direction.y);
    case LW_FIELD_RHO:
        return medium->density * (w.entropy + (w.p + incident) / lw_square(site->base.sound_speed));
    case LW_FIELD_P_SCATTERED:
        return lw_pressure_unit(medium) * w.p;
    default:
        return lw_pressure_unit(medium) * (w.p + incident);
    }
}

bool lw_state_holds_pressure(const lw_model *model) {
    return model->equation == &lw_lee_equation || model->equation == &lw_staggered_equation ||
           (model->equation == &lw_sound_equation && !model->flow.moving);
}

static double fixed_value(const lw_model *model, int b, lw_field field, int i, int j) {
    const lw_block *block = &model->grid->blocks[b];
    const lw_medium *medium = &model->c->medium;
    const lw_base_state base = lw_flow_at(&model->flow, model->grid, b, i, j);
    switch (field) {
    case LW_FIELD_X:
        return block->x[lw_block_offset(block, i, j)];
    case LW_FIELD_Y:
        return block->y[lw_block_offset(block, i, j)];
    case LW_FIELD_JACOBIAN:
        return fabs(lw_metric_determinant(lw_block_metric(block, i, j)));
    case LW_FIELD_BASE_U:
        return medium->sound_speed * base.u;
    case LW_FIELD_BASE_V:
        return medium->sound_speed * base.v;
    case LW_FIELD_BASE_RHO:
        return medium->density * base.rho;
    default:
        return medium->sound_speed * base.sound_speed;
    }
}

/* The short way for a field that is a multiple of one marched field, or a sum of two. False for
 * any other. */
static bool read_directly(const lw_operator *op, lw_rows rows, lw_field field, int j,
                          double *values) {
    const lw_model *model = op->model;
    const lw_medium *medium = &model->c->medium;
    const lw_range domain = lw_block_domain(op->block);
    const bool velocity = field == LW_FIELD_U || field == LW_FIELD_V;
    if (!lw_state_holds_pressure(model) || (velocity && model->stencil->staggered) ||
        (field == LW_FIELD_RHO && (model->entropy || model->flow.states)))
        return false;
    if (velocity && model->equation->fluxes) {
        for (int i = domain.i0; i < domain.i1; i++) {
            const lw_metric m = lw_block_metric(op->block, i, j);
            values[i - domain.i0] =
                ((field == LW_FIELD_U ? m.x_xi : m.y_xi) * lw_get(op, rows, 0, i, j) +
                 (field == LW_FIELD_U ? m.x_eta : m.y_eta) * lw_get(op, rows, 1, i, j)) *
                (medium->sound_speed / fabs(lw_metric_determinant(m)));
        }
        return true;
    }
    const double unit = velocity                ? medium->sound_speed
                        : field == LW_FIELD_RHO ? medium->density
                                                : lw_pressure_unit(medium);
    const void *numbers =
        lw_address(op, rows, velocity ? field == LW_FIELD_V : LW_PRESSURE_FIELD, domain.i0, j);
    const bool single = op->single;
#pragma omp simd
    for (int k = 0; k < domain.i1 - domain.i0; k++)
        values[k] = unit * lw_load(numbers, k, single);
    return true;
}

void lw_read_row(lw_view view, int b, lw_field field, int row, double *values) {
    const lw_model *model = view.solver->model;
    const lw_operator *op = &view.solver->operators[b];
    const lw_range domain = lw_block_domain(op->block);
    const int j = domain.j0 + row;
    if (field >= LW_FIELD_X) {
        for (int i = domain.i0; i < domain.i1; i++)
            values[i - domain.i0] = fixed_value(model, b, field, i, j);
        return;
    }
    const lw_rows rows = lw_solver_rows(view.solver, b);
    const bool done = read_directly(op, rows, field, j, values);
    const bool incident = model->incident.count > 0 && field != LW_FIELD_P_SCATTERED;
    for (int i = domain.i0; (!done || incident) && i < domain.i1; i++) {
        const lw_site site = lw_model_site(model, b, i, j);
        const double value = lw_field_value(
            model, field, &site,
            done ? (lw_primitive){0} : lw_read_point(op, rows, &site, (lw_index){i, j}),
            incident ? lw_incident_pressure(&model->incident, view.signals,
                                            lw_block_position(op->block, i, j))
                     : 0);
        values[i - domain.i0] = done ? values[i - domain.i0] + value : value;
    }
}

void lw_read_blocks(lw_view view, lw_field field, double *values) {
    const lw_grid *grid = view.solver->model->grid;
#pragma omp parallel num_threads(lw_solver_team(view.solver)) firstprivate(values)
    for (int b = 0; b < grid->block_count; b++) {
        const lw_range domain = lw_block_domain(&grid->blocks[b]);
#pragma omp for nowait
        for (int row = 0; row < domain.j1 - domain.j0; row++)
            lw_read_row(view, b, field, row, &values[(ptrdiff_t)row * (domain.i1 - domain.i0)]);
        values += lw_domain_points(&grid->blocks[b]);
    }
}
