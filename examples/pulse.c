/* Drives the library: marches a pulse, and prints the pressure at a probe.
 *
 *     cc pulse.c $(pkg-config --cflags --libs leeward) -o pulse */
#include <leeward/leeward.h>
#include <stdio.h>

static const char *const case_text = "grid: {type: box, x: [-2, 2], y: [-2, 2], spacing: 0.05}\n"
                                     "initial: [{type: pulse, center: [0, 0], half_width: 0.2}]\n"
                                     "time: {end: 2}\n"
                                     "output: {probes: {points: [[1, 0]]}}\n";

int main(void) {
    lw_error error;
    lw_case *c = NULL;
    lw_simulation *simulation = NULL;
    lw_status status = lw_case_parse(case_text, "pulse", NULL, 0, &c, &error);
    if (status == LW_OK)
        status = lw_simulation_create(c, NULL, &simulation, &error);

    for (int n = 1; n <= 8 && status == LW_OK; n++) {
        double pressure;
        status = lw_simulation_advance(simulation, 0.25 * n, &error);
        lw_simulation_read_probes(simulation, LW_FIELD_P, &pressure);
        printf("%.2f %+.6f\n", lw_simulation_time(simulation), pressure);
    }

    if (status != LW_OK)
        fprintf(stderr, "%s\n", error.message);
    lw_simulation_release(simulation);
    lw_case_release(c);
    return (int)status;
}
