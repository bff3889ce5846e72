#include "case/headings.h"

#include "base/numbers.h"
#include "base/spelling.h"
#include "base/text.h"

#include <string.h>

bool lw_is_headed(const lw_table *table, int column, const char *words) {
    if (!table->names)
        return false;
    char first[16] = "";
    for (size_t k = 0; k + 1 < sizeof first && lw_is_letter(table->names[column][k]); k++)
        first[k] = table->names[column][k];
    return *first && lw_word_in(first, words);
}

double lw_heading_factor(const lw_table *table, int column) {
    static const struct {
        const char *unit;
        double factor;
    } units[] = {{"ms", 1e-3},        {"msec", 1e-3},      {"us", 1e-6},
                 {"\xC2\xB5s", 1e-6}, {"\xCE\xBCs", 1e-6}, {"ns", 1e-9},
                 {"min", 60},         {"kHz", 1e3},        {"MHz", 1e6}};
    const char *at = table->names ? table->names[column] : "";
    for (size_t length = 0; *at; at += length + (at[length] != 0)) {
        length = strcspn(at, " _/()[]");
        for (int k = 0; k < LW_COUNT(units); k++)
            if (length == strlen(units[k].unit) && strncmp(at, units[k].unit, length) == 0)
                return units[k].factor;
    }
    return 1;
}
