#include "simulation/tones/period.h"

#include "solver/frequency/method.h"
#include "solver/state.h"

#include <string.h>

enum {
    PROBED_FIELDS = LW_FIELD_P_SCATTERED + 1,
    SAMPLES_A_PERIOD = 32, /* of the highest tone, by default */
    MOST_DEFAULT_SAMPLES = 4096
};

static const double MOST_INSTANTS = 1e9;

static const lw_model *model_of(const lw_period *period) {
    return period->operators->model;
}

static size_t force_channels(const lw_period *period) {
    return period->listeners.surface ? 2 * (size_t)period->listeners.surface->bodies : 0;
}

static lw_instants instants_every(double interval, double length) {
    return (lw_instants){.count = 1 + (int64_t)fmin(MOST_INSTANTS, length / interval + 1e-9),
                         .interval = interval};
}

lw_status lw_period_plan(const lw_case *c, lw_operator *operators, const lw_harmonic *harmonic,
                         lw_listeners listeners, lw_period *period, lw_error *error) {
    double band[2];
    lw_case_forced_band(c, band);
    const double length = 2 * LW_PI / band[0];
    const double samples = fmin(MOST_DEFAULT_SAMPLES, ceil(SAMPLES_A_PERIOD * band[1] / band[0]));
    const lw_output_spec *output = &c->output;
    *period = (lw_period){
        .operators = operators,
        .harmonic = harmonic,
        .listeners = listeners,
        .length = length,
        .samples = instants_every(
            lw_is_auto(output->probe_every) ? length / samples : output->probe_every, length),
        .snapshots = lw_is_auto(output->snapshot_every)
                         ? (lw_instants){.count = 1, .first = length}
                         : instants_every(output->snapshot_every, length),
        .size = lw_amplitudes_start(operators, operators->model->grid->block_count)};
    period->channels = PROBED_FIELDS * (size_t)listeners.probes->count + force_channels(period);
    if ((double)period->samples.count > MOST_INSTANTS)
        return lw_case_fail(c, "output.probes.every", error,
                            "one period would take over %.0e samples; lengthen the interval",
                            MOST_INSTANTS);
    if (period->channels == 0)
        period->samples.count = 0;
    return LW_OK;
}

double lw_period_bytes(const lw_period *period) {
    return sizeof(double) * ((double)period->size * (double)(period->snapshots.count + 1) +
                             2.0 * (double)period->channels * period->harmonic->count);
}

lw_status lw_period_start(lw_period *period, lw_arena *arena, lw_error *error) {
    const lw_model *model = model_of(period);
    for (int b = 0; b < model->grid->block_count; b++)
        lw_operator_lay_out(&period->operators[b], LW_MAX_SAMPLE_WIDTH);
    LW_ALLOCATE(arena, period->states, period->size * (size_t)period->snapshots.count);
    LW_ALLOCATE(arena, period->heard, period->channels * (size_t)period->harmonic->count);
    LW_ALLOCATE(arena, period->readings, period->channels);
    LW_ALLOCATE(arena, period->signals, model->signal_count);
    return lw_state_create(period->operators, LW_STATE_SPARSE, 0, arena, &period->rows, error);
}

/* Shows a state whose values lie `stride` doubles apart. */
static void show(const lw_period *period, const double *values, int stride) {
    for (int b = 0; b < model_of(period)->grid->block_count; b++) {
        const lw_operator *op = &period->operators[b];
        const int ni = op->block->ni;
        for (int f = 0; f < op->form.fields; f++)
            for (int j = 0; j < op->block->nj; j++, values += (ptrdiff_t)ni * stride) {
                double *row = (double *)lw_address(op, period->rows[b], f, 0, j);
                for (int i = 0; i < ni; i++)
                    row[i] = values[(ptrdiff_t)i * stride];
                for (int k = 1; lw_is_periodic(op->block, 0) && k <= LW_MAX_SAMPLE_WIDTH; k++) {
                    row[-k] = row[lw_wrap(-k, ni)];
                    row[ni - 1 + k] = row[(k - 1) % ni];
                }
            }
    }
}

static double time_of(const lw_instants *instants, int64_t k) {
    return k < instants->count ? instants->first + (double)k * instants->interval : INFINITY;
}

/* The real part of an amplitude is the value at time 0, and the imaginary part that a quarter of a
 * period later. The march's own observers read both. */
