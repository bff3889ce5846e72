#include "physics/forcing/forcing.h"

#include "physics/core/gaussian.h"
#include "physics/forcing/incident_residual.h"

#include <string.h>

/* The points of a row at which one signal forces one field. */
struct lw_forcing_run {
    const struct lw_forcing_run *next;
    int signal, field, first, end;
    double shape[];
};

/* With d the source's axis and n its normal, a dipole is the force G d, and a quadrupole the force
 * -∇·(T G) = 2b G T r, where T = d dᵀ or d nᵀ + n dᵀ. */
static lw_primitive source_rate(const lw_source *source, const lw_medium *medium, lw_vector r,
                                double base_density) {
    const double b = lw_gaussian_exponent(source->half_width);
    const double g = source->amplitude * lw_gaussian(b, lw_dot(r, r)) / lw_pressure_unit(medium);
    if (source->type == LW_MONOPOLE || g == 0)
        return (lw_primitive){.p = g / medium->sound_speed};
    const double angle = source->angle * LW_PI / 180;
    const lw_vector d = {cos(angle), sin(angle)}, n = {-d.y, d.x};
    const double along = lw_dot(r, d), across = lw_dot(r, n);
    double on_d = 1, on_n = 0, curl = 2 * b * across;
    if (source->type == LW_QUADRUPOLE) {
        on_d = 2 * b * (source->lateral ? across : along);
        on_n = source->lateral ? 2 * b * along : 0;
        curl = 2 * b * (across * on_d - along * on_n);
    }
    const double size = g / base_density;
    return (lw_primitive){.u = size * (on_d * d.x + on_n * n.x),
                          .v = size * (on_d * d.y + on_n * n.y),
                          .vorticity = size * curl};
}

/* `rates` holds LW_MAX_FIELDS numbers for each point of row j. */
static lw_status add_runs(lw_operator *op, int j, int signal, const double *rates, lw_arena *arena,
                          lw_error *error) {
    const int ni = op->block->ni;
    for (int field = 0; field < op->form.fields; field++)
        for (int first = 0; first < ni; first++) {
            int end = first;
            while (end < ni && rates[end * LW_MAX_FIELDS + field] != 0)
                end++;
            if (end == first)
                continue;
            struct lw_forcing_run *run =
                lw_arena_allocate(arena, 1, sizeof *run + (size_t)(end - first) * sizeof(double));
            if (!run)
                return lw_out_of_memory(error);
            *run = (struct lw_forcing_run){op->forcing[j], signal, field, first, end};
            for (int i = first; i < end; i++)
                run->shape[i - first] = rates[i * LW_MAX_FIELDS + field];
            op->forcing[j] = run;
            first = end;
        }
    return LW_OK;
}

/* The tail of a source that lies beyond a mirror comes back as its image, which keeps the forcing
 * smooth there. `r` runs from the source's centre to the point. */
static lw_primitive mirrored_rate(const lw_operator *op, const lw_source *source, lw_index at,
                                  const lw_site *site, lw_vector r) {
    const lw_block *block = op->block;
    const lw_medium *medium = &op->model->medium;
    lw_primitive rate = source_rate(source, medium, r, site->mean.rho);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_closure *closure = block->edges[side].closure;
        if (!closure || closure->kind != LW_CLOSURE_MIRROR)
            continue;
        const lw_index foot = lw_side_point(block, side, lw_side_axis(side) == 0 ? at.j : at.i, 0);
        const lw_vector wall = lw_block_position(block, foot.i, foot.j);
        const lw_vector here = lw_block_position(block, at.i, at.j);
        const lw_vector beyond = {r.x + 2 * (wall.x - here.x), r.y + 2 * (wall.y - here.y)};
        const lw_primitive tail = source_rate(source, medium, beyond, site->mean.rho);
        const lw_vector force =
            lw_reflected((lw_vector){tail.u, tail.v}, block->edges[side].normal);
        rate = lw_primitive_add(
            rate, 1, (lw_primitive){force.x, force.y, tail.p, .vorticity = -tail.vorticity});
    }
    return rate;
}

static bool tabulated_rates(const lw_operator *op, const lw_source_term *term, lw_index at,
                            double *rates) {
    const size_t point = lw_block_offset(op->block, at.i, at.j);
    if (point < term->first || point >= term->first + term->count)
        return false;
    const lw_site site = lw_model_site(op->model, op->index, at.i, at.j);
    lw_encode_linear(op->model, &site, term->rates[point - term->first], rates);
    return true;
}

