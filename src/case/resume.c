/* Whether a case may carry on from the checkpoint of another: their resolved documents compared. */
#include "base/decimal.h"
#include "base/text.h"
#include "case/reading.h"

#include <string.h>

#define REMEDY "restore it, or start afresh with --force in place of --resume"

static const char may_change[] =
    "title solver time.end time.max output.checkpoint output.paraview output.ncview";

/* Long text is a path, and two of those often differ only near their ends. */
static lw_phrase show(const lw_node *node) {
    enum { SHOWN = 240 };
    if (!node)
        return (lw_phrase){"not given"};
    if (node->kind != LW_NODE_SCALAR)
        return lw_node_describe(node);
    const int excess = (int)strlen(node->text) - SHOWN;
    const int hidden = excess > 0 ? lw_excerpt_length(node->text, excess) : 0;
    lw_phrase phrase = {""};
    lw_phrase_add(&phrase, "'%s%s'", hidden ? "…" : "", node->text + hidden);
    return phrase;
}

/* A stored case of format 1 has its pulses' spacing written out. */
static bool is_default_spacing(const lw_case *c, const lw_node *then) {
    double stored = 0;
    return strcmp(lw_node_label(then).text, "grid.spacing") == 0 && then->kind == LW_NODE_SCALAR &&
           lw_decimal_read(then->text, &stored) && stored == lw_case_pulse_spacing(c);
}

static const char *file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* An input file may be in another folder. Its checksum tells whether it is still the same. */
static bool has_moved(const lw_node *now, const lw_node *then) {
    return now->key && lw_word_in(now->key, "path file mesh") && now->kind == LW_NODE_SCALAR &&
           then->kind == LW_NODE_SCALAR && strcmp(file_name(now->text), file_name(then->text)) == 0;
}

/* A box with bodies may be called `overset` in one case and not in the other. */
static bool is_box_in_both(const lw_node *now, const lw_node *then) {
    return strcmp(lw_node_label(now).text, "grid.type") == 0 &&
           lw_word_in(now->text, "box overset") && lw_word_in(then->text, "box overset");
}

/* Either node may be NULL. */
static lw_status compare(const lw_case *c, const lw_node *now, const lw_node *then,
                         lw_error *error) {
    const lw_node *either = now ? now : then;
    const bool may_be_listed = either->key && (!either->parent->parent || either->parent->key);
    if (may_be_listed && lw_word_in(lw_node_label(either).text, may_change))
        return LW_OK;
    if (now ? then && (has_moved(now, then) || is_box_in_both(now, then))
            : is_default_spacing(c, then))
        return LW_OK;
    if (!now || !then || now->kind != then->kind || strcmp(now->text, then->text) != 0 ||
        (now->kind == LW_NODE_LIST && now->count != then->count))
        return lw_case_fail(
            c, lw_node_label(either).text, error,
            "cannot resume: %s is %s, but was %s when the checkpoint was made; " REMEDY,
            lw_node_label(either).text, show(now).text, show(then).text);
    if (now->kind == LW_NODE_LIST) {
        for (const lw_node *a = now->first, *b = then->first; a && b; a = a->next, b = b->next)
            LW_TRY(compare(c, a, b, error));
        return LW_OK;
    }
    for (const lw_node *entry = now->first; entry; entry = entry->next)
        LW_TRY(compare(c, entry, lw_node_child(then, entry->key), error));
    for (const lw_node *entry = then->first; entry; entry = entry->next)
        if (!lw_node_child(now, entry->key))
            LW_TRY(compare(c, NULL, entry, error));
    return LW_OK;
}

static lw_status compare_documents(const lw_case *c, const char *stored_yaml, lw_arena *arena,
                                   lw_error *error) {
    lw_node *now = NULL, *then = NULL;
    LW_TRY(lw_node_parse(c->yaml, (lw_place){"the resolved case", 1, 1}, arena, &now, error));
    LW_TRY(
        lw_node_parse(stored_yaml, (lw_place){"the checkpoint's case", 1, 1}, arena, &then, error));
    LW_TRY(compare(c, now, then, error));
    for (int k = 0; k < c->drive_count; k++) {
        if (strstr(stored_yaml, lw_checksum_comment(&c->drives[k]).text))
            continue;
        lw_phrase key = {""};
        lw_phrase_add(&key, "%s.signal.path", c->drives[k].key);
        return lw_case_fail(c, key.text, error,
                            "cannot resume: the rows of %s (%s) have changed since the checkpoint "
                            "was made; " REMEDY,
                            key.text, c->drives[k].drive->signal.path);
    }
    return LW_OK;
}

lw_status lw_case_check_resumable(const lw_case *c, const char *stored_yaml, lw_error *error) {
    lw_arena scratch = {0};
    const lw_status status = compare_documents(c, stored_yaml, &scratch, error);
    lw_arena_release(&scratch);
    return status;
}
