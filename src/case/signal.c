/* The table behind a broadband or a recorded signal. */
#include "base/audio.h"
#include "base/numbers.h"
#include "base/table.h"
#include "base/text.h"
#include "case/headings.h"
#include "case/limits.h"
#include "case/reading.h"

#include <string.h>

static lw_status size_signal(lw_signal_spec *signal, int rows, lw_arena *arena, lw_error *error) {
    signal->abscissa.count = signal->ordinate.count = rows;
    LW_ALLOCATE(arena, signal->abscissa.values, rows);
    LW_ALLOCATE(arena, signal->ordinate.values, rows);
    return LW_OK;
}

/* "signal.csv:12" for a table, "spectrum[3]" for rows in the case, and a sound file's name. */
static lw_phrase row_name(const lw_signal_spec *signal, const lw_table *table, int row) {
    lw_phrase name = {""};
    if (table->lines)
        lw_phrase_add(&name, "%s:%d", signal->path, table->lines[row]);
    else if (signal->path)
        lw_phrase_add(&name, "%s", signal->path);
    else
        lw_phrase_add(&name, "spectrum[%d]", row);
    return name;
}

static lw_status check_rows(const lw_signal_spec *signal, const lw_table *table, lw_error *error) {
    const bool is_spectrum = signal->type == LW_SIGNAL_BROADBAND;
    const double *x = signal->abscissa.values, *y = signal->ordinate.values;
    bool silent = true;
    for (int row = 0; row < table->rows; row++) {
        if (fmax(fabs(x[row]), fabs(y[row])) > LW_MAX_MAGNITUDE)
            return lw_fail(error, LW_BAD_INPUT,
                           "%s: a value is past the limit of %g; is it a fill value?",
                           row_name(signal, table, row).text, LW_MAX_MAGNITUDE);
        if (row > 0 && !(x[row] - x[row - 1] >= 1 / LW_MAX_MAGNITUDE))
            return lw_fail(error, LW_BAD_INPUT,
                           "%s: the %s %.12g does not come after %.12g; sort the rows, and give "
                           "each once with enough digits",
                           row_name(signal, table, row).text, is_spectrum ? "frequency" : "time",
                           x[row], x[row - 1]);
        if (is_spectrum && (x[row] < 0 || y[row] < 0))
            return lw_fail(error, LW_BAD_INPUT,
                           "%s: a spectrum cannot be negative; give the one-sided mean square per "
                           "unit frequency, not decibels",
                           row_name(signal, table, row).text);
        silent = silent && y[row] == 0;
    }
    if (table->rows < 2 || silent)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s: a signal needs two or more rows, and a value other than zero",
                       row_name(signal, table, 0).text);
    return LW_OK;
}

/* S(ω) dω = S(f) df. The band runs between the zeros that enclose the spectrum. */
static void convert_spectrum(lw_signal_spec *signal) {
    double *x = signal->abscissa.values, *y = signal->ordinate.values;
    int first = 0, last = signal->abscissa.count - 1;
    while (y[first] == 0 && y[first + 1] == 0)
        first++;
    while (y[last] == 0 && y[last - 1] == 0)
        last--;
    for (int row = 0; row < signal->abscissa.count; row++) {
        x[row] *= 2 * LW_PI;
        y[row] /= 2 * LW_PI;
    }
    signal->occupied[0] = x[first];
    signal->occupied[1] = x[last];
}

static lw_status choose_columns(const lw_signal_spec *signal, const lw_table *table,
                                bool is_selection, int *x, int *y, lw_error *error) {
    const bool is_history = signal->type == LW_SIGNAL_FILE;
    const char *abscissa = is_history ? "t time" : "f freq frequency hz";
    const bool swapped = lw_is_headed(table, 1, abscissa) && !lw_is_headed(table, 0, abscissa);
    *x = signal->columns[0] ? signal->columns[0] - 1 : swapped;
    *y = signal->columns[1] ? signal->columns[1] - 1 : !swapped;
    if (is_selection) {
        *x = signal->columns[0] > signal->columns[1];
        *y = !*x;
    }
    if (!signal->columns[0] && table->columns > 2)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s: the rows have %d columns; say which hold the %s and the value, as in "
                       "'columns: [1, 3]', or if these are decimal commas, save with semicolons",
                       row_name(signal, table, 0).text, table->columns,
                       is_history ? "time" : "frequency");
    if (!is_history && lw_is_headed(table, *x, "omega"))
        return lw_fail(error, LW_BAD_INPUT,
                       "%s: the heading says omega, but a spectrum is given against frequency; "
                       "divide that column by 2π and multiply the other by 2π",
                       signal->path);
    return LW_OK;
}

