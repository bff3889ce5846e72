#include "simulation/setup/resolution.h"

#include "base/numbers.h"
#include "grid/find.h"
#include "solver/frequency/helmholtz.h"

/* A Gaussian holds wavenumbers that matter up to this over its half-width. */
static const double GAUSSIAN_BAND = 2.6;

/* The error in k*Δx at which a wave counts as under-resolved. */
static const double TOLERANCE = 0.005;

static bool locate(const lw_model *model, const double center[2], int *block, lw_index *at) {
    lw_sample sample;
    if (lw_grid_locate(model->grid, center[0], center[1], &sample) != LW_IN_DOMAIN)
        return false;
    const lw_block *owner = &model->grid->blocks[sample.block];
    int a = 0, b = 0;
    for (int k = 1; k < sample.width; k++) {
        a = sample.weight_i[k] > sample.weight_i[a] ? k : a;
        b = sample.weight_j[k] > sample.weight_j[b] ? k : b;
    }
    *block = sample.block;
    *at = (lw_index){lw_wrap(sample.i + a, owner->ni), lw_wrap(sample.j + b, owner->nj)};
    return true;
}

/* The rows in which the spacing along the row matters. */
static int rows_that_matter(const lw_model *model, int b) {
    const lw_block *block = &model->grid->blocks[b];
    if (b > 0 || (block->layout != LW_POLAR && !lw_side_is_body(block, LW_JMIN)) ||
        !lw_is_open(&block->edges[LW_JMAX]) ||
        (model->incident.count > 0 && model->mean_flow.states))
        return block->nj;
    int rows = 1, owner = 0;
    lw_index at;
    for (int s = 0; s < model->source_count; s++)
        if (locate(model, model->sources[s].center, &owner, &at))
            rows = lw_max(rows, at.j + 1);
    return rows;
}

static void survey_block(const lw_model *model, int b, lw_resolution_survey *survey,
                         lw_vector box[2]) {
    const lw_block *block = &model->grid->blocks[b];
    const lw_range domain = lw_block_domain(block);
    const int rows = rows_that_matter(model, b);
    /* The spacing varies slowly, so a large grid is sampled. */
    const int skip_i = 1 + (domain.i1 - domain.i0) / 128,
              skip_j = 1 + (domain.j1 - domain.j0) / 512;
    for (int row = domain.j0; row < domain.j1 - 1 + skip_j; row += skip_j)
        for (int column = domain.i0; column < domain.i1 - 1 + skip_i; column += skip_i) {
            const int i = lw_min(column, domain.i1 - 1), j = lw_min(row, domain.j1 - 1);
            const lw_metric metric = lw_block_metric(block, i, j);
            const lw_vector position = lw_block_position(block, i, j);
            box[0] = (lw_vector){fmin(box[0].x, position.x), fmin(box[0].y, position.y)};
            box[1] = (lw_vector){fmax(box[1].x, position.x), fmax(box[1].y, position.y)};
            for (int axis = j < rows ? 0 : 1; axis < 2; axis++) {
                const double spacing = lw_length(lw_tangent(metric, axis));
                if (spacing > fmax(survey->spacing[0], survey->spacing[1]))
                    survey->coarsest = position;
                survey->spacing[axis] = fmax(survey->spacing[axis], spacing);
            }
        }
}

/* The length that an initial disturbance varies over; 0 if it has none. */
static double initial_width(const lw_initial *spec) {
    if (spec->type == LW_WAVE_PACKET)
        return 1 / (1 / spec->half_width + fabs(spec->wavenumber) / GAUSSIAN_BAND);
    return lw_initial_width(spec);
}

lw_resolution_survey lw_survey_resolution(const lw_case *c, const lw_model *model) {
    const double mach = hypot(model->mean_flow.mach[0], model->mean_flow.mach[1]);
    lw_resolution_survey survey = {0};
    lw_vector box[2] = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int b = 0; b < model->grid->block_count; b++)
        survey_block(model, b, &survey, box);
    survey.span = hypot(box[1].x - box[0].x, box[1].y - box[0].y);
    double band[2];
    if (lw_case_forced_band(c, band)) {
        survey.frequency = band[1] / c->medium.sound_speed;
        /* The air round a jet is still, so its shortest waves run upstream along its axis. */
        const double headwind =
            model->mean_flow.type == LW_FLOW_JET ? hypot(c->flow.mach[0], c->flow.mach[1]) : mach;
        survey.forced = fmax(survey.frequency / (1 - headwind), lw_case_carried_wavenumber(c));
    }
    for (int k = 0; k < c->initial_count; k++)
        if (initial_width(&c->initial[k]) > 0)
            survey.frequency =
                fmax(survey.frequency, (1 + mach) * GAUSSIAN_BAND / initial_width(&c->initial[k]));
    return survey;
}

