#include "io/exporter.h"

#include "base/float_mode.h"
#include "base/libraries.h"
#include "io/vtk.h"

#include <leeward/run.h>

/* Writes the pieces from `first` on, then the collection that lists them all. */
static lw_status export_series(const lw_exporter *exporter, const lw_stored *stored,
                               const char *name, const lw_vtk_collection *series, unsigned kinds,
                               size_t first, lw_error *error) {
    const lw_folder *folder = exporter->folder;
    if (series->count > first)
        LW_TRY(lw_make_folder(lw_folder_file(folder, LW_VTK_FOLDER).text, error));
    for (size_t record = first; record < series->count; record++)
        for (int b = 0; b < stored->block_count; b++) {
            const lw_vtk_piece piece = {
                stored, &stored->blocks[b], kinds, record, exporter->raster.needs_doubles, false};
            const lw_path path =
                lw_folder_file(folder, lw_vtk_name(series->stem, record, b, series->ending).text);
            LW_TRY(lw_vtk_write_piece(path.text, &piece, error));
        }
    if (series->count > first)
        LW_TRY(lw_vtk_write_collection(lw_folder_file(folder, name).text, series, error));
    if (series->count == 0)
        LW_TRY(lw_file_remove(lw_folder_file(folder, name).text, error));
    return first == 0 ? lw_folder_trim_series(folder, series->stem, series->count, error) : LW_OK;
}

/* Harmonic amplitudes are a series of their own, with omega in the place of time. */
static lw_status export_paraview(const lw_exporter *exporter, const lw_stored *stored,
                                 lw_error *error) {
    const lw_vtk_collection snapshots = {stored->block_count, stored->time_count,    stored->times,
                                         LW_SNAPSHOT_STEM,    lw_vtk_ending(stored), lw_vtk_name};
    const lw_vtk_collection harmonics = {stored->block_count, stored->omega_count,   stored->omegas,
                                         LW_HARMONIC_STEM,    lw_vtk_ending(stored), lw_vtk_name};
    LW_TRY(export_series(exporter, stored, LW_SNAPSHOT_SERIES_NAME, &snapshots, LW_SNAPSHOT_FIELD,
                         exporter->snapshots, error));
    if (exporter->snapshots == 0)
        LW_TRY(lw_export_turned_body(exporter, stored, error));
    if (stored->omega_count == 0 && exporter->snapshots > 0)
        return LW_OK;
    return export_series(exporter, stored, LW_HARMONIC_SERIES_NAME, &harmonics,
                         LW_HARMONIC_FIELD | LW_FIXED_FIELD, 0, error);
}

static lw_status update(lw_exporter *exporter, const lw_stored *stored, lw_error *error) {
    LW_TRY(lw_export_probes(exporter, stored, error));
    const bool has_fields = stored->time_count + stored->omega_count > 0;
    if (has_fields && (exporter->paraview || exporter->ncview) && exporter->raster.nx == 0)
        LW_TRY(lw_raster_measure(&exporter->raster, stored, error));
    if (exporter->paraview)
        LW_TRY(export_paraview(exporter, stored, error));
    if (exporter->ncview && has_fields)
        LW_TRY(lw_export_view(exporter, stored, error));
    exporter->snapshots = stored->time_count;
    return LW_OK;
}

lw_status lw_exporter_update(lw_exporter *exporter, const char *result_path, lw_error *error) {
    LW_ONE_THREAD_IN_LIBRARIES;
    lw_stored stored;
    lw_status status = lw_stored_open(result_path, &stored, error);
    if (status == LW_OK)
        status = update(exporter, &stored, error);
    lw_stored_release(&stored);
    return status;
}

void lw_exporter_rewind(lw_exporter *exporter) {
    exporter->snapshots = exporter->samples = 0;
    exporter->view_fields = 0;
}

void lw_exporter_release(lw_exporter *exporter) {
    lw_raster_release(&exporter->raster);
}

lw_status lw_export(const char *result_path, const char *folder_path, lw_error *error) {
    LW_WITHOUT_TRAPS;
    LW_ONE_THREAD_IN_LIBRARIES;
    lw_folder folder = {0};
    lw_exporter exporter = {.folder = &folder, .paraview = true, .ncview = true};
    lw_stored stored;
    LW_TRY(lw_path_check(result_path, error));
    lw_status status = lw_stored_open(result_path, &stored, error);
    if (status == LW_OK && !lw_nc_has_variable(stored.file.id, "time"))
        status = lw_fail(error, LW_BAD_INPUT, "%s holds a mesh alone; give the result.nc of a run",
                         result_path);
    if (status == LW_OK)
        status = lw_folder_open(folder_path, &folder, error);
    if (status == LW_OK)
        status = update(&exporter, &stored, error);
    lw_stored_release(&stored);
    lw_exporter_release(&exporter);
    lw_folder_close(&folder);
    return status;
}
