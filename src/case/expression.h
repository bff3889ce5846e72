/* Arithmetic wherever a case takes a number: 0.05*pi, 1/24, sqrt(2)^3. */
#ifndef LW_CASE_EXPRESSION_H
#define LW_CASE_EXPRESSION_H

#include "base/error.h"

/* The value is finite. A message gives the cause and the remedy, and leaves the place to the
 * caller. */
lw_status lw_evaluate(const char *text, double *value, lw_error *error);

/* The names of the functions; NULL past the last. */
const char *lw_function_name(int index);

#endif
