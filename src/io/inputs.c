#include "io/inputs.h"

#include "base/checksum.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

/* A key that is not given has no path, and adds nothing. */
static lw_status add(lw_inputs *inputs, const char *key, const char *path, bool is_signal,
                     lw_error *error) {
    if (!path)
        return LW_OK;
    lw_input *input;
    LW_ALLOCATE(&inputs->arena, input, 1);
    *input = (lw_input){.key = lw_arena_print(&inputs->arena, "%s", key),
                        .path = path,
                        .is_signal = is_signal,
                        .next = inputs->first};
    inputs->first = input;
    return input->key ? LW_OK : lw_out_of_memory(error);
}

/* Each goes to the front, so they are added from last to first. */
lw_status lw_inputs_list(const lw_case *c, lw_inputs *inputs, lw_error *error) {
    *inputs = (lw_inputs){.c = c};
    for (int k = c->drive_count - 1; k >= 0; k--)
        LW_TRY(add(inputs, lw_path_print("%s.signal.path", c->drives[k].key).text,
                   c->drives[k].drive->signal.path, true, error));
    for (int k = c->source_count - 1; k >= 0; k--)
        LW_TRY(add(inputs, lw_path_print("sources[%d].path", k).text, c->sources[k].path, false,
                   error));
    for (lw_boundary_cursor at = {0}; lw_next_boundary(c, &at);)
        if (at.it->path)
            LW_TRY(add(inputs, lw_path_print("%s.path", lw_boundary_key(c, &at).text).text,
                       at.it->path, false, error));
    for (int k = c->initial_count - 1; k >= 0; k--)
        LW_TRY(add(inputs, lw_path_print("initial[%d].path", k).text, c->initial[k].path, false,
                   error));
    for (int k = c->initial_count - 1; k >= 0; k--)
        LW_TRY(add(inputs, lw_path_print("initial[%d].mesh", k).text, c->initial[k].mesh, false,
                   error));
    LW_TRY(add(inputs, "flow.mesh", c->flow.mesh, false, error));
    LW_TRY(add(inputs, "flow.path", c->flow.path, false, error));
    for (int k = c->grid.body_count - 1; k >= 0; k--)
        LW_TRY(add(inputs, lw_path_print("grid.bodies[%d].file", k).text, c->grid.bodies[k].file,
                   false, error));
    LW_TRY(add(inputs, "grid.file", c->grid.body.file, false, error));
    return add(inputs, "grid.path", c->grid.path, false, error);
}

void lw_inputs_release(lw_inputs *inputs) {
    lw_arena_release(&inputs->arena);
    inputs->first = NULL;
}

static bool is_same_file(const char *first, const char *second) {
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

const lw_input *lw_inputs_find(const lw_inputs *inputs, const char *path) {
    const lw_input *input = inputs->first;
    while (input && !is_same_file(input->path, path))
        input = input->next;
    return input;
}

static bool is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

lw_status lw_inputs_sum(lw_inputs *inputs, const char *own_result, lw_error *error) {
    for (lw_input *input = inputs->first; input; input = input->next) {
        if (input->is_signal || !is_regular_file(input->path) ||
            is_same_file(input->path, own_result))
            continue;
        uint64_t sum;
        LW_TRY(lw_checksum_file(input->path, &sum, error));
        snprintf(input->checksum, sizeof input->checksum, "%016" PRIx64, sum);
    }
    return LW_OK;
}

static lw_path attribute_name(const lw_input *input) {
    return lw_path_print("checksum_%s", input->key);
}

lw_status lw_inputs_record(const lw_inputs *inputs, const lw_dataset *file, lw_error *error) {
    for (const lw_input *input = inputs->first; input; input = input->next)
        if (*input->checksum)
            LW_NC(file,
                  lw_nc_put_text(file->id, NC_GLOBAL, attribute_name(input).text, input->checksum));
    return LW_OK;
}

static lw_status compare(const lw_inputs *inputs, const lw_dataset *file, lw_arena *arena,
                         lw_error *error) {
    for (const lw_input *input = inputs->first; input; input = input->next) {
        const lw_path name = attribute_name(input);
        char *recorded;
        if (!*input->checksum || nc_inq_attid(file->id, NC_GLOBAL, name.text, NULL) == NC_ENOTATT)
            continue;
        LW_NC(file, lw_nc_get_text(file->id, NC_GLOBAL, name.text, arena, &recorded));
        if (strcmp(recorded, input->checksum) != 0)
            return lw_case_fail(inputs->c, input->key, error,
                                "cannot resume: the contents of %s (%s) have changed since the "
                                "checkpoint was made; restore the file, or start afresh with "
                                "--force in place of --resume",
                                input->key, input->path);
    }
    return LW_OK;
}

lw_status lw_inputs_check_unchanged(const lw_inputs *inputs, const lw_dataset *file,
                                    lw_error *error) {
    lw_arena scratch = {0};
    const lw_status status = compare(inputs, file, &scratch, error);
    lw_arena_release(&scratch);
    return status;
}
