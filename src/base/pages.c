#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for
                        // madvise
#include "base/pages.h"

#include <stdint.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, LARGEST_FILLED = 8 * HUGE_PAGE };

/* glibc maps fresh pages for this much. It would serve less from its heap once a first run had been
 * released, and clear all of it. */
enum { SHORTEST_RUN = 16 * HUGE_PAGE };

#ifdef __SANITIZE_ADDRESS__ /* it sees an overrun only between allocations */
enum { SEPARATE_PIECES = 1 };
#else
enum { SEPARATE_PIECES = 0 };
#endif

static size_t to_next_page(const void *address) {
    return (HUGE_PAGE - (uintptr_t)address % HUGE_PAGE) % HUGE_PAGE;
}

static void prefer_huge_pages(void *start, size_t bytes) {
    const size_t skipped = to_next_page(start);
    if (bytes < skipped + HUGE_PAGE)
        return;
#ifdef MADV_HUGEPAGE
    (void)madvise((char *)start + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE,
                  MADV_HUGEPAGE);
#endif
}

static size_t round_up(size_t bytes, size_t multiple) {
    return (bytes + multiple - 1) / multiple * multiple;
}

void *lw_allocate_dense(lw_arena *arena, size_t bytes) {
    if (SEPARATE_PIECES)
        return lw_arena_allocate(arena, bytes, 1);
    bytes = round_up(bytes, LW_ALIGNMENT);
    if (!arena->spare || bytes > arena->spare_bytes) {
        const size_t run = round_up(bytes, bytes < SHORTEST_RUN ? SHORTEST_RUN : HUGE_PAGE);
        char *start = lw_arena_allocate(arena, run + HUGE_PAGE, 1);
        if (!start)
            return NULL;
        arena->spare = start + to_next_page(start);
        arena->spare_bytes = run;
        prefer_huge_pages(arena->spare, run);
    }
    arena->spare += bytes;
    arena->spare_bytes -= bytes;
    return arena->spare - bytes;
}

void *lw_allocate_sparse(lw_arena *arena, size_t bytes, size_t dense_bytes) {
    if (bytes < HUGE_PAGE / 2 + 2 * dense_bytes && bytes < LARGEST_FILLED)
        return lw_allocate_dense(arena, bytes);
    void *start = lw_arena_allocate(arena, bytes, 1);
    if (start)
        prefer_huge_pages(start, dense_bytes);
    return start;
}
