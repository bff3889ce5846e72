/* One value of the document into one field. */
#include "base/decimal.h"
#include "base/spelling.h"
#include "base/text.h"
#include "case/expression.h"
#include "case/limits.h"
#include "case/reading.h"

#include <string.h>

typedef struct {
    const lw_reading *reading;
    const lw_key *key;
    double factor;
} target;

static lw_status refuse(const lw_node *node, const char *expected, lw_error *error) {
    if (node->kind == LW_NODE_EMPTY)
        return lw_fail_at(node->key_place, error, "%s has no value; give %s",
                          lw_node_label(node).text, expected);
    return lw_fail_at(node->place, error, "%s must be %s, not %s", lw_node_label(node).text,
                      expected, lw_node_describe(node).text);
}

static lw_status check_range(const lw_bounds *range, const lw_node *node, double value,
                             lw_error *error) {
    if (fabs(value) > LW_MAX_MAGNITUDE ||
        (value != 0 && fabs(value) < 1 / LW_MAX_MAGNITUDE && range && range->low_excluded))
        return lw_fail_at(node->place, error,
                          "%s is %s, past the limits of %g to %g in size; rescale the case",
                          lw_node_label(node).text, lw_node_describe(node).text,
                          1 / LW_MAX_MAGNITUDE, LW_MAX_MAGNITUDE);
    if (!range ||
        (value <= range->high && (range->low_excluded ? value > range->low : value >= range->low)))
        return LW_OK;
    return lw_fail_at(node->place, error, "%s must be %s, not %s%s%s", lw_node_label(node).text,
                      lw_bounds_describe(range).text, lw_node_describe(node).text,
                      range->reason ? ": " : "", range->reason ? range->reason : "");
}

static lw_status read_number(const target *t, const lw_node *node, double *value, lw_error *error) {
    if (node->kind != LW_NODE_SCALAR)
        return refuse(node, "a number", error);
    lw_error cause;
    if (lw_evaluate(node->text, value, &cause) != LW_OK)
        return lw_fail_at(node->place, error, "%s must be a number, not %s: %s",
                          lw_node_label(node).text, lw_node_describe(node).text, cause.message);
    *value *= t->factor;
    return check_range(t->key->range, node, *value, error);
}

static lw_status read_integer(const target *t, const lw_node *node, int *value, lw_error *error) {
    double number = 0;
    LW_TRY(read_number(t, node, &number, error));
    if (fabs(number - round(number)) > 1e-12 * fabs(number)) /* 0.3/0.1 is whole */
        return refuse(node, "a whole number", error);
    *value = (int)round(number);
    return LW_OK;
}

static lw_status require_pair(const lw_node *node, lw_error *error) {
    if (node->kind == LW_NODE_LIST && node->count == 2)
        return LW_OK;
    if (node->kind == LW_NODE_LIST && (node->count == 3 || node->count == 4))
        return lw_fail_at(node->place, error,
                          "%s must be a pair [a, b], not a list of %d; the domain is "
                          "two-dimensional, and decimals take a point",
                          lw_node_label(node).text, node->count);
    return refuse(node, "a pair [a, b]", error);
}

static lw_status read_pair(const target *t, const lw_node *node, double pair[2], lw_error *error) {
    if (node->kind == LW_NODE_SCALAR && t->key->lone != LW_LONE_REFUSED) {
        LW_TRY(read_number(t, node, &pair[0], error));
        pair[1] = t->key->lone == LW_LONE_BOTH ? pair[0] : 0;
        return LW_OK;
    }
    LW_TRY(require_pair(node, error));
    LW_TRY(read_number(t, node->first, &pair[0], error));
    LW_TRY(read_number(t, node->last, &pair[1], error));
    if (t->key->increasing && pair[0] >= pair[1])
        return lw_fail_at(node->place, error,
                          "%s must be [low, high] with low below high, not [%s, %s]",
                          lw_node_label(node).text, node->first->text, node->last->text);
    return LW_OK;
}

static lw_status read_integer_pair(const target *t, const lw_node *node, int pair[2],
                                   lw_error *error) {
    LW_TRY(require_pair(node, error));
    LW_TRY(read_integer(t, node->first, &pair[0], error));
    return read_integer(t, node->last, &pair[1], error);
}

lw_status lw_read_boolean(const lw_node *node, bool *value, lw_error *error) {
    *value = lw_word_in(node->text, "true yes on 1");
    if (*value || lw_word_in(node->text, "false no off 0"))
        return LW_OK;
    return refuse(node, "true or false", error);
}

