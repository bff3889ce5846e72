#include "io/checkpoint.h"

#include "base/libraries.h"
#include "io/dataset.h"

#include "io/choices.h"
#include "io/folder.h"
#include <string.h>

enum { BAND_BYTES = LW_BAND_VALUES * sizeof(double) };

static const struct {
    nc_type type;
    size_t size;
} number_types[] = {
    [LW_FLOAT64] = {NC_DOUBLE, 8},
    [LW_FLOAT32] = {NC_FLOAT, 4},
    [LW_INT64] = {NC_INT64, 8},
};

/* Arrays are variables in the order of their visit. Empty ones are left out. */
typedef struct {
    lw_dataset file;
    const lw_inputs *inputs;
    int visited;
    char *band;
    lw_arena arena;
} checkpoint;

/* Arrays of equal extent share a dimension, which keeps small checkpoints quick to write. */
static int dimension_of(int id, size_t length, int *dimension) {
    char name[32];
    snprintf(name, sizeof name, "n%zu", length);
    return nc_inq_dimid(id, name, dimension) == NC_NOERR ? NC_NOERR
                                                         : nc_def_dim(id, name, length, dimension);
}

static lw_path variable_name(checkpoint *c, const lw_array *array) {
    lw_path name = lw_path_print("state_%d_%s", c->visited++, array->name);
    for (char *letter = name.text; (letter = strpbrk(letter, "/ "));)
        *letter = '_';
    return name;
}

static lw_status define_array(void *context, const lw_array *array, lw_error *error) {
    checkpoint *c = context;
    const lw_path name = variable_name(c, array);
    int dimension, variable;
    if (array->rows * array->columns == 0)
        return LW_OK;
    LW_NC(&c->file, dimension_of(c->file.id, array->rows * array->columns, &dimension));
    LW_NC(&c->file, nc_def_var(c->file.id, name.text, number_types[array->type].type, 1, &dimension,
                               &variable));
    return LW_OK;
}

static lw_status find_array(checkpoint *c, const lw_array *array, const char *name, int *variable,
                            lw_error *error) {
    const int id = c->file.id;
    int rank, dimensions[NC_MAX_VAR_DIMS];
    nc_type type;
    size_t length;
    if (nc_inq_varid(id, name, variable) == NC_NOERR &&
        nc_inq_var(id, *variable, NULL, &type, &rank, dimensions, NULL) == NC_NOERR && rank == 1 &&
        nc_inq_dimlen(id, dimensions[0], &length) == NC_NOERR &&
        type == number_types[array->type].type && length == array->rows * array->columns)
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "%s does not fit this run at '%s': a file that the case reads has changed, or "
                   "another version wrote it; start again with --force",
                   c->file.path.text, array->name);
}

/* Moves an array to the file if that is writable, and from it otherwise. Rows with gaps between
 * them are gathered in the band; a row too long for that moves on its own. */
static lw_status move_array(void *context, const lw_array *array, lw_error *error) {
    checkpoint *c = context;
    const lw_path name = variable_name(c, array);
    const size_t size = number_types[array->type].size;
    const size_t row_bytes = array->columns * size, pitch_bytes = array->pitch * size;
    int variable;
    if (array->rows * array->columns == 0)
        return LW_OK;
    if (array->optional && nc_inq_varid(c->file.id, name.text, &variable) == NC_ENOTVAR)
        return LW_OK;
    LW_TRY(find_array(c, array, name.text, &variable, error));
    const bool gathers = pitch_bytes != row_bytes && row_bytes < BAND_BYTES;
    const size_t most = gathers                    ? BAND_BYTES / row_bytes
                        : pitch_bytes == row_bytes ? array->rows
                                                   : 1;
    for (size_t first = 0; first < array->rows; first += most) {
        const size_t rows = array->rows - first < most ? array->rows - first : most;
        const size_t start = first * array->columns, count = rows * array->columns;
        char *values = (char *)array->values + first * pitch_bytes;
        char *buffer = gathers ? c->band : values;
        if (c->file.is_writable) {
            for (size_t row = 0; gathers && row < rows; row++)
                memcpy(buffer + row * row_bytes, values + row * pitch_bytes, row_bytes);
            LW_NC(&c->file, nc_put_vara(c->file.id, variable, &start, &count, buffer));
        } else {
            LW_NC(&c->file, nc_get_vara(c->file.id, variable, &start, &count, buffer));
            for (size_t row = 0; gathers && row < rows; row++)
                memcpy(values + row * pitch_bytes, buffer + row * row_bytes, row_bytes);
        }
    }
    return LW_OK;
}

static lw_status move_state(checkpoint *c, lw_simulation *simulation, lw_error *error) {
    c->visited = 0;
    LW_ALLOCATE(&c->arena, c->band, BAND_BYTES);
    return lw_simulation_visit_state(simulation, move_array, c, error);
}

static lw_path field_names(const lw_simulation *simulation) {
    lw_path names = lw_path_print("%s", lw_simulation_field_name(simulation, 0));
    for (int f = 1; lw_simulation_field_name(simulation, f); f++)
        names = lw_path_print("%s %s", names.text, lw_simulation_field_name(simulation, f));
    return names;
}

