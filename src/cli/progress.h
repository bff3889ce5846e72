/* A run's progress on standard error: a bar on a terminal, and otherwise a line now and then. */
#ifndef LW_CLI_PROGRESS_H
#define LW_CLI_PROGRESS_H

#include <leeward/run.h>

typedef struct {
    bool is_terminal, is_drawn;
    bool is_open_ended; /* the end time is only a cap */
    double solutions;   /* tones times directions; 0 in a march */
    bool has_begun;
    lw_progress first; /* rates are measured from here */
    double next_line;  /* in seconds from the first */
} lw_progress_bar;

lw_progress_bar lw_progress_bar_start(bool is_open_ended);
void lw_progress_bar_show(lw_progress_bar *bar, const lw_progress *progress);

/* Makes way for other text. */
void lw_progress_bar_clear(lw_progress_bar *bar);

#endif
