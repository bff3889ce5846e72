/* Questions put to the table of keys, and its parts in words. */
#include "case/keys.h"
#include "case/limits.h"

#include "base/decimal.h"
#include "base/text.h"

enum { MAX_WORDS = 64 };

const lw_key *lw_section_find(const lw_section *section, const void *base, const char *name) {
    for (const lw_key *key = section->keys; key->name; key++)
        if ((lw_same_word(name, key->name) || (key->twin && lw_same_word(name, key->twin))) &&
            (!base || lw_key_applies(section, key, base)))
            return key;
    return NULL;
}

bool lw_key_excludes(const lw_key *key, const lw_key *other) {
    return key->excludes && lw_word_in(other->name, key->excludes);
}

bool lw_section_requires(const lw_section *section) {
    for (const lw_key *key = section->keys; key->name; key++)
        if (key->required && !key->only)
            return true;
    return false;
}

static lw_phrase either(const char *const *words, int count) {
    lw_phrase phrase = {""};
    for (int k = 0; k < count; k++)
        lw_phrase_add(&phrase, "%s%s", k == 0 ? "" : k < count - 1 ? ", " : " or ", words[k]);
    return phrase;
}

lw_phrase lw_key_types(const lw_section *section, const lw_key *key) {
    const char *const *names = lw_key_selector(section, key)->names;
    const char *words[MAX_WORDS];
    int count = 0;
    for (int type = 0; names[type]; type++)
        if (*names[type] && lw_key_admits(key, type))
            words[count++] = names[type];
    return either(words, count);
}

lw_phrase lw_key_choices(const lw_key *key) {
    const char *words[MAX_WORDS];
    int count = 0;
    for (int k = 0; k < MAX_WORDS && lw_key_choice(key, k); k++)
        if (*lw_key_choice(key, k))
            words[count++] = lw_key_choice(key, k);
    return either(words, count);
}

lw_phrase lw_bounds_describe(const lw_bounds *range) {
    lw_phrase phrase = {""};
    if (!range)
        return phrase;
    const lw_decimal low = lw_decimal_write(range->low), high = lw_decimal_write(range->high);
    if (range->high == LW_MAX_MAGNITUDE)
        lw_phrase_add(&phrase, range->low_excluded ? "above %s" : "at least %s", low.text);
    else
        lw_phrase_add(&phrase, range->low_excluded ? "above %s and at most %s" : "from %s to %s",
                      low.text, high.text);
    return phrase;
}

static void add_to_outline(lw_outline *outline, const lw_section *section) {
    for (int k = 0; k < outline->count; k++)
        if (outline->sections[k] == section)
            return;
    outline->sections[outline->count++] = section;
    if (section->parts)
        add_to_outline(outline, section->parts->section);
    for (const lw_key *key = section->keys; key->name; key++)
        if (key->section)
            add_to_outline(outline, key->section);
}

lw_outline lw_case_outline(void) {
    lw_outline outline = {0};
    add_to_outline(&outline, &lw_case_section);
    return outline;
}
