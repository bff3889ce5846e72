/* The walk that matches the document with the table of keys. */
#include "base/text.h"
#include "case/reading.h"

#include <string.h>

static lw_status apply_default(const lw_reading *reading, const lw_key *key, void *field,
                               lw_error *error) {
    lw_arena scratch = {0};
    lw_node *node = NULL;
    lw_status status =
        lw_node_parse(key->fallback, (lw_place){key->name, 0, 0},
                      key->kind == LW_KEY_TEXT ? reading->arena : &scratch, &node, error);
    if (status == LW_OK)
        status = lw_read_value(reading, key, node, 1, field, error);
    lw_arena_release(&scratch);
    return status;
}

/* Keys that turn out not to apply get their defaults too, so that every field has a sane value. */
static lw_status apply_defaults(const lw_reading *reading, const lw_section *section, void *base,
                                lw_error *error) {
    for (const lw_key *key = section->keys; key->name; key++) {
        void *field = lw_field_at(base, key->offset);
        if (key->kind == LW_KEY_MAP)
            LW_TRY(apply_defaults(reading, key->section, field, error));
        else if (key->fallback)
            LW_TRY(apply_default(reading, key, field, error));
    }
    return LW_OK;
}

static bool rivals(const lw_section *section, const lw_node *a, const lw_node *b) {
    const lw_key *first = lw_section_find(section, NULL, a->key);
    const lw_key *second = lw_section_find(section, NULL, b->key);
    if (lw_is_written_auto(first, a) || lw_is_written_auto(second, b))
        return false;
    return lw_key_excludes(first, second) || lw_key_excludes(second, first);
}

/* Of two keys that say the same thing, one from --set displaces one that was there before. */
static lw_status choose_between(lw_node *a, lw_node *b, lw_error *error) {
    if (a->revision == b->revision)
        return lw_fail_at(b->key_place, error, "%s gives both '%s' and '%s'; keep one of them",
                          lw_node_label(a->parent).text, a->key, b->key);
    lw_node_remove(a->revision < b->revision ? a : b);
    return LW_OK;
}

static lw_status settle_rivals(const lw_section *section, lw_node *map, lw_error *error) {
    for (lw_node *a = map->first; a; a = a->next)
        for (lw_node *b = a->next; b; b = b->next)
            if (rivals(section, a, b)) {
                LW_TRY(choose_between(a, b, error));
                return settle_rivals(section, map, error);
            }
    return LW_OK;
}

/* Lifts the keys of `resample: {spacing: 0.1}` to stand beside `resample: {}`. */
static lw_status lift_shared_keys(const lw_key *key, lw_node *map, lw_error *error) {
    lw_node *inner = lw_node_child(map, key->name);
    while (inner && inner->kind == LW_NODE_MAP && inner->first) {
        lw_node *entry = inner->first, *beside = lw_node_child(map, entry->key);
        if (!entry->implied && !lw_section_find(key->section, NULL, entry->key))
            return lw_refuse_unknown_key(key->section, NULL, entry, error);
        lw_node_remove(entry);
        if (entry->implied)
            continue;
        lw_node_append(map, entry);
        if (beside)
            LW_TRY(choose_between(beside, entry, error));
    }
    return LW_OK;
}

static lw_status bind_map(const lw_reading *reading, const lw_section *section, lw_node *map,
                          void *base, lw_error *error);

static lw_status bind_list(const lw_reading *reading, const lw_key *key, lw_node *list, void *base,
                           lw_error *error) {
    if (list->kind == LW_NODE_SCALAR || list->kind == LW_NODE_MAP)
        return lw_fail_at(list->place, error,
                          "%s must be a list, not %s; start each item with '- ', or put it in [ ]",
                          lw_node_label(list).text, lw_node_describe(list).text);
    if (list->count == 0)
        return LW_OK;
    const size_t size = key->section->size;
    char *items = lw_arena_allocate(reading->arena, (size_t)list->count, size);
    if (!items)
        return lw_out_of_memory(error);
    memcpy(lw_field_at(base, key->offset), &items, sizeof items);
    *(int *)lw_field_at(base, key->count_offset) = list->count;
    LW_TRY(apply_defaults(reading, key->section, items, error));
    for (int k = 1; k < list->count; k++)
        memcpy(items + (size_t)k * size, items, size);
    for (lw_node *item = list->first; item; item = item->next, items += size)
        LW_TRY(bind_map(reading, key->section, item, items, error));
    return LW_OK;
}

