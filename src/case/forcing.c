/* What follows from the forced frequencies: the harmonic output and the end of the run. */
#include "base/numbers.h"
#include "case/limits.h"
#include "case/reading.h"

/* Frequencies this close are one: 0.1*pi and 2π·0.05 may differ in the last bit. */
static const double same_frequency = 1e-9;

static int find_frequency(const double *omegas, int count, double omega) {
    for (int k = 0; k < count; k++)
        if (fabs(omegas[k] - omega) <= same_frequency * fmax(omega, omegas[k]))
            return k;
    return -1;
}

/* The dotted key of a frequency, under whichever of its two names was written. */
static lw_phrase frequency_key(const lw_case *c, const char *parent) {
    const lw_node *map = lw_node_nearest(c->document, parent);
    lw_phrase key = {""};
    lw_phrase_add(&key, "%s.%s", parent, lw_node_child(map, "frequency") ? "frequency" : "omega");
    return key;
}

static lw_status require_distinct(const lw_case *c, const lw_list *omega, const char *parent,
                                  lw_error *error) {
    for (int k = 1; k < omega->count; k++) {
        const int earlier = find_frequency(omega->values, k, omega->values[k]);
        if (earlier < 0)
            continue;
        const lw_phrase key = frequency_key(c, parent);
        return lw_case_fail(c, key.text, error,
                            "items %d and %d of %s are the same; list each once", earlier, k,
                            key.text);
    }
    return LW_OK;
}

/* The incident wave's frequencies, then the other sines' new ones. */
static lw_status gather_periodic(lw_case *c, lw_list *forced, lw_error *error) {
    LW_TRY(require_distinct(c, &c->incident.omega, "incident", error));
    LW_ALLOCATE(&c->arena, forced->values, c->incident.omega.count + c->drive_count);
    for (forced->count = 0; forced->count < c->incident.omega.count; forced->count++)
        forced->values[forced->count] = c->incident.omega.values[forced->count];
    for (int k = 0; k < c->drive_count; k++) {
        lw_drive *drive = c->drives[k].drive;
        if (drive->signal.type != LW_SIGNAL_SINE)
            continue;
        const int known = find_frequency(forced->values, forced->count, drive->omega);
        if (known >= 0)
            drive->omega = forced->values[known];
        else
            forced->values[forced->count++] = drive->omega;
    }
    if (forced->count > LW_MAX_LIST_ITEMS)
        return lw_case_fail(c, "sources", error,
                            "more than the limit of %d frequencies are forced; use fewer",
                            LW_MAX_LIST_ITEMS);
    return LW_OK;
}

static lw_status match_forced(lw_case *c, const lw_list *forced, lw_error *error) {
    for (int k = 0; k < c->output.harmonic_omega.count; k++) {
        double *omega = &c->output.harmonic_omega.values[k], nearest = forced->values[0];
        for (int n = 1; n < forced->count; n++)
            if (fabs(forced->values[n] - *omega) < fabs(nearest - *omega))
                nearest = forced->values[n];
        if (find_frequency(&nearest, 1, *omega) < 0)
            return lw_case_fail(c, frequency_key(c, "output.harmonic").text, error,
                                "output.harmonic asks for omega %.12g (frequency %.12g), which "
                                "nothing forces; the nearest forced omega is %.12g (frequency "
                                "%.12g); leave the key out to get them all",
                                *omega, *omega / (2 * LW_PI), nearest, nearest / (2 * LW_PI));
        *omega = nearest;
    }
    return LW_OK;
}

static lw_status resolve_harmonic(lw_case *c, const lw_list *forced, lw_error *error) {
    lw_output_spec *output = &c->output;
    if (!lw_node_find(c->document, "output.harmonic"))
        output->harmonic = forced->count > 0;
    if (output->harmonic && output->harmonic_omega.count == 0) {
        if (forced->count == 0)
            return lw_case_fail(
                c, "output.harmonic", error,
                "output.harmonic needs 'omega' or 'frequency', since no sine source "
                "or incident wave sets one");
        output->harmonic_omega = *forced;
    } else if (forced->count > 0) {
        LW_TRY(match_forced(c, forced, error));
    }
    if (!output->far_field)
        output->far_field_angles = (lw_list){0};
    else if (!output->harmonic)
        return lw_case_fail(c, "output.far_field", error,
                            "output.far_field needs harmonic amplitudes; %s",
                            forced->count > 0 ? "remove 'harmonic: false'"
                                              : "give output.harmonic an 'omega' or a 'frequency'");
    return require_distinct(c, &output->harmonic_omega, "output.harmonic", error);
}

static lw_status resolve_end(lw_case *c, bool periodic, lw_error *error) {
    bool endless = periodic;
    for (int k = 0; k < c->drive_count; k++)
        endless = endless || c->drives[k].drive->signal.type == LW_SIGNAL_BROADBAND;
    const bool given = lw_node_find(c->document, "time.end") != NULL;
    if (!given)
        c->time.until = periodic ? LW_END_STEADY : LW_END_DECAYED;
    if (c->output.harmonic && c->grid.resolution.tolerance > 0 &&
        !lw_node_find(c->document, "time.tolerance"))
        c->time.tolerance = fmin(c->time.tolerance, c->grid.resolution.tolerance / 4);
    if (c->time.until == LW_END_STEADY && !periodic)
        return lw_case_fail(c, "time.end", error,
                            "time.end: steady needs periodic forcing, from a sine source or an "
                            "incident wave; give a time%s",
                            endless ? "" : ", or decayed");
    if (c->time.until == LW_END_STEADY && !c->output.harmonic)
        return lw_case_fail(c, "output.harmonic", error,
                            "time.end: steady watches the harmonic amplitudes; give time.end a "
                            "time, or remove 'harmonic: false'");
    if (c->time.until == LW_END_DECAYED && endless)
        return lw_case_fail(
            c, "time.end", error, "%s; give time.end a time%s",
            given ? "time.end: decayed is never reached, since the forcing never stops"
                  : "a broadband source neither stops nor settles",
            periodic ? ", or steady" : "");
    return LW_OK;
}

/* The flow must cross the crests at this share of its speed, or the wave would be too short. */
static lw_status check_carried(const lw_case *c, lw_error *error) {
    static const double LEAST_COSINE = 0.01;
    const double *mach = c->flow.mach;
    if (hypot(mach[0], mach[1]) == 0 || c->flow.type == LW_FLOW_JET)
        return lw_case_fail(c, "incident.type", error,
                            "a gust or an entropy wave is carried in by a stream, and the case has "
                            "none; give flow.mach, and no jet");
    for (int k = 0; k < c->incident.angles.count; k++) {
        const double angle = c->incident.angles.values[k] * LW_PI / 180;
        if (mach[0] * cos(angle) + mach[1] * sin(angle) < LEAST_COSINE * hypot(mach[0], mach[1]))
            return lw_case_fail(
                c, "incident.angle", error,
                "the crests of a gust or an entropy wave move with the stream, so its angle must "
                "be within 89 degrees of the stream's, which %g is not",
                c->incident.angles.values[k]);
    }
    return LW_OK;
}

lw_status lw_resolve_forcing(lw_case *c, lw_error *error) {
    lw_list forced = {0};
    if (lw_is_carried(&c->incident))
        LW_TRY(check_carried(c, error));
    if (c->incident.angles.count > 1 && c->solver == LW_SOLVER_AUTO)
        c->solver = LW_SOLVER_FREQUENCY;
    LW_TRY(gather_periodic(c, &forced, error));
    LW_TRY(resolve_harmonic(c, &forced, error));
    return resolve_end(c, forced.count > 0, error);
}
