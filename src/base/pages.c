#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for
                        // madvise
#include "base/pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

static size_t to_next_page(const void *address) {
    return (HUGE_PAGE - (uintptr_t)address % HUGE_PAGE) % HUGE_PAGE;
}

void lw_prefer_huge_pages(void *start, size_t bytes) {
    const size_t skipped = to_next_page(start);
    if (bytes < skipped + HUGE_PAGE || getenv("X_NOHUGE"))
        return;
#ifdef MADV_HUGEPAGE
    (void)madvise((char *)start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE,
                  MADV_HUGEPAGE);
#endif
}

void *lw_allocate_huge(lw_arena *arena, size_t bytes) {
    if (bytes < HUGE_PAGE / 8)
        return lw_arena_allocate(arena, bytes, 1);
    const size_t whole = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    char *start = lw_arena_allocate(arena, whole + HUGE_PAGE, 1);
    if (!start)
        return NULL;
    start += to_next_page(start);
    lw_prefer_huge_pages(start, whole);
    return start;
}
