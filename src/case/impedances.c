/* The ways in which a lining's impedance is given. */
#include "base/numbers.h"
#include "base/text.h"
#include "case/headings.h"
#include "case/limits.h"
#include "case/reading.h"

/* A table need not reach below this share of a transient's highest frequency. */
static const double LOWEST_SHARE = 0.1;

enum { FREQUENCY, RESISTANCE, REACTANCE, COLUMNS };

/* The headings tell the order, if they name all three. */
static void find_columns(const lw_table *table, int columns[COLUMNS]) {
    static const char *const WORDS[COLUMNS] = {"f freq frequency hz omega",
                                               "r re real res resistance theta",
                                               "x im imag imaginary react reactance chi"};
    int named = 0;
    for (int k = 0; k < COLUMNS; k++)
        for (int column = 0, found = 0; column < table->columns && !found; column++) {
            found = lw_is_headed(table, column, WORDS[k]);
            columns[k] = column;
            named += found;
        }
    for (int k = 0; named < COLUMNS && k < COLUMNS; k++)
        columns[k] = table->columns == COLUMNS ? k : -1;
}

static lw_status check_row(const lw_boundary *wall, int row, int line, lw_error *error) {
    const lw_impedance_table *t = &wall->table;
    if (fmax(fabs(t->omega[row]), fmax(fabs(t->resistance[row]), fabs(t->reactance[row]))) >
        LW_MAX_MAGNITUDE)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s:%d: a value is past the limit of %g; is it a fill value?", wall->path,
                       line, LW_MAX_MAGNITUDE);
    if (t->omega[row] < 0 || (row > 0 && !(t->omega[row] > t->omega[row - 1])))
        return lw_fail(error, LW_BAD_INPUT,
                       "%s:%d: the frequencies must be 0 or more and rise from row to row; sort "
                       "the rows, and give each once",
                       wall->path, line);
    if (t->resistance[row] < 0)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s:%d: the resistance %g is negative, so the wall would give out energy "
                       "and is not passive; correct or remove the row",
                       wall->path, line, t->resistance[row]);
    return LW_OK;
}

static lw_status read_table(lw_boundary *wall, lw_arena *arena, lw_arena *scratch,
                            lw_error *error) {
    char *bytes = NULL, *text = NULL;
    size_t size = 0;
    lw_table rows;
    int columns[COLUMNS];
    LW_TRY(lw_read_bytes(wall->path, LW_MAX_TABLE_BYTES, scratch, &bytes, &size, error));
    LW_TRY(lw_decode_text(bytes, size, wall->path, scratch, &text, error));
    LW_TRY(lw_table_parse(text, wall->path, (lw_table_options){.min_columns = COLUMNS}, scratch,
                          &rows, error));
    find_columns(&rows, columns);
    if (columns[FREQUENCY] < 0)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s has %d columns; keep three, or head those that are meant 'frequency', "
                       "'resistance' and 'reactance'",
                       wall->path, rows.columns);

    lw_impedance_table *t = &wall->table;
    const double to_omega = lw_is_headed(&rows, columns[FREQUENCY], "omega")
                                ? 1
                                : 2 * LW_PI * lw_heading_factor(&rows, columns[FREQUENCY]);
    t->count = rows.rows;
    LW_ALLOCATE(arena, t->omega, t->count);
    LW_ALLOCATE(arena, t->resistance, t->count);
    LW_ALLOCATE(arena, t->reactance, t->count);
    for (int row = 0; row < t->count; row++) {
        const double *values = &rows.values[(ptrdiff_t)row * rows.columns];
        t->omega[row] = to_omega * values[columns[FREQUENCY]];
        t->resistance[row] = values[columns[RESISTANCE]];
        t->reactance[row] = values[columns[REACTANCE]];
        LW_TRY(check_row(wall, row, rows.lines[row], error));
    }
    return LW_OK;
}

