#include "case/case.h"
#include "cli/amount.h"
#include "cli/common.h"
#include "cli/progress.h"
#include "io/folder.h"

#include <inttypes.h>

static volatile sig_atomic_t caught_signal;

static void note_signal(int number) {
    caught_signal = number;
}

/* Repeats are harmless: launchers often pass on a signal that the whole group has had already. If
 * the parent ignores SIGHUP, as nohup does, it stays ignored. */
static void catch_signals(void) {
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART}, hangup;
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* the run outlives whoever reads its progress */
}

typedef struct {
    const lw_case *c;
    bool quiet, has_started;
    lw_summary summary; /* once it has started; its strings do not outlast the run */
    lw_progress_bar bar;
} console;

static void show_start(void *context, const lw_summary *s) {
    console *screen = context;
    screen->has_started = true;
    catch_signals();
    screen->bar.solutions = (double)s->tones * s->directions;
    screen->summary = *s;
    if (!screen->quiet && s->tones > 0)
        fprintf(stderr, "%s: %s points, %s; %s, %s, %s; %d thread%s\n", screen->c->name,
                lw_say_count((double)s->points).text, lw_say_tones(s).text, s->equations,
                s->stencil, s->method, s->threads, s->threads == 1 ? "" : "s");
    else if (!screen->quiet)
        fprintf(stderr, "%s: %s points, %s%s steps of %.4g; %s, %s, %s; %d thread%s\n",
                screen->c->name, lw_say_count((double)s->points).text,
                screen->bar.is_open_ended ? "at most " : "", lw_say_count((double)s->steps).text,
                s->time_step, s->equations, s->stencil, s->marching, s->threads,
                s->threads == 1 ? "" : "s");
}

static void show_remark(void *context, const char *text, bool is_warning) {
    console *screen = context;
    lw_progress_bar_clear(&screen->bar);
    if (is_warning || !screen->quiet)
        lw_print_remark(text, is_warning);
}

static void show_progress(void *context, const lw_progress *progress) {
    console *screen = context;
    if (!screen->quiet)
        lw_progress_bar_show(&screen->bar, progress);
}

static void print_summary(const char *folder, const lw_summary *s, const lw_progress *p,
                          lw_status status) {
    const char *outcome = status == LW_DIVERGED ? "Diverged" : p->interrupted ? "Stopped" : "Done";
    if (s->tones > 0)
        printf("%s after %s of solving", outcome, lw_say_duration(p->solve_seconds).text);
    else
        printf("%s at t = %.6g after %s of marching", outcome, p->time,
               lw_say_duration(p->solve_seconds).text);
    if (p->point_stages > 0)
        printf(" (%.0f M point-stages/s)", (double)p->point_stages / p->solve_seconds / 1e6);
    printf(" and %s of output: %" PRId64 " snapshot%s", lw_say_duration(p->output_seconds).text,
           p->snapshots, p->snapshots == 1 ? "" : "s");
    if (p->probe_samples > 0)
        printf(", %" PRId64 " probe sample%s", p->probe_samples, p->probe_samples == 1 ? "" : "s");
    puts(".");
    lw_list_outputs(folder);
}

static int run_case(const lw_arguments *arguments, const lw_case *c, lw_run_options options,
                    lw_error *error) {
    const lw_path default_folder = lw_path_print("out/%s", c->name);
    console screen = {.c = c,
                      .quiet = lw_option_given(arguments, "quiet"),
                      .bar = lw_progress_bar_start(c->time.until != LW_END_AT_TIME)};
    options.context = &screen;
    options.folder = options.folder ? options.folder : default_folder.text;
    lw_progress progress;
    double estimate = NAN;
    const lw_status status = lw_option_given(arguments, "estimate-error")
                                 ? lw_run_and_estimate(c, &options, &progress, &estimate, error)
                                 : lw_run(c, &options, &progress, error);
    lw_progress_bar_clear(&screen.bar);
    if ((status == LW_OK || status == LW_DIVERGED) && !screen.quiet)
        print_summary(options.folder, &screen.summary, &progress, status);
    if (!isnan(estimate))
        printf("Estimated error: %.1e of the peak.\n", estimate);
    if (status == LW_SYSTEM_FAILURE && screen.has_started)
        return lw_fail(error, status,
                       "%s\nOnce that is mended, run the same command with --resume.",
                       error->message);
    if (status == LW_OK && progress.interrupted && screen.summary.tones > 0)
        return lw_fail(
            error, 128 + caught_signal,
            "Saved the tones that are done; run the same command with --resume to go on.");
    if (status == LW_OK && progress.interrupted)
        return lw_fail(
            error, 128 + caught_signal,
            "Saved a checkpoint at t = %.6g; run the same command with --resume to go on.",
            progress.time);
    return status;
}

static int run(const lw_arguments *arguments, lw_error *error) {
    lw_run_options options = {.folder = lw_option_text(arguments, "output"),
                              .resume = lw_option_given(arguments, "resume"),
                              .force = lw_option_given(arguments, "force"),
                              .stop = &caught_signal,
                              .on_start = show_start,
                              .on_remark = show_remark,
                              .on_progress = show_progress};
    lw_case *c;
    LW_TRY(lw_threads_argument(arguments, &options.threads, error));
    LW_TRY(lw_load_case_argument(arguments, &c, error));
    const int status = run_case(arguments, c, options, error);
    lw_case_release(c);
    return status;
}

const lw_command lw_run_command = {
    .name = "run",
    .operands = "CASE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Run a case and write its results",
    .details = "Ctrl-C or SIGTERM saves a checkpoint and stops. To extend a finished run:\n"
               "  leeward run case.yaml --resume --set time.end=20",
    .options =
        (const lw_option[]){
            {"output", 'o', "DIR", "write into DIR (default: out/<case name>)"},
            LW_SET_OPTION,
            LW_THREADS_OPTION,
            {"resume", 0, NULL, "go on from the checkpoint in DIR"},
            {"force", 0, NULL, "replace an earlier result in DIR"},
            {"estimate-error", 0, NULL, "solve again on a finer grid, and print the difference"},
            {"quiet", 'q', NULL, "print only warnings and errors"},
            {0},
        },
    .run = run,
};
