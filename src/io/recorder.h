/* What result.nc holds, and how a simulation's values get there. */
#ifndef LW_IO_RECORDER_H
#define LW_IO_RECORDER_H

#include "io/dataset.h"
#include "simulation/records.h"

/* Samples of one probe variable that wait to be written together. */
typedef struct {
    const lw_quantity *quantity;
    int width;
    double *values;
} lw_history;

enum { LW_MAX_HISTORIES = 8 }; /* the time, five fields and two forces */

typedef struct {
    lw_simulation *simulation;
    double *band;
    int history_count;
    lw_history histories[LW_MAX_HISTORIES];
    int64_t first_waiting;
    int waiting, capacity;
} lw_recorder;

lw_status lw_recorder_start(lw_recorder *recorder, lw_simulation *simulation, lw_arena *arena,
                            lw_error *error);

/* Defines everything but the results of the whole run, and writes what does not change. */
lw_status lw_recorder_define(const lw_recorder *recorder, const lw_dataset *file, lw_error *error);

lw_status lw_recorder_write_snapshot(const lw_recorder *recorder, const lw_dataset *file,
                                     const lw_event *event, lw_error *error);

/* Keeps a sample. Once `waiting` reaches `capacity`, they must be written. */
void lw_recorder_sample(lw_recorder *recorder, const lw_event *event);
lw_status lw_recorder_write_samples(lw_recorder *recorder, const lw_dataset *file, lw_error *error);

/* Harmonic amplitudes, the far field, and whatever else the simulation reports at its end. */
lw_status lw_recorder_write_results(const lw_recorder *recorder, const lw_dataset *file,
                                    lw_error *error);

#endif
