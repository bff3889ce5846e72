/* Telling growth that nothing physical explains from values that are merely large. */
#ifndef LW_SIMULATION_GROWTH_H
#define LW_SIMULATION_GROWTH_H

#include "base/variable.h"
#include "observe/energy.h"
#include "observe/monitor.h"

#include <leeward/simulation.h>

/* Era k is the steps from 2^(k/2) up to 2^((k + 1)/2). */
enum { LW_ERAS = 104 };

typedef struct {
    lw_size initial;
    double peaks[LW_ERAS], roughness[LW_ERAS]; /* the largest seen in each era; 0 if none was */
    double audited_peak;                       /* when the energy was last measured */
    bool warned;                               /* of a sheared flow's instability */
} lw_growth;

/* Only the regular looks, every few steps, are remembered. */
typedef enum { LW_REGULAR_LOOK, LW_SNAPSHOT_LOOK, LW_LAST_LOOK } lw_look;

/* The steps from one regular look to the next. */
int lw_look_interval(const lw_simulation *simulation);

/* To be called on the initial state. */
void lw_growth_start(lw_simulation *simulation);

/* Fails if the solution has grown unphysically; otherwise gives the peak of the pressure. */
lw_status lw_check_growth(lw_simulation *simulation, lw_look look, lw_peak *peak, lw_error *error);

/* Its arrays are optional. */
lw_status lw_growth_visit(lw_growth *growth, lw_array_visitor visit, void *context,
                          lw_error *error);

#endif
