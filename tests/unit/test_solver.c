/* The march, with its tiles, threads, fused stages and widest kernels, against the plain operator.
 */
#include "rhs_support.h"

#define PLAIN(marching) "scheme: {damping: 0, time: " marching "}\nabsorber: {cells: 6}\n" BRIEF
#define BOX_OF(ni, nj) "grid: {type: box, x: [1, " #ni "], y: [1, " #nj "], spacing: 1}\n"
#define RING "grid: {type: cylinder, radius: 6, outer_radius: 30, points: [25, 200]}\n"
#define LINER "{type: impedance, resistance: 0.7, mass: 2, stiffness: 0.3}"
#define FAINT_NOISE "initial: [{type: random, amplitude: 0.01}]\n"

typedef void stepper(problem *p, double *q, double time, double step);

/* The scheme's polynomial in ΔtL, term by term. */
static void polynomial_step(problem *p, double *q, double time, double step) {
    const lw_marching *marching = p->simulation->step.marching;
    double *power = new_vector(p), *rate = new_vector(p);
    memcpy(power, q, p->rhs.size * sizeof *q);
    for (int m = 1; m <= marching->stages; m++) {
        lw_rhs_apply(&p->rhs, power, time, rate);
        for (size_t k = 0; k < p->rhs.size; k++) {
            power[k] = step * rate[k];
            q[k] += marching->polynomial[m] * power[k];
        }
    }
}

static void classical_step(problem *p, double *q, double time, double step) {
    static const double NODE[] = {0, 0.5, 0.5, 1}, WEIGHT[] = {1, 2, 2, 1};
    double *stage = new_vector(p), *rate = new_vector(p), *sum = new_vector(p);
    for (int m = 0; m < 4; m++) {
        for (size_t k = 0; k < p->rhs.size; k++)
            stage[k] = q[k] + NODE[m] * step * rate[k];
        lw_rhs_apply(&p->rhs, stage, time + NODE[m] * step, rate);
        for (size_t k = 0; k < p->rhs.size; k++)
            sum[k] += WEIGHT[m] * rate[k];
    }
    for (size_t k = 0; k < p->rhs.size; k++)
        q[k] += step / 6 * sum[k];
    lw_rhs_constrain(&p->rhs, q, time + step);
}

/* Returns the solver's tiling, of which only the numbers may be read. */
static lw_tiling assert_same_march(const char *text, int threads, stepper *take_step, int steps,
                                   double tolerance) {
    problem p;
    pose(&p, text, threads);
    make_operator(&p);
    lw_solver *solver = &p.simulation->solver;
    double *q = new_vector(&p), *marched = new_vector(&p);
    lw_state_to_vector(solver->operators, solver->buffers[solver->state], q);
    for (int n = 0; n < steps; n++) {
        take_step(&p, q, n * solver->step_length, solver->step_length);
        lw_solver_step(solver);
    }
    lw_state_to_vector(solver->operators, solver->buffers[solver->state], marched);
    const double size = largest(q, p.rhs.size);
    for (size_t k = 0; k < p.rhs.size; k++)
        marched[k] -= q[k];
    const double difference = largest(marched, p.rhs.size);
    if (!(difference < tolerance * size))
        fail_msg("they differ by %g of %g in\n%s", difference, size, text);
    const lw_tiling tiling = solver->tiling;
    release(&p);
    return tiling;
}

TEST(fused_stages_agree_across_tiles_and_threads) {
    static const char CHANNEL[] = BOX_OF(
        1500,
        30) "boundaries: {left: periodic, right: periodic, bottom: wall}\n" NOISE PLAIN("rk86");
    assert_true(assert_same_march(CHANNEL, 1, polynomial_step, 1, 1e-12).depth > 1);
    assert_true(assert_same_march(CHANNEL, 3, polynomial_step, 1, 1e-12).threads == 3);
}

TEST(a_long_row_is_cut_into_tiles) {
    static const char CHANNEL[] =
        BOX_OF(9000, 30) "boundaries: {left: periodic, right: periodic}\n" NOISE PLAIN("rk86");
    assert_true(assert_same_march(CHANNEL, 1, polynomial_step, 1, 1e-12).widest_tile < 9000);
}

