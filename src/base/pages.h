/* Huge pages, where the system has them. A tile reads a little of many rows, each on a small page
 * of its own, and would spend a tenth of its time on finding those pages. */
#ifndef LW_BASE_PAGES_H
#define LW_BASE_PAGES_H

#include "base/arena.h"

/* Like lw_arena_allocate, for memory that will all be used. Small pieces share their pages. */
void *lw_allocate_dense(lw_arena *arena, size_t bytes);

/* The same when only the first `dense_bytes` will all be. If it is large, the rest is on small
 * pages, which take up memory only where they are written. */
void *lw_allocate_sparse(lw_arena *arena, size_t bytes, size_t dense_bytes);

#endif
