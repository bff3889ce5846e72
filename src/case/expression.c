/* sum     = product { (+|-) product }
 * product = signed { (*|/) signed }
 * signed  = (+|-) signed | atom [ (^|**) signed ]
 * atom    = number | pi | e | [function] ( sum ) */
#include "case/expression.h"

#include "base/decimal.h"
#include "base/numbers.h"
#include "base/spelling.h"
#include "base/text.h"
#include "case/limits.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    double (*apply)(double);
} functions[] = {{"sqrt", sqrt}, {"exp", exp},   {"ln", log},  {"log", log},   {"log10", log10},
                 {"sin", sin},   {"cos", cos},   {"tan", tan}, {"asin", asin}, {"acos", acos},
                 {"atan", atan}, {"tanh", tanh}, {"abs", fabs}};

const char *lw_function_name(int index) {
    return index < LW_COUNT(functions) ? functions[index].name : NULL;
}

typedef struct {
    const char *at;
    int depth;
} scanner;

/* Passes blanks, and then `token` if that comes next. */
static bool take(scanner *s, const char *token) {
    s->at += strspn(s->at, " \t\n");
    const bool found = strncmp(s->at, token, strlen(token)) == 0;
    s->at += found ? strlen(token) : 0;
    return found;
}

static lw_status refuse_rest(const scanner *s, lw_error *error) {
    if (!*s->at)
        return lw_fail(error, LW_BAD_INPUT, "it ends too soon; complete it");
    if (*s->at == ',')
        return lw_fail(error, LW_BAD_INPUT,
                       "write decimals with a point, no thousands separators, and lists in [ ]");
    const int shown = lw_excerpt_length(s->at, 20);
    if (lw_is_letter(*s->at))
        return lw_fail(error, LW_BAD_INPUT,
                       "'%.*s' is unexpected; leave out units, and write products as 2*pi", shown,
                       s->at);
    return lw_fail(error, LW_BAD_INPUT, "'%.*s' is unexpected; write it like 1.5e-3 or 2*pi/3",
                   shown, s->at);
}

static lw_status require_finite(double value, lw_error *error) {
    if (isfinite(value))
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT, "it comes to %s; give a finite value",
                   isnan(value) ? "NaN" : "infinity");
}

static lw_status read_sum(scanner *s, double *value, lw_error *error);

static lw_status read_to_parenthesis(scanner *s, double *value, lw_error *error) {
    LW_TRY(read_sum(s, value, error));
    if (take(s, ")"))
        return LW_OK;
    return *s->at ? refuse_rest(s, error) : lw_fail(error, LW_BAD_INPUT, "a ')' is missing");
}

static lw_status read_named(scanner *s, double *value, lw_error *error) {
    char name[32];
    int length = 0;
    while (lw_is_letter(s->at[length]) || lw_is_digit(s->at[length]) || s->at[length] == '_')
        length++;
    snprintf(name, sizeof name, "%.*s", length, s->at);
    s->at += length;
    if (lw_word_in(name, "pi e")) {
        *value = length == 2 ? LW_PI : exp(1);
        return LW_OK;
    }
    if (lw_word_in(name, "nan inf infinity"))
        return require_finite(lw_same_word(name, "nan") ? NAN : INFINITY, error);
    lw_spelling spelling = {.written = name};
    lw_spelling_offer(&spelling, "pi");
    for (int k = 0; k < LW_COUNT(functions); k++) {
        lw_spelling_offer(&spelling, functions[k].name);
        if (!lw_same_word(name, functions[k].name))
            continue;
        if (!take(s, "("))
            return lw_fail(error, LW_BAD_INPUT, "%s needs parentheses, as in %s(2)", name, name);
        LW_TRY(read_to_parenthesis(s, value, error));
        *value = functions[k].apply(*value);
        return LW_OK;
    }
    if (spelling.closest)
        return lw_fail(error, LW_BAD_INPUT, "'%s' is unknown; did you mean '%s'?", name,
                       spelling.closest);
    return lw_fail(error, LW_BAD_INPUT, "write it like 1.5e-3 or 2*pi/3");
}

static lw_status read_atom(scanner *s, double *value, lw_error *error) {
    if (take(s, "("))
        return read_to_parenthesis(s, value, error);
    if (take(s, "π")) {
        *value = LW_PI;
        return LW_OK;
    }
    if (*s->at == '.' && lw_word_in(s->at + 1, "nan inf")) /* as YAML spells them */
        s->at++;
    if (lw_is_letter(*s->at))
        return read_named(s, value, error);
    const char *end = lw_decimal_read(s->at, value);
    if (!end)
        return refuse_rest(s, error);
    s->at = end;
    return LW_OK;
}

static bool take_minus(scanner *s) {
    return take(s, "-") || take(s, LW_MINUS_SIGN);
}

static lw_status read_signed(scanner *s, double *value, lw_error *error) {
    if (++s->depth > LW_MAX_NESTING)
        return lw_fail(error, LW_BAD_INPUT, "it nests deeper than the limit of %d; simplify it",
                       LW_MAX_NESTING);
    const bool negative = take_minus(s);
    if (negative || take(s, "+")) {
        LW_TRY(read_signed(s, value, error));
        *value = negative ? -*value : *value;
    } else {
        LW_TRY(read_atom(s, value, error));
        LW_TRY(require_finite(*value, error));
        if (take(s, "^") || take(s, "**")) {
            double exponent = 1;
            LW_TRY(read_signed(s, &exponent, error));
            *value = pow(*value, exponent);
        }
    }
    s->depth--;
    return require_finite(*value, error);
}

static lw_status read_product(scanner *s, double *value, lw_error *error) {
    LW_TRY(read_signed(s, value, error));
    for (;;) {
        const bool divides = take(s, "/");
        if (!divides && !take(s, "*"))
            return require_finite(*value, error);
        double factor = 1;
        LW_TRY(read_signed(s, &factor, error));
        if (divides && factor == 0)
            return lw_fail(error, LW_BAD_INPUT, "it divides by zero; give a finite value");
        *value = divides ? *value / factor : *value * factor;
    }
}

static lw_status read_sum(scanner *s, double *value, lw_error *error) {
    LW_TRY(read_product(s, value, error));
    for (;;) {
        const bool subtracts = take_minus(s);
        if (!subtracts && !take(s, "+"))
            return require_finite(*value, error);
        double term = 0;
        LW_TRY(read_product(s, &term, error));
        *value += subtracts ? -term : term;
    }
}

lw_status lw_evaluate(const char *text, double *value, lw_error *error) {
    scanner s = {text, 0};
    LW_TRY(read_sum(&s, value, error));
    return *s.at ? refuse_rest(&s, error) : LW_OK;
}
