#include "cli/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void print_string(const char *text) {
    putchar('"');
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '"' || *c == '\\')
            printf("\\%c", *c);
        else if (*c < ' ')
            printf("\\u%04x", *c);
        else
            putchar(*c);
    }
    putchar('"');
}

static void print_number(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        snprintf(text, sizeof text, "%.17g", value);
    fputs(isfinite(value) ? text : "null", stdout);
}

static void begin_value(lw_json *json, const char *key) {
    if (json->depth > 0)
        printf("%s\n%*s", json->follows_value ? "," : "", 2 * json->depth, "");
    if (key) {
        print_string(key);
        fputs(": ", stdout);
    }
    json->follows_value = true;
}

static void open_bracket(lw_json *json, const char *key, char bracket) {
    begin_value(json, key);
    putchar(bracket);
    json->depth++;
    json->follows_value = false;
}

static void close_bracket(lw_json *json, char bracket) {
    json->depth--;
    if (json->follows_value)
        printf("\n%*s", 2 * json->depth, "");
    printf("%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->follows_value = true;
}

void lw_json_begin_object(lw_json *json, const char *key) {
    open_bracket(json, key, '{');
}

void lw_json_end_object(lw_json *json) {
    close_bracket(json, '}');
}

void lw_json_begin_array(lw_json *json, const char *key) {
    open_bracket(json, key, '[');
}

void lw_json_end_array(lw_json *json) {
    close_bracket(json, ']');
}

void lw_json_text(lw_json *json, const char *key, const char *text) {
    begin_value(json, key);
    if (text)
        print_string(text);
    else
        fputs("null", stdout);
}

void lw_json_number(lw_json *json, const char *key, double value) {
    begin_value(json, key);
    print_number(value);
}

void lw_json_numbers(lw_json *json, const char *key, const double *values, int count) {
    begin_value(json, key);
    putchar('[');
    for (int n = 0; n < count; n++) {
        fputs(n ? ", " : "", stdout);
        print_number(values[n]);
    }
    putchar(']');
}

void lw_json_integer(lw_json *json, const char *key, int64_t value) {
    begin_value(json, key);
    printf("%" PRId64, value);
}

void lw_json_bool(lw_json *json, const char *key, bool value) {
    begin_value(json, key);
    fputs(value ? "true" : "false", stdout);
}
