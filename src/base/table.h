/* Rows of numbers, as editors and spreadsheets save them. */
#ifndef LW_BASE_TABLE_H
#define LW_BASE_TABLE_H

#include "base/arena.h"

enum { LW_MAX_TABLE_BYTES = 64 * 1024 * 1024, LW_MAX_TABLE_ROWS = 1000000 };

typedef struct {
    int rows, columns;
    double *values; /* values[row * columns + column] */
    int *lines;     /* each row's line in the file, from 1 */
    char **names;   /* the column headings, or NULL when there are none */
} lw_table;

/* Detects the separator and the decimal mark, and skips titles, headings, comments and empty
 * rows. Every row must have the same number of finite values, at least `min_columns`. */
lw_status lw_table_parse(const char *text, const char *name, int min_columns, lw_arena *arena,
                         lw_table *table, lw_error *error);
lw_status lw_table_read(const char *path, int min_columns, lw_arena *arena, lw_table *table,
                        lw_error *error);

#endif
