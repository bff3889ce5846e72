#include "cli/design.h"

#include "base/numbers.h"
#include "base/text.h"

#include <string.h>

typedef struct {
    const char *name;
    int max_operands;
    const char *options; /* those it takes, separated by spaces */
    lw_status (*report)(const lw_arguments *arguments, lw_error *error);
} subject;

static const subject subjects[] = {
    {"stencil", 2, "json stencil tolerance", lw_report_stencil},
    {"pml", 1,
     "json stencil power cells sigma profile reflection half-width shortest longest angle",
     lw_report_pml},
    {"step", 1, "json stencil time mach angle sigma step", lw_report_step},
};

static lw_status check_words(const subject *s, const lw_arguments *arguments, lw_error *error) {
    if (arguments->operand_count > s->max_operands)
        return lw_fail(error, LW_BAD_INPUT,
                       "unexpected '%s' after 'design %s'; name a stencil with --stencil",
                       arguments->operands[s->max_operands], s->name);
    for (int o = 0; o < arguments->option_count; o++)
        if (!lw_word_in(arguments->names[o], s->options))
            return lw_fail(error, LW_BAD_INPUT,
                           "--%s does not apply to 'design %s'; see 'leeward design --help'",
                           arguments->names[o], s->name);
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
    .summary = "Choose a stencil, a layer or a time step by analysis",
    .details = "  stencil  what a stencil resolves; without a name, all of them\n"
               "  pml      the layer's optimum width, range of sigma and reflection\n"
               "  step     the largest stable step with a layer and a flow\n\n"
               "Lengths are in cells, and times in the time sound takes to cross one.",
    .options = options,
    .run = run,
};
