/* The table of keys as a JSON Schema: one definition a section, one line a key. */
#include "base/decimal.h"
#include "case/buffer.h"
#include "case/keys.h"
#include "case/limits.h"
#include "case/reference.h"

#include <string.h>

#define EXPRESSION "{\"$ref\": \"#/definitions/expression\"}"

static void write_number(lw_buffer *out, const char *type, const lw_bounds *range) {
    lw_buffer_add(out, "{\"anyOf\": [{\"type\": \"%s\"", type);
    if (range)
        lw_buffer_add(out, ", \"%s\": %s", range->low_excluded ? "exclusiveMinimum" : "minimum",
                      lw_decimal_write(range->low).text);
    if (range && range->high < LW_MAX_MAGNITUDE)
        lw_buffer_add(out, ", \"maximum\": %s", lw_decimal_write(range->high).text);
    lw_buffer_add(out, "}, " EXPRESSION "]}");
}

static void write_pair(lw_buffer *out, const char *type, const lw_bounds *range) {
    lw_buffer_add(out, "{\"type\": \"array\", \"minItems\": 2, \"maxItems\": 2, \"items\": ");
    write_number(out, type, range);
    lw_buffer_add(out, "}");
}

static void write_choices(lw_buffer *out, const lw_key *key) {
    lw_buffer_add(out, "{\"enum\": [");
    for (int k = 0, count = 0; lw_key_choice(key, k); k++)
        if (*lw_key_choice(key, k))
            lw_buffer_add(out, "%s\"%s\"", count++ ? ", " : "", lw_key_choice(key, k));
    lw_buffer_add(out, "]}");
}

static void write_section_forms(lw_buffer *out, const lw_key *key) {
    const bool is_list = key->kind == LW_KEY_LIST;
    lw_buffer_add(out, "%s{\"$ref\": \"#/definitions/%s\"}%s",
                  is_list ? "{\"type\": [\"array\", \"null\"], \"items\": " : "",
                  key->section->heading, is_list ? "}" : "");
    if (key->given)
        lw_buffer_add(out, lw_section_requires(key->section) ? ", {\"const\": false}"
                                                             : ", {\"type\": \"boolean\"}");
    if (key->section->parts)
        lw_buffer_add(out, ", {\"type\": \"array\", \"items\": {\"$ref\": \"#/definitions/%s\"}}",
                      key->section->parts->section->heading);
    if (key->section->word_is_type) {
        lw_buffer_add(out, ", ");
        write_choices(out, key->section->keys);
    }
}

/* The alternatives of an anyOf. */
static void write_forms(lw_buffer *out, const lw_key *key) {
    const bool whole = key->kind == LW_KEY_INTEGER || key->kind == LW_KEY_INTEGER_PAIR;
    const char *type = whole ? "integer" : "number";
    if (lw_key_may_be_auto(key))
        lw_buffer_add(out, "{\"const\": \"auto\"}, ");
    if (key->lone || key->kind == LW_KEY_END || key->kind == LW_KEY_SERIES ||
        key->kind == LW_KEY_ANGLES) {
        write_number(out, type, key->range);
        lw_buffer_add(out, ", ");
    }
    switch (key->kind) {
    case LW_KEY_NUMBER:
    case LW_KEY_INTEGER:
        write_number(out, type, key->range);
        break;
    case LW_KEY_PAIR:
    case LW_KEY_INTEGER_PAIR:
        write_pair(out, type, key->range);
        break;
    case LW_KEY_BOOLEAN:
        lw_buffer_add(out, "{\"type\": \"boolean\"}");
        break;
    case LW_KEY_TEXT:
    case LW_KEY_PATH:
        lw_buffer_add(out, "{\"type\": [\"string\", \"number\"]}");
        break;
    case LW_KEY_SUBSET:
        write_choices(out, key);
        lw_buffer_add(out, ", {\"type\": \"array\", \"minItems\": 1, \"items\": ");
        write_choices(out, key);
        lw_buffer_add(out, "}");
        break;
    case LW_KEY_SERIES:
    case LW_KEY_ANGLES:
        lw_buffer_add(out, "{\"$ref\": \"#/definitions/steps\"}, "
                           "{\"type\": \"array\", \"minItems\": 1, \"items\": ");
        write_number(out, type, key->range);
        lw_buffer_add(out, "}");
        break;
    case LW_KEY_ROWS:
        lw_buffer_add(out, "{\"type\": [\"array\", \"null\"], \"items\": ");
        write_pair(out, type, key->range);
        lw_buffer_add(out, "}");
        break;
    case LW_KEY_MAP:
    case LW_KEY_LIST:
        write_section_forms(out, key);
        break;
    default:
        write_choices(out, key);
    }
}

