/* The curves in the JSON of `leeward design`, which `leeward-post plot` draws. */
#ifndef LW_CLI_CURVES_H
#define LW_CLI_CURVES_H

#include "base/error.h"
#include "cli/json.h"

enum { LW_CURVE_POINTS = 200 };

/* Starts as {0}. Points past the limit are dropped. */
typedef struct {
    int count;
    double x[LW_CURVE_POINTS], y[LW_CURVE_POINTS];
    bool scattered; /* markers, not a line */
} lw_series;

void lw_series_add(lw_series *series, double x, double y);

/* One member of "curves": {x_label, y_label, y_scale, series: [{label, style, x, y}, …]}. */
void lw_begin_curve(lw_json *json, const char *name, const char *x_label, const char *y_label,
                    bool logarithmic);
void lw_write_series(lw_json *json, const lw_series *series, const char *label, ...) LW_PRINTF(3);
void lw_end_curve(lw_json *json);

#endif
