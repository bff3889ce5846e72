#include "observe/mean_square.h"

lw_mean_square lw_mean_square_plan(const lw_case *c, const lw_harmonic *harmonic, double start) {
    lw_mean_square mean = {.count = harmonic->points + (size_t)c->output.probe_count};
    for (int s = 0; s < c->drive_count; s++)
        mean.active = mean.active || c->drives[s].drive->signal.type == LW_SIGNAL_BROADBAND;
    double band[2];
    if (mean.active && lw_case_forced_band(c, band)) {
        mean.first_step = (int64_t)fmin(1e18, ceil(start / harmonic->step));
        mean.interval =
            (int64_t)fmax(1, fmin(1e9, floor(0.5 * LW_PI / (band[1] * harmonic->step))));
    }
    return mean;
}

lw_status lw_mean_square_start(lw_mean_square *mean, lw_arena *arena, lw_error *error) {
    LW_ALLOCATE(arena, mean->sums, mean->active ? mean->count : 0);
    LW_ALLOCATE(arena, mean->scratch, mean->active ? mean->count : 0);
    return LW_OK;
}

void lw_mean_square_observe(lw_mean_square *mean, int64_t step, lw_view view,
                            const lw_harmonic *harmonic, const lw_probes *probes) {
    if (!mean->active || step < mean->first_step || step % mean->interval != 0)
        return;
    lw_read_blocks(view, LW_FIELD_P, mean->scratch);
    lw_probes_read(probes, view, LW_FIELD_P, &mean->scratch[harmonic->points]);
#pragma omp parallel for simd num_threads(view.threads)
    for (size_t k = 0; k < mean->count; k++)
        mean->sums[k] += lw_square(mean->scratch[k]);
    mean->samples++;
}

lw_status lw_mean_square_visit(lw_mean_square *mean, lw_array_visitor visit, void *context,
                               lw_error *error) {
    if (!mean->active)
        return LW_OK;
    LW_TRY(visit(context,
                 &(lw_array){"square_samples", LW_INT64, 1, 1, 1, .values = &mean->samples},
                 error));
    return visit(
        context,
        &(lw_array){"square_sums", LW_FLOAT64, 1, mean->count, mean->count, .values = mean->sums},
        error);
}
