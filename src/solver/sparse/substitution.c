#include "solver/sparse/substitution.h"

#include "base/complex_parts.h"
#include "base/wide_loops.h"

enum { PANEL = LW_PANEL_COLUMNS };

/* A panel's row, as real and imaginary parts in turn. */
typedef float parts
    __attribute__((vector_size(PANEL * sizeof(float complex)), aligned(4), may_alias));

static int width_of(const lw_superlu *lu, int supernode) {
    return lu->first_column[supernode + 1] - lu->first_column[supernode];
}

/* A column of U is runs of rows, each within one supernode. Without `values` this only counts each
 * supernode's runs. */
static void sort_runs(const lw_superlu *lu, const int *supernode_of, const size_t *first_value,
                      int *count, const lw_substitution *solver) {
    const lw_columns *u = &lu->upper;
    for (int c = 0; c < u->size; c++)
        for (int k = u->start[c], end = k; k < u->start[c + 1]; k = end) {
            const int s = supernode_of[u->row[k]], place = count[s]++;
            const int first = lu->first_column[s], width = width_of(lu, s);
            while (end < u->start[c + 1] && (unsigned)(u->row[end] - first) < (unsigned)width)
                end++;
            if (!solver->values)
                continue;
            float complex *column = solver->values + first_value[s] + place % PANEL +
                                    (size_t)(place - place % PANEL) * width;
            solver->columns[PANEL * solver->first_panel[s] + place] = c;
            for (; k < end; k++)
                column[(size_t)PANEL * (u->row[k] - first)] = ((const float complex *)u->value)[k];
        }
}

static lw_status fill_panels(const lw_superlu *lu, lw_arena *scratch, lw_arena *arena,
                             lw_substitution *solver, lw_error *error) {
    int *supernode_of = NULL, *count = NULL;
    size_t *first_value = NULL;
    LW_ALLOCATE(scratch, supernode_of, lu->upper.size);
    LW_ALLOCATE(scratch, count, lu->supernodes);
    LW_ALLOCATE(scratch, first_value, lu->supernodes + 1);
    LW_ALLOCATE(arena, solver->first_panel, lu->supernodes + 1);
    for (int s = 0; s < lu->supernodes; s++)
        for (int c = lu->first_column[s]; c < lu->first_column[s + 1]; c++)
            supernode_of[c] = s;
    sort_runs(lu, supernode_of, first_value, count, solver);
    for (int s = 0; s < lu->supernodes; s++) {
        const size_t panels = (size_t)(count[s] + PANEL - 1) / PANEL;
        solver->first_panel[s + 1] = solver->first_panel[s] + panels;
        first_value[s + 1] = first_value[s] + PANEL * panels * (size_t)width_of(lu, s);
        count[s] = 0;
    }
    const size_t columns = PANEL * solver->first_panel[lu->supernodes];
    LW_ALLOCATE(arena, solver->columns, columns);
    LW_ALLOCATE(arena, solver->values, first_value[lu->supernodes]);
    for (size_t k = 0; k < columns; k++)
        solver->columns[k] = lu->upper.size;
    sort_runs(lu, supernode_of, first_value, count, solver);
    return LW_OK;
}

lw_status lw_substitution_create(const lw_superlu *lu, lw_arena *arena, lw_substitution *solver,
                                 lw_error *error) {
    *solver = (lw_substitution){0};
    LW_ALLOCATE(arena, solver->gathered, lu->upper.size);
    lw_arena scratch = {0};
    const lw_status status = fill_panels(lu, &scratch, arena, solver, error);
    lw_arena_release(&scratch);
    return status;
}

__attribute__((always_inline)) static inline float complex dot(const float complex *a,
                                                               const float complex *b, int count) {
    float complex sum = 0;
    int k = 0;
    if (count >= PANEL) {
        parts alike = {0}, crossed = {0};
        for (; k + PANEL <= count; k += PANEL) {
            const parts x = *(const parts *)(a + k), y = *(const parts *)(b + k);
            alike += x * y;
            crossed += x * (parts){y[1], y[0], y[3], y[2], y[5], y[4], y[7], y[6]};
        }
        float half[2][PANEL];
        for (int n = 0; n < PANEL; n++) {
            half[0][n] = alike[n] + alike[n + PANEL];
            half[1][n] = crossed[n] + crossed[n + PANEL];
        }
        sum = CMPLXF((half[0][0] + half[0][2]) - (half[0][1] + half[0][3]),
                     (half[1][0] + half[1][2]) + (half[1][1] + half[1][3]));
    }
    for (; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

LW_WIDE_LOOPS static void solve_upper(const lw_substitution *solver, const lw_superlu *lu,
                                      float complex *w) {
    const float complex *blocks = (const float complex *)lu->value;
    const parts *row = (const parts *)solver->values;
    for (int s = 0; s < lu->supernodes; s++) {
        const int first = lu->first_column[s], width = width_of(lu, s);
        float complex *own = w + first;
        for (int c = 0; c < width; c++) {
            const float complex *column = blocks + lu->value_start[first + c];
            own[c] = (own[c] - dot(column, own, c)) * (1 / column[c]);
        }
        for (size_t panel = solver->first_panel[s]; panel < solver->first_panel[s + 1]; panel++) {
            parts re = {0}, im = {0};
            for (int r = 0; r < width; r++, row++) {
                re += crealf(own[r]) * *row;
                im += cimagf(own[r]) * *row;
            }
            re += (parts){im[1], im[0], im[3], im[2], im[5], im[4], im[7], im[6]} *
                  (parts){-1, 1, -1, 1, -1, 1, -1, 1};
#pragma GCC unroll 4
            for (int k = 0; k < PANEL; k++)
                w[solver->columns[PANEL * panel + k]] -= CMPLXF(re[2 * k], re[2 * k + 1]);
        }
    }
}

LW_WIDE_LOOPS static void solve_lower(const lw_superlu *lu, float complex *gathered,
                                      float complex *w) {
    const float complex *blocks = (const float complex *)lu->value;
    for (int s = lu->supernodes - 1; s >= 0; s--) {
        const int first = lu->first_column[s], width = width_of(lu, s);
        const int *rows = lu->row + lu->row_start[first] + width;
        const int below = lu->row_start[first + 1] - lu->row_start[first] - width;
        float complex *own = w + first;
        for (int r = 0; r < below; r++)
            gathered[r] = w[rows[r]];
        for (int c = 0; c < width; c++)
            own[c] -= dot(blocks + lu->value_start[first + c] + width, gathered, below);
        for (int c = width - 2; c >= 0; c--)
            own[c] -= dot(blocks + lu->value_start[first + c] + c + 1, own + c + 1, width - c - 1);
    }
}

void lw_substitute_transposed(const lw_substitution *solver, const lw_superlu *lu,
                              float complex *w) {
    solve_upper(solver, lu, w);
    solve_lower(lu, solver->gathered, w);
}