static lw_status write_contents(checkpoint *c, lw_simulation *simulation,
                                const lw_progress *progress, lw_error *error) {
    const int id = c->file.id;
    const char *const names[] = {"time", "snapshots", "probe_samples", "solve_seconds"};
    const double numbers[] = {progress->time, (double)progress->snapshots,
                              (double)progress->probe_samples, progress->solve_seconds};
    const lw_choices choices = lw_simulation_choices(simulation);
    LW_NC(&c->file,
          lw_nc_put_text(id, NC_GLOBAL, "case", lw_case_yaml(lw_simulation_case(simulation))));
    LW_NC(&c->file, lw_nc_put_text(id, NC_GLOBAL, "fields", field_names(simulation).text));
    LW_TRY(lw_choices_write(&c->file, &choices, error));
    LW_TRY(lw_inputs_record(c->inputs, &c->file, error));
    for (int n = 0; n < LW_COUNT(names); n++)
        LW_NC(&c->file, nc_put_att_double(id, NC_GLOBAL, names[n], NC_DOUBLE, 1, &numbers[n]));
    LW_TRY(lw_simulation_visit_state(simulation, define_array, c, error));
    return move_state(c, simulation, error);
}

lw_status lw_checkpoint_write(const char *path, lw_simulation *simulation, const lw_inputs *inputs,
                              const lw_progress *progress, bool durable, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    checkpoint c = {.inputs = inputs};
    lw_status status = lw_dataset_create(path, NC_NETCDF4, &c.file, error);
    if (status == LW_OK)
        status = write_contents(&c, simulation, progress, error);
    lw_arena_release(&c.arena);
    LW_TRY(lw_dataset_close(&c.file, status, error));
    return lw_draft_publish(path, durable, error);
}

static lw_status read_number(const lw_dataset *file, const char *name, double *value,
                             lw_error *error) {
    size_t length;
    LW_NC(file, nc_inq_attlen(file->id, NC_GLOBAL, name, &length));
    LW_NC(file, length == 1 ? nc_get_att_double(file->id, NC_GLOBAL, name, value) : NC_EINVAL);
    LW_NC(file, *value >= 0 && *value < 0x1p62 ? NC_NOERR : NC_ERANGE);
    return LW_OK;
}

static lw_status check_case(checkpoint *c, const lw_case *current, lw_error *error) {
    char *stored;
    LW_TRY(lw_dataset_check_format(&c->file, "checkpoint", error));
    LW_NC(&c->file, lw_nc_get_text(c->file.id, NC_GLOBAL, "case", &c->arena, &stored));
    return lw_case_check_resumable(current, stored, error);
}

bool lw_checkpoint_choices(const char *folder, const lw_case *current, lw_arena *arena,
                           lw_choices *choices) {
    LW_ONE_THREAD_IN_LIBRARIES;
    checkpoint c = {0};
    lw_error unused;
    *choices = lw_simulation_stated_choices(current);
    const bool found =
        lw_dataset_open(lw_path_print("%s/%s", folder, LW_CHECKPOINT_NAME).text, &c.file,
                        &unused) == LW_OK &&
        check_case(&c, current, &unused) == LW_OK &&
        lw_choices_read(&c.file, lw_path_print("%s/%s", folder, LW_RESULT_NAME).text, choices) &&
        lw_choices_read_elements(&c.file, arena, choices);
    lw_arena_release(&c.arena);
    lw_dataset_discard(&c.file);
    return found;
}

/* The first release does not name its fields. */
static lw_status check_fields(checkpoint *c, const lw_simulation *simulation, lw_error *error) {
    char *stored;
    if (lw_nc_get_text(c->file.id, NC_GLOBAL, "fields", &c->arena, &stored) != NC_NOERR ||
        strcmp(stored, field_names(simulation).text) == 0)
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "%s holds the fields '%s', and this run marches '%s'; resume with the Leeward "
                   "that wrote it, or start again with --force",
                   c->file.path.text, stored, field_names(simulation).text);
}

static lw_status read_contents(checkpoint *c, lw_simulation *simulation, lw_progress *progress,
                               lw_error *error) {
    double snapshots, samples;
    LW_TRY(check_case(c, lw_simulation_case(simulation), error));
    LW_TRY(lw_choices_check(&c->file, error));
    LW_TRY(check_fields(c, simulation, error));
    LW_TRY(lw_inputs_check_unchanged(c->inputs, &c->file, error));
    LW_TRY(read_number(&c->file, "snapshots", &snapshots, error));
    LW_TRY(read_number(&c->file, "probe_samples", &samples, error));
    LW_TRY(read_number(&c->file, "solve_seconds", &progress->solve_seconds, error));
    progress->snapshots = (int64_t)snapshots;
    progress->probe_samples = (int64_t)samples;
    LW_TRY(move_state(c, simulation, error));
    return lw_simulation_resume(simulation, error);
}

lw_status lw_checkpoint_read(const char *path, lw_simulation *simulation, const lw_inputs *inputs,
                             lw_progress *progress, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    checkpoint c = {.inputs = inputs};
    lw_status status = lw_dataset_open(path, &c.file, error);
    if (status == LW_OK)
        status = read_contents(&c, simulation, progress, error);
    else
        lw_error_format(error, "%s; start again with --force", error ? error->message : "");
    lw_arena_release(&c.arena);
    return lw_dataset_close(&c.file, status, error);
}
