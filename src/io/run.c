#include <leeward/run.h>

#include "base/float_mode.h"
#include "base/libraries.h"
#include "base/phrase.h"
#include "io/checkpoint.h"
#include "io/exporter.h"
#include "io/result.h"
#include "simulation/estimate.h"
#include "simulation/setup/solver_choice.h"

#include <time.h>

/* All in seconds of the wall clock. */
#define REPORT_INTERVAL 0.1
#define SHORTEST_PUBLISH_INTERVAL 1.0 /* it grows with the age of the run, to the longest */
#define LONGEST_PUBLISH_INTERVAL 30.0
#define DURABLE_AGE 30.0 /* less work than this is not worth a wait for the disk */

typedef struct {
    const lw_case *c;
    const lw_run_options *options;
    lw_simulation *simulation;
    lw_arena arena;
    lw_folder folder;
    lw_inputs inputs;
    lw_result result;
    lw_exporter exporter;
    lw_progress progress;
    lw_float_mode callers_mode;
    double *estimate; /* NULL unless one is wanted */
    int64_t finer_points;
    bool starts_over; /* the checkpoint is of tones, and the case now asks for a march */
    int remarks_shown;
    double started, next_report, next_publish, next_checkpoint;
    double output_published; /* output_seconds at the last publication */
} run;

static double wall_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The caller's functions run in its own floating-point mode, and never while a lock is held. */
#define CALL_BACK(r, function, ...)                                     \
    do {                                                                \
        if ((r)->options->function) {                                   \
            lw_traps_resume(&(r)->callers_mode);                        \
            (r)->options->function((r)->options->context, __VA_ARGS__); \
            lw_traps_suspend();                                         \
        }                                                               \
    } while (0)

static void remark(const run *r, const char *text, bool is_warning) {
    CALL_BACK(r, on_remark, text, is_warning);
}

static void update_progress(run *r) {
    const char *text;
    bool is_warning;
    for (; (text = lw_simulation_remark(r->simulation, r->remarks_shown, &is_warning));
         r->remarks_shown++)
        remark(r, text, is_warning);
    r->progress.time = lw_simulation_time_reached(r->simulation);
    r->progress.point_stages = lw_simulation_point_stages(r->simulation);
    r->progress.snapshots = r->result.snapshots;
    r->progress.probe_samples = r->result.samples;
}

/* Starts afresh, or takes up the checkpoint. Nothing is removed unless --force allows it. */
static lw_status take_folder(run *r, lw_error *error) {
    const lw_run_options *options = r->options;
    LW_TRY(lw_folder_open(options->folder, &r->folder, error));
    LW_TRY(lw_inputs_list(r->c, &r->inputs, error));
    LW_TRY(lw_inputs_sum(&r->inputs, lw_folder_file(&r->folder, LW_RESULT_NAME).text, error));
    const char *earlier = lw_folder_earlier_output(&r->folder);
    const bool has_checkpoint = lw_folder_holds(&r->folder, LW_CHECKPOINT_NAME);
    if (r->starts_over) {
        remark(r, "the checkpoint's tones were solved directly, so the march starts from t = 0",
               false);
        return lw_folder_clear(&r->folder, error);
    }
    if (options->resume && has_checkpoint)
        return lw_checkpoint_read(lw_folder_file(&r->folder, LW_CHECKPOINT_NAME).text,
                                  r->simulation, &r->inputs, &r->progress, error);
    const bool was_killed_early =
        options->resume && earlier && lw_result_was_cut_short(&r->folder, &r->inputs);
    if (earlier && !options->force && !was_killed_early)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s holds an earlier result%s; replace it with --force%s, or choose another "
                       "folder with -o",
                       options->folder, options->resume ? " but no checkpoint to resume" : "",
                       has_checkpoint ? ", continue it with --resume" : "");
    if (options->resume)
        remark(r, "there is no checkpoint yet, so the run starts from t = 0", false);
    return earlier ? lw_folder_clear(&r->folder, error) : LW_OK;
}

/* Each publication is followed by a copy of the whole result. Waiting many times as long as the
 * last copy took keeps that to a small share of the run, and likewise for the rest of the output.
 */
static void schedule_publication(run *r, double now) {
    const double interval =
        fmin(fmax(now - r->started, SHORTEST_PUBLISH_INTERVAL), LONGEST_PUBLISH_INTERVAL);
    const double output = r->progress.output_seconds - r->output_published;
    r->next_publish = now + fmax(interval, fmax(5 * output, 50 * r->result.copy_seconds));
    r->output_published = r->progress.output_seconds;
}

static void schedule_checkpoint(run *r, double now) {
    const double minutes = r->c->output.checkpoint_minutes;
    r->next_checkpoint = minutes > 0 ? now + 60 * minutes : INFINITY;
}

/* The checkpoint is last, so that the files always hold everything recorded before it. */
static lw_status save(run *r, lw_run_state state, bool with_checkpoint, lw_error *error) {
    const lw_output_spec *output = &r->c->output;
    const double began = wall_seconds();
    const bool durable = r->progress.solve_seconds > DURABLE_AGE;
    update_progress(r);
    if (state != LW_RUNNING || lw_result_has_news(&r->result)) {
        if (r->result.was_amended)
            lw_exporter_rewind(&r->exporter);
        LW_TRY(lw_result_publish(&r->result, state, &r->progress, durable, error));
        if (output->paraview || output->ncview || r->result.samples > 0)
            LW_TRY(lw_exporter_update(&r->exporter, lw_folder_file(&r->folder, LW_RESULT_NAME).text,
                                      error));
    }
    if (with_checkpoint)
        LW_TRY(lw_checkpoint_write(lw_folder_file(&r->folder, LW_CHECKPOINT_NAME).text,
                                   r->simulation, &r->inputs, &r->progress, durable, error));
    const double now = wall_seconds();
    r->progress.output_seconds += now - began;
    schedule_publication(r, now);
    if (with_checkpoint)
        schedule_checkpoint(r, now);
    return LW_OK;
}

