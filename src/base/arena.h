/* Memory that is released all at once, so that a failure part-way through needs no unwinding. */
#ifndef LW_BASE_ARENA_H
#define LW_BASE_ARENA_H

#include "base/error.h"

#include <stddef.h>

enum { LW_ALIGNMENT = 64 }; /* a cache line, and the widest vector */

/* Starts as {0}. */
typedef struct {
    struct lw_allocation *latest;
    char *spare; /* what is left of the latest run of huge pages; see pages.h */
    size_t spare_bytes;
} lw_arena;

/* Zeroed and aligned; NULL when memory runs out. Large blocks are left untouched, so a page takes
 * up memory only once it is written, and lies near the thread that writes it first. */
void *lw_arena_allocate(lw_arena *arena, size_t count, size_t size);

/* A formatted string, or NULL when memory runs out. */
char *lw_arena_print(lw_arena *arena, const char *format, ...) LW_PRINTF(2);

void lw_arena_release(lw_arena *arena);

/* Points `pointer` at `count` zeroed elements, or returns from a function that has `error`. */
#define LW_ALLOCATE(arena, pointer, count)                                        \
    do {                                                                          \
        (pointer) = lw_arena_allocate(arena, (size_t)(count), sizeof *(pointer)); \
        if (!(pointer))                                                           \
            return lw_out_of_memory(error);                                       \
    } while (0)

#define lw_out_of_memory(error) \
    lw_fail(error, LW_SYSTEM_FAILURE, "out of memory; use fewer points or a larger machine")

#endif
