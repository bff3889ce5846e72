#include "cli/amount.h"

#include <math.h>
#include <stdio.h>

lw_amount lw_say_duration(double seconds) {
    lw_amount amount;
    const double whole = round(seconds), minutes = round(seconds / 60);
    if (seconds < 0.9995)
        snprintf(amount.text, sizeof amount.text, "%.0f ms", 1e3 * seconds);
    else if (seconds < 59.5)
        snprintf(amount.text, sizeof amount.text, "%.*f s", seconds < 9.95, seconds);
    else if (whole < 3600)
        snprintf(amount.text, sizeof amount.text, "%.0f min %02.0f s", floor(whole / 60),
                 fmod(whole, 60));
    else if (seconds < 48 * 3600)
        snprintf(amount.text, sizeof amount.text, "%.0f h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    else
        snprintf(amount.text, sizeof amount.text, "%.3g days", seconds / (24 * 3600));
    return amount;
}

/* Three figures, in the largest of `units`, each a thousand times the last, that fits. */
static lw_amount say_scaled(double value, const char *const *units) {
    lw_amount amount;
    for (; value >= 999.5 && units[1]; units++)
        value /= 1000;
    snprintf(amount.text, sizeof amount.text, "%.3g %s", value, *units);
    return amount;
}

lw_amount lw_say_count(double count) {
    lw_amount amount;
    if (count >= 1e6)
        return say_scaled(count / 1e6, (const char *[]){"million", "billion", "trillion", NULL});
    snprintf(amount.text, sizeof amount.text, "%.0f", count);
    return amount;
}

lw_amount lw_say_bytes(double bytes) {
    return say_scaled(bytes, (const char *[]){"bytes", "kB", "MB", "GB", "TB", NULL});
}

lw_amount lw_say_tones(const lw_summary *s) {
    lw_amount amount;
    const char *plural = s->tones == 1 ? "" : "s";
    if (s->directions > 1)
        snprintf(amount.text, sizeof amount.text, "%d tone%s from %d angles", s->tones, plural,
                 s->directions);
    else
        snprintf(amount.text, sizeof amount.text, "%d tone%s", s->tones, plural);
    return amount;
}
