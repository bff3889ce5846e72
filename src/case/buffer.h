/* Text built piece by piece. Running out of memory shows once, at the end. */
#ifndef LW_CASE_BUFFER_H
#define LW_CASE_BUFFER_H

#include "base/arena.h"

#include <stdbool.h>

/* Starts as {0}. */
typedef struct {
    char *text;
    size_t length, room;
    bool failed;
} lw_buffer;

void lw_buffer_add(lw_buffer *buffer, const char *format, ...) LW_PRINTF(2);

/* In double quotes, escaped so that both YAML and JSON read it back. */
void lw_buffer_quote(lw_buffer *buffer, const char *text);

/* Moves the text into the arena. */
lw_status lw_buffer_finish(lw_buffer *buffer, lw_arena *arena, char **text, lw_error *error);

#endif
