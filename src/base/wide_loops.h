/* Marks a function whose loops gain from AVX2. It is compiled twice, and the loader picks a copy.
 * No multiply-add is fused, so both give the same bits. */
#ifndef LW_BASE_WIDE_LOOPS_H
#define LW_BASE_WIDE_LOOPS_H

#include <limits.h> /* for __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(LW_BASELINE_ONLY)
#define LW_WIDE_LOOPS __attribute__((target_clones("avx2", "default")))
#else
#define LW_WIDE_LOOPS
#endif

#endif
