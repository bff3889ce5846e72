#include "base/decimal.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 800 }; /* more than can decide the rounding of a double */

static const char *read_sign(const char *text, bool *negative) {
    const bool typographic = strncmp(text, LW_MINUS_SIGN, strlen(LW_MINUS_SIGN)) == 0;
    *negative = typographic || *text == '-';
    if (typographic)
        return text + strlen(LW_MINUS_SIGN);
    return *text == '-' || *text == '+' ? text + 1 : text;
}

static const char *add_exponent(const char *text, long *exponent) {
    if (lw_lower(*text) != 'e' && lw_lower(*text) != 'd')
        return text;
    bool negative = false;
    const char *at = read_sign(text + 1, &negative);
    if (!lw_is_digit(*at))
        return text;
    long size = 0;
    for (; lw_is_digit(*at); at++)
        if (size < 100000000)
            size = 10 * size + (*at - '0');
    *exponent += negative ? -size : size;
    return at;
}

/* strtod does the rounding, but is never shown a decimal mark, which depends on the locale. */
const char *lw_decimal_read(const char *text, double *value) {
    char digits[MAX_DIGITS + 32] = "0";
    int count = 1;
    long exponent = 0;
    bool negative = false, fraction = false, any = false;
    const char *at = read_sign(text, &negative);
    for (; lw_is_digit(*at) || (*at == '.' && !fraction); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        any = true;
        exponent -= fraction;
        if (count == MAX_DIGITS)
            exponent++;
        else if (count > 1 || *at != '0')
            digits[count++] = *at;
    }
    if (!any)
        return NULL;
    at = add_exponent(at, &exponent);
    snprintf(digits + count, sizeof digits - (size_t)count, "e%ld", exponent);
    *value = negative ? -strtod(digits, NULL) : strtod(digits, NULL);
    return at;
}

static lw_decimal with_digits(double value, int digits) {
    char local[sizeof(lw_decimal) - 2];
    snprintf(local, sizeof local, "%.*g", digits, value);
    lw_decimal result = {{0}};
    char *end = result.text;
    bool has_point = false;
    for (const char *at = local; *at; at++) {
        const bool is_mark = !lw_is_digit(*at) && !strchr("+-e", *at);
        if ((is_mark || *at == 'e') && !has_point) {
            has_point = true;
            *end++ = '.';
            if (!is_mark)
                *end++ = '0';
        }
        if (!is_mark)
            *end++ = *at;
    }
    return result;
}

lw_decimal lw_decimal_write(double value) {
    if (value == 0 && signbit(value))
        return (lw_decimal){"-0.0"};
    for (int digits = 15; digits < 17; digits++) {
        const lw_decimal candidate = with_digits(value, digits);
        double back = 0;
        if (lw_decimal_read(candidate.text, &back) && back == value)
            return candidate;
    }
    return with_digits(value, 17);
}
