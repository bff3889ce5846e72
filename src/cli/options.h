/* Reading a command's words, and describing them. */
#ifndef LW_CLI_OPTIONS_H
#define LW_CLI_OPTIONS_H

#include "base/arena.h"
#include "cli/command.h"

/* `words` follow the command's name. Options and operands may mix, and "--" ends the options. */
lw_status lw_parse_arguments(const lw_command *command, int count, char *const *words,
                             lw_arena *arena, lw_arguments *arguments, lw_error *error);

void lw_print_command_help(const lw_command *command);

#endif
