#include "base/table.h"

#include "base/cells.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *text;
    int number; /* from 1 */
} text_line;

typedef struct {
    const char *name;
    char separator, mark;
    text_line first;     /* the first row of numbers */
    const char *heading; /* the line that names the columns, or NULL */
} layout;

/* How many cells a line has, how many are numbers, and how many are plainly words. */
typedef struct {
    int cells, numbers, words;
    bool named; /* some cell reads like a name or a unit, such as "x1" or "-" */
} census;

static text_line next_line(text_line line) {
    const char *end = line.text + strcspn(line.text, "\n");
    return (text_line){*end ? end + 1 : end, line.number + 1};
}

static bool is_skipped(text_line line, char separator) {
    const lw_cells cells = lw_cells_start(line.text, separator);
    const char *start = line.text + strspn(line.text, " \t\"");
    const bool error_value =
        start[0] == '#' && (!strncmp(start, "#N/A", 4) || start[strcspn(start, "! \n")] == '!');
    return cells.at >= cells.end || (strchr("#%!", *start) && !error_value) ||
           strncmp(start, "//", 2) == 0;
}

/* The first line from `line` on that is neither empty nor a comment. */
static text_line find_content(text_line line, char separator) {
    while (*line.text && is_skipped(line, separator))
        line = next_line(line);
    return line;
}

static text_line next_content(text_line line, char separator) {
    return find_content(next_line(line), separator);
}

/* Anything else that is not a number is taken for a damaged one, as is "about 5" in one cell. */
static bool is_word(const char *cell, char separator) {
    const char *start = cell + strspn(cell, "(<>~=");
    const bool wide_digit = strncmp(start, "\xEF\xBC", 2) == 0;
    if (!*cell || lw_is_digit(*start) || wide_digit || (*start && strchr("+-.#", *start)) ||
        strncmp(start, LW_MINUS_SIGN, strlen(LW_MINUS_SIGN)) == 0)
        return false;
    return !lw_word_in(cell, "nan inf infinity na n/a null none") &&
           (separator == ' ' || !lw_is_digit(cell[strlen(cell) - 1]));
}

static census take_census(const char *line, char separator) {
    census found = {0};
    for (lw_cells cells = lw_cells_start(line, separator); lw_cells_next(&cells); found.cells++) {
        double value = 0;
        found.named = found.named || is_word(cells.text, ' ') || lw_word_in(cells.text, "- (-)");
        if (lw_cell_number(cells.text, '.', &value) || lw_cell_number(cells.text, ',', &value))
            found.numbers++;
        else if (separator == ' ' || found.numbers == 0) /* "747 root" is a name, "0,oops" a row */
            found.words += is_word(cells.text, separator);
    }
    return found;
}

/* The separator that makes rows of numbers out of most of the opening lines. */
static char detect_separator(const char *text) {
    enum { SAMPLE = 500 };
    char best = ' ';
    int best_score = 0;
    for (const char *separator = ";\t,| "; *separator; separator++) {
        int score = 0;
        text_line line = find_content((text_line){text, 1}, *separator);
        for (int k = 0; k < SAMPLE && *line.text; k++, line = next_content(line, *separator)) {
            const census found = take_census(line.text, *separator);
            if (found.cells >= 2 && found.numbers > 0)
                score += found.numbers == found.cells ? SAMPLE : 1;
        }
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
    }
    return best;
}

/* A title may be a lone whole number: a count of points, or a name such as 2412. */
static bool is_title(const char *line, census found, int min_columns) {
    const char *rest = line + strspn(line, " 0123456789");
    return found.words > 0 || (found.numbers == 0 && found.cells < min_columns) ||
           (found.cells < min_columns && (*rest == '\n' || *rest == '\0'));
}

/* Damaged rows count, to be refused later, unless a heading follows them. */
static lw_status find_first_row(const char *text, int min_columns, layout *form, lw_error *error) {
    text_line line = find_content((text_line){text, 1}, form->separator);
    int heading_cells = 0;
    for (; *line.text; line = next_content(line, form->separator)) {
        const census found = take_census(line.text, form->separator);
        const bool is_heading = found.numbers == 0 && found.named;
        if (!is_heading && !is_title(line.text, found, min_columns)) {
            form->first = form->first.text ? form->first : line;
            if (found.numbers == found.cells)
                break;
        } else if (is_heading) {
            if (form->first.text || found.cells != heading_cells) /* units may follow the names */
                form->heading = line.text;
            form->first.text = NULL;
            heading_cells = found.cells;
        }
    }
    if (form->first.text)
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "%s: found no rows of numbers; write %d or more numbers a line, and nothing "
                   "else, separated by commas, semicolons or blanks",
                   form->name, min_columns);
}

