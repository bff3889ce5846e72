/* Disjoint sets of the numbers from 0, each named by its least member. */
#ifndef LW_BASE_SETS_H
#define LW_BASE_SETS_H

#include "base/numbers.h"

/* `parents[k]` starts as k. */
static inline int lw_set_of(int *parents, int member) {
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

static inline void lw_merge_sets(int *parents, int first, int second) {
    const int a = lw_set_of(parents, first), b = lw_set_of(parents, second);
    parents[lw_max(a, b)] = lw_min(a, b);
}

#endif