static lw_status read_text(const target *t, const lw_node *node, const char **text,
                           lw_error *error) {
    const bool is_path = t->key->kind == LW_KEY_PATH;
    if (node->kind == LW_NODE_EMPTY && t->key->fallback)
        return LW_OK;
    if (node->kind != LW_NODE_SCALAR || (is_path && !*node->text))
        return refuse(node, is_path ? "the path of a file" : "text, in quotes if need be", error);
    *text = node->text;
    if (!is_path)
        return LW_OK;
    LW_TRY(lw_absolute_path(t->reading->folder, node->text, t->reading->arena, text, error));
    if (strlen(*text) > LW_MAX_SCALAR_BYTES)
        return refuse(node, "a shorter path", error);
    return LW_OK;
}

static int find_choice(const lw_key *key, const lw_node *node, lw_spelling *spelling) {
    for (int k = 0; lw_key_choice(key, k); k++) {
        const char *choice = lw_key_choice(key, k);
        if (!*choice)
            continue;
        if (lw_same_word(node->text, choice))
            return k;
        lw_spelling_offer(spelling, choice);
    }
    return -1;
}

static lw_status read_choice(const lw_key *key, const lw_node *node, int *index, lw_error *error) {
    if (node->kind != LW_NODE_SCALAR)
        return refuse(node, lw_key_choices(key).text, error);
    lw_spelling spelling = {.written = node->text};
    *index = find_choice(key, node, &spelling);
    if (*index >= 0)
        return LW_OK;
    if (spelling.closest)
        return lw_fail_at(node->place, error, "unknown value %s for %s; did you mean '%s'?",
                          lw_node_describe(node).text, lw_node_label(node).text, spelling.closest);
    return lw_fail_at(node->place, error, "unknown value %s for %s; use %s",
                      lw_node_describe(node).text, lw_node_label(node).text,
                      lw_key_choices(key).text);
}

static lw_status store_choice(const lw_key *key, const lw_node *node, void *field,
                              lw_error *error) {
    int index = 0;
    LW_TRY(read_choice(key, node, &index, error));
    if (key->kind == LW_KEY_NAME)
        *(const char **)field = lw_key_choice(key, index);
    else if (key->size == sizeof(bool))
        *(bool *)field = index != 0;
    else
        *(int *)field = index;
    return LW_OK;
}

static lw_status read_subset(const lw_key *key, const lw_node *node, bool *listed,
                             lw_error *error) {
    const bool is_list = node->kind == LW_NODE_LIST;
    if (is_list && node->count == 0)
        return lw_fail_at(node->place, error, "%s is empty; list one or more of %s",
                          lw_node_label(node).text, lw_key_choices(key).text);
    memset(listed, 0, key->size);
    for (const lw_node *item = is_list ? node->first : node; item;
         item = is_list ? item->next : NULL) {
        int index = 0;
        LW_TRY(read_choice(key, item, &index, error));
        listed[index] = true;
    }
    return LW_OK;
}

static lw_status size_list(const target *t, int count, lw_list *list, lw_error *error) {
    list->count = count;
    LW_ALLOCATE(t->reading->arena, list->values, count);
    return LW_OK;
}

static lw_status read_count(const lw_node *node, int *count, lw_error *error) {
    static const lw_bounds counts = {1, LW_MAX_LIST_ITEMS, false, "it counts equal steps"};
    static const lw_key key = {.range = &counts};
    return read_integer(&(target){NULL, &key, 1}, node, count, error);
}

static lw_status read_steps(const target *t, const lw_node *node, lw_list *list, lw_error *error) {
    static const lw_key keys[] = {{.name = "from"}, {.name = "to"}, {.name = "count"}, {0}};
    static const lw_section steps = {.keys = keys};
    for (const lw_node *entry = node->first; entry; entry = entry->next)
        if (!lw_section_find(&steps, NULL, entry->key))
            return lw_refuse_unknown_key(&steps, NULL, entry, error);
    for (const lw_key *key = keys; key->name; key++)
        if (!lw_node_child(node, key->name))
            return lw_fail_at(node->place, error,
                              "%s needs '%s', as in {from: 1, to: 20, count: 39}",
                              lw_node_label(node).text, key->name);
    double from = 0, to = 0;
    int count = 0;
    LW_TRY(read_number(t, lw_node_child(node, "from"), &from, error));
    LW_TRY(read_number(t, lw_node_child(node, "to"), &to, error));
    LW_TRY(read_count(lw_node_child(node, "count"), &count, error));
    LW_TRY(size_list(t, count, list, error));
    for (int k = 0; k < count; k++)
        list->values[k] = lw_between(from, to, k, count);
    return LW_OK;
}

