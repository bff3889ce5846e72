#include "case/node.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void lw_node_append(lw_node *parent, lw_node *child) {
    child->parent = parent;
    child->next = NULL;
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
}

lw_status lw_node_add(lw_node *parent, lw_node_kind kind, const char *key, lw_place place,
                      lw_arena *arena, lw_node **node, lw_error *error) {
    LW_ALLOCATE(arena, *node, 1);
    **node = (lw_node){.kind = kind, .text = "", .key = key, .place = place, .key_place = place};
    if (parent)
        lw_node_append(parent, *node);
    return LW_OK;
}

void lw_node_remove(lw_node *node) {
    lw_node *parent = node->parent, *previous = NULL;
    for (lw_node *child = parent->first; child != node; child = child->next)
        previous = child;
    *(previous ? &previous->next : &parent->first) = node->next;
    if (parent->last == node)
        parent->last = previous;
    parent->count--;
}

lw_node *lw_node_child(const lw_node *node, const char *name) {
    char *end = NULL;
    const long wanted = strtol(name, &end, 10);
    const bool is_index = lw_is_digit(*name) && *end == '\0';
    long index = 0;
    for (lw_node *child = node->first; child; child = child->next, index++)
        if (child->key ? lw_same_word(child->key, name) : is_index && index == wanted)
            return child;
    return NULL;
}

const char *lw_key_split(const char *path, char name[LW_MAX_NAME]) {
    const bool bracketed = *path == '[';
    path += bracketed;
    const size_t length = strcspn(path, bracketed ? "]" : ".[");
    snprintf(name, LW_MAX_NAME, "%.*s", (int)length, path);
    path += length;
    path += *path == ']';
    return path + (*path == '.');
}

static const lw_node *descend(const lw_node *node, const char *path, bool *arrived) {
    *arrived = false;
    while (*path) {
        char name[LW_MAX_NAME];
        path = lw_key_split(path, name);
        const lw_node *child = lw_node_child(node, name);
        if (!child)
            return node;
        node = child;
    }
    *arrived = true;
    return node;
}

const lw_node *lw_node_find(const lw_node *root, const char *path) {
    bool arrived = false;
    const lw_node *node = descend(root, path, &arrived);
    return arrived ? node : NULL;
}

const lw_node *lw_node_nearest(const lw_node *root, const char *path) {
    bool arrived = false;
    return descend(root, path, &arrived);
}

lw_phrase lw_node_label(const lw_node *node) {
    if (!node->parent)
        return (lw_phrase){"the case"};
    lw_phrase label = node->parent->parent ? lw_node_label(node->parent) : (lw_phrase){""};
    if (node->key) {
        lw_phrase_add(&label, "%s%s", label.text[0] ? "." : "", node->key);
        return label;
    }
    int index = 0;
    for (const lw_node *item = node->parent->first; item && item != node; item = item->next)
        index++;
    lw_phrase_add(&label, "[%d]", index);
    return label;
}

lw_phrase lw_node_describe(const lw_node *node) {
    enum { SHOWN = 60 };
    lw_phrase phrase = {""};
    if (node->kind == LW_NODE_SCALAR) {
        const int length = lw_excerpt_length(node->text, SHOWN);
        lw_phrase_add(&phrase, "'%.*s%s'", length, node->text, node->text[length] ? "…" : "");
    } else if (node->kind == LW_NODE_LIST) {
        lw_phrase_add(&phrase, "a list of %d", node->count);
    } else {
        lw_phrase_add(&phrase, node->kind == LW_NODE_MAP ? "a map" : "nothing");
    }
    return phrase;
}

void lw_place_format_list(lw_place place, lw_error *error, const char *format, va_list arguments) {
    lw_error cause;
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    if (place.line > 0)
        lw_error_format(error, "%s:%d:%d: %s", place.source, place.line, place.column,
                        cause.message);
    else
        lw_error_format(error, "%.200s: %s", place.source, cause.message);
}

void lw_place_format(lw_place place, lw_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    lw_place_format_list(place, error, format, arguments);
    va_end(arguments);
}
