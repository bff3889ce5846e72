/* Guessing what a mistyped name was meant to be. */
#ifndef LW_BASE_SPELLING_H
#define LW_BASE_SPELLING_H

/* Starts as {.written = word}; `closest` stays NULL until a plausible name is offered. */
typedef struct {
    const char *written, *closest;
    int distance;
} lw_spelling;

void lw_spelling_offer(lw_spelling *spelling, const char *name);

#endif
