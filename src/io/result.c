#include "io/result.h"

#include "base/libraries.h"
#include "io/mesh.h"

#include <omp.h>
#include <string.h>

static const char *const state_names[] = {
    [LW_RUNNING] = "running",
    [LW_COMPLETE] = "complete",
    [LW_INTERRUPTED] = "interrupted",
    [LW_RUN_DIVERGED] = "diverged",
};

/* One group of result.nc, and the same group of the draft. */
typedef struct {
    const lw_dataset *source, *draft;
    int from, to;
    double *band;
} transfer;

static lw_status copy_rows(const transfer *t, const char *name, long record, size_t first,
                           size_t count, lw_error *error) {
    LW_NC(t->source, lw_nc_get_rows(t->from, name, record, first, count, t->band));
    LW_NC(t->draft, lw_nc_put_rows(t->to, name, record, first, count, t->band));
    return LW_OK;
}

/* Copies records from `begin` up to `end` of one variable, whose later dimensions are `shape`. */
static lw_status copy_variable(const transfer *t, const char *name, const char *shape, size_t begin,
                               size_t end, lw_error *error) {
    if (lw_has_ending(shape, "j i")) {
        const int ni = (int)lw_nc_length(t->to, "i"), nj = (int)lw_nc_length(t->to, "j");
        for (size_t record = begin; record < end; record++)
            for (int first = 0; first < nj; first += lw_band_rows(ni, nj))
                LW_TRY(copy_rows(t, name, (long)record, first, lw_rows_from(first, ni, nj), error));
        return LW_OK;
    }
    const size_t width = *shape ? lw_nc_length(t->to, shape + 1) : 1;
    const size_t most = width < LW_BAND_VALUES ? LW_BAND_VALUES / width : 1;
    for (size_t first = begin; first < end; first += most)
        LW_TRY(copy_rows(t, name, -1, first, end - first < most ? end - first : most, error));
    return LW_OK;
}

/* Brings every variable along `dimension` up to `end` records. */
static lw_status copy_records(const transfer *t, const char *dimension, size_t end,
                              lw_error *error) {
    const size_t begin = lw_nc_length(t->to, dimension), length = strlen(dimension);
    int count;
    LW_NC(t->draft, nc_inq_nvars(t->to, &count));
    for (int variable = 0; variable < count; variable++) {
        char name[NC_MAX_NAME + 1], signature[128];
        LW_NC(t->draft, nc_inq_varname(t->to, variable, name));
        LW_NC(t->draft, lw_nc_signature(t->to, variable, signature, sizeof signature));
        if (begin == end || strncmp(signature, dimension, length) != 0)
            continue;
        LW_NC(t->source, lw_nc_has_shape(t->from, name, signature) ? NC_NOERR : NC_ENOTVAR);
        LW_TRY(copy_variable(t, name, signature + length, begin, end, error));
    }
    return LW_OK;
}

static lw_status catch_up(const lw_result *result, const lw_dataset *source, lw_error *error) {
    static const char *const fixed[] = {"i", "j", "probe", "body"};
    transfer t = {.source = source, .draft = &result->draft, .band = result->recorder.band};
    for (int block = 0; block < lw_simulation_summary(result->recorder.simulation)->blocks;
         block++) {
        LW_TRY(lw_dataset_group(source, block, &t.from, error));
        LW_TRY(lw_dataset_group(&result->draft, block, &t.to, error));
        bool matches = (int64_t)lw_nc_length(t.from, "time") >= result->published_snapshots &&
                       (int64_t)lw_nc_length(t.from, "probe_time") >= result->published_samples;
        for (int n = 0; n < LW_COUNT(fixed); n++) {
            const size_t length = lw_nc_length(t.to, fixed[n]);
            matches = matches && (length == 0 || lw_nc_length(t.from, fixed[n]) == length);
        }
        if (!matches)
            return lw_fail(error, LW_BAD_INPUT,
                           "%s is not the result that this run had written so far; put that "
                           "back, or start again with --force",
                           source->path.text);
        LW_TRY(copy_records(&t, "time", result->published_snapshots, error));
        if (block == 0)
            LW_TRY(copy_records(&t, "probe_time", result->published_samples, error));
    }
    return LW_OK;
}

/* A draft with the records of the folder's result.nc that the run goes on from. */
static lw_status create_draft(lw_result *result, const char *path, lw_error *error) {
    LW_TRY(lw_dataset_create(path, NC_NETCDF4, &result->draft, error));
    LW_TRY(lw_recorder_define(&result->recorder, &result->draft, error));
    LW_TRY(lw_inputs_record(result->inputs, &result->draft, error));
    if (result->published_snapshots + result->published_samples == 0)
        return LW_OK;
    lw_dataset source;
    LW_TRY(lw_dataset_open(path, &source, error));
    return lw_dataset_close(&source, catch_up(result, &source, error), error);
}

static bool is_as_published(const lw_result *result, const char *path) {
    struct stat now;
    return result->has_published && stat(path, &now) == 0 &&
           now.st_ino == result->published.st_ino && now.st_size == result->published.st_size &&
           now.st_mtime == result->published.st_mtime;
}

