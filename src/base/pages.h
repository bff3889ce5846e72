/* Huge pages, where the system has them. A tile reads a little of many rows, each on a small page
 * of its own, and would spend a fifth of its time on finding those pages. */
#ifndef LW_BASE_PAGES_H
#define LW_BASE_PAGES_H

#include "base/arena.h"

/* Asks for them within zeroed memory that is not yet touched, and will all be used. */
void lw_prefer_huge_pages(void *start, size_t bytes);

/* Zeroed memory on huge pages, unless it is too small to gain by them. NULL if there is none. */
void *lw_allocate_huge(lw_arena *arena, size_t bytes);

#endif
