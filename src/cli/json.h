/* JSON on standard output. `key` is NULL for the outermost value and inside arrays. */
#ifndef LW_CLI_JSON_H
#define LW_CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>

/* Starts as {0}. */
typedef struct {
    int depth;
    bool follows_value;
} lw_json;

void lw_json_begin_object(lw_json *json, const char *key);
void lw_json_end_object(lw_json *json);
void lw_json_begin_array(lw_json *json, const char *key);
void lw_json_end_array(lw_json *json);

/* NULL text, and a number that is not finite, are written as null. */
void lw_json_text(lw_json *json, const char *key, const char *text);
void lw_json_number(lw_json *json, const char *key, double value);
void lw_json_numbers(lw_json *json, const char *key, const double *values, int count);
void lw_json_integer(lw_json *json, const char *key, int64_t value);
void lw_json_bool(lw_json *json, const char *key, bool value);

#endif
