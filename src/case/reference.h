/* The documents that are generated from the table of keys. */
#ifndef LW_CASE_REFERENCE_H
#define LW_CASE_REFERENCE_H

#include "base/arena.h"

/* The text of docs/case-reference.md. */
lw_status lw_case_reference(lw_arena *arena, char **markdown, lw_error *error);

/* The text of docs/case.schema.json: JSON Schema, draft 7. It knows each key's name, shape and
 * range; rules that tie several keys together are left to the program. */
lw_status lw_case_schema(lw_arena *arena, char **json, lw_error *error);

#endif