bool lw_source_rates(const lw_operator *op, const lw_source_term *term, lw_index at,
                     double *rates) {
    if (term->rates)
        return tabulated_rates(op, term, at, rates);
    const lw_source *source = term->source;
    const lw_vector r =
        lw_block_displacement(op->block, lw_block_position(op->block, at.i, at.j), source->center);
    if (lw_gaussian(lw_gaussian_exponent(source->half_width), lw_dot(r, r)) == 0)
        return false;
    const lw_site site = lw_model_site(op->model, op->index, at.i, at.j);
    const lw_medium *medium = &op->model->medium;
    lw_primitive rate = mirrored_rate(op, source, at, &site, r);
    if (lw_is_staggered(op->model->equation)) { /* a force acts on the faces */
        rate.u = source_rate(source, medium, (lw_vector){r.x + site.metric.x_xi / 2, r.y}, 1).u;
        rate.v = source_rate(source, medium, (lw_vector){r.x, r.y + site.metric.y_eta / 2}, 1).v;
    }
    lw_encode_linear(op->model, &site, rate, rates);
    return true;
}

/* False if the source does not reach the row. */
static bool fill_source_row(const lw_operator *op, const lw_source_term *term, int j,
                            double *rates) {
    memset(rates, 0, (size_t)op->block->ni * LW_MAX_FIELDS * sizeof *rates);
    bool reached = false;
    for (int i = 0; i < op->block->ni; i++)
        reached |=
            lw_source_rates(op, term, (lw_index){i, j}, &rates[(ptrdiff_t)i * LW_MAX_FIELDS]);
    return reached;
}

/* `residuals` has room for each of the field's signals at each point of the row. */
static lw_status add_incident_row(lw_operator *op, int j, double *rates, lw_primitive *residuals,
                                  lw_arena *arena, lw_error *error) {
    const lw_model *model = op->model;
    const ptrdiff_t signals = 2 * model->incident.count;
    for (int i = 0; i < op->block->ni; i++)
        lw_incident_residuals(model, op->index, (lw_index){i, j}, &residuals[i * signals]);
    for (int s = 0; s < signals; s++) {
        for (int i = 0; i < op->block->ni; i++) {
            const lw_site site = lw_model_site(model, op->index, i, j);
            lw_encode_linear(model, &site, residuals[i * signals + s],
                             &rates[(ptrdiff_t)i * LW_MAX_FIELDS]);
        }
        LW_TRY(add_runs(op, j, model->incident.first_signal + s, rates, arena, error));
    }
    return LW_OK;
}

lw_status lw_forcing_create(lw_operator *op, lw_arena *arena, lw_error *error) {
    const lw_model *model = op->model;
    double *rates = NULL;
    lw_primitive *residuals = NULL;
    LW_ALLOCATE(arena, rates, (size_t)op->block->ni * LW_MAX_FIELDS);
    LW_ALLOCATE(arena, residuals, 2 * (size_t)model->incident.count * (size_t)op->block->ni);
    for (int j = 0; j < op->block->nj; j++) {
        for (const lw_source_term *term = model->terms; term < model->terms + model->term_count;
             term++)
            if (fill_source_row(op, term, j, rates))
                LW_TRY(add_runs(op, j, term->signal, rates, arena, error));
        if (lw_is_bent(model))
            LW_TRY(add_incident_row(op, j, rates, residuals, arena, error));
    }
    return LW_OK;
}

/* `shift` moves the run to a periodic image. */
static void add_run(const lw_patch *patch, int j, const struct lw_forcing_run *run, int shift,
                    double factor) {
    if (!lw_leap_advances(patch->leap, run->field))
        return;
    const int first = lw_max(run->first + shift, patch->range.i0);
    const int count = lw_min(run->end + shift, patch->range.i1) - first;
    if (count <= 0)
        return;
    const double *shape = &run->shape[first - shift - run->first];
    void *numbers = lw_address(patch->op, patch->out, run->field, first, j);
    if (patch->op->single) {
        for (int k = 0; k < count; k++)
            ((float *)numbers)[k] += (float)(factor * shape[k]);
        return;
    }
#pragma omp simd
    for (int k = 0; k < count; k++)
        ((double *)numbers)[k] += factor * shape[k];
}

void lw_add_forcing(const lw_patch *patch, const double *signals) {
    const lw_operator *op = patch->op;
    const int ni = op->block->ni;
    const int first_shift = patch->range.i0 - lw_wrap(patch->range.i0, ni);
    for (int j = patch->range.j0; j < patch->range.j1; j++)
        for (const struct lw_forcing_run *run = op->forcing[lw_operator_row(op, j)]; run;
             run = run->next)
            for (int shift = first_shift; shift < patch->range.i1; shift += ni)
                add_run(patch, j, run, shift, patch->scale * signals[run->signal]);
}
