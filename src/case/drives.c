/* All that has a signal, and the frequencies that it forces. */
#include "base/numbers.h"
#include "case/reading.h"

/* The cells round a point source are those of a Gaussian of this half-width: a share of the
 * wavelength, of the domain, or of the distance to the nearest probe, but no less than the last
 * share of the first two. */
static const double OF_WAVELENGTH = 1. / 100, OF_DOMAIN = 1. / 100, OF_DISTANCE = 1. / 12,
                    LEAST_SHARE = 1. / 64;

lw_status lw_check_drive(const lw_case *c, const lw_drive *drive, const char *key,
                         lw_error *error) {
    const bool has_tone =
        drive->signal.type == LW_SIGNAL_SINE || drive->signal.type == LW_SIGNAL_BURST;
    if (drive->signal.type == LW_SIGNAL_HISTORY)
        return lw_case_fail(c, key, error,
                            "only a source of 'type: file' has a history of its own; give %s a "
                            "signal of 'type: file'",
                            key);
    if (has_tone && lw_is_auto(drive->omega))
        return lw_case_fail(c, key, error,
                            "%s needs the key 'omega' or 'frequency': angular frequency", key);
    if (!has_tone && (drive->omega > 0 || drive->phase != 0))
        return lw_case_fail(c, key, error,
                            "'omega' and 'phase' belong to a sine or a burst; remove them from %s",
                            key);
    return LW_OK;
}

static lw_status add_drive(lw_case *c, lw_drive *drive, const char *key, lw_error *error) {
    drive->number = c->drive_count++;
    c->drives[drive->number] = (lw_listed_drive){drive, lw_arena_print(&c->arena, "%s", key)};
    return c->drives[drive->number].key ? LW_OK : lw_out_of_memory(error);
}

lw_status lw_list_drives(lw_case *c, lw_error *error) {
    int most = c->source_count + 1;
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        most++;
    LW_ALLOCATE(&c->arena, c->drives, most);
    for (lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        lw_signal_type *type = &source->drive.signal.type;
        lw_phrase key = {""};
        lw_phrase_add(&key, "sources[%d]", c->drive_count);
        if (source->type == LW_SOURCE_FILE && *type == LW_SIGNAL_SINE &&
            lw_is_auto(source->drive.omega))
            *type = LW_SIGNAL_HISTORY;
        if (source->type != LW_SOURCE_FILE || *type != LW_SIGNAL_HISTORY)
            LW_TRY(lw_check_drive(c, &source->drive, key.text, error));
        source->width = lw_is_auto(source->half_width) ? 0 : source->half_width;
        LW_TRY(add_drive(c, &source->drive, key.text, error));
    }
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (at.it->type == LW_VIBRATING)
            LW_TRY(add_drive(c, &at.it->drive, lw_boundary_key(c, &at).text, error));
    if (!lw_has_history(&c->incident))
        return LW_OK;
    LW_TRY(lw_check_drive(c, &c->incident.drive, "incident", error));
    return add_drive(c, &c->incident.drive, "incident", error);
}

static void widen(double band[2], double low, double high) {
    band[0] = fmin(band[0], fmax(low, 0));
    band[1] = fmax(band[1], high);
}

void lw_widen_to_drive(const lw_drive *drive, double band[2]) {
    const lw_signal_spec *signal = &drive->signal;
    if (signal->type == LW_SIGNAL_SINE)
        widen(band, drive->omega, drive->omega);
    else if (signal->type == LW_SIGNAL_BURST) /* a Hann window T long has nulls at ±4π/T */
        widen(band, drive->omega * (1 - 2 / signal->cycles),
              drive->omega * (1 + 2 / signal->cycles));
    else
        widen(band, signal->occupied[0], signal->occupied[1]);
}

bool lw_case_tone_band(const lw_case *c, double band[2]) {
    band[0] = INFINITY;
    band[1] = 0;
    for (int k = 0; k < c->incident.omega.count; k++)
        widen(band, c->incident.omega.values[k], c->incident.omega.values[k]);
    for (int k = 0; k < c->drive_count; k++)
        if (c->drives[k].drive->signal.type == LW_SIGNAL_SINE)
            lw_widen_to_drive(c->drives[k].drive, band);
    return band[1] > 0;
}

bool lw_case_forced_band(const lw_case *c, double band[2]) {
    lw_case_tone_band(c, band);
    for (int k = 0; k < c->drive_count; k++)
        lw_widen_to_drive(c->drives[k].drive, band);
    band[0] = fmin(band[0], band[1]);
    return c->incident.omega.count + c->drive_count > 0;
}

/* It is asked before the drives are listed, too. */
double lw_only_tone(const lw_case *c) {
    double band[2] = {INFINITY, 0};
    bool steady = !lw_has_history(&c->incident);
    for (int k = 0; k < c->incident.omega.count; k++)
        widen(band, c->incident.omega.values[k], c->incident.omega.values[k]);
    for (const lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        steady = steady && source->drive.signal.type == LW_SIGNAL_SINE;
        widen(band, source->drive.omega, source->drive.omega);
    }
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (at.it->type == LW_VIBRATING) {
            steady = steady && at.it->drive.signal.type == LW_SIGNAL_SINE;
            widen(band, at.it->drive.omega, at.it->drive.omega);
        }
    return steady && fabs(band[1] - band[0]) <= 1e-9 * band[1] ? band[1] : 0;
}

double lw_case_carried_wavenumber(const lw_case *c) {
    const lw_incident *it = &c->incident;
    double most = 0;
    for (int a = 0; lw_is_carried(it) && a < it->angles.count; a++) {
        const double angle = it->angles.values[a] * LW_PI / 180;
        const double speed = c->flow.mach[0] * cos(angle) + c->flow.mach[1] * sin(angle);
        for (int n = 0; n < it->omega.count; n++)
            most = fmax(most, it->omega.values[n] / (c->medium.sound_speed * fabs(speed)));
    }
    return most;
}

void lw_size_point_sources(lw_case *c) {
    double band[2];
    lw_case_forced_band(c, band);
    double usual = OF_WAVELENGTH * 2 * LW_PI * c->medium.sound_speed / band[1];
    if (c->grid.type != LW_GRID_FILE)
        usual =
            fmin(usual, OF_DOMAIN * fmax(c->grid.x[1] - c->grid.x[0], c->grid.y[1] - c->grid.y[0]));
    for (lw_source *source = c->sources; source < c->sources + c->source_count; source++) {
        if (!lw_is_point_source(source))
            continue;
        source->width = usual;
        for (int k = 0; k < c->output.probe_count; k++) {
            const double *at = c->output.probes[k].position;
            const double distance =
                hypot(at[0] - source->center[0],
                      (c->axisymmetry.on ? fabs(at[1]) : at[1]) - source->center[1]);
            if (OF_DISTANCE * distance >= LEAST_SHARE * usual)
                source->width = fmin(source->width, OF_DISTANCE * distance);
        }
    }
}
