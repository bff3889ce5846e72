/* probes.csv: a row for each sample, with the time and then a column for each probe and field. */
#include "io/exporter.h"

static const struct {
    const char *variable, *heading, *dimension;
    int first_number;
} series[] = {
    {"probe_p", "p", "probe", 0},
    {"probe_u", "u", "probe", 0},
    {"probe_v", "v", "probe", 0},
    {"probe_rho", "rho", "probe", 0},
    {"probe_p_scattered", "p_scattered", "probe", 0},
    {"force_x", "force_x", "body", 1},
    {"force_y", "force_y", "body", 1},
};

enum { SERIES = LW_COUNT(series) };

typedef struct {
    const lw_dataset *file;
    size_t first, end, batch; /* rows */
    size_t widths[SERIES];    /* 0 for a series that the result lacks */
    double *times, *values[SERIES];
} table;

static void write_headings(FILE *stream, const table *t) {
    fputs("time", stream);
    for (int s = 0; s < SERIES; s++)
        for (size_t n = 0; n < t->widths[s]; n++)
            fprintf(stream, ",%s_%zu", series[s].heading, n + series[s].first_number);
    fputc('\n', stream);
}

static lw_status write_rows(FILE *stream, const void *context, lw_error *error) {
    const table *t = context;
    if (t->first == 0)
        write_headings(stream, t);
    for (size_t first = t->first; first < t->end && !ferror(stream); first += t->batch) {
        const size_t rows = t->end - first < t->batch ? t->end - first : t->batch;
        LW_NC(t->file, lw_nc_get_rows(t->file->id, "probe_time", -1, first, rows, t->times));
        for (int s = 0; s < SERIES; s++)
            if (t->widths[s] > 0)
                LW_NC(t->file, lw_nc_get_rows(t->file->id, series[s].variable, -1, first, rows,
                                              t->values[s]));
        for (size_t row = 0; row < rows; row++) {
            fprintf(stream, "%.15g", t->times[row]);
            for (int s = 0; s < SERIES; s++)
                for (size_t n = 0; n < t->widths[s]; n++)
                    fprintf(stream, ",%.17g", t->values[s][row * t->widths[s] + n]);
            fputc('\n', stream);
        }
    }
    return LW_OK;
}

static lw_status prepare(table *t, lw_arena *arena, lw_error *error) {
    size_t columns = 1;
    for (int s = 0; s < SERIES; s++) {
        const lw_path shape = lw_path_print("probe_time %s", series[s].dimension);
        if (lw_nc_has_shape(t->file->id, series[s].variable, shape.text))
            t->widths[s] = lw_nc_length(t->file->id, series[s].dimension);
        columns += t->widths[s];
    }
    t->batch = 1 + LW_BAND_VALUES / columns;
    LW_ALLOCATE(arena, t->times, t->batch);
    for (int s = 0; s < SERIES; s++)
        LW_ALLOCATE(arena, t->values[s], t->batch * t->widths[s]);
    return LW_OK;
}

lw_status lw_export_probes(lw_exporter *exporter, const lw_stored *stored, lw_error *error) {
    const lw_path path = lw_folder_file(exporter->folder, LW_PROBES_NAME);
    table t = {.file = &stored->file, .end = lw_nc_length(stored->file.id, "probe_time")};
    t.first = lw_path_exists(path.text) ? exporter->samples : 0;
    if (t.end == t.first || !lw_nc_has_shape(stored->file.id, "probe_time", "probe_time"))
        return LW_OK;
    lw_arena arena = {0};
    lw_status status = prepare(&t, &arena, error);
    if (status == LW_OK)
        status = (t.first == 0 ? lw_file_write : lw_file_append)(path.text, write_rows, &t, error);
    lw_arena_release(&arena);
    exporter->samples = t.end;
    return status;
}
