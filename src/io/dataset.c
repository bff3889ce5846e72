#include "io/dataset.h"

#include "grid/import/netcdf_classic.h"

#include <leeward/version.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_RANK = 4,
    CLASSIC_BUFFER_BYTES = 1 << 16,
    HISTORY_CHUNK_VALUES = 2048,
    NO_CACHE = 1, /* bytes: HDF5 then reads and writes straight between the file and our bands */
};

int lw_band_rows(int ni, int nj) {
    const int most = lw_max(1, LW_BAND_VALUES / ni), bands = (nj + most - 1) / most;
    return (nj + bands - 1) / bands;
}

void lw_dataset_format_error(const lw_dataset *file, int code, lw_error *error) {
    const char *action = file->is_writable ? "write" : "read";
    /* HDF5's failures all have one code, but leave the cause in errno. */
    if (code > 0 && errno != ENOSPC && errno != EDQUOT && errno != EFBIG)
        errno = code;
    if (code > 0 || errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
        lw_file_format_error(action, file->path.text, error);
    else
        lw_error_format(error, "cannot %s %s: %s", action, file->path.text, nc_strerror(code));
}

/* netCDF takes some names for URLs and trims others, so it is given absolute paths only. */
static lw_status local_path(const lw_dataset *file, lw_path *path, lw_error *error) {
    const lw_path name = file->is_draft ? lw_path_draft(file->path.text) : file->path;
    char *folder = realpath(lw_path_folder(name.text).text, NULL);
    const int cause = errno;
    LW_NC(file, folder ? NC_NOERR : cause);
    *path = lw_path_print("%s/%s", folder, lw_path_name(name.text));
    free(folder);
    return LW_OK;
}

lw_status lw_dataset_create(const char *path, int format, lw_dataset *file, lw_error *error) {
    *file = (lw_dataset){.is_writable = true, .is_draft = true, .path = lw_path_print("%s", path)};
    lw_path draft;
    LW_TRY(local_path(file, &draft, error));
    LW_TRY(lw_file_remove(draft.text, error));
    size_t buffer_size = CLASSIC_BUFFER_BYTES;
    LW_NC(file, nc__create(draft.text, format | NC_NOCLOBBER, 0, &buffer_size, &file->id));
    file->is_open = true;
    const int version = LW_FORMAT_VERSION;
    int former_mode;
    LW_NC(file, nc_set_fill(file->id, NC_NOFILL, &former_mode));
    LW_NC(file, lw_nc_put_text(file->id, NC_GLOBAL, "Conventions", "CF-1.8"));
    LW_NC(file, nc_put_att_int(file->id, NC_GLOBAL, "format_version", NC_INT, 1, &version));
    LW_NC(file, lw_nc_put_text(file->id, NC_GLOBAL, "leeward_version", LW_VERSION));
    LW_NC(file, lw_nc_put_text(file->id, NC_GLOBAL, "history", "Written by Leeward " LW_VERSION));
    return LW_OK;
}

static lw_status open_uncached(const char *path, int mode, lw_dataset *file, lw_error *error) {
    *file = (lw_dataset){.is_writable = mode == NC_WRITE,
                         .is_draft = mode == NC_WRITE,
                         .path = lw_path_print("%s", path)};
    lw_path local;
    LW_TRY(local_path(file, &local, error));
    LW_TRY(lw_netcdf_check_length(local.text, error));
    size_t size, slots;
    float preemption;
    LW_NC(file, nc_initialize());
    LW_NC(file, nc_get_chunk_cache(&size, &slots, &preemption));
    LW_NC(file, nc_set_chunk_cache(NO_CACHE, 1, preemption));
    const int code = nc_open(local.text, mode, &file->id);
    file->is_open = code == NC_NOERR;
    LW_NC(file, nc_set_chunk_cache(size, slots, preemption));
    LW_NC(file, code);
    return LW_OK;
}

lw_status lw_dataset_open(const char *path, lw_dataset *file, lw_error *error) {
    return open_uncached(path, NC_NOWRITE, file, error);
}

lw_status lw_dataset_open_draft(const char *path, lw_dataset *file, lw_error *error) {
    return open_uncached(path, NC_WRITE, file, error);
}

lw_status lw_dataset_open_classic(const char *path, lw_dataset *file, lw_error *error) {
    *file = (lw_dataset){.is_writable = true, .path = lw_path_print("%s", path)};
    lw_path local;
    size_t buffer_size = CLASSIC_BUFFER_BYTES;
    int former_mode;
    LW_TRY(local_path(file, &local, error));
    LW_NC(file, nc__open(local.text, NC_WRITE, &buffer_size, &file->id));
    file->is_open = true;
    LW_NC(file, nc_set_fill(file->id, NC_NOFILL, &former_mode));
    return LW_OK;
}

static lw_status flush_and_close(lw_dataset *file, lw_error *error) {
    if (file->is_writable)
        LW_NC(file, nc_sync(file->id));
    file->is_open = false;
    LW_NC(file, nc_close(file->id));
    return LW_OK;
}

/* HDF5 is left corrupt by a close that cannot write. So a draft is emptied first, which makes room
 * on a full disk, and is never closed if even that does not let it flush. */
void lw_dataset_discard(lw_dataset *file) {
    if (file->is_open && file->is_draft) {
        const lw_path draft = lw_path_draft(file->path.text);
        if (truncate(draft.text, 0) == 0)
            unlink(draft.text);
    }
    /* A flush would count the half-written record of a file that grows in place. */
    if (file->is_open && (file->is_draft || !file->is_writable))
        flush_and_close(file, NULL);
    file->is_open = false;
}

lw_status lw_dataset_close(lw_dataset *file, lw_status status, lw_error *error) {
    if (file->is_open && status == LW_OK)
        status = flush_and_close(file, error);
    lw_dataset_discard(file);
    return status;
}

lw_status lw_dataset_group(const lw_dataset *file, int block, int *group, lw_error *error) {
    *group = file->id;
    if (block > 0)
        LW_NC(file, nc_inq_ncid(file->id, lw_group_name(block).text, group));
    return LW_OK;
}

lw_status lw_dataset_check_format(const lw_dataset *file, const char *kind, lw_error *error) {
    size_t length;
    int version;
    if (nc_inq_attlen(file->id, NC_GLOBAL, "format_version", &length) != NC_NOERR || length != 1 ||
        nc_get_att_int(file->id, NC_GLOBAL, "format_version", &version) != NC_NOERR)
        return lw_fail(error, LW_BAD_INPUT, "%s is not a Leeward %s: it has no format_version",
                       file->path.text, kind);
    if (version != LW_FORMAT_VERSION)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s has format_version %d, and this Leeward reads %d; use the version "
                       "that wrote it",
                       file->path.text, version, LW_FORMAT_VERSION);
    return LW_OK;
}

