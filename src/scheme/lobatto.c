#include "scheme/lobatto.h"

#include "scheme/stencil.h"

/* The ends and the zeros of P₇', with the weights 2/(56 P₇²). */
const double lw_lobatto_nodes[] = {-1.0,
                                   -0.8717401485096066,
                                   -0.5917001814331423,
                                   -0.20929921790247888,
                                   0.20929921790247888,
                                   0.5917001814331423,
                                   0.8717401485096066,
                                   1.0};
const double lw_lobatto_weights[] = {0.0357142857142857,  0.21070422714350606, 0.34112269248350435,
                                     0.4124587946587039,  0.4124587946587039,  0.34112269248350435,
                                     0.21070422714350606, 0.0357142857142857};

void lw_lobatto_interpolate(double x, double *value, double *slope) {
    lw_polynomial_weights(lw_lobatto_nodes, LW_ELEMENT_POINTS, x, value, slope);
}

void lw_lobatto_extrapolate(double *value) {
    const double *x = lw_lobatto_nodes;
    for (int k = 0; k < LW_ELEMENT_POINTS; k++) {
        value[k] = k > 0;
        for (int n = 1; k > 0 && n < LW_ELEMENT_POINTS; n++)
            value[k] *= n == k ? 1 : (x[0] - x[n]) / (x[k] - x[n]);
    }
}
