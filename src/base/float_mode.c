#include "base/float_mode.h"

#include <stdbool.h>

/* The bits that flush subnormals; those that govern traps and rounding, and their usual values. */
#if defined(__SSE2__)
#include <xmmintrin.h>

static const lw_float_mode FLUSH = 0x8040, TRAPS_AND_ROUNDING = 0x7F80, USUAL = 0x1F80;

static lw_float_mode current_mode(void) {
    return _mm_getcsr();
}

void lw_float_mode_restore(lw_float_mode mode) {
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
static const lw_float_mode FLUSH = 0x1000000, TRAPS_AND_ROUNDING = 0xC09F00, USUAL = 0;

static lw_float_mode current_mode(void) {
    lw_float_mode mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

void lw_float_mode_restore(lw_float_mode mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}
#else
static const lw_float_mode FLUSH = 0, TRAPS_AND_ROUNDING = 0, USUAL = 0;

static lw_float_mode current_mode(void) {
    return 0;
}

void lw_float_mode_restore(lw_float_mode mode) {
    (void)mode;
}
#endif

lw_float_mode lw_flush_subnormals(void) {
    const lw_float_mode mode = current_mode();
    lw_float_mode_restore(mode | FLUSH);
    return mode;
}

static bool is_usual(lw_float_mode mode) {
    return (mode & TRAPS_AND_ROUNDING) == USUAL;
}

static void set_traps_and_rounding(lw_float_mode like) {
    lw_float_mode_restore((current_mode() & ~TRAPS_AND_ROUNDING) | (like & TRAPS_AND_ROUNDING));
}

/* OpenMP's threads outlive a call. Each began in the mode of the thread that made it, so they are
 * taken to share the caller's. One that a larger team adds later inherits the mode set here. */
static void set_in_every_thread(lw_float_mode like) {
#pragma omp parallel
    set_traps_and_rounding(like);
    set_traps_and_rounding(like); /* LLVM's OpenMP undoes it for this thread as the region ends */
}

lw_float_mode lw_traps_suspend(void) {
    const lw_float_mode mode = current_mode();
    if (!is_usual(mode))
        set_in_every_thread(USUAL);
    return mode;
}

void lw_traps_resume(const lw_float_mode *callers_mode) {
    if (is_usual(*callers_mode))
        return;
    set_in_every_thread(*callers_mode);
    lw_float_mode_restore(*callers_mode);
}
