/* The sparse solver and the Fourier plan, against sums written out. */
#include "base/complex_parts.h"
#include "base/fourier.h"
#include "base/numbers.h"
#include "solver/sparse/factors.h"
#include "solver/sparse/gmres.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { NI = 47, NJ = 38, SIZE = NI * NJ };

/* From -0.5 to 0.5 in both parts. */
static double complex draw(uint64_t *seed) {
    double parts[2];
    for (int k = 0; k < 2; k++) {
        *seed = *seed * 6364136223846793005U + 1442695040888963407U;
        parts[k] = (double)(*seed >> 11U) * 0x1p-53 - 0.5;
    }
    return CMPLX(parts[0], parts[1]);
}

typedef struct {
    lw_matrix matrix;
    lw_factors factors;
    double complex wanted[SIZE], known[SIZE], found[SIZE];
    lw_arena arena;
} problem;

/* A ring with nine entries a row, and a few rows that reach one way only, as a fringe's do. */
static void create(problem *p, double diagonal) {
    static lw_spot spots[SIZE];
    lw_entries entries = lw_entries_by_rows(SIZE);
    lw_error error;
    uint64_t seed = 1;
    for (int row = 0; row < SIZE; row++) {
        const int i = row % NI, j = row / NI;
        spots[row] = (lw_spot){{(float)i, (float)j}};
        p->wanted[row] = draw(&seed);
        lw_entries_add(&entries, row, row, diagonal);
        for (int k = 0; k < 9; k++)
            if (j + k / 3 > 0 && j + k / 3 <= NJ)
                lw_entries_add(&entries, row, (j + k / 3 - 1) * NI + lw_wrap(i + k % 3 - 1, NI),
                               draw(&seed) / 4);
        if (row % 29 == 0)
            lw_entries_add(&entries, row, (row + 3 * NI + 2) % SIZE, draw(&seed));
    }
    assert_int_equal(lw_matrix_create(&entries, SIZE, &p->arena, &p->matrix, &error), LW_OK);
    assert_int_equal(lw_factors_create(&p->matrix, spots, &p->arena, &p->factors, &error), LW_OK);
    lw_matrix_apply(&p->matrix, p->wanted, p->known);
}

/* Releases the problem. */
static double largest_error(problem *p) {
    double most = 0;
    for (int k = 0; k < SIZE; k++)
        most = fmax(most, cabs(p->found[k] - p->wanted[k]));
    lw_factors_release(&p->factors);
    lw_arena_release(&p->arena);
    return most;
}

static void factors_solve_to_single_precision(void **state) {
    (void)state;
    static problem p;
    create(&p, 0.7);
    lw_factors_solve(&p.factors, p.known, p.found);
    assert_true(largest_error(&p) < 2e-5);
}

static void apply(const void *context, const double complex *in, double complex *out) {
    lw_matrix_apply(&((const problem *)context)->matrix, in, out);
}

static void by_factors(const void *context, const double complex *in, double complex *out) {
    lw_factors_solve(&((const problem *)context)->factors, in, out);
}

static void by_nothing(const void *context, const double complex *in, double complex *out) {
    (void)context;
    for (int k = 0; k < SIZE; k++)
        out[k] = in[k];
}

static void gmres_wins_back_double_precision(void **state) {
    (void)state;
    static problem p;
    lw_error error;
    create(&p, 0.7);
    lw_gmres gmres = {SIZE, &p, apply, by_factors, .arena = &p.arena};
    assert_int_equal(lw_gmres_solve(&gmres, p.known, 1e-13, p.found, &error), LW_OK);
    assert_true(largest_error(&p) < 1e-11);
}

/* The eigenvalues then lie all round the origin. */
static void gmres_fails_when_it_stalls(void **state) {
    (void)state;
    static problem p;
    lw_error error;
    create(&p, 0);
    lw_gmres gmres = {SIZE, &p, apply, by_nothing, .arena = &p.arena};
    assert_int_equal(lw_gmres_solve(&gmres, p.known, 1e-7, p.found, &error), LW_DIVERGED);
    assert_true(largest_error(&p) > 1e-3);
}

static void a_plan_transforms_any_length(void **state) {
    (void)state;
    enum { LONGEST = 40 };
    uint64_t seed = 2;
    for (int count = 2; count <= LONGEST; count++) {
        double complex given[LONGEST], values[LONGEST], scratch[4 * LONGEST];
        for (int k = 0; k < count; k++)
            given[k] = values[k] = draw(&seed);
        lw_arena arena = {0};
        lw_fourier_plan plan;
        lw_error error;
        assert_int_equal(lw_fourier_plan_create(count, &arena, &plan, &error), LW_OK);
        lw_fourier_plan_apply(&plan, values, scratch);
        for (int m = 0; m < count; m++) {
            for (int k = 0; k < count; k++)
                values[m] -= given[k] * cexp(-2 * I * LW_PI * k * m / count);
            assert_true(cabs(values[m]) < 1e-12);
        }
        lw_arena_release(&arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factors_solve_to_single_precision),
        cmocka_unit_test(gmres_wins_back_double_precision),
        cmocka_unit_test(gmres_fails_when_it_stalls),
        cmocka_unit_test(a_plan_transforms_any_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
