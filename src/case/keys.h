/* The description of the keys, which drives parsing, defaults, ranges, the resolved YAML, the
 * reference and the schema. A new key is one row in keys.c and one field in case.h. */
#ifndef LW_CASE_KEYS_H
#define LW_CASE_KEYS_H

#include "case/case.h"
#include "case/node.h"

typedef enum {
    LW_KEY_NUMBER,       /* double */
    LW_KEY_PAIR,         /* double[2] */
    LW_KEY_INTEGER,      /* int */
    LW_KEY_INTEGER_PAIR, /* int[2] */
    LW_KEY_BOOLEAN,      /* bool */
    LW_KEY_TEXT,         /* const char * */
    LW_KEY_PATH,         /* const char *, made absolute */
    LW_KEY_CHOICE,       /* an enum or a bool: the index in `choices` */
    LW_KEY_NAME,         /* const char *: one that `name_at` yields */
    LW_KEY_SUBSET,       /* bool[]: which of `choices` are listed */
    LW_KEY_SERIES,       /* lw_list from a number, a list or {from, to, count} */
    LW_KEY_ANGLES,       /* the same, but a whole number divides the circle */
    LW_KEY_ROWS,         /* lw_list from a list of pairs */
    LW_KEY_END,          /* lw_time_spec: a number or one of `choices` */
    LW_KEY_MAP,          /* a struct that `section` describes */
    LW_KEY_LIST,         /* a pointer to such structs */
} lw_key_kind;

typedef struct {
    double low, high;
    bool low_excluded;
    const char *reason; /* or NULL */
} lw_bounds;

/* What a single number means where a pair is expected. */
typedef enum { LW_LONE_REFUSED, LW_LONE_FIRST, LW_LONE_BOTH } lw_lone;

/* An enum field that decides which keys apply. Its key comes before them. */
typedef struct {
    const char *label;
    const char *const *names;
    size_t offset;
} lw_selector;

typedef struct lw_section lw_section;

typedef struct {
    const char *name;
    lw_key_kind kind;
    size_t offset, size;
    const char *help;

    const char *fallback; /* the default as YAML; "auto" when it is chosen later */
    const char *derived;  /* in words, a default that depends on other keys */
    bool required;
    const lw_bounds *range;
    bool increasing; /* a pair */
    lw_lone lone;
    const char *const *choices; /* ends with NULL; "" stands for a value that has no word */
    const char *(*name_at)(int index);

    unsigned only;         /* a bit for each value of the selector that it applies to; 0 for all */
    const lw_selector *by; /* the selector, if not the section's */
    const char *excludes;  /* space-separated keys that cannot stand beside it */
    const char *twin;      /* another name, under which values are multiplied by `twin_factor` */
    double twin_factor;

    const lw_section *section;
    size_t count_offset; /* a list's int */
    /* 1 + the offset of a bool that tells that the key was given; such a map may be true or false.
     */
    size_t given;
    bool written_when_off;   /* such a map that may be on by default */
    bool written_if_changed; /* a key that released checkpoints lack */
    bool written_bare;       /* a series that is written as a number if it has just one */
    bool shares_keys;        /* a map whose keys may equally stand beside it */
} lw_key;

struct lw_section {
    const lw_key *keys; /* ends with {0} */
    const lw_selector *selector;
    size_t size;          /* of a list's item */
    bool word_is_type;    /* `wall` is short for {type: wall} */
    bool written_as_word; /* the resolved YAML takes that form when it can */
    const lw_key *parts;  /* the list that a list in place of the map fills, or NULL */
    const char *heading;  /* in the reference and the schema */
};

extern const lw_section lw_case_section;

/* r exp(-ln 2 r²/half_width²) peaks at half_width/√(2 ln 2). */
#define LW_RADIUS_PER_HALF_WIDTH 0.84932180028801904272

static inline void *lw_field_at(const void *base, size_t offset) {
    return (char *)base + offset;
}

static inline const lw_selector *lw_key_selector(const lw_section *section, const lw_key *key) {
    return key->by ? key->by : section->selector;
}

static inline int lw_selected(const lw_selector *selector, const void *base) {
    return *(const int *)lw_field_at(base, selector->offset);
}

static inline bool lw_key_admits(const lw_key *key, int type) {
    return !key->only || (key->only & (1U << (unsigned)type));
}

static inline bool lw_key_applies(const lw_section *section, const lw_key *key, const void *base) {
    return !key->only || lw_key_admits(key, lw_selected(lw_key_selector(section, key), base));
}

static inline bool lw_key_may_be_auto(const lw_key *key) {
    return key->fallback && key->kind <= LW_KEY_INTEGER_PAIR && key->fallback[0] == 'a';
}

/* The words that a key takes; NULL past the last. */
static inline const char *lw_key_choice(const lw_key *key, int index) {
    return key->name_at ? key->name_at(index) : key->choices[index];
}

bool lw_key_excludes(const lw_key *key, const lw_key *other);

/* Whether it has a key that must be given whatever its type. */
bool lw_section_requires(const lw_section *section);

/* The first row that has this name or twin, and that applies to `base` unless that is NULL. */
const lw_key *lw_section_find(const lw_section *section, const void *base, const char *name);

/* "a, b or c": the selector's values that a key applies to, and the words that it takes. */
lw_phrase lw_key_types(const lw_section *section, const lw_key *key);
lw_phrase lw_key_choices(const lw_key *key);

/* "above 0", "from 2 to 100"; "" for any number. */
lw_phrase lw_bounds_describe(const lw_bounds *range);

/* Every section once, each followed by those below it. */
typedef struct {
    int count;
    const lw_section *sections[64];
} lw_outline;

lw_outline lw_case_outline(void);

#endif
