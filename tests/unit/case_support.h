/* What the tests of text, tables and cases share. */
#ifndef LW_TESTS_CASE_SUPPORT_H
#define LW_TESTS_CASE_SUPPORT_H

#include "base/numbers.h"
#include "case/case.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))
#define BOX "grid: {type: box, x: [0, 1], y: [0, 1], spacing: 0.1}\n"
#define SOURCE "sources:\n  - {half_width: 1, omega: 2}\n"

#define assert_near(value, expected, tolerance) \
    assert_true(fabs((value) - (expected)) <= (tolerance))

static inline void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("expected \"%s\" in \"%s\"", part, text);
}

/* `overrides` is NULL, or ends with NULL. */
static inline lw_status parse_with(const char *text, const char *const *overrides, lw_case **c,
                                   lw_error *error) {
    int count = 0;
    while (overrides && overrides[count])
        count++;
    return lw_case_parse(text, "case.yaml", overrides, count, c, error);
}

#define SET(...) ((const char *const[]){__VA_ARGS__, NULL})

static inline lw_case *accepted(const char *text, const char *const *overrides) {
    lw_error error;
    lw_case *c = NULL;
    if (parse_with(text, overrides, &c, &error) != LW_OK) {
        print_error("%s\n", error.message);
        abort();
    }
    return c;
}

static inline void assert_refused(const char *text, const char *const *overrides,
                                  const char *message) {
    lw_error error;
    lw_case *c = NULL;
    if (parse_with(text, overrides, &c, &error) != LW_BAD_INPUT)
        fail_msg("not refused with \"%s\": %.300s", message, text);
    assert_null(c);
    assert_contains(error.message, message);
}

typedef struct {
    char path[32];
} scratch_file;

static inline void write_file(const char *path, const char *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

/* The caller unlinks it. */
static inline scratch_file file_holding(const char *text) {
    scratch_file file = {"/tmp/leeward-test-XXXXXX"};
    assert_int_equal(close(mkstemp(file.path)), 0);
    write_file(file.path, text, strlen(text));
    return file;
}

#endif
