/* Any text is refused, or has a finite value that can be written and read back exactly. */
#include "base/arena.h"
#include "base/decimal.h"
#include "case/expression.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    lw_arena arena = {0};
    const char *text = lw_arena_print(&arena, "%.*s", (int)size, size ? (const char *)data : "");
    lw_error error;
    double value = 0, again = 0;
    if (text && lw_evaluate(text, &value, &error) == LW_OK &&
        (!isfinite(value) || lw_evaluate(lw_decimal_write(value).text, &again, &error) != LW_OK ||
         again != value))
        abort();
    lw_arena_release(&arena);
    return 0;
}
