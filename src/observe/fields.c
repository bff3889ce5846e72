#include "observe/fields.h"

#include "grid/core/moved_rows.h"
#include "grid/core/volumes.h"

double lw_field_value(const lw_model *model, lw_field field, const lw_site *site, lw_primitive w,
                      lw_primitive incident) {
    const lw_medium *medium = &model->medium;
    switch (field) {
    case LW_FIELD_U:
        return medium->sound_speed * (w.u + incident.u);
    case LW_FIELD_V:
        return medium->sound_speed * (w.v + incident.v);
    case LW_FIELD_RHO:
        return medium->density * (w.entropy + incident.entropy +
                                  (w.p + incident.p) / lw_square(site->mean.sound_speed));
    case LW_FIELD_P_SCATTERED:
        return lw_pressure_unit(medium) * w.p;
    default:
        return lw_pressure_unit(medium) * (w.p + incident.p);
    }
}

bool lw_state_holds_pressure(const lw_model *model) {
    const lw_field_role role = model->equation->fields[LW_PRESSURE_FIELD].role;
    return role == LW_ROLE_PRESSURE ||
           (role == LW_ROLE_ENTHALPY && lw_is_quiescent(&model->mean_flow));
}

double lw_mesh_value(const lw_block *block, lw_field field, int i, int j) {
    const lw_mesh_point point = lw_stated_point(block, i, j);
    return field == LW_FIELD_JACOBIAN ? lw_stated_area(block, i, j)
           : field == LW_FIELD_X      ? point.x
                                      : point.y;
}

static double base_value(const lw_model *model, int b, lw_field field, int i, int j) {
    const lw_medium *medium = &model->medium;
    const lw_mean_state mean = lw_mean_flow_at(&model->mean_flow, model->grid, b, i, j);
    switch (field) {
    case LW_FIELD_BASE_U:
        return medium->sound_speed * mean.u;
    case LW_FIELD_BASE_V:
        return medium->sound_speed * mean.v;
    case LW_FIELD_BASE_RHO:
        return medium->density * mean.rho;
    default:
        return medium->sound_speed * mean.sound_speed;
    }
}

/* The short way for a field that is a multiple of one marched field, or a sum of two. False for
 * any other. */
static bool read_directly(const lw_operator *op, lw_rows rows, lw_field field, lw_range span,
                          double *values) {
    const lw_model *model = op->model;
    const lw_medium *medium = &model->medium;
    const int j = span.j0;
    const bool velocity = field == LW_FIELD_U || field == LW_FIELD_V;
    if (!lw_state_holds_pressure(model) || (velocity && lw_is_staggered(model->equation)) ||
        (field == LW_FIELD_RHO && (model->entropy || model->mean_flow.states)))
        return false;
    if (velocity && lw_marches_fluxes(model->equation)) {
        for (int i = span.i0; i < span.i1; i++) {
            const lw_metric m = lw_block_metric(op->block, i, j);
            values[i - span.i0] =
                ((field == LW_FIELD_U ? m.x_xi : m.y_xi) * lw_get(op, rows, 0, i, j) +
                 (field == LW_FIELD_U ? m.x_eta : m.y_eta) * lw_get(op, rows, 1, i, j)) *
                (medium->sound_speed / fabs(lw_jacobian(m)));
        }
        return true;
    }
    const double unit = velocity                ? medium->sound_speed
                        : field == LW_FIELD_RHO ? medium->density
                                                : lw_pressure_unit(medium);
    const void *numbers =
        lw_address(op, rows, velocity ? field == LW_FIELD_V : LW_PRESSURE_FIELD, span.i0, j);
    const bool single = op->single;
#pragma omp simd
    for (int k = 0; k < span.i1 - span.i0; k++)
        values[k] = unit * lw_load(numbers, k, single);
    return true;
}

/* Part of one row of the solver's points. */
static void read_span(lw_view view, int b, lw_field field, lw_range span, double *values) {
    const lw_model *model = view.operators->model;
    const lw_operator *op = &view.operators[b];
    const int j = span.j0;
    if (field >= LW_FIELD_X) {
        for (int i = span.i0; i < span.i1; i++)
            values[i - span.i0] = base_value(model, b, field, i, j);
        return;
    }
    const lw_rows rows = view.shown[b];
    const bool done = read_directly(op, rows, field, span, values);
    const bool incident = model->incident.count > 0 && field != LW_FIELD_P_SCATTERED;
    for (int i = span.i0; (!done || incident) && i < span.i1; i++) {
        const lw_site site = lw_model_site(model, b, i, j);
        const double value = lw_field_value(
            model, field, &site,
            done ? (lw_primitive){0} : lw_read_point(op, rows, &site, (lw_index){i, j}),
            incident
                ? lw_incident_at(&model->incident, view.signals, lw_block_position(op->block, i, j))
                : (lw_primitive){0});
        values[i - span.i0] = done ? values[i - span.i0] + value : value;
    }
}

static void read_moved_row(lw_view view, int b, lw_field field, int j, double *values) {
    enum { CHUNK = 512 };
    const lw_grid *grid = view.operators->model->grid;
    const lw_range domain = lw_block_domain(&grid->blocks[b]);
    const lw_restating rule = lw_restating_at(grid, &grid->blocks[b], 1, j);
    for (int i = domain.i0; i < domain.i1; i += CHUNK, values += CHUNK)
        for (int k = 0, end = lw_min(i + CHUNK, domain.i1); k < rule.count; k++) {
            double part[CHUNK] = {0};
            read_span(view, b, field, (lw_range){i, end, rule.first + k, rule.first + k + 1}, part);
            for (int n = 0; n < end - i; n++)
                values[n] = (k > 0 ? values[n] : 0) + rule.weight[k] * part[n];
        }
}

void lw_read_row(lw_view view, int b, lw_field field, int row, double *values) {
    const lw_grid *grid = view.operators->model->grid;
    const lw_block *block = &grid->blocks[b];
    const lw_range domain = lw_block_domain(block);
    const int j = domain.j0 + row;
    if (field >= LW_FIELD_X && field <= LW_FIELD_JACOBIAN) {
        for (int i = domain.i0; i < domain.i1; i++)
            values[i - domain.i0] = lw_mesh_value(block, field, i, j);
        return;
    }
    if (lw_is_moved(block, 1, j))
        read_moved_row(view, b, field, j, values);
    else
        read_span(view, b, field, (lw_range){domain.i0, domain.i1, j, j + 1}, values);
    lw_restate_row_ends(grid, block, values);
}

void lw_read_blocks(lw_view view, lw_field field, double *values) {
    const lw_grid *grid = view.operators->model->grid;
#pragma omp parallel num_threads(view.threads) firstprivate(values)
    for (int b = 0; b < grid->block_count; b++) {
        const lw_range domain = lw_block_domain(&grid->blocks[b]);
#pragma omp for nowait
        for (int j = domain.j0; j < domain.j1; j++)
            read_span(view, b, field, (lw_range){domain.i0, domain.i1, j, j + 1},
                      &values[(ptrdiff_t)(j - domain.j0) * (domain.i1 - domain.i0)]);
        values += lw_domain_points(&grid->blocks[b]);
    }
}
