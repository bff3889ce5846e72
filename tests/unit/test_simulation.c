/* The library's time loop, as a program that links with it sees it. */
#include "case_support.h"

#include <leeward/simulation.h>

enum { SIDE = 31 };

static const char PULSE[] = "grid: {type: box, x: [0, 30], y: [0, 30], spacing: 1}\n"
                            "initial: [{center: [15, 15], half_width: 3}]\n"
                            "time: {end: 6}\n"
                            "output: {probes: {every: 0.37, points: [[18, 16]]}}\n";

/* Gives the probe's last value. */
static double march(bool read_fields) {
    lw_case *c = accepted(PULSE, NULL);
    lw_simulation *simulation = NULL;
    lw_event event = {0};
    double probe = 0, row[SIDE];
    assert_int_equal(lw_simulation_create(c, NULL, &simulation, NULL), LW_OK);
    while (!event.finished) {
        assert_int_equal(lw_simulation_next(simulation, &event, NULL), LW_OK);
        if (read_fields)
            lw_simulation_read(simulation, 0, LW_FIELD_P, 16, 1, row);
        lw_simulation_read_probes(simulation, LW_FIELD_P, &probe);
        assert_true(!read_fields || fabs(row[18] - probe) < 1e-13);
    }
    lw_simulation_release(simulation);
    lw_case_release(c);
    return probe;
}

TEST(whole_fields_can_be_read_at_every_event_and_leave_the_march_alone) {
    const double undisturbed = march(false);
    assert_true(fabs(undisturbed) > 0.01 && march(true) == undisturbed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_fields_can_be_read_at_every_event_and_leave_the_march_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
