/* The one place where users' text files are read and decoded. */
#ifndef LW_BASE_TEXT_H
#define LW_BASE_TEXT_H

#include "base/arena.h"

/* A whole file, followed by a NUL. One larger than `limit` bytes is refused. */
lw_status lw_read_bytes(const char *path, size_t limit, lw_arena *arena, char **bytes, size_t *size,
                        lw_error *error);

/* UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252.
 * `name` stands in messages. */
lw_status lw_decode_text(const char *bytes, size_t size, const char *name, lw_arena *arena,
                         char **text, lw_error *error);

#endif
