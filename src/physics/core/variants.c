#include "physics/core/variants.h"

#include <stdlib.h>
#include <string.h>

static const char *const NAMES[] = {"baseline", "avx2", "avx512"};

static lw_instructions widest_instructions(void) {
#ifdef LW_HAS_WIDE_KERNELS
    if (__builtin_cpu_supports("avx512f"))
        return LW_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return LW_AVX2;
#endif
    return LW_BASELINE;
}

lw_status lw_variant_choose(bool single, lw_variant *variant, lw_error *error) {
    const lw_instructions widest = widest_instructions();
    const char *wanted = getenv("LEEWARD_INSTRUCTIONS");
    *variant = (lw_variant){widest, single};
    if (!wanted || !*wanted)
        return LW_OK;
    for (variant->instructions = LW_BASELINE; variant->instructions <= widest;
         variant->instructions++)
        if (strcmp(wanted, NAMES[variant->instructions]) == 0)
            return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "LEEWARD_INSTRUCTIONS is '%s', which this processor does not have; unset it, or "
                   "use '%s'",
                   wanted, NAMES[widest]);
}

/* An EPYC's does with AVX-512 too. A Xeon's is slower, and its second level larger. */
bool lw_outer_cache_keeps_up(lw_variant variant) {
#ifdef LW_HAS_WIDE_KERNELS
    if (variant.instructions == LW_AVX512)
        return __builtin_cpu_is("amd");
#endif
    return variant.instructions == LW_AVX2;
}

const char *lw_variant_name(lw_variant variant) {
    return NAMES[variant.instructions];
}
