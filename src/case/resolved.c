/* The case written back as YAML, with its defaults. Values that are chosen later are left out. */
#include "base/decimal.h"
#include "case/buffer.h"
#include "case/reading.h"

#include <inttypes.h>

static void write_numbers(lw_buffer *out, const double *values, int count) {
    for (int k = 0; k < count; k++)
        lw_buffer_add(out, "%s%s", k ? ", " : "[", lw_decimal_write(values[k]).text);
    lw_buffer_add(out, "]");
}

static void write_angles(lw_buffer *out, const lw_list *angles) {
    bool divides_circle = true;
    for (int k = 0; k < angles->count; k++)
        divides_circle = divides_circle && angles->values[k] == lw_circle_step(k, angles->count) &&
                         !signbit(angles->values[k]);
    if (divides_circle && angles->count > 1)
        lw_buffer_add(out, "%d", angles->count);
    else
        write_numbers(out, angles->values, angles->count);
}

static void write_rows(lw_buffer *out, const lw_list *rows) {
    for (int k = 0; k < rows->count; k += 2) {
        lw_buffer_add(out, k ? ", " : "[");
        write_numbers(out, rows->values + k, 2);
    }
    lw_buffer_add(out, "]");
}

static void write_subset(lw_buffer *out, const lw_key *key, const bool *listed) {
    int count = 0;
    for (int k = 0; key->choices[k]; k++)
        if (listed[k])
            lw_buffer_add(out, "%s%s", count++ ? ", " : "[", key->choices[k]);
    lw_buffer_add(out, "]");
}

static void write_value(lw_buffer *out, const lw_key *key, const void *field) {
    const int *integers = field;
    const lw_list *list = field;
    const lw_time_spec *time = field;
    switch (key->kind) {
    case LW_KEY_NUMBER:
        lw_buffer_add(out, "%s", lw_decimal_write(*(const double *)field).text);
        break;
    case LW_KEY_PAIR:
        write_numbers(out, field, 2);
        break;
    case LW_KEY_INTEGER:
        lw_buffer_add(out, "%d", integers[0]);
        break;
    case LW_KEY_INTEGER_PAIR:
        lw_buffer_add(out, "[%d, %d]", integers[0], integers[1]);
        break;
    case LW_KEY_BOOLEAN:
        lw_buffer_add(out, *(const bool *)field ? "true" : "false");
        break;
    case LW_KEY_CHOICE:
        lw_buffer_add(out, "%s",
                      key->choices[key->size == sizeof(bool) ? *(const bool *)field : *integers]);
        break;
    case LW_KEY_NAME:
        lw_buffer_add(out, "%s", *(const char *const *)field);
        break;
    case LW_KEY_SUBSET:
        write_subset(out, key, field);
        break;
    case LW_KEY_SERIES:
        if (key->written_bare && list->count == 1)
            lw_buffer_add(out, "%s", lw_decimal_write(list->values[0]).text);
        else
            write_numbers(out, list->values, list->count);
        break;
    case LW_KEY_ANGLES:
        write_angles(out, list);
        break;
    case LW_KEY_ROWS:
        write_rows(out, list);
        break;
    case LW_KEY_END:
        lw_buffer_add(out, "%s",
                      time->until == LW_END_AT_TIME ? lw_decimal_write(time->end).text
                                                    : key->choices[time->until]);
        break;
    default:
        lw_buffer_quote(out, *(const char *const *)field);
    }
}

static bool is_given(const lw_key *key, const void *base) {
    return !key->given || *(const bool *)lw_field_at(base, key->given - 1);
}

static bool has_value(const lw_key *key, const void *base) {
    const void *field = lw_field_at(base, key->offset);
    switch (key->kind) {
    case LW_KEY_NUMBER:
    case LW_KEY_PAIR:
        return !lw_is_auto(*(const double *)field) && is_given(key, base) &&
               (!key->written_if_changed || *(const double *)field != 0);
    case LW_KEY_INTEGER:
    case LW_KEY_INTEGER_PAIR:
        return *(const int *)field != 0 || !lw_key_may_be_auto(key);
    case LW_KEY_CHOICE:
        return !key->written_if_changed || *(const int *)field != 0;
    case LW_KEY_BOOLEAN:
        return !key->written_if_changed || *(const bool *)field != (key->fallback[0] == 't');
    case LW_KEY_TEXT:
    case LW_KEY_PATH:
        return *(const char *const *)field && **(const char *const *)field;
    case LW_KEY_ROWS:
        return ((const lw_list *)field)->count > 0;
    case LW_KEY_LIST:
        return *(const int *)lw_field_at(base, key->count_offset) > 0;
    case LW_KEY_MAP:
        if (key->written_if_changed) /* its type comes first */
            return *(const int *)field != 0;
        return is_given(key, base) || key->written_when_off;
    default:
        return true;
    }
}

