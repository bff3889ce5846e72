/* A command of the program: one file that defines an lw_command, and one row in main.c. */
#ifndef LW_CLI_COMMAND_H
#define LW_CLI_COMMAND_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;  /* without the dashes */
    char letter;       /* the short form, or 0 */
    const char *value; /* what stands for its value in the help; NULL for a switch */
    const char *help;
} lw_option;

/* A parsed command line. The strings are those of argv. */
typedef struct {
    int operand_count;
    const char **operands;
    int option_count;
    const char **names, **values; /* in the order given; a switch's value is "" */
} lw_arguments;

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    int min_operands, max_operands;
    const char *summary;      /* one line */
    const char *details;      /* further lines for --help, or NULL */
    const lw_option *options; /* ends with {0}; --help is implied */
    /* Returns the exit status. main prints the error's message, if there is one. */
    int (*run)(const lw_arguments *arguments, lw_error *error);
} lw_command;

/* The last value given for an option; without one, NULL or `fallback`. */
const char *lw_option_text(const lw_arguments *arguments, const char *name);
const char *lw_option_text_or(const lw_arguments *arguments, const char *name,
                              const char *fallback);

static inline bool lw_option_given(const lw_arguments *arguments, const char *name) {
    return lw_option_text(arguments, name) != NULL;
}

/* These leave `value` as it is when the option is absent, and refuse one outside [min, max]. */
lw_status lw_option_number(const lw_arguments *arguments, const char *name, double min, double max,
                           double *value, lw_error *error);
lw_status lw_option_integer(const lw_arguments *arguments, const char *name, int min, int max,
                            int *value, lw_error *error);

#endif
