/* An open netCDF file, with every call checked. */
#ifndef LW_IO_DATASET_H
#define LW_IO_DATASET_H

#include "base/arena.h"
#include "base/numbers.h"
#include "io/file.h"

#include <errno.h>
#include <netcdf.h>

/* Fields pass through memory in bands of whole rows, of about this many values. */
enum { LW_BAND_VALUES = 1 << 16 };

/* Rows in a band, such that the bands of one field are nearly equal. */
int lw_band_rows(int ni, int nj);

/* The rows of the band that starts at `first`. */
static inline int lw_rows_from(int first, int ni, int nj) {
    return lw_min(lw_band_rows(ni, nj), nj - first);
}

/* Starts as {0}. */
typedef struct {
    bool is_open, is_writable;
    bool is_draft; /* what is open is the draft of `path` */
    int id;
    lw_path path;
} lw_dataset;

/* `format` is NC_NETCDF4 or NC_64BIT_OFFSET. Writes the attributes that all our files have. */
lw_status lw_dataset_create(const char *path, int format, lw_dataset *file, lw_error *error);
lw_status lw_dataset_open(const char *path, lw_dataset *file, lw_error *error);
lw_status lw_dataset_open_draft(const char *path, lw_dataset *file, lw_error *error);

/* Opens a file of the classic format to append records in place. */
lw_status lw_dataset_open_classic(const char *path, lw_dataset *file, lw_error *error);

/* Closes the file if it is open, and returns `status` or else any failure to close. */
lw_status lw_dataset_close(lw_dataset *file, lw_status status, lw_error *error);

/* Lets go of a file that may be open; an unfinished draft is removed. */
void lw_dataset_discard(lw_dataset *file);

/* The first block of a grid is the root group; the others are "body_1", "body_2" and so on.
 * Those call their indices body_j and body_i, since xarray's trees refuse a dimension that differs
 * from the parent's of that name. The functions below take and give "j" and "i" for them, which is
 * also what the first release wrote. */
#define LW_BODY_PREFIX "body_"

lw_status lw_dataset_group(const lw_dataset *file, int block, int *group, lw_error *error);

static inline lw_path lw_group_name(int block) {
    return lw_path_print(LW_BODY_PREFIX "%d", block);
}

/* Refuses a file that another program, or a later version of this one, wrote. */
lw_status lw_dataset_check_format(const lw_dataset *file, const char *kind, lw_error *error);

void lw_dataset_format_error(const lw_dataset *file, int code, lw_error *error);

/* Makes a netCDF call, or returns from a function that has `error`. */
#define LW_NC(file, call)                                                  \
    do {                                                                   \
        errno = 0;                                                         \
        const int nc_code = (call);                                        \
        if (nc_code != NC_NOERR) {                                         \
            lw_dataset_format_error(file, nc_code, error);                 \
            return (file)->is_writable ? LW_SYSTEM_FAILURE : LW_BAD_INPUT; \
        }                                                                  \
    } while (0)

/* The rest return netCDF's codes, for LW_NC. */

int lw_nc_put_text(int group, int variable, const char *name, const char *text);
int lw_nc_get_text(int group, int variable, const char *name, lw_arena *arena, char **text);

int lw_nc_find_dimension(int group, const char *name, int *dimension);

/* 0 for a dimension that the group cannot see. */
size_t lw_nc_length(int group, const char *dimension);

bool lw_nc_has_variable(int group, const char *name);

/* The names of a variable's dimensions, as "time j i"; cut short if it does not fit. */
int lw_nc_signature(int group, int variable, char *signature, size_t size);

bool lw_nc_has_shape(int group, const char *name, const char *expected);

typedef struct {
    const char *name, *long_name, *si_units;
} lw_quantity;

/* Defines a variable over the dimensions named in `signature`, with its CF attributes. A case that
 * is not in SI units keeps only angles' units. Records are chunked so that bands bypass caches. */
int lw_nc_define(int group, const lw_quantity *quantity, nc_type type, const char *signature,
                 bool si, int *variable);

/* Defines a dimension and its coordinate variable. */
int lw_nc_define_axis(int group, const lw_quantity *quantity, size_t length, bool si);

/* The leading indices that are fixed: the incident angle's, then the record's. -1 is for one that
 * the variable lacks. */
typedef struct {
    long direction, index;
} lw_record;

/* Moves whole rows of a variable. Rows run along the first dimension that is not fixed, and a row
 * is everything after it. */
int lw_nc_put_record(int group, const char *name, lw_record record, size_t first, size_t count,
                     const double *values);
int lw_nc_get_record(int group, const char *name, lw_record record, size_t first, size_t count,
                     double *values);

static inline int lw_nc_put_rows(int group, const char *name, long record, size_t first,
                                 size_t count, const double *values) {
    return lw_nc_put_record(group, name, (lw_record){-1, record}, first, count, values);
}

static inline int lw_nc_get_rows(int group, const char *name, long record, size_t first,
                                 size_t count, double *values) {
    return lw_nc_get_record(group, name, (lw_record){-1, record}, first, count, values);
}

#endif
