#include "cli/design.h"

#include "base/numbers.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *lw_option_text_or(const lw_arguments *arguments, const char *name,
                              const char *fallback) {
    return lw_option_given(arguments, name) ? lw_option_text(arguments, name) : fallback;
}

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

typedef struct {
    const char *name;
    int max_operands;
    const char *options; /* those it takes, each between spaces */
    lw_status (*report)(const lw_arguments *arguments, lw_error *error);
} subject;

static const subject subjects[] = {
    {"stencil", 2, " json stencil tolerance ", lw_report_stencil},
    {"pml", 1,
     " json stencil power cells sigma profile reflection half-width shortest longest angle ",
     lw_report_pml},
    {"step", 1, " json stencil time mach angle sigma step ", lw_report_step},
};

static lw_status check_words(const subject *s, const lw_arguments *arguments, lw_error *error) {
    if (arguments->operand_count > s->max_operands)
        return lw_fail(error, LW_BAD_INPUT,
                       "unexpected '%s' after 'design %s'; name a stencil with --stencil",
                       arguments->operands[s->max_operands], s->name);
    for (int o = 0; o < arguments->option_count; o++) {
        char word[32];
        snprintf(word, sizeof word, " %s ", arguments->names[o]);
        if (!strstr(s->options, word))
            return lw_fail(error, LW_BAD_INPUT,
                           "--%s does not apply to 'design %s'; see 'leeward design --help'",
                           arguments->names[o], s->name);
    }
    return LW_OK;
}

static int run(const lw_arguments *arguments, lw_error *error) {
    for (int s = 0; s < LW_COUNT(subjects); s++)
        if (strcmp(arguments->operands[0], subjects[s].name) == 0) {
            LW_TRY(check_words(&subjects[s], arguments, error));
            return subjects[s].report(arguments, error);
        }
    return lw_fail(error, LW_BAD_INPUT, "cannot design '%s'; choose stencil, pml or step",
                   arguments->operands[0]);
}

static const lw_option options[] = {
    {"stencil", 0, "NAME", "the stencil (pml, step: " LW_DESIGN_STENCIL ")"},
    {"tolerance", 0, "E", "stencil: the error in k*dx that counts as resolved (0.005)"},
    {"power", 0, "N", "pml: the profile's power (2)"},
    {"profile", 0, "NAME", "pml: power or sine (power)"},
    {"cells", 0, "D", "pml: the width (the optimum)"},
    {"sigma", 0, "S", "the peak absorption (pml: the quietest in its range; step: 0)"},
    {"reflection", 0, "R", "pml: find the thinnest layer that reflects at most R"},
    {"half-width", 0, "H", "pml: the sound is a pulse of this half-width (3)"},
    {"shortest", 0, "L", "pml: the sound is tones, from this wavelength"},
    {"longest", 0, "L", "pml: up to this one (the shortest)"},
    {"angle", 0, "DEGREES", "pml: the most oblique incidence (45); step: the flow's heading (0)"},
    {"mach", 0, "M", "step: the Mach number (0)"},
    {"time", 0, "NAME", "step: the time scheme (" LW_DESIGN_MARCHING ")"},
    {"step", 0, "DT", "step: judge this step, and find the largest sigma it bears"},
    {"json", 0, NULL, "write JSON, with curves for leeward-post plot"},
    {0},
};

const lw_command lw_design_command = {
    .name = "design",
    .operands = "stencil [NAME] | pml | step",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "choose a stencil, a layer or a time step by analysis",
    .details = "  stencil  what a stencil resolves; without a name, all of them\n"
               "  pml      the layer's optimum width, range of sigma and reflection\n"
               "  step     the largest stable step with a layer and a flow\n\n"
               "Lengths are in cells, and times in the time sound takes to cross one.",
    .options = options,
    .run = run,
};
