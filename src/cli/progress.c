#include "cli/progress.h"

#include "base/numbers.h"
#include "cli/amount.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { WIDEST_BAR = 30, LONGEST_SILENCE = 60 /* seconds */ };

lw_progress_bar lw_progress_bar_start(bool is_open_ended) {
    const char *terminal = getenv("TERM");
    const bool is_dumb = terminal && strcmp(terminal, "dumb") == 0;
    return (lw_progress_bar){.is_terminal = isatty(STDERR_FILENO) && !is_dumb,
                             .is_open_ended = is_open_ended,
                             .next_line = 1};
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/* The line must not wrap, or the next one could not overwrite it. */
static void draw(double fraction, const char *text) {
    const int room = terminal_columns() - 1;
    const int width = lw_min(WIDEST_BAR, room - (int)strlen(text) - 3);
    char cells[WIDEST_BAR + 1] = "";
    for (int n = 0; n < width; n++)
        cells[n] = n + 0.5 < fraction * width ? '#' : '-';
    if (width > 0)
        fprintf(stderr, "\r[%s] %s\033[K", cells, text);
    else
        fprintf(stderr, "\r%.*s\033[K", room, text);
}

static double busy_seconds(const lw_progress *progress) {
    return progress->solve_seconds + progress->output_seconds;
}

void lw_progress_bar_show(lw_progress_bar *bar, const lw_progress *progress) {
    const lw_progress *first = &bar->first;
    if (!bar->has_begun)
        bar->first = *progress;
    bar->has_begun = true;
    const double seconds = busy_seconds(progress) - busy_seconds(first);
    if (progress->time <= first->time || (!bar->is_terminal && seconds < bar->next_line))
        return;
    const double fraction = progress->time / progress->end_time;
    const double left =
        seconds * (progress->end_time - progress->time) / (progress->time - first->time);
    const double rate = (double)(progress->point_stages - first->point_stages) / seconds;
    char text[160];
    if (bar->solutions > 0)
        snprintf(text, sizeof text, "%3.0f%%  %.0f of %.0f solved  %s left", floor(100 * fraction),
                 fraction * bar->solutions, bar->solutions, lw_say_duration(left).text);
    else
        snprintf(text, sizeof text, "%3.0f%%  t = %-7.4g %4.0f M point-stages/s  %s%s left",
                 floor(100 * fraction), progress->time, rate / 1e6,
                 bar->is_open_ended ? "at most " : "", lw_say_duration(left).text);
    if (bar->is_terminal)
        draw(fraction, text);
    else
        fprintf(stderr, "%s\n", text);
    bar->is_drawn = bar->is_terminal;
    bar->next_line = seconds + fmin(seconds, LONGEST_SILENCE);
}

void lw_progress_bar_clear(lw_progress_bar *bar) {
    if (bar->is_drawn)
        fputs("\r\033[K", stderr);
    bar->is_drawn = false;
}