static lw_status open_draft(lw_result *result, lw_error *error) {
    if (result->draft.is_open)
        return LW_OK;
    const lw_path path = lw_folder_file(result->folder, LW_RESULT_NAME);
    if (!is_as_published(result, path.text))
        return create_draft(result, path.text, error);
    const double start = omp_get_wtime();
    LW_TRY(lw_draft_copy(path.text, error));
    result->copy_seconds = omp_get_wtime() - start;
    return lw_dataset_open_draft(path.text, &result->draft, error);
}

lw_status lw_result_start(lw_result *result, const lw_folder *folder, lw_simulation *simulation,
                          const lw_inputs *inputs, const lw_progress *progress, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    *result = (lw_result){.folder = folder, .inputs = inputs};
    result->snapshots = result->published_snapshots = progress->snapshots;
    result->samples = result->published_samples = progress->probe_samples;
    LW_TRY(lw_recorder_start(&result->recorder, simulation, &result->arena, error));
    return open_draft(result, error);
}

lw_status lw_result_record(lw_result *result, const lw_event *event, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    lw_recorder *recorder = &result->recorder;
    if (event->snapshot_index >= 0) {
        LW_TRY(open_draft(result, error));
        LW_TRY(lw_recorder_write_snapshot(recorder, &result->draft, event, error));
        result->was_amended |= event->snapshot_index < result->published_snapshots;
        result->snapshots = event->snapshot_index + 1;
    }
    if (event->probe_index >= 0 && recorder->history_count > 0) {
        lw_recorder_sample(recorder, event);
        result->was_amended |= event->probe_index < result->published_samples;
        result->samples = event->probe_index + 1;
        if (recorder->waiting == recorder->capacity) {
            LW_TRY(open_draft(result, error));
            LW_TRY(lw_recorder_write_samples(recorder, &result->draft, error));
        }
    }
    return LW_OK;
}

bool lw_result_was_cut_short(const lw_folder *folder, const lw_inputs *inputs) {
    LW_ONE_THREAD_IN_LIBRARIES;
    const lw_case *c = inputs->c;
    lw_dataset file;
    lw_arena arena = {0};
    lw_error ignored;
    char *stored_case;
    const bool is_same_case =
        lw_dataset_open(lw_folder_file(folder, LW_RESULT_NAME).text, &file, NULL) == LW_OK &&
        lw_nc_get_text(file.id, NC_GLOBAL, "case", &arena, &stored_case) == NC_NOERR &&
        lw_case_check_resumable(c, stored_case, &ignored) == LW_OK &&
        lw_inputs_check_unchanged(inputs, &file, &ignored) == LW_OK;
    char *state;
    const bool was_cut_short =
        is_same_case && lw_nc_get_text(file.id, NC_GLOBAL, "status", &arena, &state) == NC_NOERR &&
        (strcmp(state, state_names[LW_COMPLETE]) != 0 ||
         strncmp(stored_case, lw_case_yaml(c), strlen(lw_case_yaml(c))) == 0);
    lw_dataset_discard(&file);
    lw_arena_release(&arena);
    return was_cut_short;
}

bool lw_result_has_news(const lw_result *result) {
    return result->draft.is_open || result->recorder.waiting > 0;
}

lw_status lw_result_publish(lw_result *result, lw_run_state state, const lw_progress *progress,
                            bool durable, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    lw_dataset *draft = &result->draft;
    const long long point_stages = progress->point_stages;
    LW_TRY(open_draft(result, error));
    LW_TRY(lw_recorder_write_samples(&result->recorder, draft, error));
    if (state == LW_COMPLETE)
        LW_TRY(lw_recorder_write_results(&result->recorder, draft, error));
    LW_NC(draft, lw_nc_put_text(draft->id, NC_GLOBAL, "status", state_names[state]));
    LW_NC(draft, nc_put_att_double(draft->id, NC_GLOBAL, "solve_seconds", NC_DOUBLE, 1,
                                   &progress->solve_seconds));
    LW_NC(draft, nc_put_att_double(draft->id, NC_GLOBAL, "setup_seconds", NC_DOUBLE, 1,
                                   &progress->setup_seconds));
    LW_NC(draft,
          nc_put_att_longlong(draft->id, NC_GLOBAL, "point_stages", NC_INT64, 1, &point_stages));
    LW_TRY(lw_dataset_close(draft, LW_OK, error));

    LW_TRY(lw_draft_publish(draft->path.text, durable, error));
    result->published_snapshots = result->snapshots;
    result->published_samples = result->samples;
    result->has_published = stat(draft->path.text, &result->published) == 0;
    result->was_amended = false;
    return LW_OK;
}

lw_status lw_result_annotate(lw_result *result, const char *name, double value, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    const lw_path path = lw_folder_file(result->folder, LW_RESULT_NAME);
    lw_dataset *draft = &result->draft;
    LW_TRY(lw_draft_copy(path.text, error));
    LW_TRY(lw_dataset_open_draft(path.text, draft, error));
    LW_NC(draft, nc_put_att_double(draft->id, NC_GLOBAL, name, NC_DOUBLE, 1, &value));
    LW_TRY(lw_dataset_close(draft, LW_OK, error));
    return lw_draft_publish(path.text, true, error);
}

void lw_result_release(lw_result *result) {
    LW_ONE_THREAD_IN_LIBRARIES;
    lw_dataset_discard(&result->draft);
    lw_arena_release(&result->arena);
}