static bool is_written(const lw_section *section, const lw_key *key, const void *base) {
    return lw_key_applies(section, key, base) && has_value(key, base);
}

static int count_written(const lw_section *section, const void *base, bool lists_only) {
    int count = 0;
    for (const lw_key *key = section->keys; key->name; key++)
        count += is_written(section, key, base) && (!lists_only || key->kind == LW_KEY_LIST);
    return count;
}

enum { ONE_LINE = -1 }; /* in place of an indent */

static void write_map(lw_buffer *out, const lw_section *section, const void *base, int indent);

/* False if the map has no parts to stand in its place. */
static bool write_parts(lw_buffer *out, const lw_key *parts, const void *base) {
    const int count = parts ? *(const int *)lw_field_at(base, parts->count_offset) : 0;
    for (int k = 0; k < count; k++) {
        const char *items = *(const char *const *)lw_field_at(base, parts->offset);
        lw_buffer_add(out, k ? ", " : " [");
        write_map(out, parts->section, items + (size_t)k * parts->section->size, ONE_LINE);
    }
    lw_buffer_add(out, count ? "]" : "");
    return count > 0;
}

/* What follows "key:", to the end of its last line unless that is shared. */
static void write_entry(lw_buffer *out, const lw_key *key, const void *base, int indent) {
    const void *field = lw_field_at(base, key->offset);
    const lw_section *section = key->section;
    if (key->kind == LW_KEY_LIST) {
        const char *item = *(const char *const *)field;
        for (int k = 0; k < *(const int *)lw_field_at(base, key->count_offset); k++) {
            lw_buffer_add(out, "\n%*s- ", indent + 2, "");
            write_map(out, section, item + (size_t)k * section->size, ONE_LINE);
        }
        return;
    }
    if (section && write_parts(out, section->parts, field))
        return;
    if (section && is_given(key, base) && (indent == 0 || count_written(section, field, true))) {
        write_map(out, section, field, indent + 2);
        return;
    }
    lw_buffer_add(out, " ");
    if (!section)
        write_value(out, key, field);
    else if (!is_given(key, base) || key->shares_keys)
        lw_buffer_add(out, is_given(key, base) ? "true" : "false");
    else if (section->written_as_word && count_written(section, field, false) == 1)
        write_value(out, section->keys, lw_field_at(field, section->keys->offset));
    else
        write_map(out, section, field, ONE_LINE);
}

static void write_map(lw_buffer *out, const lw_section *section, const void *base, int indent) {
    int count = 0;
    for (const lw_key *key = section->keys; key->name; key++) {
        if (!is_written(section, key, base))
            continue;
        if (indent == ONE_LINE)
            lw_buffer_add(out, "%s%s:", count++ ? ", " : "{", key->name);
        else
            lw_buffer_add(out, "%s%*s%s:", out->length ? "\n" : "", indent, "", key->name);
        write_entry(out, key, base, indent);
    }
    if (indent == ONE_LINE)
        lw_buffer_add(out, count ? "}" : "{}");
}

lw_phrase lw_checksum_comment(const lw_listed_drive *listed) {
    lw_phrase comment = {""};
    if (listed->drive->signal.path)
        lw_phrase_add(&comment, "\n# checksum of the rows of %s.signal: %014" PRIx64, listed->key,
                      listed->drive->signal.checksum);
    return comment;
}

lw_status lw_write_resolved(lw_case *c, lw_error *error) {
    lw_buffer out = {0};
    lw_case written = *c;
    if (c->grid.type == LW_GRID_OVERSET && !c->grid.named_overset)
        written.grid.type = LW_GRID_BOX;
    write_map(&out, &lw_case_section, &written, 0);
    for (int k = 0; k < c->drive_count; k++)
        lw_buffer_add(&out, "%s", lw_checksum_comment(&c->drives[k]).text);
    lw_buffer_add(&out, "\n");
    char *yaml = NULL;
    LW_TRY(lw_buffer_finish(&out, &c->arena, &yaml, error));
    c->yaml = yaml;
    return LW_OK;
}
