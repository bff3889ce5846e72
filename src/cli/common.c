#include "cli/common.h"

#include "base/arena.h"
#include "io/folder.h"
#include "simulation/records.h"

#include <stdio.h>
#include <string.h>

enum { MOST_THREADS = 1024 };

lw_status lw_load_case_argument(const lw_arguments *arguments, lw_case **c, lw_error *error) {
    lw_arena arena = {0};
    const char **overrides;
    int count = 0;
    LW_ALLOCATE(&arena, overrides, arguments->option_count);
    for (int n = 0; n < arguments->option_count; n++)
        if (strcmp(arguments->names[n], "set") == 0)
            overrides[count++] = arguments->values[n];
    const lw_status status = lw_case_load(arguments->operands[0], overrides, count, c, error);
    lw_arena_release(&arena);
    return status;
}

lw_status lw_threads_argument(const lw_arguments *arguments, int *threads, lw_error *error) {
    *threads = 0;
    return lw_option_integer(arguments, "threads", 1, MOST_THREADS, threads, error);
}

lw_status lw_with_plan(const lw_arguments *arguments, lw_plan_user use, lw_error *error) {
    lw_simulation_options options = {.plan_only = true};
    lw_simulation *plan;
    lw_case *c;
    LW_TRY(lw_threads_argument(arguments, &options.threads, error));
    LW_TRY(lw_load_case_argument(arguments, &c, error));
    lw_status status = lw_simulation_recreate(c, &options, NULL, &plan, error);
    if (status == LW_OK) {
        status = use(arguments, plan, error);
        lw_simulation_release(plan);
    }
    lw_case_release(c);
    return status;
}

void lw_print_remark(const char *text, bool is_warning) {
    fprintf(stderr, "%s: %s\n", is_warning ? "warning" : "note", text);
}

void lw_print_remarks(const lw_simulation *simulation) {
    const char *text;
    bool is_warning;
    for (int n = 0; (text = lw_simulation_remark(simulation, n, &is_warning)); n++)
        lw_print_remark(text, is_warning);
}

/* In quotes if a shell would otherwise not read it as one word. */
static void print_path(const char *path) {
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:@";
    if (!path[strspn(path, plain)]) {
        fputs(path, stdout);
        return;
    }
    putchar('\'');
    for (; *path; path++)
        if (*path == '\'')
            fputs("'\\''", stdout);
        else
            putchar(*path);
    putchar('\'');
}

void lw_list_outputs(const char *path) {
    static const char *const files[][3] = {
        {LW_RESULT_NAME, "plots", "leeward-post plot "},
        {LW_SNAPSHOT_SERIES_NAME, "snapshots", "paraview "},
        {LW_HARMONIC_SERIES_NAME, "amplitudes", "paraview "},
        {LW_VIEW_NAME, "quick look", "ncview "},
        {LW_PROBES_NAME, "probes", ""},
    };
    const lw_folder folder = {.path = path};
    for (size_t n = 0; n < sizeof files / sizeof *files; n++)
        if (lw_folder_holds(&folder, files[n][0])) {
            printf("  %-11s %s", files[n][1], files[n][2]);
            print_path(lw_folder_file(&folder, files[n][0]).text);
            putchar('\n');
        }
}
