#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct lw_allocation {
    struct lw_allocation *previous;
};

void *lw_arena_allocate(lw_arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(struct lw_allocation) + LW_ALIGNMENT;
    if (size != 0 && count > (SIZE_MAX - overhead) / size)
        return NULL;
    struct lw_allocation *allocation = calloc(1, count * size + overhead);
    if (!allocation)
        return NULL;
    allocation->previous = arena->latest;
    arena->latest = allocation;
    char *start = (char *)(allocation + 1);
    return start + (LW_ALIGNMENT - (uintptr_t)start % LW_ALIGNMENT) % LW_ALIGNMENT;
}

char *lw_arena_print(lw_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : lw_arena_allocate(arena, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

void lw_arena_release(lw_arena *arena) {
    while (arena->latest) {
        struct lw_allocation *previous = arena->latest->previous;
        free(arena->latest);
        arena->latest = previous;
    }
    *arena = (lw_arena){0};
}
