/* A validated case: what to solve, on which grid, and what to record. */
#ifndef LEEWARD_CASE_H
#define LEEWARD_CASE_H

#include <leeward/error.h>

typedef struct lw_case lw_case;

/* Reads a YAML case. Each of `overrides` is "dotted.key=YAML value". */
lw_status lw_case_load(const char *path, const char *const *overrides, int override_count,
                       lw_case **out, lw_error *error);

/* The same from text. `name` stands in messages, and relative paths start from its folder. */
lw_status lw_case_parse(const char *text, const char *name, const char *const *overrides,
                        int override_count, lw_case **out, lw_error *error);

/* The case with defaults filled in and paths made absolute: YAML that runs as it is. */
const char *lw_case_yaml(const lw_case *c);

void lw_case_release(lw_case *c);

#endif
