/* Durations, counts and sizes, in words that are quick to read. */
#ifndef LW_CLI_AMOUNT_H
#define LW_CLI_AMOUNT_H

#include <leeward/simulation.h>

typedef struct {
    char text[48];
} lw_amount;

lw_amount lw_say_duration(double seconds);   /* "40 ms", "2.5 s", "3 min 20 s", "2 h 05 min" */
lw_amount lw_say_count(double count);        /* "36360", "4.12 million" */
lw_amount lw_say_bytes(double bytes);        /* "12.3 MB" */
lw_amount lw_say_tones(const lw_summary *s); /* "1 tone", "20 tones from 36 angles" */

#endif