lw_status lw_resolve_impedance(lw_case *c, lw_boundary *wall, const char *key, lw_error *error) {
    static const char *const KEYS[] = {
        [LW_REACTANCE] = "reactance", [LW_TABLE] = "path", [LW_POROUS] = "flow_resistivity"};
    wall->law = wall->path                            ? LW_TABLE
                : !lw_is_auto(wall->flow_resistivity) ? LW_POROUS
                : !lw_is_auto(wall->reactance)        ? LW_REACTANCE
                                                      : LW_OSCILLATOR;
    const char *rival = wall->mass != 0                                      ? "mass"
                        : wall->stiffness != 0                               ? "stiffness"
                        : wall->resistance != 0 && wall->law != LW_REACTANCE ? "resistance"
                                                                             : NULL;
    if (wall->law != LW_OSCILLATOR && rival)
        return lw_case_fail(c, key, error, "%s gives both '%s' and '%s'; keep one of them", key,
                            KEYS[wall->law], rival);
    if (wall->law != LW_POROUS && !lw_is_auto(wall->thickness))
        return lw_case_fail(c, key, error,
                            "%s has a 'thickness', which is that of a porous layer; give its "
                            "'flow_resistivity' too",
                            key);
    if (wall->law == LW_POROUS && !c->medium.si)
        return lw_case_fail(c, key, error,
                            "a 'flow_resistivity' is in Pa s/m², so the case must be in SI units; "
                            "give medium.sound_speed");
    wall->sound_speed = c->medium.sound_speed;
    if (wall->law != LW_TABLE)
        return LW_OK;
    lw_arena scratch = {0};
    const lw_status status = read_table(wall, &c->arena, &scratch, error);
    lw_arena_release(&scratch);
    return lw_case_blame(c, key, status, error);
}

bool lw_case_transient_band(const lw_case *c, double band[2]) {
    static const double RADIANS_A_CELL = 0.65; /* 2.6 in a pulse's half-width */
    band[0] = INFINITY;
    band[1] = RADIANS_A_CELL * c->medium.sound_speed / lw_case_pulse_spacing(c);
    for (const lw_initial *it = c->initial; it < c->initial + c->initial_count; it++)
        if (it->type == LW_WAVE_PACKET)
            band[1] = fmax(band[1], c->medium.sound_speed *
                                        (it->wavenumber + 4 * RADIANS_A_CELL / it->half_width));
    if (band[1] > 0)
        band[0] = 0;
    for (int k = 0; k < c->drive_count; k++)
        if (c->drives[k].drive->signal.type != LW_SIGNAL_SINE)
            lw_widen_to_drive(c->drives[k].drive, band);
    band[0] = band[0] > 0 ? band[0] : LOWEST_SHARE * band[1];
    return band[1] > 0;
}

lw_status lw_check_impedance_bands(const lw_case *c, lw_error *error) {
    double band[2], tones[2];
    const bool transient = lw_case_transient_band(c, band), forced = lw_case_tone_band(c, tones);
    band[0] = fmin(transient ? fmax(band[0], LOWEST_SHARE * band[1]) : INFINITY, tones[0]);
    band[1] = fmax(band[1], tones[1]);
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);) {
        const lw_impedance_table *t = &at.it->table;
        if (at.it->law == LW_REACTANCE && !forced)
            return lw_case_fail(c, lw_boundary_key(c, &at).text, error,
                                "a 'reactance' holds at the forced tones, and the case has none; "
                                "give a 'mass' and a 'stiffness', or a table as 'path'");
        if (at.it->law == LW_TABLE && band[1] > 0 &&
            (t->omega[0] > band[0] * (1 + 1e-6) || t->omega[t->count - 1] < band[1] * (1 - 1e-6)))
            return lw_case_fail(
                c, lw_boundary_key(c, &at).text, error,
                "%s has the frequencies from %.7g to %.7g, and does not cover the band of the "
                "case's sound, from %.7g to %.7g; add rows, or narrow the sound",
                at.it->path, t->omega[0] / (2 * LW_PI), t->omega[t->count - 1] / (2 * LW_PI),
                band[0] / (2 * LW_PI), band[1] / (2 * LW_PI));
    }
    return LW_OK;
}
