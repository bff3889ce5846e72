/* result.nc, kept readable at every instant.
 *
 * HDF5 updates a file in place, in no safe order, and locks readers out meanwhile. So a run writes
 * only to a draft, and publishes it by closing and renaming it. The next draft is a copy.
 * A published file is never written again, since without locks nobody can tell who has it open. */
#ifndef LW_IO_RESULT_H
#define LW_IO_RESULT_H

#include "io/folder.h"
#include "io/inputs.h"
#include "io/recorder.h"

#include <leeward/run.h>
#include <sys/stat.h>

typedef struct {
    const lw_folder *folder;
    const lw_inputs *inputs;
    lw_recorder recorder;
    lw_dataset draft;
    int64_t snapshots, samples;                     /* recorded so far */
    int64_t published_snapshots, published_samples; /* those of them that result.nc holds */
    bool has_published;                             /* result.nc is this run's own */
    struct stat published;                          /* by which that is recognised */
    double copy_seconds;                            /* that the latest draft took */
    bool was_amended; /* a published record has since been written again */
    lw_arena arena;
} lw_result;

/* Starts a draft that keeps the records of the folder's result.nc that `progress` counts. */
lw_status lw_result_start(lw_result *result, const lw_folder *folder, lw_simulation *simulation,
                          const lw_inputs *inputs, const lw_progress *progress, lw_error *error);

lw_status lw_result_record(lw_result *result, const lw_event *event, lw_error *error);

/* Whether the folder's result.nc is one that starting the case again would lose nothing of: an
 * unfinished run of that case and inputs, or the very same run, killed before it could write its
 * checkpoint.
 */
bool lw_result_was_cut_short(const lw_folder *folder, const lw_inputs *inputs);

/* Whether anything waits to be published. */
bool lw_result_has_news(const lw_result *result);

typedef enum { LW_RUNNING, LW_COMPLETE, LW_INTERRUPTED, LW_RUN_DIVERGED } lw_run_state;

/* A complete result gains the results of the whole run. */
lw_status lw_result_publish(lw_result *result, lw_run_state state, const lw_progress *progress,
                            bool durable, lw_error *error);

/* Gives a published result one more attribute. */
lw_status lw_result_annotate(lw_result *result, const char *name, double value, lw_error *error);

void lw_result_release(lw_result *result);

#endif