/* `is_selection`: the table holds only the two columns that the signal names, in the file's order.
 */
static lw_status take_table(lw_signal_spec *signal, const lw_table *table, bool is_selection,
                            lw_arena *arena, lw_error *error) {
    int x = 0, y = 1;
    LW_TRY(choose_columns(signal, table, is_selection, &x, &y, error));
    LW_TRY(size_signal(signal, table->rows, arena, error));
    const double factor = lw_heading_factor(table, x);
    for (int row = 0; row < table->rows; row++) {
        signal->abscissa.values[row] = factor * table->values[row * table->columns + x];
        signal->ordinate.values[row] = table->values[row * table->columns + y];
    }
    LW_TRY(check_rows(signal, table, error));
    if (signal->type == LW_SIGNAL_FILE)
        return lw_energy_band(&signal->abscissa, &signal->ordinate, signal->occupied, error);
    convert_spectrum(signal);
    return LW_OK;
}

static uint64_t checksum(const lw_signal_spec *signal) {
    uint64_t sum = 0;
    for (int k = 0; k < 2 * signal->abscissa.count; k++) {
        uint64_t bits = 0;
        memcpy(&bits, (k % 2 ? signal->ordinate.values : signal->abscissa.values) + k / 2,
               sizeof bits);
        sum ^= bits;
        sum = (uint64_t)(lw_random(&sum) * 0x1p53);
    }
    return sum;
}

static lw_status flat_spectrum(lw_signal_spec *signal, lw_arena *arena, lw_error *error) {
    if (signal->band[1] - signal->band[0] < 1 / LW_MAX_MAGNITUDE)
        return lw_fail(error, LW_BAD_INPUT, "the band is too narrow; use a sine signal");
    LW_TRY(size_signal(signal, 2, arena, error));
    for (int end = 0; end < 2; end++) {
        signal->abscissa.values[end] = signal->occupied[end] = signal->band[end];
        signal->ordinate.values[end] = 1 / (signal->band[1] - signal->band[0]);
    }
    return LW_OK;
}

/* The files read so far. Sources that play the same columns share their rows, and those that play
 * the channels of one file have it read once. */
typedef struct {
    int count, rows;
    const lw_signal_spec *signals[LW_MAX_SIGNAL_FILES];
    char *bytes; /* of the latest file */
    size_t size;
    lw_table table;   /* all of its columns, if they are numbers and have been read */
    lw_arena scratch; /* holds those */
} signal_files;

static lw_status tabulate_audio(lw_signal_spec *signal, signal_files *files, lw_table *table,
                                lw_error *error) {
    lw_audio audio;
    if (signal->type != LW_SIGNAL_FILE || signal->columns[0])
        return lw_fail(error, LW_BAD_INPUT,
                       "%s is a sound file; play it with 'type: file', and pick a 'channel' in "
                       "place of 'columns'",
                       signal->path);
    LW_TRY(lw_audio_parse(files->bytes, files->size, signal->path, lw_max(signal->channel, 1),
                          LW_MAX_SIGNAL_ROWS, &files->scratch, &audio, error));
    signal->audio_channels = audio.channels;
    *table = (lw_table){.rows = audio.count, .columns = 2};
    LW_ALLOCATE(&files->scratch, table->values, 2 * audio.count);
    for (size_t k = 0; k < (size_t)audio.count; k++) {
        table->values[2 * k] = (double)k / audio.rate;
        table->values[2 * k + 1] = audio.samples[k];
    }
    return LW_OK;
}

/* The whole table if it is all numbers, and otherwise the two columns that the signal names. */
static lw_status tabulate_text(const lw_signal_spec *signal, signal_files *files, lw_table *table,
                               bool *is_selection, lw_error *error) {
    const int *named = signal->columns;
    const lw_table_options whole = {.min_columns = lw_max(2, lw_max(named[0], named[1]))};
    char *text = NULL;
    if (signal->channel)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s is not a WAV file, so it has no 'channel'; pick its 'columns'",
                       signal->path);
    *table = files->table;
    if (table->columns >= whole.min_columns)
        return LW_OK;
    if (files->size > LW_MAX_TABLE_BYTES)
        return lw_fail(error, LW_BAD_INPUT, "%s is larger than the limit of %d MiB; thin it out",
                       signal->path, LW_MAX_TABLE_BYTES / (1024 * 1024));
    LW_TRY(lw_decode_text(files->bytes, files->size, signal->path, &files->scratch, &text, error));
    const lw_status status =
        lw_table_parse(text, signal->path, whole, &files->scratch, table, error);
    if (status == LW_OK)
        files->table = *table;
    if (status == LW_BAD_INPUT && !named[0] && table->columns != 2 && text[0]) {
        const lw_error cause = *error;
        return lw_fail(error, status,
                       "%s; 'columns' picks two, as in [1, 3], and the others may hold text",
                       cause.message);
    }
    if (status != LW_BAD_INPUT || named[0] == named[1])
        return status;
    lw_error cause;
    *is_selection = true;
    const lw_table_options selection = {2, {named[0], named[1]}, false};
    if (lw_table_parse(text, signal->path, selection, &files->scratch, table, &cause) == LW_OK)
        return LW_OK;
    if (table->rows > 0) /* the two columns are there, so their own fault is the one to report */
        *error = cause;
    return status;
}

