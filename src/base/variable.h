/* Named arrays, described well enough for a file to store them without knowing what they mean. */
#ifndef LW_BASE_VARIABLE_H
#define LW_BASE_VARIABLE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

#define LW_DIRECTION_NAME "incident_angle"

typedef struct {
    const char *name, *long_name;
    const char *si_units; /* as UDUNITS writes them */
    int block;            /* whose group it belongs to; 0 is the root */
    int rank;             /* up to 3 */
    struct {
        const char *name; /* "j" and "i" span the block's stated domain */
        size_t length;
    } dimensions[3];
    /* -1 when `values` is the whole variable; otherwise the one index of the first dimension that
     * it covers, so that large variables can come in slices. */
    int slice;
    /* Unless it is -1, the variable has the dimension LW_DIRECTION_NAME before those above, and
     * this is the index along it. That coordinate has come earlier. */
    int direction;
    const double *values;
} lw_variable;

typedef lw_status (*lw_variable_receiver)(void *context, const lw_variable *variable,
                                          lw_error *error);

typedef enum { LW_FLOAT64, LW_FLOAT32, LW_INT64 } lw_number_type;

/* `rows` runs of `columns` numbers, each starting `pitch` numbers after the last. */
typedef struct {
    char name[48];
    lw_number_type type;
    size_t rows, columns, pitch;
    void *values;
    bool optional; /* a checkpoint may lack it, and it then keeps its values */
} lw_array;

typedef lw_status (*lw_array_visitor)(void *context, const lw_array *array, lw_error *error);

#endif
