#include "base/spelling.h"
#include "cli/options.h"

#include <errno.h>
#include <leeward/version.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each command is defined in the file of its name. */
extern const lw_command lw_run_command;
extern const lw_command lw_check_command;
extern const lw_command lw_grid_command;
extern const lw_command lw_design_command;
extern const lw_command lw_export_command;
extern const lw_command lw_init_command;
extern const lw_command lw_reference_command;

static const lw_command *const commands[] = {
    &lw_run_command,    &lw_check_command, &lw_grid_command,      &lw_design_command,
    &lw_export_command, &lw_init_command,  &lw_reference_command, NULL,
};

static void print_help(FILE *stream) {
    fprintf(stream,
            "Usage: leeward COMMAND [ARGUMENT]...\n\n"
            "Sound in a plane or about an axis, round bodies and through flow.\n\nCommands:\n");
    for (const lw_command *const *command = commands; *command; command++)
        fprintf(stream, "  %-10s %s\n", (*command)->name, (*command)->summary);
    fprintf(stream, "\nOptions:\n"
                    "  -h, --help     show this help; after a command, that command's\n"
                    "      --version  show the version\n\n"
                    "To begin:  leeward init > case.yaml && leeward run case.yaml\n\n"
                    "Exit status: 0 done, 1 system failure, 2 bad input, 3 the solution diverged,\n"
                    "128+n stopped by signal n.\n");
}

static lw_status find_command(const char *name, const lw_command **found, lw_error *error) {
    lw_spelling spelling = {.written = name};
    for (const lw_command *const *command = commands; *command; command++) {
        *found = *command;
        if (strcmp(name, (*command)->name) == 0)
            return LW_OK;
        lw_spelling_offer(&spelling, (*command)->name);
    }
    lw_spelling_offer(&spelling, "--help");
    lw_spelling_offer(&spelling, "--version");
    if (spelling.closest)
        return lw_fail(error, LW_BAD_INPUT, "unknown command '%s'; did you mean '%s'?", name,
                       spelling.closest);
    if (strstr(name, ".yaml") || strstr(name, ".yml"))
        return lw_fail(error, LW_BAD_INPUT, "missing command; did you mean 'leeward run %s'?",
                       name);
    return lw_fail(error, LW_BAD_INPUT, "unknown command '%s'; see 'leeward --help'", name);
}

static int dispatch(int count, char *const *words, lw_arena *arena, lw_error *error) {
    if (count == 0) {
        print_help(stderr);
        return LW_BAD_INPUT;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("leeward " LW_VERSION);
        return LW_OK;
    }
    const bool wants_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                            strcmp(words[0], "help") == 0;
    if (wants_help && count == 1) {
        print_help(stdout);
        return LW_OK;
    }
    const lw_command *command;
    LW_TRY(find_command(words[wants_help], &command, error));
    lw_arguments arguments;
    if (!wants_help)
        LW_TRY(lw_parse_arguments(command, count - 1, words + 1, arena, &arguments, error));
    if (wants_help || lw_option_given(&arguments, "help")) {
        lw_print_command_help(command);
        return LW_OK;
    }
    return command->run(&arguments, error);
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a write past the limit on file size then fails, and is reported */
    lw_arena arena = {0};
    lw_error error = {""};
    int status = dispatch(argc - 1, argv + 1, &arena, &error);
    lw_arena_release(&arena);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == LW_OK)
        status = lw_fail(&error, LW_SYSTEM_FAILURE, "cannot write to standard output: %s",
                         strerror(errno));
    if (status != LW_OK && error.message[0])
        fprintf(stderr, "%s\n", error.message);
    if (status == LW_SYSTEM_FAILURE)
        _Exit(status); /* HDF5's exit handler crashes on a file that could not be written */
    return status;
}