/* The first cell that reads under only one decimal mark settles it. "1,234" reads under both. */
static lw_status detect_mark(layout *form, lw_error *error) {
    const char usual = form->separator == ';' ? ',' : '.';
    lw_cells doubtful = {0};
    int doubtful_line = 0;
    for (text_line line = form->first; *line.text; line = next_content(line, form->separator))
        for (lw_cells cells = lw_cells_start(line.text, form->separator); lw_cells_next(&cells);) {
            double value = 0;
            const bool point = lw_cell_number(cells.text, '.', &value);
            const bool comma = lw_cell_number(cells.text, ',', &value);
            if (point != comma) {
                form->mark = point ? '.' : ',';
                return LW_OK;
            }
            if (point && !doubtful_line && strchr(cells.text, usual == '.' ? ',' : '.')) {
                doubtful = cells;
                doubtful_line = line.number;
            }
        }
    form->mark = usual;
    if (!doubtful_line)
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "%s:%d: '%s' could hold a decimal mark or a thousands separator; save the "
                   "numbers without thousands separators, or with another number of decimals",
                   form->name, doubtful_line, doubtful.text);
}

static lw_status refuse_cell(const layout *form, int line, int column, const char *cell,
                             lw_error *error) {
    double value = 0;
    if (!*cell)
        return lw_fail(error, LW_BAD_INPUT, "%s:%d: column %d is empty; fill it or remove the row",
                       form->name, line, column);
    if (!lw_cell_number(cell, form->mark, &value) &&
        lw_cell_number(cell, form->mark == '.' ? ',' : '.', &value))
        return lw_fail(error, LW_BAD_INPUT,
                       "%s:%d: '%s' does not have the decimal mark '%c' of the numbers before it; "
                       "use one mark throughout",
                       form->name, line, cell, form->mark);
    return lw_fail(error, LW_BAD_INPUT,
                   "%s:%d: '%s' in column %d is not a finite number; correct it, or start the line "
                   "with # to skip it",
                   form->name, line, cell, column);
}

static lw_status read_row(const layout *form, text_line line, int columns, double *values,
                          lw_error *error) {
    int count = 0;
    for (lw_cells cells = lw_cells_start(line.text, form->separator); lw_cells_next(&cells);) {
        double value = 0;
        if (!lw_cell_number(cells.text, form->mark, &value) || !isfinite(value))
            return refuse_cell(form, line.number, count + 1, cells.text, error);
        if (count < columns)
            values[count] = value;
        count++;
    }
    if (count == columns)
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "%s:%d: this row has %d value%s but line %d has %d; give every row the same "
                   "number%s",
                   form->name, line.number, count, count == 1 ? "" : "s", form->first.number,
                   columns, form->separator == ',' ? " (decimal commas need semicolons)" : "");
}

static lw_status read_names(const layout *form, lw_arena *arena, lw_table *table, lw_error *error) {
    if (!form->heading || take_census(form->heading, form->separator).cells != table->columns)
        return LW_OK;
    LW_ALLOCATE(arena, table->names, table->columns);
    lw_cells cells = lw_cells_start(form->heading, form->separator);
    for (int column = 0; lw_cells_next(&cells); column++) {
        table->names[column] = lw_arena_print(arena, "%s", cells.text);
        if (!table->names[column])
            return lw_out_of_memory(error);
    }
    return LW_OK;
}

static lw_status measure(const layout *form, int min_columns, lw_table *table, lw_error *error) {
    enum { MAX_COLUMNS = 10000, MAX_VALUES = 16 * LW_MAX_TABLE_ROWS };
    table->columns = take_census(form->first.text, form->separator).cells;
    if (table->columns < min_columns)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s:%d: this row has %d value%s but needs %d, separated by commas, "
                       "semicolons or blanks",
                       form->name, form->first.number, table->columns,
                       table->columns == 1 ? "" : "s", min_columns);
    for (text_line line = form->first; *line.text; line = next_content(line, form->separator))
        if (++table->rows > LW_MAX_TABLE_ROWS || table->columns > MAX_COLUMNS ||
            (double)table->rows * table->columns > MAX_VALUES)
            return lw_fail(error, LW_BAD_INPUT,
                           "%s:%d: the table is past the limit of %d rows, %d columns or %d "
                           "values; thin it out",
                           form->name, line.number, LW_MAX_TABLE_ROWS, MAX_COLUMNS, MAX_VALUES);
    return LW_OK;
}

lw_status lw_table_parse(const char *text, const char *name, int min_columns, lw_arena *arena,
                         lw_table *table, lw_error *error) {
    *table = (lw_table){0};
    layout form = {.name = name, .separator = detect_separator(text)};
    LW_TRY(find_first_row(text, min_columns, &form, error));
    LW_TRY(measure(&form, min_columns, table, error));
    LW_TRY(detect_mark(&form, error));
    LW_ALLOCATE(arena, table->values, (size_t)table->rows * (size_t)table->columns);
    LW_ALLOCATE(arena, table->lines, table->rows);
    text_line line = form.first;
    for (int row = 0; row < table->rows; row++, line = next_content(line, form.separator)) {
        table->lines[row] = line.number;
        double *values = table->values + (size_t)row * (size_t)table->columns;
        LW_TRY(read_row(&form, line, table->columns, values, error));
    }
    return read_names(&form, arena, table, error);
}

lw_status lw_table_read(const char *path, int min_columns, lw_arena *arena, lw_table *table,
                        lw_error *error) {
    lw_arena scratch = {0};
    char *text = NULL;
    lw_status status = lw_read_text(path, LW_MAX_TABLE_BYTES, &scratch, &text, error);
    if (status == LW_OK)
        status = lw_table_parse(text, path, min_columns, arena, table, error);
    lw_arena_release(&scratch);
    return status;
}
