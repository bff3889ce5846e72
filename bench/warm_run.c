/* Runs cases in turn on one thread, and prints the seconds that the last took to set up and solve.
 * Those before it have brought the libraries into memory.
 *
 *     warm_run CASE FOLDER [CASE FOLDER ...] */
#include <leeward/leeward.h>
#include <stdio.h>

int main(int count, char **words) {
    lw_progress progress = {0};
    for (int k = 1; k + 1 < count; k += 2) {
        const lw_run_options options = {.folder = words[k + 1], .threads = 1, .force = true};
        lw_error error;
        lw_case *c = NULL;
        lw_status status = lw_case_load(words[k], NULL, 0, &c, &error);
        if (status == LW_OK)
            status = lw_run(c, &options, &progress, &error);
        lw_case_release(c);
        if (status != LW_OK) {
            (void)fprintf(stderr, "%s\n", error.message);
            return 1;
        }
    }
    printf("%.6f\n", progress.setup_seconds + progress.solve_seconds);
    return 0;
}
