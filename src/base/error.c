#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void lw_error_format(lw_error *error, const char *format, ...) {
    lw_error formatted; /* a copy, so that a message may quote the one it replaces */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(formatted.message, sizeof formatted.message, format, arguments);
    va_end(arguments);
    if (error)
        *error = formatted;
}
