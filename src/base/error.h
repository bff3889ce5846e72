/* Raising errors and passing them up. */
#ifndef LW_BASE_ERROR_H
#define LW_BASE_ERROR_H

#include <leeward/error.h>

#define LW_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void lw_error_format(lw_error *error, const char *format, ...) LW_PRINTF(2);

/* Writes the message and yields the status: `return lw_fail(error, LW_BAD_INPUT, "...")`. */
#define lw_fail(error, status, ...) (lw_error_format(error, __VA_ARGS__), (status))

#define LW_TRY(call)                         \
    do {                                     \
        const lw_status try_status = (call); \
        if (try_status != LW_OK)             \
            return try_status;               \
    } while (0)

#endif