static void listen(const lw_period *period, int n, const double complex *amplitudes) {
    const lw_model *model = model_of(period);
    const lw_probes *probes = period->listeners.probes;
    const lw_view view = lw_period_view(period, 1);
    const int wave = lw_harmonic_incident_tone(period->harmonic, model, n);
    double complex *heard = period->heard + (size_t)n * period->channels;
    for (int part = 0; part < 2; part++) {
        show(period, (const double *)amplitudes + part, 2);
        memset(period->signals, 0, (size_t)model->signal_count * sizeof *period->signals);
        if (wave >= 0)
            period->signals[model->incident.first_signal + 2 * wave + part] = 1;
        double *readings = period->readings;
        for (int field = 0; field < PROBED_FIELDS; field++, readings += probes->count)
            lw_probes_read(probes, view, field, readings);
        if (period->listeners.surface)
            lw_surface_read_forces(period->listeners.surface, view, readings);
        for (size_t k = 0; k < period->channels; k++)
            ((double *)&heard[k])[part] = period->readings[k];
    }
}

/* sum += Re(amplitudes e^(-i phase)). */
static void add_real_parts(double *sum, const double complex *amplitudes, size_t count,
                           double phase) {
    const double cosine = cos(phase), sine = sin(phase);
    for (size_t k = 0; k < count; k++)
        sum[k] += creal(amplitudes[k]) * cosine + cimag(amplitudes[k]) * sine;
}

void lw_period_add_tone(const lw_period *period, int n, const double complex *amplitudes) {
    for (int64_t k = 0; k < period->snapshots.count; k++)
        add_real_parts(period->states + (size_t)k * period->size, amplitudes, period->size,
                       period->harmonic->omega[n] * time_of(&period->snapshots, k));
    if (period->channels > 0)
        listen(period, n, amplitudes);
}

void lw_period_set_forces(const lw_period *period, int n, const double complex *forces) {
    const size_t count = force_channels(period);
    for (size_t k = 0; k < count; k++)
        period->heard[((size_t)n + 1) * period->channels - count + k] =
            forces[k % 2 * (count / 2) + k / 2];
}

static void show_snapshot(const lw_period *period, int64_t index, double time) {
    const lw_model *model = model_of(period);
    show(period, period->states + (size_t)index * period->size, 1);
    for (int wave = 0; wave < model->incident.count; wave++) {
        const double phase = model->incident.omega[wave] * model->medium.sound_speed * time;
        period->signals[model->incident.first_signal + 2 * wave] = cos(phase);
        period->signals[model->incident.first_signal + 2 * wave + 1] = sin(phase);
    }
}

lw_event lw_period_next(lw_period *period) {
    lw_instants *samples = &period->samples, *snapshots = &period->snapshots;
    const double time = fmin(time_of(samples, samples->next), time_of(snapshots, snapshots->next));
    const double soon = time + 1e-12 * period->length;
    lw_event event = {isfinite(time) ? time : period->length, -1, -1, false};
    if (isfinite(time) && time_of(samples, samples->next) <= soon) {
        event.probe_index = samples->next++;
        memset(period->readings, 0, period->channels * sizeof *period->readings);
        for (int n = 0; n < period->harmonic->count; n++)
            add_real_parts(period->readings, period->heard + (size_t)n * period->channels,
                           period->channels, period->harmonic->omega[n] * time);
    }
    if (isfinite(time) && time_of(snapshots, snapshots->next) <= soon) {
        event.snapshot_index = snapshots->next++;
        show_snapshot(period, event.snapshot_index, time);
    }
    event.finished = samples->next >= samples->count && snapshots->next >= snapshots->count;
    return event;
}

void lw_period_read_probes(const lw_period *period, lw_field field, double *values) {
    const size_t count = (size_t)period->listeners.probes->count;
    memcpy(values, period->readings + field * count, count * sizeof *values);
}

void lw_period_read_forces(const lw_period *period, double *forces) {
    memcpy(forces, period->readings + period->channels - force_channels(period),
           force_channels(period) * sizeof *forces);
}

lw_status lw_period_visit(lw_period *period, lw_array_visitor visit, void *context,
                          lw_error *error) {
    const size_t heard = 2 * period->channels;
    const lw_array arrays[] = {
        {"next_probe", LW_INT64, 1, 1, 1, .values = &period->samples.next},
        {"next_snapshot", LW_INT64, 1, 1, 1, .values = &period->snapshots.next},
        {"tones_heard", LW_FLOAT64, (size_t)period->harmonic->count, heard, heard,
         .values = period->heard},
        {"tones_summed", LW_FLOAT64, (size_t)period->snapshots.count, period->size, period->size,
         .values = period->states},
    };
    for (int k = 0; k < LW_COUNT(arrays); k++)
        LW_TRY(visit(context, &arrays[k], error));
    if (period->samples.next < 0 || period->snapshots.next < 0)
        return lw_fail(error, LW_BAD_INPUT, "the checkpoint is damaged; start again with --force");
    return LW_OK;
}
