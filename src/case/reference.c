#include "case/reference.h"

#include "base/section_file.h"
#include "base/table.h"
#include "case/buffer.h"
#include "case/expression.h"
#include "case/keys.h"
#include "case/limits.h"

static const char introduction[] =
    "# Case reference\n"
    "\n"
    "A case is a YAML file. Only `grid` is required, and a key that is unknown or does not apply\n"
    "is an error. `leeward reference` prints this page, and `leeward reference --schema` prints\n"
    "[case.schema.json](case.schema.json), with which an editor completes and checks keys. Both\n"
    "come from the table in `src/case/keys.c`.\n"
    "\n"
    "```yaml\n"
    "# yaml-language-server: $schema=case.schema.json\n"
    "grid: {type: cylinder, radius: 0.5, outer_radius: 5.5, points: [101, 360]}\n"
    "initial:\n"
    "  - {type: pulse, center: [4, 0], half_width: 0.2}\n"
    "time: {end: 12}\n"
    "output:\n"
    "  snapshots: {every: 0.5}\n"
    "  probes: {every: 0.05, points: [[0, 5], [-5, 0]]}\n"
    "```\n"
    "\n"
    "## Values\n"
    "\n"
    "| Value | Written as |\n"
    "|---|---|\n"
    "| number | `0.2`, `1e-3`, `1/24` or `0.05*pi`: `+ - * / ^`, parentheses, `pi`, `e` and the "
    "functions below |\n"
    "| pair | `[4, 0]` |\n"
    "| series | One number, a list, or `{from: 1, to: 20, count: 39}` with both ends included |\n"
    "| path | Relative to the case file, also in `--set` |\n"
    "| `auto` | The default of a value that the program chooses; it may be written out |\n"
    "\n";

static const char conventions[] =
    "\n"
    "Keys and words may be in any letter case, numbers may be quoted, and anchors (`&a`, `*a`,\n"
    "`<<: *a`) work. Files may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.\n"
    "\n"
    "## Changing a case from the command line\n"
    "\n"
    "| Argument | Effect |\n"
    "|---|---|\n"
    "| `--set absorber.cells=20` | Sets a key, and makes the maps above it if need be |\n"
    "| `--set 'initial.0.center=[3, 1]'` | Items count from 0; the next free number appends one |\n"
    "| `--set grid.spacing=0.05` | Displaces a key that it excludes, here `points` |\n"
    "| `--set output.probes=null` | Removes a key or an item |\n"
    "\n"
    "A result stores its case with the defaults filled in, and that text runs as it is. "
    "`--resume`\n"
    "refuses a case that differs from its checkpoint's in more than `title`, `solver`, "
    "`time.end`,\n"
    "`time.max`, `output.checkpoint`, `output.paraview` and `output.ncview`, or in the contents of "
    "a\n"
    "file that it reads.\n"
    "\n"
    "## CSV files\n"
    "\n"
    "Signals, spectra and contours may be separated by commas, semicolons, tabs, bars or blanks,\n"
    "with decimal points or decimal commas. Titles and headings above the numbers, empty rows, "
    "and\n"
    "lines that start with `#`, `%`, `!` or `//` are skipped. A missing, damaged or ambiguous\n"
    "number is an error that gives its line. A signal takes its time or frequency from the first\n"
    "of two columns, unless the headings or `columns` say otherwise. Columns that `columns`\n"
    "leaves out may hold text. A time or a frequency is converted if its heading says `ms`,\n"
    "`us`, `ns`, `min`, `kHz` or `MHz`.\n"
    "\n"
    "A signal of `type: file` may also be a WAV or FLAC file. Its full scale stands for 1, and it "
    "is\n"
    "timed in seconds, so the case should give `medium.sound_speed`.\n";

static void write_limits(lw_buffer *out) {
    enum { MEBIBYTE = 1024 * 1024 };
    lw_buffer_add(out,
                  "\n## Limits\n\n"
                  "Input past a limit is refused with status 2.\n\n"
                  "| What | Limit |\n|---|---|\n"
                  "| Case file | %d MiB |\n"
                  "| Nesting of lists and maps, or of an expression | %d levels |\n"
                  "| Values, with aliases expanded | %d |\n"
                  "| Anchors | %d |\n"
                  "| One value | %d bytes |\n"
                  "| Keys in a map | %d |\n"
                  "| Items in a list or a series | %d |\n"
                  "| Probes | %d |\n"
                  "| Size of a number | 1e%.0f |\n"
                  "| Different signals from files | %d, with %d rows in all |\n"
                  "| CSV or contour file | %d MiB, %d rows |\n"
                  "| Elements in a contour file | %d |\n"
                  "| WAV or FLAC file | %d MiB |\n",
                  LW_MAX_CASE_BYTES / MEBIBYTE, LW_MAX_NESTING, LW_MAX_NODES, LW_MAX_ANCHORS,
                  LW_MAX_SCALAR_BYTES, LW_MAX_MAP_KEYS, LW_MAX_LIST_ITEMS, LW_MAX_PROBES,
                  log10(LW_MAX_MAGNITUDE), LW_MAX_SIGNAL_FILES, LW_MAX_SIGNAL_ROWS,
                  LW_MAX_TABLE_BYTES / MEBIBYTE, LW_MAX_TABLE_ROWS, LW_MAX_ELEMENTS,
                  LW_MAX_AUDIO_BYTES / MEBIBYTE);
}

