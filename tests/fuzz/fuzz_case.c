/* Any bytes are refused with a message, or give a case whose resolved YAML resolves to itself.
 * Text after a form feed is taken for --set arguments, one to each form feed. */
#include "base/text.h"
#include "case/case.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *detail) {
    if (!holds) {
        fprintf(stderr, "%s\n", detail);
        abort();
    }
}

/* Such a case could open any file on the machine. fuzz_table.c covers what is read from files. */
static bool mentions_path(const char *text) {
    for (; *text; text++) {
        char word[5];
        snprintf(word, sizeof word, "%.4s", text);
        if (lw_same_word(word, "path"))
            return true;
    }
    return false;
}

static void check_round_trip(const lw_case *c) {
    lw_error error;
    lw_case *again = NULL;
    require(lw_case_parse(c->yaml, "again.yaml", NULL, 0, &again, &error) == LW_OK, error.message);
    require(strcmp(c->yaml, again->yaml) == 0, c->yaml);
    require(lw_case_check_resumable(again, c->yaml, &error) == LW_OK, error.message);
    lw_case_release(again);
}

static void try_case(char *text) {
    const char *overrides[8];
    int count = 0;
    for (char *at = strchr(text, '\f'); at && count < 8; at = strchr(at + 1, '\f')) {
        *at = '\0';
        overrides[count++] = at + 1;
    }
    lw_error error = {""};
    lw_case *c = NULL;
    const lw_status status = lw_case_parse(text, "case.yaml", overrides, count, &c, &error);
    if (status == LW_OK)
        check_round_trip(c);
    else
        require(status == LW_BAD_INPUT && error.message[0] && !c, error.message);
    lw_case_release(c);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    lw_arena arena = {0};
    char *text = NULL;
    if (lw_decode_text((const char *)data, size, "case.yaml", &arena, &text, NULL) == LW_OK &&
        !mentions_path(text))
        try_case(text);
    lw_arena_release(&arena);
    return 0;
}