/* The widest side of the cell at a Gaussian's centre; 0, with a warning, if that is not in the
 * fluid. */
static double spacing_at(const lw_model *model, const char *list, int index, const double center[2],
                         lw_remarks *remarks) {
    int b = 0;
    lw_index at;
    if (!locate(model, center, &b, &at)) {
        lw_warn(remarks,
                "the centre of %s[%d], (%.6g, %.6g), is in a body or outside the domain; only "
                "the part in the fluid counts",
                list, index, center[0], center[1]);
        return 0;
    }
    const lw_metric metric = lw_block_metric(&model->grid->blocks[b], at.i, at.j);
    return fmax(lw_length(lw_tangent(metric, 0)), lw_length(lw_tangent(metric, 1)));
}

static void check_width(const lw_model *model, const char *list, int index, double width,
                        double spacing, double cells_needed, lw_remarks *remarks) {
    if (width < cells_needed * spacing)
        lw_warn(remarks,
                "%s[%d] is under-resolved: it is %.2g cells in half-width, and %s needs %.2g; "
                "widen it, or make the spacing %.3g or less",
                list, index, width / spacing, model->stencil->name, cells_needed,
                width / cells_needed);
}

/* A central stencil has a second, grid-to-grid wave at every frequency. A source w cells in
 * half-width sends exp(-π²w²/4 ln 2) as much into that as into its sound, of k radians a cell, and
 * π/k times more if it is a dipole, or that squared. This is the w at which the share is harmless.
 */
static double cells_for_source(const lw_source *source, double k, bool far_field) {
    static const double HARMLESS = 1e-3, HARMLESS_IN_FAR_FIELD = 2e-5;
    const int order = source->type == LW_QUADRUPOLE ? 2 : source->type == LW_DIPOLE;
    const double gain = pow(LW_PI / fmin(fmax(k, 0.01), LW_PI), order);
    return sqrt(4 * log(2) * log(gain / (far_field ? HARMLESS_IN_FAR_FIELD : HARMLESS))) / LW_PI;
}

void lw_warn_of_resolution(const lw_case *c, const lw_model *model,
                           const lw_resolution_survey *survey, lw_remarks *remarks) {
    const double resolved = lw_stencil_resolved_wavenumber(model->stencil, TOLERANCE);
    const double coarsest = fmax(survey->spacing[0], survey->spacing[1]);
    if (survey->forced * coarsest > resolved)
        lw_warn(remarks,
                "the shortest wave is under-resolved: it has %.2g points a wavelength at "
                "(%.4g, %.4g), and %s needs %.2g; refine the grid, or set "
                "grid.points_per_wavelength",
                2 * LW_PI / (survey->forced * coarsest), survey->coarsest.x, survey->coarsest.y,
                model->stencil->name, 2 * LW_PI / resolved);
    for (int s = 0; s < c->source_count; s++) {
        const lw_source *source = &c->sources[s];
        if (lw_is_auto(source->half_width))
            continue;
        const double spacing = spacing_at(model, "sources", s, source->center, remarks);
        const double omega = source->drive.omega > 0 ? source->drive.omega / c->medium.sound_speed
                                                     : survey->frequency;
        const double cells =
            cells_for_source(source, omega * spacing, c->output.far_field_angles.count > 0);
        /* The scalar equation has no such wave, and its first alias is twice as far off. */
        const bool scalar = model->by_tones && lw_has_scalar_form(model);
        check_width(model, "sources", s, source->half_width, spacing, scalar ? 0.55 * cells : cells,
                    remarks);
    }
    for (int k = 0; k < c->initial_count; k++) {
        const lw_initial *spec = &c->initial[k];
        if (!(initial_width(spec) > 0))
            continue;
        double spacing = spacing_at(model, "initial", k, spec->center, remarks);
        if (spacing > 0 && spec->type == LW_PULSE) /* it must be resolved on all its way out */
            spacing = fmax(spacing, coarsest);
        check_width(model, "initial", k, initial_width(spec), spacing, GAUSSIAN_BAND / resolved,
                    remarks);
    }
}
