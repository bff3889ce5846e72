/* What the headings of a user's table say of its columns. */
#ifndef LW_CASE_HEADINGS_H
#define LW_CASE_HEADINGS_H

#include "base/table.h"

/* Whether a column's heading starts with one of `words`, as "Time (s)" does with "time". */
bool lw_is_headed(const lw_table *table, int column, const char *words);

/* What takes a column headed as "Time (ms)" or "f [kHz]" to seconds or hertz. */
double lw_heading_factor(const lw_table *table, int column);

#endif
