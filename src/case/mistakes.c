/* What to tell a user whose key has no place where it stands. */
#include "base/spelling.h"
#include "base/text.h"
#include "case/reading.h"

#include <string.h>

static lw_phrase applicable_keys(const lw_section *section, const void *base) {
    lw_phrase phrase = {""};
    for (const lw_key *key = section->keys; key->name; key++)
        if (lw_section_find(section, base, key->name) == key)
            lw_phrase_add(&phrase, "%s%s", phrase.text[0] ? ", " : "", key->name);
    return phrase;
}

/* Counts the sections that have a key of this name, and notes the path of the last. */
static int find_homes(const lw_section *section, lw_phrase path, const char *name,
                      lw_phrase *home) {
    int count = lw_section_find(section, NULL, name) != NULL;
    if (count)
        *home = path;
    for (const lw_key *key = section->keys; key->name; key++)
        if (key->section && !key->shares_keys) {
            lw_phrase below = path;
            lw_phrase_add(&below, "%s%s", path.text[0] ? "." : "", key->name);
            count += find_homes(key->section, below, name, home);
        }
    return count;
}

static lw_phrase remedy_for_unknown(const lw_section *section, const void *base,
                                    const lw_node *entry) {
    const char *name = entry->key;
    if (lw_is_digit(*name) && entry->kind == LW_NODE_EMPTY)
        return (lw_phrase){"write decimals with a point, not a comma"};
    if (strpbrk(name, ":="))
        return (lw_phrase){"write 'key: value', with a space after the colon"};
    if (strchr(name, '.'))
        return (lw_phrase){"dotted keys are for --set: in a file, nest them"};
    lw_spelling spelling = {.written = name};
    for (const lw_key *key = section->keys; key->name; key++) {
        lw_spelling_offer(&spelling, key->name);
        if (key->twin)
            lw_spelling_offer(&spelling, key->twin);
    }
    lw_phrase remedy = {""}, home = {""};
    if (find_homes(&lw_case_section, (lw_phrase){""}, name, &home) == 1 &&
        !(spelling.closest && spelling.distance == 1))
        lw_phrase_add(&remedy, "it belongs %s%s", home.text[0] ? "under " : "at the top level",
                      home.text);
    else if (spelling.closest)
        lw_phrase_add(&remedy, "did you mean '%s'?", spelling.closest);
    else
        lw_phrase_add(&remedy, "the keys here are %s", applicable_keys(section, base).text);
    return remedy;
}

lw_status lw_refuse_unknown_key(const lw_section *section, const void *base, const lw_node *entry,
                                lw_error *error) {
    const lw_node name = {.kind = LW_NODE_SCALAR, .text = entry->key};
    const bool nested = entry->parent->parent != NULL;
    return lw_fail_at(entry->key_place, error, "unknown key %s%s%s; %s",
                      lw_node_describe(&name).text, nested ? " in " : "",
                      nested ? lw_node_label(entry->parent).text : "",
                      remedy_for_unknown(section, base, entry).text);
}

lw_status lw_refuse_misplaced_key(const lw_section *section, const void *base, const lw_node *entry,
                                  lw_error *error) {
    lw_key all = *lw_section_find(section, NULL, entry->key);
    for (const lw_key *key = section->keys; key->name; key++)
        if (strcmp(key->name, all.name) == 0)
            all.only |= key->only;
    const lw_selector *selector = lw_key_selector(section, &all);
    return lw_fail_at(entry->key_place, error,
                      "key '%s' in %s does not apply to %s %s, only to %s; the keys here are %s",
                      entry->key, lw_node_label(entry->parent).text, selector->label,
                      selector->names[lw_selected(selector, base)],
                      lw_key_types(section, &all).text, applicable_keys(section, base).text);
}
