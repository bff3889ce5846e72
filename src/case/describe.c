/* Parts of the table of keys, in words. */
#include "case/keys.h"
#include "case/limits.h"

#include "base/decimal.h"

enum { MAX_WORDS = 64 };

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

lw_phrase lw_range_describe(const lw_range *range) {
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