static lw_status prepare(run *r, lw_error *error) {
    const lw_simulation_options options = {.threads = r->options->threads};
    lw_choices kept;
    const bool resumed =
        r->options->resume && lw_checkpoint_choices(r->options->folder, r->c, &r->arena, &kept);
    lw_error unused;
    r->starts_over = resumed && kept.by_tones && r->c->solver == LW_SOLVER_AUTO &&
                     lw_check_tones(r->c, &unused) != LW_OK;
    LW_TRY(lw_simulation_recreate(r->c, &options, resumed && !r->starts_over ? &kept : NULL,
                                  &r->simulation, error));
    const double built = wall_seconds();
    if (r->estimate)
        LW_TRY(lw_estimate_plan(r->simulation, &r->finer_points, error));
    LW_TRY(take_folder(r, error));
    LW_TRY(lw_result_start(&r->result, &r->folder, r->simulation, &r->inputs, &r->progress, error));
    r->exporter = (lw_exporter){
        .folder = &r->folder, .paraview = r->c->output.paraview, .ncview = r->c->output.ncview};
    const double now = wall_seconds();
    r->progress.setup_seconds = built - r->started;
    r->progress.output_seconds = now - built;
    r->progress.start_time = lw_simulation_time_reached(r->simulation);
    r->progress.end_time = lw_simulation_summary(r->simulation)->end_time;
    /* The first publication costs a second draft, so it waits until that is a small share. */
    r->next_publish = now + fmax(SHORTEST_PUBLISH_INTERVAL, 50 * r->progress.output_seconds);
    r->next_report = now + REPORT_INTERVAL;
    schedule_checkpoint(r, now);
    CALL_BACK(r, on_start, lw_simulation_summary(r->simulation));
    update_progress(r);
    return LW_OK;
}

/* Keeps the result so far, and the last checkpoint, which precedes the divergence. */
static lw_status save_diverged(run *r) {
    lw_error failure;
    if (save(r, LW_RUN_DIVERGED, false, &failure) != LW_OK)
        remark(r, failure.message, true);
    return LW_DIVERGED;
}

static lw_status march(run *r, lw_error *error) {
    const lw_run_options *options = r->options;
    for (;;) {
        lw_event event;
        const double before = wall_seconds();
        const lw_status status = lw_simulation_next(r->simulation, &event, error);
        const double after = wall_seconds();
        r->progress.solve_seconds += after - before;
        if (status != LW_OK)
            return status == LW_DIVERGED ? save_diverged(r) : status;
        LW_TRY(lw_result_record(&r->result, &event, error));
        const double now = wall_seconds();
        r->progress.output_seconds += now - after;

        if (event.finished)
            return save(r, LW_COMPLETE, true, error);
        if (options->stop && *options->stop) {
            r->progress.interrupted = true;
            return save(r, LW_INTERRUPTED, true, error);
        }
        if (now >= r->next_checkpoint || now >= r->next_publish)
            LW_TRY(save(r, LW_RUNNING, now >= r->next_checkpoint, error));
        if (now >= r->next_report) {
            r->next_report = now + REPORT_INTERVAL;
            update_progress(r);
            CALL_BACK(r, on_progress, &r->progress);
        }
    }
}

/* The result is already published, so nothing is lost if the finer run fails or is stopped. */
static lw_status estimate_error(run *r, lw_error *error) {
    lw_phrase text = {""};
    lw_phrase_add(&text, "solving again, on %lld points, to estimate the error",
                  (long long)r->finer_points);
    remark(r, text.text, false);
    double estimate = NAN;
    LW_TRY(lw_estimate_error(r->simulation, r->options->stop, &estimate, error));
    r->progress.interrupted = isnan(estimate);
    if (r->progress.interrupted)
        return LW_OK;
    *r->estimate = estimate;
    if (estimate > r->c->grid.resolution.tolerance) {
        text = (lw_phrase){""};
        lw_phrase_add(&text,
                      "the estimated error of %.1e is more than grid.tolerance; ask for less, or "
                      "give grid.points_per_wavelength",
                      estimate);
        remark(r, text.text, true);
    }
    return lw_result_annotate(&r->result, "error_estimate", estimate, error);
}

static lw_status run_whole(const lw_case *c, const lw_run_options *options, lw_progress *progress,
                           double *estimate, lw_error *error) {
    LW_WITHOUT_TRAPS;
    run r = {.c = c,
             .options = options,
             .callers_mode = callers_mode,
             .estimate = estimate,
             .started = wall_seconds()};
    lw_status status = prepare(&r, error);
    if (status == LW_OK) {
        status = march(&r, error);
        update_progress(&r);
    }
    if (status == LW_OK && estimate && !r.progress.interrupted)
        status = estimate_error(&r, error);
    if (progress)
        *progress = r.progress;
    lw_exporter_release(&r.exporter);
    lw_result_release(&r.result);
    lw_inputs_release(&r.inputs);
    lw_folder_close(&r.folder);
    lw_simulation_release(r.simulation);
    lw_arena_release(&r.arena);
    return status;
}

lw_status lw_run(const lw_case *c, const lw_run_options *options, lw_progress *progress,
                 lw_error *error) {
    return run_whole(c, options, progress, NULL, error);
}

lw_status lw_run_and_estimate(const lw_case *c, const lw_run_options *options,
                              lw_progress *progress, double *estimate, lw_error *error) {
    *estimate = NAN;
    return run_whole(c, options, progress, estimate, error);
}
