/* Short text that is built up piece by piece, for messages. */
#ifndef LW_BASE_PHRASE_H
#define LW_BASE_PHRASE_H

#include "base/error.h"

/* Words for a message, returned by value so that they can be made inside its argument list. */
typedef struct {
    char text[480];
} lw_phrase;

void lw_phrase_add(lw_phrase *phrase, const char *format, ...) LW_PRINTF(2);

#endif
