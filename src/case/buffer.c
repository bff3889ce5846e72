#include "case/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void lw_buffer_add(lw_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    buffer->failed = buffer->failed || length < 0;
    if (!buffer->failed && buffer->length + (size_t)length >= buffer->room) {
        buffer->room = 2 * (buffer->length + (size_t)length) + 256;
        char *larger = realloc(buffer->text, buffer->room);
        buffer->failed = !larger;
        buffer->text = larger ? larger : buffer->text;
    }
    if (buffer->failed)
        return;
    va_start(arguments, format);
    vsnprintf(buffer->text + buffer->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
}

/* The bytes of a character that YAML forbids or takes for a line break, and its code; or 0. */
static int unprintable(const unsigned char *at, unsigned *code) {
    static const struct {
        const char *bytes;
        unsigned code;
    } special[] = {{"\xE2\x80\xA8", 0x2028},
                   {"\xE2\x80\xA9", 0x2029},
                   {"\xEF\xBB\xBF", 0xFEFF},
                   {"\xEF\xBF\xBE", 0xFFFE},
                   {"\xEF\xBF\xBF", 0xFFFF}};
    *code = at[0] == 0xC2 ? at[1] : at[0];
    if (at[0] < 0x20 || at[0] == 0x7F)
        return 1;
    if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] <= 0xA0)
        return 2;
    for (size_t k = 0; k < sizeof special / sizeof special[0]; k++)
        if (strncmp((const char *)at, special[k].bytes, 3) == 0) {
            *code = special[k].code;
            return 3;
        }
    return 0;
}

void lw_buffer_quote(lw_buffer *buffer, const char *text) {
    lw_buffer_add(buffer, "\"");
    while (*text) {
        unsigned code = 0;
        const int width = unprintable((const unsigned char *)text, &code);
        if (width)
            lw_buffer_add(buffer, "\\u%04X", code);
        else
            lw_buffer_add(buffer, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
        text += width ? width : 1;
    }
    lw_buffer_add(buffer, "\"");
}

lw_status lw_buffer_finish(lw_buffer *buffer, lw_arena *arena, char **text, lw_error *error) {
    *text = buffer->failed ? NULL : lw_arena_print(arena, "%s", buffer->text ? buffer->text : "");
    free(buffer->text);
    *buffer = (lw_buffer){0};
    return *text ? LW_OK : lw_out_of_memory(error);
}
