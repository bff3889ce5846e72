/* The subjects of `leeward design`, each in a file of its own, and the curves they share. */
#ifndef LW_CLI_DESIGN_H
#define LW_CLI_DESIGN_H

#include "cli/command.h"
#include "cli/json.h"

/* The scheme for which the layer's bounds and step limits were first published. */
#define LW_DESIGN_STENCIL "drp7"
#define LW_DESIGN_MARCHING "ab4"

lw_status lw_report_stencil(const lw_arguments *arguments, lw_error *error);
lw_status lw_report_pml(const lw_arguments *arguments, lw_error *error);
lw_status lw_report_step(const lw_arguments *arguments, lw_error *error);

const char *lw_option_text_or(const lw_arguments *arguments, const char *name,
                              const char *fallback);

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
