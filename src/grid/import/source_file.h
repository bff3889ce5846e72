/* A distribution of mass source and force, from a netCDF file on any mesh. */
#ifndef LW_GRID_IMPORT_SOURCE_FILE_H
#define LW_GRID_IMPORT_SOURCE_FILE_H

#include "base/remarks.h"
#include "case/case.h"
#include "grid/interpolation/transfer.h"

/* It is a sum of shapes, each times a signal. A zone's p is the source of mass for each unit of
 * volume, its u and v are the force, and its rho is the force round the axis. */
typedef struct lw_source_table {
    int count;
    lw_zone *shapes;
    lw_drive *drives;
} lw_source_table;

/* Gives a source of `type: file` its table, its place and size, and for a history its band. */
lw_status lw_source_file_read(const lw_case *c, lw_source *source, lw_arena *arena,
                              lw_remarks *remarks, lw_error *error);

#endif
