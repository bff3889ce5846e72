#include "base/spelling.h"
#include "cli/command.h"
#include "cli/examples.h"

#include <stdio.h>
#include <string.h>

#define DEFAULT_EXAMPLE "cylinder-pulse"

static void list_examples(FILE *stream) {
    for (const lw_example *example = lw_examples; example->name; example++) {
        const char *title = strstr(example->text, "title: ");
        title = title ? title + strlen("title: ") : "";
        title += *title == '"';
        fprintf(stream, "  %-32s %.*s\n", example->name, (int)strcspn(title, "\"\n"), title);
    }
}

static int init(const lw_arguments *arguments, lw_error *error) {
    if (lw_option_given(arguments, "list")) {
        list_examples(stdout);
        return LW_OK;
    }
    const char *name = arguments->operand_count ? arguments->operands[0] : DEFAULT_EXAMPLE;
    lw_spelling spelling = {.written = name};
    for (const lw_example *example = lw_examples; example->name; example++) {
        const size_t length = strlen(example->name);
        if (strncmp(name, example->name, length) == 0 &&
            (!name[length] || strcmp(name + length, ".yaml") == 0)) {
            fputs(example->text, stdout);
            if (strstr(example->text, "path: ") || strstr(example->text, " file: "))
                fputs("note: this case reads a file from the source tree, or from share/leeward "
                      "once installed; adjust its path\n",
                      stderr);
            return LW_OK;
        }
        lw_spelling_offer(&spelling, example->name);
    }
    fputs("Examples:\n", stderr);
    list_examples(stderr);
    if (spelling.closest)
        return lw_fail(error, LW_BAD_INPUT, "unknown example '%s'; did you mean '%s'?", name,
                       spelling.closest);
    return lw_fail(error, LW_BAD_INPUT, "unknown example '%s'; choose one of those above", name);
}

const lw_command lw_init_command = {
    .name = "init",
    .operands = "[EXAMPLE]",
    .max_operands = 1,
    .summary = "Print a commented case to start from",
    .details = "The default example is " DEFAULT_EXAMPLE ":\n  leeward init > case.yaml",
    .options =
        (const lw_option[]){
            {"list", 0, NULL, "list the examples"},
            {0},
        },
    .run = init,
};
