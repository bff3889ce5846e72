/* Each kernel exists once for every instruction set and precision; one is picked at run time. */
#ifndef LW_PHYSICS_CORE_VARIANTS_H
#define LW_PHYSICS_CORE_VARIANTS_H

#include "base/error.h"

#include <stdbool.h>

#if defined(__x86_64__) && !defined(LW_BASELINE_ONLY)
#define LW_HAS_WIDE_KERNELS
#endif

typedef enum { LW_BASELINE, LW_AVX2, LW_AVX512 } lw_instructions;

typedef struct {
    lw_instructions instructions;
    bool single;
} lw_variant;

/* The widest instructions that the processor has, or those named by LEEWARD_INSTRUCTIONS. */
lw_status lw_variant_choose(bool single, lw_variant *variant, lw_error *error);
/* Whether the third-level cache can feed these kernels. */
bool lw_outer_cache_keeps_up(lw_variant variant);

const char *lw_variant_name(lw_variant variant);

/* LW_DECLARE_VARIANTS(type, name) declares every variant of a function of that type, and
 * `name_for(variant)` to pick one. */
#define LW_BOTH_PRECISIONS(name, set) name##_##set##_double, name##_##set##_single
#ifdef LW_HAS_WIDE_KERNELS
#define LW_ALL_VARIANTS(name)                                           \
    LW_BOTH_PRECISIONS(name, baseline), LW_BOTH_PRECISIONS(name, avx2), \
        LW_BOTH_PRECISIONS(name, avx512)
#else
#define LW_ALL_VARIANTS(name) LW_BOTH_PRECISIONS(name, baseline)
#endif

#define LW_DECLARE_VARIANTS(type, name)                        \
    type LW_ALL_VARIANTS(name);                                \
    static inline type *name##_for(lw_variant variant) {       \
        static type *const all[] = {LW_ALL_VARIANTS(name)};    \
        return all[2 * variant.instructions + variant.single]; \
    }

#endif
