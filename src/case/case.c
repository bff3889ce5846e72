#include "base/float_mode.h"
#include "base/text.h"
#include "case/limits.h"
#include "case/reading.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Splits "cases/pulse.yaml" into an absolute folder and "pulse". */
static lw_status split_name(lw_case *c, const char *name, const char **folder, lw_error *error) {
    const char *slash = strrchr(name, '/'), *file = slash ? slash + 1 : name;
    const char *dot = strrchr(file, '.');
    const int stem = dot && dot > file ? (int)(dot - file) : (int)strlen(file);
    c->name = lw_arena_print(&c->arena, "%.*s", stem, file);
    const char *written = lw_arena_print(&c->arena, "%.*s.", (int)(file - name), name);
    if (!c->name || !written)
        return lw_out_of_memory(error);
    char here[PATH_MAX] = "/";
    if (*name != '/' && !getcwd(here, sizeof here))
        return lw_fail(error, LW_SYSTEM_FAILURE, "cannot find the current folder: %s",
                       strerror(errno));
    const bool is_stream = strcmp(name, "/dev/stdin") == 0 || strncmp(name, "/dev/fd/", 8) == 0;
    if (is_stream && getcwd(here, sizeof here))
        written = ".";
    return lw_absolute_path(here, written, &c->arena, folder, error);
}

/* Text pasted from a page is often indented with no-break spaces, which YAML takes for letters. */
static void mend_spaces(char *text) {
    char *out = text;
    for (const char *at = text; *at; at++) {
        const bool no_break = strncmp(at, LW_NO_BREAK_SPACE, 2) == 0;
        at += no_break;
        *out++ = (char)(no_break ? ' ' : *at);
    }
    *out = '\0';
}

static lw_status read_document(lw_case *c, const char *bytes, size_t size, const char *name,
                               lw_node **document, lw_error *error) {
    if (size > LW_MAX_CASE_BYTES)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s: the case is larger than the limit of %d MiB; shorten it", name,
                       LW_MAX_CASE_BYTES / (1024 * 1024));
    const lw_place start = {lw_arena_print(&c->arena, "%s", name), 1, 1};
    if (!start.source)
        return lw_out_of_memory(error);
    char *text = NULL;
    LW_TRY(lw_decode_text(bytes, size, name, &c->arena, &text, error));
    mend_spaces(text);
    LW_TRY(lw_node_parse(text, start, &c->arena, document, error));
    if ((*document)->kind == LW_NODE_SCALAR || (*document)->kind == LW_NODE_LIST)
        return lw_fail_at((*document)->place, error,
                          "a case is lines of 'key: value', not %s; 'leeward init' prints one",
                          lw_node_describe(*document).text);
    (*document)->kind = LW_NODE_MAP;
    return LW_OK;
}

static lw_status build(lw_case *c, const char *bytes, size_t size, const char *name,
                       const char *const *overrides, int override_count, lw_error *error) {
    lw_reading reading = {.arena = &c->arena};
    lw_node *document = NULL;
    LW_TRY(split_name(c, name, &reading.folder, error));
    LW_TRY(read_document(c, bytes, size, name, &document, error));
    for (int k = 0; k < override_count; k++)
        LW_TRY(lw_node_override(document, overrides[k], k + 1, &c->arena, error));
    if (document->count == 0)
        return lw_fail_at(document->place, error,
                          "the case is empty; 'leeward init' prints one to start from");
    c->document = document;
    LW_TRY(lw_bind_case(&reading, document, c, error));
    c->grid.named_overset = c->grid.type == LW_GRID_OVERSET;
    LW_TRY(lw_resolve_axis(c, error));
    LW_TRY(lw_resolve_conditions(c, error));
    LW_TRY(lw_resolve_bodies(c, error));
    LW_TRY(lw_box_body_for_elements(c, error));
    const bool is_airfoil_grid = c->grid.type == LW_GRID_AIRFOIL;
    LW_TRY(lw_split_section_files(c, error));
    LW_TRY(lw_list_drives(c, error));
    LW_TRY(lw_resolve_signals(c, error));
    LW_TRY(lw_resolve_domain(c, error));
    LW_TRY(lw_resolve_forcing(c, error));
    LW_TRY(lw_resolve_probes(c, error));
    if (is_airfoil_grid && c->grid.type == LW_GRID_OVERSET)
        lw_fit_box_round_section(c);
    LW_TRY(lw_resolve_box(c, error));
    LW_TRY(lw_resolve_parts(c, error));
    LW_TRY(lw_check_axisymmetry(c, error));
    LW_TRY(lw_check_impedance_bands(c, error));
    lw_size_point_sources(c);
    LW_TRY(lw_write_resolved(c, error));
    lw_simplify_reactances(c);
    return LW_OK;
}

static lw_status create(const char *bytes, size_t size, const char *name,
                        const char *const *overrides, int override_count, lw_case **out,
                        lw_error *error) {
    LW_WITHOUT_TRAPS;
    lw_error unread; /* some messages are built from earlier ones */
    error = error ? error : &unread;
    *out = calloc(1, sizeof **out);
    if (!*out)
        return lw_out_of_memory(error);
    const lw_status status = build(*out, bytes, size, name, overrides, override_count, error);
    if (status == LW_OK) {
        error->message[0] = '\0';
    } else {
        lw_case_release(*out);
        *out = NULL;
    }
    return status;
}

lw_status lw_case_parse(const char *text, const char *name, const char *const *overrides,
                        int override_count, lw_case **out, lw_error *error) {
    return create(text, strlen(text), name, overrides, override_count, out, error);
}

lw_status lw_case_load(const char *path, const char *const *overrides, int override_count,
                       lw_case **out, lw_error *error) {
    lw_arena scratch = {0};
    char *bytes = NULL;
    size_t size = 0;
    *out = NULL;
    lw_status status = lw_read_bytes(path, LW_MAX_CASE_BYTES, &scratch, &bytes, &size, error);
    if (status == LW_OK)
        status = create(bytes, size, path, overrides, override_count, out, error);
    lw_arena_release(&scratch);
    return status;
}

const char *lw_case_yaml(const lw_case *c) {
    return c->yaml;
}

void lw_case_release(lw_case *c) {
    if (!c)
        return;
    lw_arena_release(&c->arena);
    free(c);
}

void lw_case_format_error(const lw_case *c, const char *key, lw_error *error, const char *format,
                          ...) {
    lw_place place = {c->name ? c->name : "case", 0, 0};
    if (c->document)
        place = lw_node_nearest(c->document, key)->key_place;
    va_list arguments;
    va_start(arguments, format);
    lw_place_format_list(place, error, format, arguments);
    va_end(arguments);
}

bool lw_case_gives(const lw_case *c, const char *key) {
    return lw_node_find(c->document, key) != NULL;
}
