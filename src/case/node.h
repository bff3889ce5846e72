/* A YAML document as a tree that remembers where each part was written. */
#ifndef LW_CASE_NODE_H
#define LW_CASE_NODE_H

#include "base/arena.h"
#include "base/phrase.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *source; /* a file's name, or a whole --set argument */
    int line, column;   /* from 1; 0 in a --set argument */
} lw_place;

typedef enum { LW_NODE_EMPTY, LW_NODE_SCALAR, LW_NODE_LIST, LW_NODE_MAP } lw_node_kind;

typedef struct lw_node lw_node;
struct lw_node {
    lw_node_kind kind;
    const char *text; /* "" for a list or a map */
    const char *key;  /* in a map; otherwise NULL */
    lw_place place, key_place;
    int revision; /* the last --set that touched it, from 1; 0 for none */
    bool implied; /* a `type` made from a word, when --set reached below that word */
    int count;    /* of children */
    lw_node *parent, *first, *last, *next;
};

/* The tree of one YAML document, with aliases and merge keys expanded. Places count lines from
 * `origin.line`, unless that is 0. */
lw_status lw_node_parse(const char *text, lw_place origin, lw_arena *arena, lw_node **root,
                        lw_error *error);

/* Applies "dotted.key=YAML value" as revision `revision`. A value of null removes the key. */
lw_status lw_node_override(lw_node *root, const char *assignment, int revision, lw_arena *arena,
                           lw_error *error);

/* Appends to `parent`, unless that is NULL. */
lw_status lw_node_add(lw_node *parent, lw_node_kind kind, const char *key, lw_place place,
                      lw_arena *arena, lw_node **node, lw_error *error);
void lw_node_append(lw_node *parent, lw_node *child);
void lw_node_remove(lw_node *node);

/* The entry of a map, in any letter case, or the item of a list by its index; or NULL. */
lw_node *lw_node_child(const lw_node *node, const char *name);

/* Copies the first name of a path like "initial.0.center" or "initial[0].center" into `name`, and
 * returns the rest. */
enum { LW_MAX_NAME = 64 };
const char *lw_key_split(const char *path, char name[LW_MAX_NAME]);

/* The node at a dotted path, or NULL; and the deepest node on the way there. */
const lw_node *lw_node_find(const lw_node *root, const char *path);
const lw_node *lw_node_nearest(const lw_node *root, const char *path);

/* "initial[0].center", or "the case" for the root. */
lw_phrase lw_node_label(const lw_node *node);

/* "'word'", "a list of 3", "a map" or "nothing". */
lw_phrase lw_node_describe(const lw_node *node);

void lw_place_format_list(lw_place place, lw_error *error, const char *format, va_list arguments);
void lw_place_format(lw_place place, lw_error *error, const char *format, ...) LW_PRINTF(3);

#define lw_fail_at(place, error, ...) (lw_place_format(place, error, __VA_ARGS__), LW_BAD_INPUT)

#endif
