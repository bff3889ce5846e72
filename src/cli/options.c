#include "cli/options.h"

#include "base/spelling.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const lw_option help_option = {"help", 'h', NULL, "show this help"};

/* The command's own options, then --help, then NULL. */
static const lw_option *next_option(const lw_command *command, const lw_option *option) {
    if (option == &help_option)
        return NULL;
    option = option ? option + 1 : command->options;
    return option && option->name ? option : &help_option;
}

/* Finds the option that "--name", "--name=value", "-n" or "-nvalue" stands for. */
static lw_status find_option(const lw_command *command, const char *word, const lw_option **found,
                             const char **attached, lw_error *error) {
    const bool is_long = word[1] == '-';
    const char *start = word + (is_long ? 2 : 1);
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    lw_spelling spelling = {.written = name};
    for (const lw_option *o = next_option(command, NULL); o; o = next_option(command, o)) {
        if (is_long ? strcmp(name, o->name) == 0 : *start == o->letter && (o->value || !start[1])) {
            const char *rest = is_long ? strchr(start, '=') : start + 1;
            *attached = !rest || !*rest ? NULL : rest + (*rest == '=');
            *found = o;
            return LW_OK;
        }
        lw_spelling_offer(&spelling, o->name);
    }
    if (spelling.closest)
        return lw_fail(error, LW_BAD_INPUT, "unknown option '%s'; did you mean '--%s'?", word,
                       spelling.closest);
    return lw_fail(error, LW_BAD_INPUT, "unknown option '%s'; see 'leeward %s --help'", word,
                   command->name);
}

static lw_status check_operands(const lw_command *command, const lw_arguments *arguments,
                                lw_error *error) {
    if (arguments->operand_count < command->min_operands)
        return lw_fail(error, LW_BAD_INPUT, "missing argument; usage: leeward %s %s", command->name,
                       command->operands);
    if (arguments->operand_count > command->max_operands)
        return lw_fail(error, LW_BAD_INPUT, "unexpected argument '%s'; usage: leeward %s %s",
                       arguments->operands[command->max_operands], command->name,
                       command->operands);
    return LW_OK;
}

lw_status lw_parse_arguments(const lw_command *command, int count, char *const *words,
                             lw_arena *arena, lw_arguments *arguments, lw_error *error) {
    *arguments = (lw_arguments){0};
    LW_ALLOCATE(arena, arguments->operands, count + 1);
    LW_ALLOCATE(arena, arguments->names, count + 1);
    LW_ALLOCATE(arena, arguments->values, count + 1);
    bool options_ended = false;
    for (int n = 0; n < count; n++) {
        const char *word = words[n];
        if (options_ended || word[0] != '-' || !word[1]) {
            arguments->operands[arguments->operand_count++] = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            options_ended = true;
            continue;
        }
        const lw_option *option;
        const char *value;
        LW_TRY(find_option(command, word, &option, &value, error));
        if (value && !option->value)
            return lw_fail(error, LW_BAD_INPUT, "--%s takes no value", option->name);
        if (!value && option->value && n + 1 < count && strncmp(words[n + 1], "--", 2) != 0)
            value = words[++n];
        if (option->value && (!value || !*value))
            return lw_fail(error, LW_BAD_INPUT, "--%s needs a value: --%s %s", option->name,
                           option->name, option->value);
        arguments->names[arguments->option_count] = option->name;
        arguments->values[arguments->option_count++] = value ? value : "";
    }
    return lw_option_given(arguments, "help") ? LW_OK : check_operands(command, arguments, error);
}

const char *lw_option_text(const lw_arguments *arguments, const char *name) {
    for (int n = arguments->option_count - 1; n >= 0; n--)
        if (strcmp(arguments->names[n], name) == 0)
            return arguments->values[n];
    return NULL;
}

const char *lw_option_text_or(const lw_arguments *arguments, const char *name,
                              const char *fallback) {
    return lw_option_given(arguments, name) ? lw_option_text(arguments, name) : fallback;
}

lw_status lw_option_number(const lw_arguments *arguments, const char *name, double min, double max,
                           double *value, lw_error *error) {
    const char *text = lw_option_text(arguments, name);
    if (!text)
        return LW_OK;
    char *end;
    const double number = strtod(text, &end);
    if (end == text || *end || !isfinite(number))
        return lw_fail(error, LW_BAD_INPUT, "--%s needs a number, not '%s'", name, text);
    if (number < min || number > max)
        return lw_fail(error, LW_BAD_INPUT, "--%s must be from %g to %g, not %s", name, min, max,
                       text);
    *value = number;
    return LW_OK;
}

lw_status lw_option_integer(const lw_arguments *arguments, const char *name, int min, int max,
                            int *value, lw_error *error) {
    double number = *value;
    LW_TRY(lw_option_number(arguments, name, min, max, &number, error));
    if (number != floor(number))
        return lw_fail(error, LW_BAD_INPUT, "--%s needs a whole number, not '%s'", name,
                       lw_option_text(arguments, name));
    *value = (int)number;
    return LW_OK;
}

void lw_print_command_help(const lw_command *command) {
    printf("Usage: leeward %s %s%s[OPTION]...\n\n%s\n", command->name, command->operands,
           *command->operands ? " " : "", command->summary);
    if (command->details)
        printf("\n%s\n", command->details);
    printf("\nOptions:\n");
    for (const lw_option *o = next_option(command, NULL); o; o = next_option(command, o)) {
        const char short_form[] = {'-', o->letter, ',', 0};
        char long_form[64];
        snprintf(long_form, sizeof long_form, "--%s %s", o->name, o->value ? o->value : "");
        printf("  %-3s %-20s %s\n", o->letter ? short_form : "", long_form, o->help);
    }
}
