#include "observe/energy.h"

#include "grid/core/elements.h"
#include "grid/core/volumes.h"

static bool is_zero(const lw_operator *op, lw_rows rows, int i, int j) {
    for (int f = 0; f < op->form.fields; f++)
        if (lw_get(op, rows, f, i, j) != 0)
            return false;
    return true;
}

/* The sum is kept in units of the peak squared, so that no amplitude overflows it. */
static lw_size measure_rows(const lw_operator *op, lw_rows rows, int j0, int j1) {
    const lw_range domain = lw_block_domain(op->block);
    double peak = 0, sum = 0;
    for (int j = j0; j < j1; j++)
        for (int i = 0; i < op->block->ni; i++) {
            if (is_zero(op, rows, i, j) || lw_is_hole(op->block, i, j))
                continue;
            const lw_site site = lw_model_site(op->model, op->index, i, j);
            const lw_primitive w = lw_read_point(op, rows, &site, (lw_index){i, j});
            const bool inside = i >= domain.i0 && i < domain.i1 && j >= domain.j0 && j < domain.j1;
            const double area =
                lw_cell_volume(op->block, i, j) * lw_radial_weight(op->block, (lw_index){i, j});
            const bool is_other = op->model->mean_flow.has_fluids;
            const double root = is_other ? sqrt(site.mean.rho) : 1;
            const double parts[] = {is_other ? w.p / (root * site.mean.sound_speed) : w.p,
                                    root * w.u, root * w.v, w.entropy, root * w.w};
            for (int k = 0; k < (inside ? LW_COUNT(parts) : 1); k++) {
                if (fabs(parts[k]) > peak) {
                    sum *= lw_square(peak / parts[k]);
                    peak = fabs(parts[k]);
                }
                if (parts[k] != 0)
                    sum += lw_square(parts[k] / peak) * area;
            }
        }
    return (lw_size){peak, peak * sqrt(sum)};
}

lw_size lw_measure_state(const lw_solver *solver) {
    enum { BANDS = 32 }; /* summed in a fixed order, whatever the number of threads */
    lw_size total = {0};
    for (int b = 0; b < solver->model->grid->block_count; b++) {
        const lw_operator *op = &solver->operators[b];
        const int64_t nj = op->block->nj;
        lw_size bands[BANDS];
#pragma omp parallel for num_threads(lw_solver_team(solver)) schedule(dynamic)
        for (int k = 0; k < BANDS; k++)
            bands[k] = measure_rows(op, lw_solver_rows(solver, b), (int)(nj * k / BANDS),
                                    (int)(nj * (k + 1) / BANDS));
        for (int k = 0; k < BANDS; k++)
            total = (lw_size){fmax(total.peak, bands[k].peak), hypot(total.norm, bands[k].norm)};
    }
    return total;
}

/* The rate of a term for each unit of its signal. A Gaussian's norm is 1.5 half-widths, a
 * quadrupole's up to 1.8, and an unresolved one's a cell. */
static lw_size size_of_term(const lw_model *model, const lw_source_term *term, double spacing) {
    const lw_source *source = term->source;
    lw_size size = {0};
    if (!term->rates) {
        const double unit = source->type == LW_MONOPOLE ? model->medium.sound_speed
                            : source->type == LW_DIPOLE ? 1
                                                        : source->half_width;
        size.peak = fabs(source->amplitude) / (lw_pressure_unit(&model->medium) * unit);
    }
    for (const lw_primitive *w = term->rates; w && w < term->rates + term->count; w++)
        size.peak = fmax(size.peak, fabs(w->p) + fabs(w->u) + fabs(w->v) + fabs(w->w));
    size.norm = size.peak *
                (2 * (source->width + lw_length((lw_vector){source->reach[0], source->reach[1]})) +
                 spacing);
    return size;
}

/* A wave that comes from afar or from a wall can fill the domain, and a cavity that it drives gains
 * no more than that in each radian. */
static void add_wave(lw_size *size, double amplitude, double omega, double span, double time) {
    size->peak += fabs(amplitude);
    size->norm += fabs(amplitude) * span * (1 + omega * time);
}

lw_size lw_forced_size(const lw_model *model, double spacing, double span, double time) {
    const lw_incident_field *waves = &model->incident;
    const lw_elements *elements = lw_grid_elements(model->grid);
    const double fastest = spacing > 0 ? 1 / spacing : 0;
    lw_size size = {0};
    if (waves->history)
        add_wave(&size, waves->amplitude * lw_signal_bound(waves->history), fastest, span, time);
    for (int n = 0; !waves->history && n < waves->count; n++)
        add_wave(&size, waves->amplitude, waves->omega[n], span, time);
    for (int k = 0; elements && k < elements->border_count; k++) {
        const lw_boundary *wall = &elements->borders[k];
        if (wall->type == LW_VIBRATING)
            add_wave(&size,
                     wall->velocity / model->medium.sound_speed *
                         lw_signal_bound(&model->signals[wall->drive.number]),
                     fastest, span, time);
    }
    for (const lw_source_term *term = model->terms; term < model->terms + model->term_count;
         term++) {
        const lw_signal *signal = &model->signals[term->signal];
        const lw_size rate = size_of_term(model, term, spacing);
        const double lasted =
            lw_signal_bound(signal) * fmax(0, fmin(time, signal->end) - signal->start);
        size = (lw_size){size.peak + lasted * rate.peak, size.norm + lasted * rate.norm};
    }
    if (lw_is_revolved(model->grid))
        size.norm *= sqrt(span + model->grid->blocks->y[0]);
    return size;
}