static lw_status bind_entry(const lw_reading *reading, const lw_key *key, lw_node *entry,
                            void *base, lw_error *error) {
    void *field = lw_field_at(base, key->offset);
    bool *given = key->given ? lw_field_at(base, key->given - 1) : NULL;
    if (given)
        *given = true;
    if (key->kind == LW_KEY_LIST)
        return bind_list(reading, key, entry, base, error);
    if (key->kind != LW_KEY_MAP) {
        const double factor = lw_same_word(entry->key, key->name) ? 1 : key->twin_factor;
        return lw_read_value(reading, key, entry, factor, field, error);
    }
    if (given && entry->kind == LW_NODE_SCALAR && lw_read_boolean(entry, given, error) == LW_OK) {
        lw_node empty = *entry;
        empty.kind = LW_NODE_EMPTY;
        return *given ? bind_map(reading, key->section, &empty, field, error) : LW_OK;
    }
    return bind_map(reading, key->section, entry, field, error);
}

static lw_status bind_key(const lw_reading *reading, const lw_key *key, lw_node *map, void *base,
                          lw_error *error) {
    lw_node *entry = lw_node_child(map, key->name);
    lw_node *twin = key->twin ? lw_node_child(map, key->twin) : NULL;
    if (entry && twin) {
        LW_TRY(choose_between(entry, twin, error));
        entry = lw_node_child(map, key->name);
    }
    entry = entry ? entry : twin;
    return entry ? bind_entry(reading, key, entry, base, error) : LW_OK;
}

static lw_status require_keys(const lw_section *section, const lw_node *map, const void *base,
                              lw_error *error) {
    for (const lw_key *key = section->keys; key->name; key++) {
        if (!key->required || !lw_key_applies(section, key, base) ||
            lw_node_child(map, key->name) || (key->twin && lw_node_child(map, key->twin)))
            continue;
        lw_phrase names = {""};
        lw_phrase_add(&names, key->twin ? "'%s' or '%s'" : "'%s'", key->name, key->twin);
        return lw_fail_at(map->key_place, error, "%s needs the key %s: %c%.*s",
                          lw_node_label(map).text, names.text, lw_lower(key->help[0]),
                          (int)strcspn(key->help + 1, ".;"), key->help + 1);
    }
    return LW_OK;
}

static lw_status refuse_shape(const lw_section *section, const lw_node *node, lw_error *error) {
    const lw_key *example = section->keys;
    return lw_fail_at(node->place, error, "%s must be a map of keys, as in {%s: …}, not %s",
                      lw_node_label(node).text, example->name, lw_node_describe(node).text);
}

/* Reads the type first, so that the message for an unknown key can list those that apply. */
static lw_status check_names(const lw_reading *reading, const lw_section *section, lw_node *map,
                             void *base, lw_error *error) {
    lw_node *type = lw_node_child(map, "type");
    if (type && type->implied && !section->word_is_type)
        lw_node_remove(type);
    else if (type && lw_section_find(section, NULL, "type"))
        LW_TRY(bind_key(reading, lw_section_find(section, NULL, "type"), map, base, error));
    for (const lw_node *entry = map->first; entry; entry = entry->next)
        if (!lw_section_find(section, NULL, entry->key))
            return lw_refuse_unknown_key(section, base, entry, error);
    for (const lw_key *key = section->keys; key->name; key++)
        if (key->shares_keys)
            LW_TRY(lift_shared_keys(key, map, error));
    return settle_rivals(section, map, error);
}

static lw_status bind_map(const lw_reading *reading, const lw_section *section, lw_node *map,
                          void *base, lw_error *error) {
    if (map->kind == LW_NODE_LIST && section->parts)
        return bind_list(reading, section->parts, map, base, error);
    if (map->kind == LW_NODE_SCALAR && section->word_is_type)
        LW_TRY(lw_read_value(reading, section->keys, map, 1,
                             lw_field_at(base, section->keys->offset), error));
    else if (map->kind == LW_NODE_SCALAR || map->kind == LW_NODE_LIST)
        return refuse_shape(section, map, error);
    LW_TRY(check_names(reading, section, map, base, error));
    for (const lw_key *key = section->keys; key->name; key++)
        if (lw_key_applies(section, key, base))
            LW_TRY(bind_key(reading, key, map, base, error));
    for (const lw_node *entry = map->first; entry; entry = entry->next)
        if (!lw_section_find(section, base, entry->key))
            return lw_refuse_misplaced_key(section, base, entry, error);
    return require_keys(section, map, base, error);
}

lw_status lw_bind_case(const lw_reading *reading, lw_node *document, lw_case *c, lw_error *error) {
    LW_TRY(apply_defaults(reading, &lw_case_section, c, error));
    return bind_map(reading, &lw_case_section, document, c, error);
}
