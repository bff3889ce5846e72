/* Numbers as text, the same in every locale. */
#ifndef LW_BASE_DECIMAL_H
#define LW_BASE_DECIMAL_H

/* Reads "-1.5e-3", with a Fortran D exponent or a typographic minus if need be. Returns the end of
 * the number, or NULL when `text` does not start with one. Overflow gives an infinity. */
const char *lw_decimal_read(const char *text, double *value);

typedef struct {
    char text[40];
} lw_decimal;

/* A short form that reads back as the same finite `value`, and that YAML 1.1 takes for a number. */
lw_decimal lw_decimal_write(double value);

#endif
