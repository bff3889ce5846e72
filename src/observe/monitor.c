#include "observe/monitor.h"

/* Infinite if any number is not finite. */
static double largest(const lw_operator *op, lw_rows rows, int i0, int i1, int j) {
    const void *numbers = lw_address(op, rows, LW_PRESSURE_FIELD, 0, j);
    const bool single = op->single;
    double most = 0, sum = 0;
    if (op->block->roles) {
        for (int i = i0; i < i1; i++) {
            const double size = lw_is_hole(op->block, i, j) ? 0 : fabs(lw_load(numbers, i, single));
            most = size > most ? size : most;
            sum += size;
        }
    } else {
#pragma omp simd reduction(max : most) reduction(+ : sum)
        for (int i = i0; i < i1; i++) {
            const double size = fabs(lw_load(numbers, i, single));
            most = size > most ? size : most;
            sum += size;
        }
    }
    return isfinite(sum) ? most : INFINITY;
}

void lw_merge_peaks(lw_peak *peak, lw_peak other) {
    other.in_domain = peak->in_domain = fmax(peak->in_domain, other.in_domain);
    if (other.anywhere > peak->anywhere ||
        (other.anywhere == peak->anywhere &&
         (other.block < peak->block || (other.block == peak->block && other.row < peak->row))))
        *peak = other;
}

lw_peak lw_find_peak(const lw_solver *solver) {
    lw_peak peak = {0};
#pragma omp parallel num_threads(lw_solver_team(solver))
    {
        lw_peak own = {0};
        for (int b = 0; b < solver->model->grid->block_count; b++) {
            const lw_operator *op = &solver->operators[b];
            const lw_rows rows = lw_solver_rows(solver, b);
            const lw_range domain = lw_block_domain(op->block);
#pragma omp for nowait
            for (int j = 0; j < op->block->nj; j++) {
                const double middle = largest(op, rows, domain.i0, domain.i1, j);
                const double ends = fmax(largest(op, rows, 0, domain.i0, j),
                                         largest(op, rows, domain.i1, op->block->ni, j));
                lw_merge_peaks(&own, (lw_peak){fmax(middle, ends),
                                               j >= domain.j0 && j < domain.j1 ? middle : 0, b, j});
            }
        }
#pragma omp critical(lw_find_peak)
        lw_merge_peaks(&peak, own);
    }
    return peak;
}

lw_index lw_peak_point(const lw_solver *solver, const lw_peak *peak) {
    const lw_operator *op = &solver->operators[peak->block];
    const lw_rows rows = lw_solver_rows(solver, peak->block);
    int i = 0;
    while (i + 1 < op->block->ni && largest(op, rows, i, i + 1, peak->row) < peak->anywhere)
        i++;
    return (lw_index){i, peak->row};
}

static bool is_in_core(const lw_block *block, lw_index at, const double center[2], double width) {
    enum { CORE_HALF_WIDTHS = 3 }; /* a Gaussian has fallen to 2e-3 */
    const lw_vector r = lw_block_displacement(block, lw_block_position(block, at.i, at.j), center);
    return lw_dot(r, r) < lw_square(CORE_HALF_WIDTHS * width);
}

bool lw_is_in_source(const lw_model *model, const lw_block *block, lw_index at) {
    for (int k = 0; k < model->source_count; k++)
        if (is_in_core(block, at, model->sources[k].center, model->sources[k].width))
            return true;
    for (int k = 0; k < model->initial_count; k++)
        if (is_in_core(block, at, model->initial[k].center, lw_initial_width(&model->initial[k])))
            return true;
    return false;
}

double lw_peak_outside_sources(const lw_solver *solver, double least) {
    double peak = least;
#pragma omp parallel num_threads(lw_solver_team(solver)) reduction(max : peak)
    for (int b = 0; b < solver->model->grid->block_count; b++) {
        const lw_operator *op = &solver->operators[b];
        const lw_rows rows = lw_solver_rows(solver, b);
        const lw_range domain = lw_block_domain(op->block);
        peak = fmax(peak, least);
#pragma omp for nowait
        for (int j = domain.j0; j < domain.j1; j++) {
            if (largest(op, rows, domain.i0, domain.i1, j) <= peak)
                continue;
            for (int i = domain.i0; i < domain.i1; i++) {
                const double size = fabs(lw_get(op, rows, LW_PRESSURE_FIELD, i, j));
                if (size > peak && !lw_is_hole(op->block, i, j) &&
                    !lw_is_in_source(solver->model, op->block, (lw_index){i, j}))
                    peak = size;
            }
        }
    }
    return peak;
}

static const char *vacuum_at(const lw_operator *op, lw_rows rows, int i, int j) {
    const lw_model *model = op->model;
    const lw_mean_state mean = lw_mean_flow_at(&model->mean_flow, model->grid, op->index, i, j);
    double state[LW_MAX_FIELDS];
    for (int f = 0; f < op->form.fields; f++)
        state[f] = lw_get(op, rows, f, i, j);
    return model->equation->vacuum(model, &mean, state);
}

const char *lw_find_vacuum(const lw_operator *op, lw_rows state, int threads, lw_index *at) {
    const int ni = op->block->ni, nj = op->block->nj;
    int64_t first = INT64_MAX;
#pragma omp parallel for num_threads(threads) reduction(min : first)
    for (int j = 0; j < nj; j++)
        for (int i = 0; i < ni; i++)
            if (vacuum_at(op, state, i, j) && !lw_is_hole(op->block, i, j) &&
                (int64_t)j * ni + i < first)
                first = (int64_t)j * ni + i;
    if (first == INT64_MAX)
        return NULL;
    *at = (lw_index){(int)(first % ni), (int)(first / ni)};
    return vacuum_at(op, state, at->i, at->j);
}
