/* The files that a case reads, and the checksums by which a resumed run notices that one changed.
 */
#ifndef LW_IO_INPUTS_H
#define LW_IO_INPUTS_H

#include "case/case.h"
#include "io/dataset.h"

typedef struct lw_input {
    const char *key, *path;
    char checksum[17]; /* in hexadecimal; "" if none was taken */
    bool is_signal;    /* the resolved case holds a checksum of its rows, so it needs no other */
    struct lw_input *next;
} lw_input;

/* Starts as {0}. */
typedef struct {
    const lw_case *c;
    lw_input *first;
    lw_arena arena;
} lw_inputs;

/* Whatever the outcome, `inputs` is to be released. */
lw_status lw_inputs_list(const lw_case *c, lw_inputs *inputs, lw_error *error);
void lw_inputs_release(lw_inputs *inputs);

/* The input that is the same file as `path`, or NULL. */
const lw_input *lw_inputs_find(const lw_inputs *inputs, const char *path);

/* Takes the checksums. A pipe, which cannot be read twice, gets none; nor does `own_result`, which
 * a run may start from and then replaces. */
lw_status lw_inputs_sum(lw_inputs *inputs, const char *own_result, lw_error *error);

/* Writes each checksum as the attribute "checksum_KEY". */
lw_status lw_inputs_record(const lw_inputs *inputs, const lw_dataset *file, lw_error *error);

/* Refuses an input whose checksum differs from the recorded one. One without a record passes. */
lw_status lw_inputs_check_unchanged(const lw_inputs *inputs, const lw_dataset *file,
                                    lw_error *error);

#endif