/* One property stands for all the rows of its name, and is written at the first. */
static void write_property(lw_buffer *out, const lw_section *section, const lw_key *key,
                           const char *name) {
    if (!name || lw_section_find(section, NULL, name) != key)
        return;
    lw_phrase help = {""};
    lw_buffer_add(out, "%s\n        \"%s\": {\"anyOf\": [",
                  key == section->keys && name == key->name ? "" : ",", name);
    for (const lw_key *row = key; row->name; row++) {
        if (row != key && strcmp(row->name, name) != 0)
            continue;
        lw_buffer_add(out, row == key ? "" : ", ");
        write_forms(out, row);
        if (name != key->name)
            lw_phrase_add(&help, "Stands in for `%s`. ", key->name);
        lw_phrase_add(&help, "%s%s", row == key ? "" : " Or: ", row->help);
    }
    lw_buffer_add(out, "], \"description\": ");
    lw_buffer_quote(out, help.text);
    lw_buffer_add(out, "}");
}

/* The keys that `type` requires, or with -1 those that are always required. */
static void write_required(lw_buffer *out, const lw_section *section, int type) {
    for (const lw_key *key = section->keys; key->name; key++) {
        const bool fits = type < 0 ? !key->only : key->only && !key->by && lw_key_admits(key, type);
        if (key->required && type < 0 && key->by && key->twin && lw_key_admits(key, 0))
            lw_buffer_add(out, /* unless the section that selects it is there */
                          ", {\"anyOf\": [{\"required\": [\"%s\"]}, {\"required\": [\"%s\"]}, "
                          "{\"required\": [\"%.*s\"]}]}",
                          key->name, key->twin, (int)strcspn(key->by->label, "."), key->by->label);
        if (!key->required || !fits)
            continue;
        if (key->twin)
            lw_buffer_add(out,
                          ", {\"anyOf\": [{\"required\": [\"%s\"]}, {\"required\": [\"%s\"]}]}",
                          key->name, key->twin);
        else
            lw_buffer_add(out, ", {\"required\": [\"%s\"]}", key->name);
    }
}

static void write_condition(lw_buffer *out, const lw_section *section, const lw_key *selector,
                            int type) {
    const char *word = selector->choices[type];
    lw_buffer_add(out, ",\n        {\"if\": {\"properties\": {\"%s\": {\"const\": \"%s\"}}",
                  selector->name, word);
    if (strcmp(word, selector->fallback) != 0)
        lw_buffer_add(out, ", \"required\": [\"%s\"]", selector->name);
    lw_buffer_add(out, "}, \"then\": {\"allOf\": [{\"propertyNames\": {\"enum\": [");
    int count = 0;
    for (const lw_key *key = section->keys; key->name; key++) {
        if (key->by ? key > section->keys && strcmp(key[-1].name, key->name) == 0
                    : !lw_key_admits(key, type))
            continue;
        lw_buffer_add(out, "%s\"%s\"", count++ ? ", " : "", key->name);
        if (key->twin)
            lw_buffer_add(out, ", \"%s\"", key->twin);
    }
    lw_buffer_add(out, "]}}");
    write_required(out, section, type);
    lw_buffer_add(out, "]}}");
}

static void write_section(lw_buffer *out, const lw_section *section) {
    lw_buffer_add(
        out, ",\n    \"%s\": {\n      \"additionalProperties\": false,\n      \"properties\": {",
        section->heading);
    for (const lw_key *key = section->keys; key->name; key++) {
        write_property(out, section, key, key->name);
        write_property(out, section, key, key->twin);
    }
    lw_buffer_add(out, "\n      },\n      \"allOf\": [\n        {\"type\": %s}",
                  lw_section_requires(section) ? "\"object\"" : "[\"object\", \"null\"]");
    write_required(out, section, -1);
    const lw_key *selector =
        section->selector ? lw_section_find(section, NULL, section->selector->label) : NULL;
    for (int type = 0; selector && selector->choices[type]; type++)
        if (*selector->choices[type])
            write_condition(out, section, selector, type);
    lw_buffer_add(out, "\n      ]\n    }");
}

lw_status lw_case_schema(lw_arena *arena, char **json, lw_error *error) {
    static const lw_bounds counts = {1, LW_MAX_LIST_ITEMS, false, NULL};
    lw_buffer out = {0};
    lw_buffer_add(
        &out,
        "{\n  \"$schema\": \"http://json-schema.org/draft-07/schema#\",\n"
        "  \"title\": \"Leeward case\",\n"
        "  \"allOf\": [{\"$ref\": \"#/definitions/case\"}],\n"
        "  \"definitions\": {\n"
        "    \"expression\": {\"type\": \"string\", \"pattern\": \"[0-9π]|\\\\b(pi|e)\\\\b\"},\n"
        "    \"steps\": {\"type\": \"object\", \"additionalProperties\": false, "
        "\"required\": [\"from\", \"to\", \"count\"], \"properties\": {\"from\": ");
    write_number(&out, "number", NULL);
    lw_buffer_add(&out, ", \"to\": ");
    write_number(&out, "number", NULL);
    lw_buffer_add(&out, ", \"count\": ");
    write_number(&out, "integer", &counts);
    lw_buffer_add(&out, "}}");
    const lw_outline outline = lw_case_outline();
    for (int k = 0; k < outline.count; k++)
        write_section(&out, outline.sections[k]);
    lw_buffer_add(&out, "\n  }\n}\n");
    return lw_buffer_finish(&out, arena, json, error);
}
