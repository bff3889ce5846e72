/* libyaml's events, gathered into a tree within the stated limits. */
#include "base/text.h"
#include "case/limits.h"
#include "case/node.h"

#include <string.h>
#include <yaml.h>

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event; /* the present one */
    const char *text;
    lw_place origin;
    lw_arena *arena;
    int node_count, anchor_count;
    struct {
        const char *name;
        const lw_node *node;
    } anchors[LW_MAX_ANCHORS];
} reader;

static lw_place place_of(const reader *r, yaml_mark_t mark) {
    if (r->origin.line == 0)
        return r->origin;
    return (lw_place){r->origin.source, r->origin.line + (int)mark.line, 1 + (int)mark.column};
}

static const char *line_at(const char *text, size_t line) {
    for (; line > 0 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

static yaml_mark_t mark_at(const char *text, size_t offset) {
    yaml_mark_t mark = {0};
    for (size_t k = 0; k < offset && text[k]; k++) {
        mark.line += text[k] == '\n';
        mark.column = text[k] == '\n' ? 0 : mark.column + 1;
    }
    return mark;
}

static const char *syntax_remedy(const char *problem) {
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        return "put text with backslashes in single quotes";
    if (strstr(problem, "mapping values"))
        return "check the indentation and the colon of the line before, and quote text that "
               "holds ': '";
    if (strstr(problem, "expected ','"))
        return "look for a missing comma or closing bracket";
    if (strstr(problem, "expected ':'"))
        return "write 'key: value', with a space after the colon";
    return "check the indentation, brackets and quotes";
}

static lw_status refuse_syntax(const reader *r, lw_error *error) {
    const yaml_parser_t *parser = &r->parser;
    if (parser->error == YAML_MEMORY_ERROR)
        return lw_out_of_memory(error);
    if (parser->error == YAML_READER_ERROR)
        return lw_fail_at(place_of(r, mark_at(r->text, parser->problem_offset)), error,
                          "%s; remove the character", parser->problem);
    const lw_place place = place_of(r, parser->problem_mark);
    const char *line = line_at(r->text, parser->problem_mark.line);
    if (line[strspn(line, " -")] == '\t')
        return lw_fail_at(place, error, "a tab is used for indentation; YAML needs spaces");
    if (strncmp(line, "```", 3) == 0)
        return lw_fail_at(place, error, "``` is Markdown, not YAML; remove these lines");
    lw_phrase context = {""};
    if (parser->context && parser->context_mark.line != parser->problem_mark.line && place.line)
        lw_phrase_add(&context, " %s that starts on line %d", parser->context,
                      place_of(r, parser->context_mark).line);
    return lw_fail_at(place, error, "not valid YAML: %s%s; %s", parser->problem, context.text,
                      syntax_remedy(parser->problem));
}

static lw_status advance(reader *r, lw_error *error) {
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) ? LW_OK : refuse_syntax(r, error);
}

static lw_status new_node(reader *r, int depth, lw_node **node, lw_error *error) {
    const lw_place place = place_of(r, r->event.start_mark);
    if (depth > LW_MAX_NESTING)
        return lw_fail_at(place, error,
                          "nested deeper than the limit of %d levels; check the brackets",
                          LW_MAX_NESTING);
    if (++r->node_count > LW_MAX_NODES)
        return lw_fail_at(place, error,
                          "the case holds more than the limit of %d values once its aliases are "
                          "expanded; make it smaller",
                          LW_MAX_NODES);
    return lw_node_add(NULL, LW_NODE_EMPTY, NULL, place, r->arena, node, error);
}

static lw_status copy(reader *r, const lw_node *original, int depth, lw_node **node,
                      lw_error *error) {
    LW_TRY(new_node(r, depth, node, error));
    **node = (lw_node){.kind = original->kind,
                       .text = original->text,
                       .key = original->key,
                       .place = original->place,
                       .key_place = original->key_place};
    for (const lw_node *child = original->first; child; child = child->next) {
        lw_node *twin = NULL;
        LW_TRY(copy(r, child, depth + 1, &twin, error));
        lw_node_append(*node, twin);
    }
    return LW_OK;
}

static lw_status read_alias(reader *r, int depth, lw_node **node, lw_error *error) {
    const char *name = (const char *)r->event.data.alias.anchor;
    const lw_place place = place_of(r, r->event.start_mark);
    for (int k = r->anchor_count - 1; k >= 0; k--)
        if (strcmp(r->anchors[k].name, name) == 0) {
            LW_TRY(copy(r, r->anchors[k].node, depth, node, error));
            (*node)->key = NULL;
            (*node)->place = (*node)->key_place = place;
            return LW_OK;
        }
    return lw_fail_at(place, error, "the alias *%.60s needs a whole value marked &%.60s before it",
                      name, name);
}

static lw_status read_scalar(reader *r, lw_node *node, lw_error *error) {
    const char *text = (const char *)r->event.data.scalar.value;
    if (r->event.data.scalar.length > LW_MAX_SCALAR_BYTES)
        return lw_fail_at(node->place, error,
                          "this value is longer than the limit of %d bytes; is the file a case?",
                          LW_MAX_SCALAR_BYTES);
    if (strlen(text) != r->event.data.scalar.length)
        return lw_fail_at(node->place, error,
                          "this text holds \\0; put text with backslashes in single quotes");
    const bool plain = r->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    node->kind = plain && (!*text || lw_word_in(text, "~ null")) ? LW_NODE_EMPTY : LW_NODE_SCALAR;
    node->text = lw_arena_print(r->arena, "%s", text);
    return node->text ? LW_OK : lw_out_of_memory(error);
}

static lw_status read_node(reader *r, int depth, lw_node **node, lw_error *error);

static lw_status read_list(reader *r, int depth, lw_node *list, lw_error *error) {
    list->kind = LW_NODE_LIST;
    for (;;) {
        LW_TRY(advance(r, error));
        if (r->event.type == YAML_SEQUENCE_END_EVENT)
            return LW_OK;
        if (list->count == LW_MAX_LIST_ITEMS)
            return lw_fail_at(list->place, error,
                              "this list is longer than the limit of %d items; shorten it",
                              LW_MAX_LIST_ITEMS);
        lw_node *item = NULL;
        LW_TRY(read_node(r, depth + 1, &item, error));
        lw_node_append(list, item);
    }
}

static lw_status add_entry(lw_node *map, lw_node *entry, lw_error *error) {
    const lw_node *earlier = lw_node_child(map, entry->key);
    if (earlier && earlier->key_place.line > 0 && !lw_is_digit(entry->key[0]))
        return lw_fail_at(entry->key_place, error,
                          "duplicate key '%.60s', first given on line %d; keep one of them",
                          entry->key, earlier->key_place.line);
    if (earlier && !lw_is_digit(entry->key[0])) /* digits are decimal commas, reported later */
        return lw_fail_at(entry->key_place, error, "duplicate key '%.60s'; keep one of them",
                          entry->key);
    if (map->count == LW_MAX_MAP_KEYS)
        return lw_fail_at(map->place, error,
                          "this map has more than the limit of %d keys; is the file a case?",
                          LW_MAX_MAP_KEYS);
    lw_node_append(map, entry);
    return LW_OK;
}

/* `<<: *a` or `<<: [*a, *b]`: the map's own keys win, then those of the earlier source. */
static lw_status merge(reader *r, int depth, lw_node *map, const lw_node *source, lw_error *error) {
    if (source->kind != LW_NODE_MAP && source->kind != LW_NODE_LIST)
        return lw_fail_at(source->place, error, "'<<' merges a map, as in '<<: *name', not %s",
                          lw_node_describe(source).text);
    for (const lw_node *child = source->first; child; child = child->next) {
        lw_node *entry = NULL;
        if (source->kind == LW_NODE_LIST) {
            LW_TRY(merge(r, depth, map, child, error));
        } else if (!lw_node_child(map, child->key)) {
            LW_TRY(copy(r, child, depth + 1, &entry, error));
            LW_TRY(add_entry(map, entry, error));
        }
    }
    return LW_OK;
}

static lw_status read_entry(reader *r, int depth, lw_node *map, lw_error *error) {
    lw_node *key = NULL, *value = NULL;
    LW_TRY(read_node(r, depth + 1, &key, error));
    if (key->kind == LW_NODE_LIST || key->kind == LW_NODE_MAP)
        return lw_fail_at(key->place, error, "a key must be a name, not %s; check the brackets",
                          lw_node_describe(key).text);
    LW_TRY(advance(r, error));
    LW_TRY(read_node(r, depth + 1, &value, error));
    value->key = key->text;
    value->key_place = key->place;
    return add_entry(map, value, error);
}

static lw_status read_map(reader *r, int depth, lw_node *map, lw_error *error) {
    map->kind = LW_NODE_MAP;
    LW_TRY(advance(r, error));
    while (r->event.type != YAML_MAPPING_END_EVENT) {
        LW_TRY(read_entry(r, depth, map, error));
        LW_TRY(advance(r, error));
    }
    lw_node *source = lw_node_child(map, "<<");
    if (!source)
        return LW_OK;
    lw_node_remove(source);
    return merge(r, depth, map, source, error);
}

static lw_status add_anchor(reader *r, const char *name, const lw_node *node, lw_error *error) {
    if (r->anchor_count == LW_MAX_ANCHORS)
        return lw_fail_at(node->place, error, "more than the limit of %d anchors; use fewer",
                          LW_MAX_ANCHORS);
    r->anchors[r->anchor_count].name = name;
    r->anchors[r->anchor_count++].node = node;
    return LW_OK;
}

/* From the node's first event to its last. An anchor counts once its node is whole, so that no
 * node can contain itself. */
static lw_status read_node(reader *r, int depth, lw_node **node, lw_error *error) {
    const yaml_event_type_t type = r->event.type;
    if (type == YAML_ALIAS_EVENT)
        return read_alias(r, depth, node, error);
    LW_TRY(new_node(r, depth, node, error));
    const yaml_char_t *anchor = type == YAML_SCALAR_EVENT ? r->event.data.scalar.anchor
                                : type == YAML_SEQUENCE_START_EVENT
                                    ? r->event.data.sequence_start.anchor
                                    : r->event.data.mapping_start.anchor;
    const char *name = anchor ? lw_arena_print(r->arena, "%s", (const char *)anchor) : NULL;
    if (anchor && !name)
        return lw_out_of_memory(error);
    LW_TRY(type == YAML_SCALAR_EVENT           ? read_scalar(r, *node, error)
           : type == YAML_SEQUENCE_START_EVENT ? read_list(r, depth, *node, error)
                                               : read_map(r, depth, *node, error));
    return name ? add_anchor(r, name, *node, error) : LW_OK;
}

/* Empty documents, as a stray "---" makes, do not count. */
static lw_status read_stream(reader *r, lw_node **root, lw_error *error) {
    LW_TRY(lw_node_add(NULL, LW_NODE_EMPTY, NULL, r->origin, r->arena, root, error));
    do {
        LW_TRY(advance(r, error));
        if (r->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const lw_place start = place_of(r, r->event.start_mark);
        lw_node *document = NULL;
        LW_TRY(advance(r, error));
        LW_TRY(read_node(r, 0, &document, error));
        if ((*root)->kind == LW_NODE_EMPTY)
            *root = document;
        else if (document->kind != LW_NODE_EMPTY)
            return lw_fail_at(start, error,
                              "a second YAML document starts here, but a file holds one case; "
                              "remove the '---' or split the file");
    } while (r->event.type != YAML_STREAM_END_EVENT);
    return LW_OK;
}

lw_status lw_node_parse(const char *text, lw_place origin, lw_arena *arena, lw_node **root,
                        lw_error *error) {
    if (strstr(text, "\n%TAG")) /* libyaml takes quadratic time over many of them */
        return lw_fail_at(origin, error, "a case has no use for %%TAG directives; remove them");
    reader r = {.text = text, .origin = origin, .arena = arena};
    if (!yaml_parser_initialize(&r.parser))
        return lw_out_of_memory(error);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, strlen(text));
    const lw_status status = read_stream(&r, root, error);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return status;
}
