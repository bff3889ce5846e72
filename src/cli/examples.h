/* The shipped cases, which the build copies into the program. */
#ifndef LW_CLI_EXAMPLES_H
#define LW_CLI_EXAMPLES_H

typedef struct {
    const char *name; /* the path under cases/, without ".yaml" */
    const char *text;
} lw_example;

extern const lw_example lw_examples[]; /* ends with {0} */

#endif