#define TRY_CODE(call)           \
    do {                         \
        const int code = (call); \
        if (code != NC_NOERR)    \
            return code;         \
    } while (0)

int lw_nc_put_text(int group, int variable, const char *name, const char *text) {
    return nc_put_att_text(group, variable, name, strlen(text), text);
}

int lw_nc_get_text(int group, int variable, const char *name, lw_arena *arena, char **text) {
    size_t length;
    nc_type type;
    TRY_CODE(nc_inq_att(group, variable, name, &type, &length));
    if (type == NC_STRING && length == 1) { /* as other programs rewrite them */
        char *string = NULL;
        TRY_CODE(nc_get_att_string(group, variable, name, &string));
        *text = lw_arena_print(arena, "%s", string ? string : "");
        nc_free_string(1, &string);
        return *text ? NC_NOERR : NC_ENOMEM;
    }
    *text = lw_arena_allocate(arena, length + 1, 1);
    return *text ? nc_get_att_text(group, variable, name, *text) : NC_ENOMEM;
}

static bool is_index(const char *name) {
    return strcmp(name, "i") == 0 || strcmp(name, "j") == 0;
}

int lw_nc_find_dimension(int group, const char *name, int *dimension) {
    const char *in_body = *name == 'i' ? LW_BODY_PREFIX "i" : LW_BODY_PREFIX "j";
    if (is_index(name) && nc_inq_dimid(group, in_body, dimension) == NC_NOERR)
        return NC_NOERR;
    return nc_inq_dimid(group, name, dimension);
}

size_t lw_nc_length(int group, const char *dimension) {
    int id;
    size_t length;
    const bool found = lw_nc_find_dimension(group, dimension, &id) == NC_NOERR &&
                       nc_inq_dimlen(group, id, &length) == NC_NOERR;
    return found ? length : 0;
}

bool lw_nc_has_variable(int group, const char *name) {
    int variable;
    return nc_inq_varid(group, name, &variable) == NC_NOERR;
}