static void write_values(lw_buffer *out, const lw_key *key) {
    static const char *const kinds[] = {[LW_KEY_NUMBER] = "number",
                                        [LW_KEY_PAIR] = "pair",
                                        [LW_KEY_INTEGER] = "whole number",
                                        [LW_KEY_INTEGER_PAIR] = "pair of whole numbers",
                                        [LW_KEY_BOOLEAN] = "`true`, `false`",
                                        [LW_KEY_TEXT] = "text",
                                        [LW_KEY_PATH] = "path",
                                        [LW_KEY_CHOICE] = "",
                                        [LW_KEY_NAME] = "",
                                        [LW_KEY_SUBSET] = "list of ",
                                        [LW_KEY_SERIES] = "series",
                                        [LW_KEY_ANGLES] = "series",
                                        [LW_KEY_ROWS] = "list of pairs",
                                        [LW_KEY_END] = "number",
                                        [LW_KEY_MAP] = "",
                                        [LW_KEY_LIST] = "list of "};
    lw_buffer_add(out, "%s%s", key->increasing ? "increasing " : "", kinds[key->kind]);
    if (key->range)
        lw_buffer_add(out, ", %s", lw_bounds_describe(key->range).text);
    if (key->choices || key->name_at)
        for (int k = 0, count = key->range != NULL; lw_key_choice(key, k); k++)
            if (*lw_key_choice(key, k))
                lw_buffer_add(out, "%s`%s`", count++ ? ", " : "", lw_key_choice(key, k));
    if (key->section)
        lw_buffer_add(out, "[%s](#%s)%s", key->section->heading, key->section->heading,
                      !key->given                         ? ""
                      : lw_section_requires(key->section) ? ", `false`"
                                                          : ", `true`, `false`");
}

static void write_rivals(lw_buffer *out, const lw_section *section, const lw_key *key) {
    int count = 0;
    for (const lw_key *other = section->keys; other->name; other++) {
        const bool same_types = !key->only || !other->only || (key->only & other->only);
        if (same_types && (lw_key_excludes(key, other) || lw_key_excludes(other, key)))
            lw_buffer_add(out, "%s`%s`", count++ ? ", " : " Not with ", other->name);
    }
    lw_buffer_add(out, count ? "." : "");
}

static void write_row(lw_buffer *out, const lw_section *section, const lw_key *key) {
    lw_buffer_add(out, "| `%s`", key->name);
    if (key->twin)
        lw_buffer_add(out, " or `%s`", key->twin);
    lw_buffer_add(out, " | ");
    if (section->selector) {
        const char *label = lw_key_selector(section, key)->label;
        const bool named = key->only && key->by;
        lw_buffer_add(out, "%s%s%s | ", named ? label : "", named ? " " : "",
                      key->only ? lw_key_types(section, key).text : "all");
    }
    write_values(out, key);
    if (key->required || key->derived)
        lw_buffer_add(out, " | %s", key->required ? "required" : key->derived);
    else if (key->fallback)
        lw_buffer_add(out, " | `%s`", key->fallback);
    else
        lw_buffer_add(out, " |");
    lw_buffer_add(out, " | %s", key->help);
    write_rivals(out, section, key);
    lw_buffer_add(out, " |\n");
}

static void write_section(lw_buffer *out, const lw_section *section) {
    lw_buffer_add(out, "\n### %s\n\n", section->heading);
    if (section->word_is_type)
        lw_buffer_add(out, "A word alone is short for `{type: word}`.\n\n");
    if (section->parts)
        lw_buffer_add(out, "A list in its place gives [parts](#%s) of the side or the body.\n\n",
                      section->parts->section->heading);
    if (section->selector)
        lw_buffer_add(out,
                      "| Key | For `%s` | Values | Default | Meaning |\n|---|---|---|---|---|\n",
                      section->selector->label);
    else
        lw_buffer_add(out, "| Key | Values | Default | Meaning |\n|---|---|---|---|\n");
    for (const lw_key *key = section->keys; key->name; key++)
        write_row(out, section, key);
}

lw_status lw_case_reference(lw_arena *arena, char **markdown, lw_error *error) {
    lw_buffer out = {0};
    lw_buffer_add(&out, "%s", introduction);
    for (int k = 0; lw_function_name(k); k++)
        lw_buffer_add(&out, "%s`%s`", k ? ", " : "The functions are ", lw_function_name(k));
    lw_buffer_add(&out, ".\nThey work in radians, and `log` is `ln`. Keys take angles in degrees. "
                        "Wherever `omega` is\n"
                        "accepted, so is `frequency` = omega/2π.\n");
    lw_buffer_add(&out, "\n## Keys\n");
    const lw_outline outline = lw_case_outline();
    for (int k = 0; k < outline.count; k++)
        write_section(&out, outline.sections[k]);
    lw_buffer_add(&out, "\n## Files and spelling\n%s", conventions);
    write_limits(&out);
    return lw_buffer_finish(&out, arena, markdown, error);
}
