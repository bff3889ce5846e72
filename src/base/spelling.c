#include "base/spelling.h"

#include "base/numbers.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 63 };

static bool same_letter(char a, char b) {
    return lw_lower(a) == lw_lower(b);
}

/* Insertions, deletions, changes and swaps of neighbours that turn a into b, ignoring case. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int distance[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int m = 0; m <= a_length; m++)
        for (int n = 0; n <= b_length; n++) {
            if (m == 0 || n == 0) {
                distance[m][n] = m + n;
                continue;
            }
            const int differs = !same_letter(a[m - 1], b[n - 1]);
            int best = lw_min(distance[m - 1][n], distance[m][n - 1]) + 1;
            best = lw_min(best, distance[m - 1][n - 1] + differs);
            if (m > 1 && n > 1 && same_letter(a[m - 1], b[n - 2]) &&
                same_letter(a[m - 2], b[n - 1]))
                best = lw_min(best, distance[m - 2][n - 2] + 1);
            distance[m][n] = best;
        }
    return distance[a_length][b_length];
}

void lw_spelling_offer(lw_spelling *spelling, const char *name) {
    const size_t written_length = strlen(spelling->written), length = strlen(name);
    if (written_length > LONGEST_NAME || length > LONGEST_NAME)
        return;
    const int distance = edit_distance(spelling->written, (int)written_length, name, (int)length);
    const int is_beginning =
        written_length >= 3 && strncasecmp(spelling->written, name, written_length) == 0;
    if (distance > lw_max(1, (int)(length + 1) / 3) && !is_beginning)
        return;
    if (!spelling->closest || distance < spelling->distance) {
        spelling->closest = name;
        spelling->distance = distance;
    }
}
