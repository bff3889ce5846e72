/* The files made from result.nc: probes.csv, and those for ParaView and ncview. */
#ifndef LW_IO_EXPORTER_H
#define LW_IO_EXPORTER_H

#include "io/folder.h"
#include "io/raster.h"

/* Starts with the first three members set and the rest zero. */
typedef struct {
    const lw_folder *folder;
    bool paraview, ncview;
    size_t snapshots, samples; /* exported so far */
    int view_fields;           /* that view.nc holds */
    lw_raster raster;
} lw_exporter;

/* Adds what a result has gained since the last call. */
lw_status lw_exporter_update(lw_exporter *exporter, const char *result_path, lw_error *error);

/* Has the next update write everything again. */
void lw_exporter_rewind(lw_exporter *exporter);

void lw_exporter_release(lw_exporter *exporter);

/* The parts of an update. */
lw_status lw_export_probes(lw_exporter *exporter, const lw_stored *stored, lw_error *error);
lw_status lw_export_view(lw_exporter *exporter, const lw_stored *stored, lw_error *error);

/* turned_body.c: the walls of an axisymmetric result, turned through their full circle. */
lw_status lw_export_turned_body(const lw_exporter *exporter, const lw_stored *stored,
                                lw_error *error);

#endif
