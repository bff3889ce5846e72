#include "simulation/setup/linings.h"

#include "grid/core/elements.h"
#include "physics/boundary/lining.h"
#include "simulation/setup/resolution.h"

/* A transient's band is sampled at so many frequencies, which count this much beside a tone. */
enum { BAND_SAMPLES = 64 };
static const double BAND_WEIGHT = 0.03;

/* A fit in a flow aims at this many times the case's error, since its oscillators ring longer the
 * better it is. One is warned of from this error on. */
static const double FLOW_SLACK = 3, NOTABLE = 2e-3;

static const double STILL = 1e-9;

/* Returns the largest U |Ω| of the mean flow on a lining, which Myers's condition leaves out. */
static double find_speeds(const lw_model *model, lw_lining *linings) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    double shear = 0;
    for (int k = 0; model->mean_flow.moving && k < LW_SIDES * elements->count; k++) {
        const lw_element_side side = {k / LW_SIDES, k % LW_SIDES};
        const lw_boundary *wall = lw_element_boundary(elements, side);
        for (int n = 0; wall && (wall->type == LW_IMPEDANCE || wall->type == LW_VIBRATING) &&
                        n < LW_ELEMENT_POINTS;
             n++) {
            const lw_index at = lw_element_side_index(side, n);
            const lw_mean_state mean =
                lw_mean_flow_at(&model->mean_flow, model->grid, 0, at.i, at.j);
            const lw_mean_gradient g =
                lw_mean_flow_gradient(&model->mean_flow, model->grid, 0, at.i, at.j);
            const double mach = hypot(mean.u, mean.v) / mean.sound_speed;
            linings[wall - elements->borders].mach =
                fmax(linings[wall - elements->borders].mach, mach > STILL ? mach : 0);
            shear = fmax(shear, model->mean_flow.type == LW_FLOW_POTENTIAL
                                    ? 0
                                    : mach * fabs(g.by_x.v - g.by_y.u));
        }
    }
    return shear;
}

static lw_status choose_band(const lw_case *c, const lw_model *model, lw_arena *arena,
                             lw_lining_band *band, lw_error *error) {
    double *omega = NULL, *weights = NULL, ends[2];
    int count = 0;
    LW_ALLOCATE(arena, omega, c->incident.omega.count + c->drive_count + BAND_SAMPLES);
    LW_ALLOCATE(arena, weights, c->incident.omega.count + c->drive_count + BAND_SAMPLES);
    for (int k = 0; k < c->incident.omega.count + c->drive_count; k++) {
        const lw_drive *drive = k < c->drive_count ? c->drives[k].drive : NULL;
        omega[count] = (drive ? drive->omega : c->incident.omega.values[k - c->drive_count]) /
                       c->medium.sound_speed;
        weights[count] = 1;
        count += (!drive || drive->signal.type == LW_SIGNAL_SINE) &&
                 (count == 0 || omega[count] != omega[count - 1]);
    }
    const bool transient = lw_case_transient_band(c, ends);
    if (!transient &&
        count == 0) { /* noise, or a field from a file: the waves of 16 points or more */
        const lw_resolution_survey survey = lw_survey_resolution(c, model);
        ends[1] = 2 * LW_PI * c->medium.sound_speed /
                  (LW_USUAL_POINTS_PER_WAVELENGTH * fmax(survey.spacing[0], survey.spacing[1]));
        ends[0] = ends[1] / 10;
    }
    for (int k = 0, tones = count; (transient || tones == 0) && k < BAND_SAMPLES; k++) {
        omega[count] = (ends[0] + (ends[1] - ends[0]) * pow(k / (BAND_SAMPLES - 1.0), 1.5)) /
                       c->medium.sound_speed;
        weights[count++] = tones > 0 ? BAND_WEIGHT : 1;
    }
    *band = (lw_lining_band){count, omega, weights, c->medium.sound_speed, .may_ring = false};
    return LW_OK;
}

static void report(const lw_case *c, const lw_lining *worst, const lw_lining_band *band,
                   lw_remarks *remarks) {
    double low = INFINITY, high = 0;
    for (int k = 0; k < band->count; k++) {
        low = fmin(low, band->omega[k] * band->sound_speed / (2 * LW_PI));
        high = fmax(high, band->omega[k] * band->sound_speed / (2 * LW_PI));
    }
    const bool poor = worst->error > fmin(NOTABLE, FLOW_SLACK * c->grid.resolution.tolerance);
    lw_remark(remarks, poor,
              "the impedance is fitted with %d passive oscillators, to an error of %.1e between "
              "the frequencies %.4g and %.4g%s",
              worst->count, worst->error, low, high,
              !poor             ? ""
              : worst->mach > 0 ? "; in a flow no passive lining does better over so wide a band, "
                                  "so narrow it, or solve for tones"
                                : "; a causal, passive wall can follow it no better, so smooth it, "
                                  "narrow the band, or solve for tones");
}

lw_status lw_linings_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_remarks *remarks,
                            lw_error *error) {
    const lw_elements *elements = lw_grid_elements(model->grid);
    if (!elements)
        return LW_OK;
    lw_lining *linings = NULL;
    const lw_lining *worst = NULL;
    lw_lining_band band;
    LW_ALLOCATE(arena, linings, elements->border_count);
    model->linings = linings;
    const double shear = find_speeds(model, linings);
    LW_TRY(choose_band(c, model, arena, &band, error));
    if (shear > NOTABLE * band.omega[0])
        lw_warn(remarks,
                "the flow both slips along a wall that moves and is sheared there, which Myers's "
                "condition is built without; expect errors of about %.0e",
                fmin(1, shear / band.omega[0]));
    for (int k = 0; k < elements->border_count; k++) {
        const lw_boundary *wall = &elements->borders[k];
        int twin = 0;
        while (twin < k && !(lw_is_same_wall(wall, &elements->borders[twin]) &&
                             linings[twin].mach == linings[k].mach))
            twin++;
        if (wall->type != LW_IMPEDANCE || twin < k) {
            linings[k] = linings[twin];
        } else if (!lw_lining_needs_fit(wall, linings[k].mach)) {
            linings[k] = lw_exact_lining(wall, c->medium.sound_speed);
        } else if (!model->by_tones) {
            band.aim = (linings[k].mach > 0 ? FLOW_SLACK : 1 / FLOW_SLACK) * lw_case_error_aim(c);
            LW_TRY(lw_lining_fit(wall, &band, &linings[k], error));
            worst = !worst || linings[k].error > worst->error ? &linings[k] : worst;
        }
    }
    if (worst)
        report(c, worst, &band, remarks);
    return LW_OK;
}

double lw_lining_fit_error(const lw_model *model) {
    double most = 0;
    for (int k = 0; model->linings && k < lw_grid_elements(model->grid)->border_count; k++)
        most = fmax(most, model->linings[k].error);
    return most;
}
