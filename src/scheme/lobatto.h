/* The Gauss-Lobatto rule on [-1, 1]: a derivative that sums by parts on a few uneven points. */
#ifndef LW_SCHEME_LOBATTO_H
#define LW_SCHEME_LOBATTO_H

/* Polynomials of the seventh degree. A row of an element is then one cache line. */
enum { LW_ELEMENT_POINTS = 8, LW_ELEMENT_CELLS = LW_ELEMENT_POINTS - 1 };

extern const double lw_lobatto_nodes[LW_ELEMENT_POINTS], lw_lobatto_weights[LW_ELEMENT_POINTS];

/* Weights of the polynomial through the nodes, for its value and its slope at x. Either output may
 * be NULL. */
void lw_lobatto_interpolate(double x, double *value, double *slope);

/* Weights of the polynomial through all nodes but the first, for its value at that one. */
void lw_lobatto_extrapolate(double *value);

#endif
