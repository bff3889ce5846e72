/* Each kernel exists once for every instruction set and precision; one is picked at run time. */
#ifndef LW_PHYSICS_KERNELS_VARIANTS_H
#define LW_PHYSICS_KERNELS_VARIANTS_H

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
const char *lw_variant_name(lw_variant variant);

/* LW_DECLARE_KERNEL(name) declares every variant, and `name_for(variant)` to pick one. */
#define LW_KERNEL_PAIR(name, set)                      \
    void name##_##set##_double(const lw_patch *patch); \
    void name##_##set##_single(const lw_patch *patch);
#define LW_PICK_PRECISION(name, set) \
    (variant.single ? name##_##set##_single : name##_##set##_double)

#ifdef LW_HAS_WIDE_KERNELS
#define LW_DECLARE_KERNEL(name)                              \
    LW_KERNEL_PAIR(name, baseline)                           \
    LW_KERNEL_PAIR(name, avx2)                               \
    LW_KERNEL_PAIR(name, avx512)                             \
    static inline lw_kernel name##_for(lw_variant variant) { \
        if (variant.instructions == LW_AVX512)               \
            return LW_PICK_PRECISION(name, avx512);          \
        if (variant.instructions == LW_AVX2)                 \
            return LW_PICK_PRECISION(name, avx2);            \
        return LW_PICK_PRECISION(name, baseline);            \
    }
#else
#define LW_DECLARE_KERNEL(name)                              \
    LW_KERNEL_PAIR(name, baseline)                           \
    static inline lw_kernel name##_for(lw_variant variant) { \
        return LW_PICK_PRECISION(name, baseline);            \
    }
#endif

#endif