TEST(trapezoids_agree) {
    static const char *const CASES[] = {
        BOX_OF(600, 700) "boundaries: {bottom: symmetry, top: wall}\n" NOISE PLAIN("rk86"),
        "grid: {type: overset, x: [-300, 300], y: [-350, 350], spacing: 1, bodies: [{radius: 9}]}\n"
        "boundaries: {bottom: wall}\n" NOISE PLAIN("rk4"),
    };
    for (int k = 0; k < LW_COUNT(CASES); k++)
        assert_true(assert_same_march(CASES[k], 2, polynomial_step, 1, 1e-12).trapezoid_count >= 2);
}

TEST(a_wake_cut_agrees) {
    char text[512];
    const scratch_file mesh = write_c_grid();
    snprintf(text, sizeof text, "grid: {type: file, path: %s}\n" NOISE PLAIN("rk4"), mesh.path);
    assert_same_march(text, 1, polynomial_step, 2, 1e-12);
    unlink(mesh.path);
}

TEST(every_linear_kernel_agrees) {
    static const char *const CASES[] = {
        BOX_OF(40, 30) NOISE PLAIN("rk86"),
        BOX_OF(40, 30) "flow: {mach: 0.4}\n" NOISE PLAIN("rk64"),
        BOX_OF(40, 30) "flow: {mach: [0.3, 0.2]}\nequations: ape\n" NOISE PLAIN("rk4"),
        BOX_OF(40, 30) "flow: {mach: [0.3, 0.2]}\n" NOISE PLAIN("rk4"),
        BOX_OF(40, 30) "flow: {type: jet, mach: 0.3, center: [0, 15], half_width: 4}\n" NOISE PLAIN(
            "rk4"),
        BOX_OF(40, 30) "boundaries: {left: soft, bottom: " LINER
                       ", top: symmetry}\n" NOISE PLAIN("rk64"),
        BOX_OF(40, 30) "boundaries: {left: radiation, right: outflow, bottom: wall, top: "
                       "radiation}\nflow: {mach: 0.3}\n" NOISE PLAIN("rk4"),
        RING NOISE PLAIN("rk86"),
        RING "flow: {mach: 0.2}\n" NOISE PLAIN("rk4"),
        "grid: {type: ellipse, semi_axes: [1, 0.5], outer_radius: 3, points: [24, 64]}\n" NOISE
            PLAIN("rk64"),
        "grid: {type: overset, x: [-28, 28], y: [-28, 28], spacing: 1, bodies: [{radius: "
        "6}]}\n" NOISE PLAIN("rk4"),
    };
    for (int k = 0; k < LW_COUNT(CASES); k++)
        assert_same_march(CASES[k], 1, polynomial_step, 2, 1e-12);
}

TEST(the_euler_equations_agree) {
    assert_same_march(
        BOX_OF(40,
               30) "equations: euler\nflow: {mach: 0.4}\nboundaries: {bottom: wall}\n" FAINT_NOISE
            PLAIN("rk4"),
        1, classical_step, 2, 1e-12);
}

/* The march feeds its stages other values of the signals, which agree to the scheme's order. */
TEST(forcing_agrees_to_the_order_of_the_scheme) {
    assert_same_march(
        RING
        "incident: {omega: 0.1, ramp: 0.1}\nscheme: {damping: 0, time: rk4}\nabsorber: {cells: 6}\n"
        "sources: [{type: dipole, center: [15, 0], half_width: 3, omega: 0.2, ramp: 0.2}]\ntime: "
        "{end: 1, step: 0.1}\n",
        1, classical_step, 20, 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fused_stages_agree_across_tiles_and_threads),
        cmocka_unit_test(a_long_row_is_cut_into_tiles),
        cmocka_unit_test(trapezoids_agree),
        cmocka_unit_test(a_wake_cut_agrees),
        cmocka_unit_test(every_linear_kernel_agrees),
        cmocka_unit_test(the_euler_equations_agree),
        cmocka_unit_test(forcing_agrees_to_the_order_of_the_scheme),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
