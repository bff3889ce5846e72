#include "cli/curves.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void lw_series_add(lw_series *series, double x, double y) {
    if (series->count < LW_CURVE_POINTS && isfinite(x) && isfinite(y)) {
        series->x[series->count] = x;
        series->y[series->count++] = y;
    }
}

void lw_begin_curve(lw_json *json, const char *name, const char *x_label, const char *y_label,
                    bool logarithmic) {
    lw_json_begin_object(json, name);
    lw_json_text(json, "x_label", x_label);
    lw_json_text(json, "y_label", y_label);
    lw_json_text(json, "y_scale", logarithmic ? "log" : "linear");
    lw_json_begin_array(json, "series");
}

void lw_write_series(lw_json *json, const lw_series *series, const char *label, ...) {
    char text[80];
    va_list values;
    va_start(values, label);
    vsnprintf(text, sizeof text, label, values);
    va_end(values);
    lw_json_begin_object(json, NULL);
    lw_json_text(json, "label", text);
    lw_json_text(json, "style", series->scattered ? "points" : "line");
    lw_json_numbers(json, "x", series->x, series->count);
    lw_json_numbers(json, "y", series->y, series->count);
    lw_json_end_object(json);
}

void lw_end_curve(lw_json *json) {
    lw_json_end_array(json);
    lw_json_end_object(json);
}
