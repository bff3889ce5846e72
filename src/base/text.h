/* The one place where users' text files are read and decoded. */
#ifndef LW_BASE_TEXT_H
#define LW_BASE_TEXT_H

#include "base/arena.h"

#include <stdbool.h>

#define LW_MINUS_SIGN "\xE2\x88\x92" /* U+2212 */
#define LW_NO_BREAK_SPACE "\xC2\xA0"

/* A whole file, followed by a NUL. One larger than `limit` bytes is refused. */
lw_status lw_read_bytes(const char *path, size_t limit, lw_arena *arena, char **bytes, size_t *size,
                        lw_error *error);

/* UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252.
 * `name` stands in messages. */
lw_status lw_decode_text(const char *bytes, size_t size, const char *name, lw_arena *arena,
                         char **text, lw_error *error);

/* The two steps above in one. */
lw_status lw_read_text(const char *path, size_t limit, lw_arena *arena, char **text,
                       lw_error *error);

/* ASCII tests that, unlike those of <ctype.h>, do not depend on the locale. */
static inline bool lw_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline char lw_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool lw_is_letter(char c) {
    return lw_lower(c) >= 'a' && lw_lower(c) <= 'z';
}

/* The bytes of `text` to quote in a message: at most `most`, on one line, in whole characters. */
int lw_excerpt_length(const char *text, int most);

/* Whether two words are the same but for letter case. */
bool lw_same_word(const char *a, const char *b);

/* Whether `word` is one of the space-separated `words`, in any letter case. */
bool lw_word_in(const char *word, const char *words);

#endif
