/* --set dotted.key=value, applied to the tree before it is validated. */
#include "base/text.h"
#include "case/limits.h"
#include "case/node.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    lw_place place;
    int revision;
    lw_arena *arena;
} override;

static bool is_index(const char *name) {
    return name[strspn(name, "0123456789")] == '\0';
}

/* Makes room below a node that has none. A word such as `wall` is short for {type: wall}. */
static lw_status open_up(const override *o, lw_node *node, const char *name, lw_error *error) {
    const char *word = node->text;
    const bool is_scalar = node->kind == LW_NODE_SCALAR;
    if (is_scalar && (is_index(name) || !lw_is_letter(*word)))
        return lw_fail_at(o->place, error, "%s is %s, which has no part '%s'; set it whole",
                          lw_node_label(node).text, lw_node_describe(node).text, name);
    node->kind = is_index(name) ? LW_NODE_LIST : LW_NODE_MAP;
    node->text = "";
    const lw_place word_place = node->place;
    node->place = o->place;
    if (!is_scalar)
        return LW_OK;
    lw_node *type = NULL;
    LW_TRY(lw_node_add(node, LW_NODE_SCALAR, "type", word_place, o->arena, &type, error));
    type->text = word;
    type->implied = true;
    return LW_OK;
}

/* The child of that name, made if it is a new key or the next item of a list. */
static lw_status reach(const override *o, lw_node *node, const char *name, lw_node **child,
                       lw_error *error) {
    if (node->kind != LW_NODE_LIST && node->kind != LW_NODE_MAP)
        LW_TRY(open_up(o, node, name, error));
    *child = lw_node_child(node, name);
    if (*child)
        return LW_OK;
    const bool in_list = node->kind == LW_NODE_LIST;
    if (in_list && !is_index(name))
        return lw_fail_at(o->place, error, "%s is a list; name an item by number, as in %s.0.%s",
                          lw_node_label(node).text, lw_node_label(node).text, name);
    if (in_list && (strtol(name, NULL, 10) != node->count || node->count == LW_MAX_LIST_ITEMS))
        return lw_fail_at(o->place, error,
                          "%s has no item %s; items count from 0, and the next new one is %d",
                          lw_node_label(node).text, name, node->count);
    const char *key = in_list ? NULL : lw_arena_print(o->arena, "%s", name);
    if (!in_list && !key)
        return lw_out_of_memory(error);
    return lw_node_add(node, LW_NODE_EMPTY, key, o->place, o->arena, child, error);
}

static void stamp(lw_node *parent, int revision) {
    for (lw_node *child = parent->first; child; child = child->next) {
        child->parent = parent;
        child->revision = revision;
        stamp(child, revision);
    }
}

static void replace(const override *o, lw_node *node, const lw_node *value) {
    node->kind = value->kind;
    node->text = value->text;
    node->place = node->key_place = o->place;
    node->implied = false;
    node->count = value->count;
    node->first = value->first;
    node->last = value->last;
    stamp(node, o->revision);
}

static lw_status assign(const override *o, lw_node *node, const char *path, const lw_node *value,
                        lw_error *error) {
    for (int depth = 0; depth == 0 || *path; depth++) {
        char name[LW_MAX_NAME];
        path = lw_key_split(path, name);
        if (!*name || depth == LW_MAX_NESTING)
            return lw_fail_at(o->place, error,
                              "the key must be names joined by dots, as in time.end");
        LW_TRY(reach(o, node, name, &node, error));
        node->revision = o->revision;
    }
    replace(o, node, value);
    return LW_OK;
}

lw_status lw_node_override(lw_node *root, const char *assignment, int revision, lw_arena *arena,
                           lw_error *error) {
    char *text = NULL;
    LW_TRY(lw_decode_text(assignment, strlen(assignment), "--set", arena, &text, error));
    const override o = {{lw_arena_print(arena, "--set %s", text), 0, 0}, revision, arena};
    if (!o.place.source)
        return lw_out_of_memory(error);
    char *equals = strchr(text, '=');
    if (!equals)
        return lw_fail_at(o.place, error, "expected KEY=VALUE, as in --set time.end=10");
    lw_node *value = NULL;
    LW_TRY(lw_node_parse(equals + 1, o.place, arena, &value, error));
    while (equals > text && equals[-1] == ' ')
        equals--;
    *equals = '\0';
    const char *path = text + strspn(text, " ");
    if (value->kind != LW_NODE_EMPTY)
        return assign(&o, root, path, value, error);
    if (!*value->text)
        return lw_fail_at(o.place, error,
                          "no value follows the '='; give one, or null to remove the key");
    const lw_node *unwanted = lw_node_find(root, path);
    if (!unwanted || unwanted == root)
        return lw_fail_at(o.place, error, "the case has no '%s' to remove; check the spelling",
                          path);
    lw_node_remove((lw_node *)unwanted);
    return LW_OK;
}
