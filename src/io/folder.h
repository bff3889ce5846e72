/* The output folder: the names that we write there, and the lock that keeps it to one writer. */
#ifndef LW_IO_FOLDER_H
#define LW_IO_FOLDER_H

#include "io/file.h"

#define LW_RESULT_NAME "result.nc"
#define LW_CHECKPOINT_NAME "checkpoint.nc"
#define LW_PROBES_NAME "probes.csv"
#define LW_VIEW_NAME "view.nc"
#define LW_SNAPSHOT_SERIES_NAME "result.pvd"
#define LW_HARMONIC_SERIES_NAME "harmonic.pvd"
#define LW_BODY_NAME "body.vtu"
#define LW_VTK_FOLDER "vtk"
#define LW_SNAPSHOT_STEM "snapshot"
#define LW_HARMONIC_STEM "harmonic"

/* Starts as {0}. */
typedef struct {
    const char *path;
    bool locked;
    int lock;
} lw_folder;

/* Makes the folder, locks it, and removes the drafts that a killed run left. */
lw_status lw_folder_open(const char *path, lw_folder *folder, lw_error *error);

/* Removes unfinished drafts and unlocks. */
void lw_folder_close(lw_folder *folder);

lw_path lw_folder_file(const lw_folder *folder, const char *name);
bool lw_folder_holds(const lw_folder *folder, const char *name);

/* The name of one of our files that is there, or NULL. */
const char *lw_folder_earlier_output(const lw_folder *folder);

/* Removes the files that we write, and no others. */
lw_status lw_folder_clear(const lw_folder *folder, lw_error *error);

/* "vtk/snapshot_000012.vts", or "vtk/snapshot_000012_body_1.vts" for a later block. */
lw_path lw_vtk_name(const char *stem, size_t record, int block, const char *ending);

/* Removes the files of one series from `first_record` on. */
lw_status lw_folder_trim_series(const lw_folder *folder, const char *stem, size_t first_record,
                                lw_error *error);

#endif
