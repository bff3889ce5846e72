/* One line of a table, cut into cells, and the number in a cell. Private to table.c. */
#ifndef LW_BASE_CELLS_H
#define LW_BASE_CELLS_H

#include <stdbool.h>

enum { LW_MAX_CELL = 128 };

/* A walk along a line. The separator ' ' stands for any run of blanks. */
typedef struct {
    const char *at, *end;
    char separator;
    char text[LW_MAX_CELL]; /* the present cell, without quotes or padding; "…" ends a cut one */
} lw_cells;

/* Empty cells at either end of the line are left out. */
lw_cells lw_cells_start(const char *line, char separator);
bool lw_cells_next(lw_cells *cells);

/* Reads a cell whose decimal mark is `mark`; the other of '.' and ',' may group thousands. */
bool lw_cell_number(const char *cell, char mark, double *value);

#endif
