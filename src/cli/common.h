/* What the commands that take a case have in common. */
#ifndef LW_CLI_COMMON_H
#define LW_CLI_COMMON_H

#include "cli/command.h"

#include <leeward/simulation.h>

#define LW_SET_OPTION \
    { "set", 0, "KEY=VALUE", "override a key of the case: dotted key, YAML value" }
#define LW_THREADS_OPTION \
    { "threads", 0, "N", "use N threads (default: one a core, or OMP_NUM_THREADS)" }

/* The case that the first operand names, with every --set applied. */
lw_status lw_load_case_argument(const lw_arguments *arguments, lw_case **c, lw_error *error);

/* --threads, or 0. */
lw_status lw_threads_argument(const lw_arguments *arguments, int *threads, lw_error *error);

/* Has `use` look at the case's simulation, for which no solution is allocated. */
typedef lw_status (*lw_plan_user)(const lw_arguments *arguments, const lw_simulation *plan,
                                  lw_error *error);
lw_status lw_with_plan(const lw_arguments *arguments, lw_plan_user use, lw_error *error);

/* On standard error. */
void lw_print_remark(const char *text, bool is_warning);
void lw_print_remarks(const lw_simulation *simulation);

/* Lists the outputs in a folder, each with the command that opens it. */
void lw_list_outputs(const char *path);

#endif
