/* The stated domain of a grid in a netCDF file: a group for each block, with its sides. */
#ifndef LW_IO_MESH_H
#define LW_IO_MESH_H

#include "grid/core/grid.h"
#include "io/dataset.h"

/* Room for a band of any block. */
size_t lw_mesh_band_size(const lw_grid *grid);

lw_status lw_mesh_define(const lw_dataset *file, const lw_grid *grid, bool si, bool with_metrics,
                         lw_error *error);

/* Fills what lw_mesh_define defined. */
lw_status lw_mesh_write(const lw_dataset *file, const lw_grid *grid, double *band, lw_error *error);

/* Defines a variable whose last dimensions are j and i. */
lw_status lw_mesh_define_field(const lw_dataset *file, int group, const lw_quantity *quantity,
                               const char *signature, bool si, lw_error *error);

/* Writes a band of such a variable, after putting the fill value in its holes. */
lw_status lw_mesh_write_band(const lw_dataset *file, int group, const lw_block *block,
                             const char *name, lw_record record, int first_row, int rows,
                             double *band, lw_error *error);

#endif
