/* The wakes that a gust leaves behind flat plates. */
#ifndef LW_CASE_WAKES_H
#define LW_CASE_WAKES_H

#include "case/case.h"

typedef struct {
    double edge[2], along[2]; /* where it starts, and the unit vector of the flow */
} lw_wake_line;

/* False unless the body is a flat plate in a gust, which follows a flow along x or y. */
bool lw_body_wake(const lw_case *c, int body, lw_wake_line *wake);

bool lw_case_has_wakes(const lw_case *c);

#endif