static lw_status read_series(const target *t, const lw_node *node, lw_list *list, lw_error *error) {
    if (node->kind == LW_NODE_MAP)
        return read_steps(t, node, list, error);
    if (node->kind == LW_NODE_SCALAR) {
        LW_TRY(size_list(t, 1, list, error));
        return read_number(t, node, list->values, error);
    }
    if (node->count == 0)
        return refuse(node, "a number, a list of numbers or {from, to, count}", error);
    LW_TRY(size_list(t, node->count, list, error));
    double *value = list->values;
    for (const lw_node *item = node->first; item; item = item->next)
        LW_TRY(read_number(t, item, value++, error));
    return LW_OK;
}

static lw_status read_angles(const target *t, const lw_node *node, lw_list *list, lw_error *error) {
    LW_TRY(read_series(t, node, list, error));
    if (node->kind != LW_NODE_SCALAR || list->values[0] != round(list->values[0]))
        return LW_OK;
    int count = 0;
    if (read_count(node, &count, error) != LW_OK)
        return lw_fail(error, LW_BAD_INPUT, "%s; write one angle as [%s]", error->message,
                       lw_decimal_write(list->values[0]).text);
    LW_TRY(size_list(t, count, list, error));
    for (int k = 0; k < count; k++)
        list->values[k] = lw_circle_step(k, count);
    return LW_OK;
}

static lw_status read_rows(const target *t, const lw_node *node, lw_list *list, lw_error *error) {
    if (node->kind == LW_NODE_EMPTY || (node->kind == LW_NODE_LIST && node->count == 0))
        return LW_OK;
    if (node->kind != LW_NODE_LIST || node->first->kind != LW_NODE_LIST)
        return refuse(node, "a list of pairs, as in [[0, 1], [2, 3]]", error);
    LW_TRY(size_list(t, 2 * node->count, list, error));
    double *pair = list->values;
    for (const lw_node *item = node->first; item; item = item->next, pair += 2)
        LW_TRY(read_pair(t, item, pair, error));
    return LW_OK;
}

static lw_status read_end(const target *t, const lw_node *node, lw_time_spec *time,
                          lw_error *error) {
    lw_spelling spelling = {.written = node->text};
    int index = find_choice(t->key, node, &spelling);
    if (index >= 0 || spelling.closest) {
        LW_TRY(read_choice(t->key, node, &index, error));
        time->until = (lw_end)index;
        return LW_OK;
    }
    if (node->kind != LW_NODE_SCALAR ||
        (lw_is_letter(*node->text) && lw_evaluate(node->text, &time->end, error) != LW_OK))
        return refuse(node, "a time, steady or decayed", error);
    return read_number(t, node, &time->end, error);
}

bool lw_is_written_auto(const lw_key *key, const lw_node *node) {
    return lw_key_may_be_auto(key) && lw_same_word(node->text, "auto");
}

static void store_auto(const lw_key *key, void *field) {
    if (key->kind == LW_KEY_INTEGER || key->kind == LW_KEY_INTEGER_PAIR)
        memset(field, 0, key->size);
    else
        for (size_t k = 0; k < key->size / sizeof(double); k++)
            ((double *)field)[k] = LW_AUTO;
}

lw_status lw_read_value(const lw_reading *reading, const lw_key *key, const lw_node *node,
                        double factor, void *field, lw_error *error) {
    if (lw_is_written_auto(key, node)) {
        store_auto(key, field);
        return LW_OK;
    }
    const target t = {reading, key, factor};
    switch (key->kind) {
    case LW_KEY_NUMBER:
        return read_number(&t, node, field, error);
    case LW_KEY_PAIR:
        return read_pair(&t, node, field, error);
    case LW_KEY_INTEGER:
        return read_integer(&t, node, field, error);
    case LW_KEY_INTEGER_PAIR:
        return read_integer_pair(&t, node, field, error);
    case LW_KEY_BOOLEAN:
        return lw_read_boolean(node, field, error);
    case LW_KEY_TEXT:
    case LW_KEY_PATH:
        return read_text(&t, node, field, error);
    case LW_KEY_SUBSET:
        return read_subset(key, node, field, error);
    case LW_KEY_SERIES:
        return read_series(&t, node, field, error);
    case LW_KEY_ANGLES:
        return read_angles(&t, node, field, error);
    case LW_KEY_ROWS:
        return read_rows(&t, node, field, error);
    case LW_KEY_END:
        return read_end(&t, node, field, error);
    default:
        return store_choice(key, node, field, error);
    }
}