int lw_nc_signature(int group, int variable, char *signature, size_t size) {
    int rank, dimensions[NC_MAX_VAR_DIMS];
    TRY_CODE(nc_inq_var(group, variable, NULL, NULL, &rank, dimensions, NULL));
    signature[0] = 0;
    for (int d = 0; d < rank; d++) {
        char name[NC_MAX_NAME + 1];
        TRY_CODE(nc_inq_dimname(group, dimensions[d], name));
        const size_t used = strlen(signature);
        const size_t prefix = strlen(LW_BODY_PREFIX);
        const bool of_body = strncmp(name, LW_BODY_PREFIX, prefix) == 0 && is_index(name + prefix);
        snprintf(signature + used, size - used, "%s%s", d ? " " : "", name + of_body * prefix);
    }
    return NC_NOERR;
}

bool lw_nc_has_shape(int group, const char *name, const char *expected) {
    char signature[128];
    int variable;
    return nc_inq_varid(group, name, &variable) == NC_NOERR &&
           lw_nc_signature(group, variable, signature, sizeof signature) == NC_NOERR &&
           strcmp(signature, expected) == 0;
}

/* A band of a snapshot, or a stretch of a history, for each chunk. */
static int chunk_records(int group, int variable, int rank, const int *dimensions) {
    size_t chunk[MAX_RANK] = {1, 1, 1, 1};
    for (int d = 1; d < rank; d++)
        TRY_CODE(nc_inq_dimlen(group, dimensions[d], &chunk[d]));
    if (rank == 3)
        chunk[1] = (size_t)lw_band_rows((int)chunk[2], (int)chunk[1]);
    else
        chunk[0] = (HISTORY_CHUNK_VALUES + chunk[1] - 1) / chunk[1];
    TRY_CODE(nc_def_var_chunking(group, variable, NC_CHUNKED, chunk));
    return nc_set_var_chunk_cache(group, variable, NO_CACHE, 1, 0);
}

int lw_nc_define(int group, const lw_quantity *quantity, nc_type type, const char *signature,
                 bool si, int *variable) {
    int rank = 0, dimensions[MAX_RANK], format;
    char names[MAX_RANK][64] = {""};
    if (*signature)
        rank = sscanf(signature, "%63s %63s %63s %63s", names[0], names[1], names[2], names[3]);
    for (int d = 0; d < rank; d++)
        TRY_CODE(lw_nc_find_dimension(group, names[d], &dimensions[d]));
    TRY_CODE(nc_inq_format(group, &format));
    TRY_CODE(nc_def_var(group, quantity->name, type, rank, dimensions, variable));
    if (format == NC_FORMAT_NETCDF4 && lw_has_ending(names[0], "time"))
        TRY_CODE(chunk_records(group, *variable, rank, dimensions));
    const bool has_units = quantity->si_units && (si || strcmp(quantity->si_units, "degree") == 0);
    TRY_CODE(lw_nc_put_text(group, *variable, "long_name", quantity->long_name));
    return lw_nc_put_text(group, *variable, "units", has_units ? quantity->si_units : "1");
}

int lw_nc_define_axis(int group, const lw_quantity *quantity, size_t length, bool si) {
    int dimension, variable;
    TRY_CODE(nc_def_dim(group, quantity->name, length, &dimension));
    return lw_nc_define(group, quantity, NC_DOUBLE, quantity->name, si, &variable);
}

typedef struct {
    int variable;
    size_t start[MAX_RANK], count[MAX_RANK];
} slab;

static int find_rows(int group, const char *name, lw_record record, size_t first, size_t count,
                     slab *rows) {
    int rank, dimensions[NC_MAX_VAR_DIMS], along = 0;
    *rows = (slab){.count = {1, 1}};
    TRY_CODE(nc_inq_varid(group, name, &rows->variable));
    TRY_CODE(nc_inq_var(group, rows->variable, NULL, NULL, &rank, dimensions, NULL));
    if (rank > MAX_RANK)
        return NC_EMAXDIMS;
    if (record.direction >= 0)
        rows->start[along++] = (size_t)record.direction;
    if (record.index >= 0)
        rows->start[along++] = (size_t)record.index;
    rows->start[along] = first;
    rows->count[along] = count;
    for (int d = along + 1; d < rank; d++)
        TRY_CODE(nc_inq_dimlen(group, dimensions[d], &rows->count[d]));
    return NC_NOERR;
}

int lw_nc_put_record(int group, const char *name, lw_record record, size_t first, size_t count,
                     const double *values) {
    slab rows;
    TRY_CODE(find_rows(group, name, record, first, count, &rows));
    return nc_put_vara_double(group, rows.variable, rows.start, rows.count, values);
}

int lw_nc_get_record(int group, const char *name, lw_record record, size_t first, size_t count,
                     double *values) {
    slab rows;
    TRY_CODE(find_rows(group, name, record, first, count, &rows));
    return nc_get_vara_double(group, rows.variable, rows.start, rows.count, values);
}