static lw_status read_file(lw_signal_spec *signal, signal_files *files, lw_arena *arena,
                           lw_error *error) {
    if (!files->bytes || strcmp(signal->path, files->signals[files->count - 1]->path) != 0) {
        lw_arena_release(&files->scratch);
        files->table = (lw_table){0};
        LW_TRY(lw_read_bytes(signal->path, LW_MAX_AUDIO_BYTES, &files->scratch, &files->bytes,
                             &files->size, error));
    }
    lw_table table;
    bool is_selection = false;
    if (lw_is_audio(files->bytes, files->size))
        LW_TRY(tabulate_audio(signal, files, &table, error));
    else
        LW_TRY(tabulate_text(signal, files, &table, &is_selection, error));
    files->rows += table.rows;
    if (files->count == LW_MAX_SIGNAL_FILES || files->rows > LW_MAX_SIGNAL_ROWS)
        return lw_fail(error, LW_BAD_INPUT,
                       "the signals from files are past the limit of %d, or of %d rows in all; "
                       "use fewer, or thin them out",
                       LW_MAX_SIGNAL_FILES, LW_MAX_SIGNAL_ROWS);
    files->signals[files->count++] = signal;
    LW_TRY(take_table(signal, &table, is_selection, arena, error));
    signal->checksum = checksum(signal);
    return LW_OK;
}

static lw_status share_or_read(lw_signal_spec *signal, signal_files *files, lw_arena *arena,
                               lw_error *error) {
    for (int k = 0; k < files->count; k++) {
        const lw_signal_spec *known = files->signals[k];
        if (known->type != signal->type || strcmp(known->path, signal->path) != 0 ||
            memcmp(known->columns, signal->columns, sizeof known->columns) != 0 ||
            known->channel != signal->channel)
            continue;
        signal->abscissa = known->abscissa;
        signal->ordinate = known->ordinate;
        signal->checksum = known->checksum;
        memcpy(signal->occupied, known->occupied, sizeof signal->occupied);
        return LW_OK;
    }
    return read_file(signal, files, arena, error);
}

static lw_status resolve_signal(lw_signal_spec *signal, signal_files *files, lw_arena *arena,
                                lw_error *error) {
    if (signal->path)
        return share_or_read(signal, files, arena, error);
    if (signal->columns[0])
        return lw_fail(error, LW_BAD_INPUT, "'columns' needs the 'path' of a file");
    if (!lw_is_auto(signal->band[0]))
        return flat_spectrum(signal, arena, error);
    if (signal->spectrum.count == 0)
        return lw_fail(
            error, LW_BAD_INPUT,
            "a broadband signal needs one of 'band', 'frequency_band', 'spectrum' and 'path'");
    const lw_table rows = {
        .rows = signal->spectrum.count / 2, .columns = 2, .values = signal->spectrum.values};
    return take_table(signal, &rows, false, arena, error);
}

lw_status lw_resolve_signals(lw_case *c, lw_error *error) {
    signal_files files = {0};
    lw_status status = LW_OK;
    for (int k = 0; k < c->drive_count && status == LW_OK; k++) {
        lw_signal_spec *signal = &c->drives[k].drive->signal;
        if (signal->type == LW_SIGNAL_BROADBAND || signal->type == LW_SIGNAL_FILE)
            status = resolve_signal(signal, &files, &c->arena, error);
        if (status != LW_OK) {
            lw_phrase key = {""};
            lw_phrase_add(&key, "%s.signal.path", c->drives[k].key);
            lw_case_format_error(c, key.text, error, "%s.signal: %s", c->drives[k].key,
                                 error->message);
        }
    }
    lw_arena_release(&files.scratch);
    return status;
}
