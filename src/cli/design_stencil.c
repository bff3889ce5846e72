#include "base/numbers.h"
#include "cli/curves.h"
#include "cli/design.h"
#include "scheme/stencil.h"

#include <leeward/design.h>
#include <stdio.h>
#include <string.h>

/* The named stencil, or all of them. */
static const lw_stencil *chosen(const char *name, int index) {
    if (!name)
        return lw_stencil_at(index);
    return index == 0 ? lw_stencil_find(name) : NULL;
}

static double wavenumber_error(const lw_stencil *stencil, double k) {
    return fmax(fabs(lw_stencil_wavenumber(stencil, k) - k), 1e-10);
}

static void write_curves(lw_json *json, const char *name) {
    static const struct {
        const char *name, *label;
        double (*value)(const lw_stencil *, double);
    } curves[] = {{"wavenumber", "k*Δx", lw_stencil_wavenumber},
                  {"wavenumber_error", "|k*Δx − kΔx|", wavenumber_error},
                  {"group_velocity", "group velocity / c", lw_stencil_group_velocity}};
    lw_json_begin_object(json, "curves");
    for (int c = 0; c < LW_COUNT(curves); c++) {
        lw_begin_curve(json, curves[c].name, "kΔx", curves[c].label,
                       curves[c].value == wavenumber_error);
        for (int s = 0; chosen(name, s); s++) {
            lw_series series = {0};
            for (int i = 0; i < LW_CURVE_POINTS; i++) {
                const double k = LW_PI * i / (LW_CURVE_POINTS - 1);
                lw_series_add(&series, k, curves[c].value(chosen(name, s), k));
            }
            lw_write_series(json, &series, "%s", chosen(name, s)->name);
        }
        lw_end_curve(json);
    }
    lw_json_end_object(json);
}

static lw_status write_figures(lw_json *json, const char *name, double tolerance, lw_error *error) {
    lw_stencil_design design;
    LW_TRY(lw_design_stencil(name, tolerance, &design, error));
    lw_json_text(json, "stencil", name);
    lw_json_integer(json, "points", design.points);
    lw_json_integer(json, "order", design.order);
    lw_json_number(json, "resolved_wavenumber", design.resolved_wavenumber);
    lw_json_number(json, "max_wavenumber", design.max_wavenumber);
    lw_json_number(json, "points_per_wavelength", design.points_per_wavelength);
    lw_json_number(json, "grid_wave_speed", design.grid_wave_speed);
    return LW_OK;
}

static lw_status write_json(const char *name, double tolerance, lw_error *error) {
    lw_json json = {0};
    lw_json_begin_object(&json, NULL);
    lw_json_number(&json, "tolerance", tolerance);
    if (name) {
        LW_TRY(write_figures(&json, name, tolerance, error));
    } else {
        lw_json_begin_array(&json, "stencils");
        for (int s = 0; lw_stencil_at(s); s++) {
            lw_json_begin_object(&json, NULL);
            LW_TRY(write_figures(&json, lw_stencil_at(s)->name, tolerance, error));
            lw_json_end_object(&json);
        }
        lw_json_end_array(&json);
    }
    write_curves(&json, name);
    lw_json_end_object(&json);
    return LW_OK;
}

lw_status lw_report_stencil(const lw_arguments *arguments, lw_error *error) {
    const char *option = lw_option_text(arguments, "stencil");
    const char *name = arguments->operand_count > 1 ? arguments->operands[1] : option;
    if (option && strcmp(name, option) != 0)
        return lw_fail(error, LW_BAD_INPUT,
                       "both '%s' and --stencil %s are named; keep one, or neither to see all",
                       name, option);
    double tolerance = LW_WAVENUMBER_TOLERANCE;
    LW_TRY(lw_option_number(arguments, "tolerance", 1e-12, 1, &tolerance, error));
    lw_stencil_design design;
    if (name) /* refuse an unknown one before any output */
        LW_TRY(lw_design_stencil(name, tolerance, &design, error));
    if (lw_option_given(arguments, "json"))
        return write_json(name, tolerance, error);

    puts("stencil    points  order  resolved kdx  points a wavelength  largest k*dx");
    for (int s = 0; chosen(name, s); s++) {
        LW_TRY(lw_design_stencil(chosen(name, s)->name, tolerance, &design, error));
        printf("%-10s %6d %6d %13.3f %20.2f %13.3f\n", chosen(name, s)->name, design.points,
               design.order, design.resolved_wavenumber, design.points_per_wavelength,
               design.max_wavenumber);
    }
    printf("\nResolved: the phase drifts by less than %g radians a cell.\n", tolerance);
    return LW_OK;
}
