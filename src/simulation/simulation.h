/* Everything that a run holds. */
#ifndef LW_SIMULATION_SIMULATION_H
#define LW_SIMULATION_SIMULATION_H

#include "observe/far_field.h"
#include "observe/mean_square.h"
#include "observe/surface.h"
#include "simulation/growth.h"
#include "simulation/records.h"
#include "simulation/settling.h"
#include "simulation/setup/potential_flow.h"
#include "simulation/setup/step_choice.h"
#include "simulation/tones/sweep.h"

struct lw_simulation {
    const lw_case *c; /* points to `refined` */
    lw_case refined;  /* the caller's, whose lists it shares, with the refinement that was chosen */
    lw_grid *grid;
    lw_model model;
    /* Where orders are summed, those two are of the whole plane, and these of its upper half. */
    lw_grid *meridian_grid;
    lw_model meridian;
    lw_resolution_survey survey;
    bool by_tones, even_rows, first_release; /* as in lw_choices */
    int64_t usable_bytes;                    /* of memory */
    lw_step_choice step;
    lw_solver solver; /* unless by_tones, */
    lw_sweep sweep;   /* and if so */
    lw_summary summary;
    lw_remarks remarks;
    int case_remarks; /* the first so many do not depend on the grid */

    lw_probes probes;
    lw_surface surface;
    lw_harmonic harmonic;
    lw_mean_square mean_square;
    lw_far_contour contour; /* empty without a far field */

    double time;     /* of the state shown */
    double *signals; /* at that time */
    struct {
        double ramped, stopped; /* every smooth start is over; every signal that stops has */
        bool endless;           /* some signal never stops */
        double crossing;        /* sound crosses the domain against the flow */
        int64_t echoed_step;    /* the forcing's sound has crossed the domain and returned */
    } times;
    bool can_ring; /* sound can be held for long: between walls, on a lined one, in a hollow or a
                      jet */
    struct {
        int64_t started;
        int64_t next_probe, next_snapshot;
    } clock;
    lw_settling settling;
    lw_growth growth;
    bool finished;

    lw_arena case_arena, model_arena, arena;
    lw_potential_work potential; /* while the model is being built */
};

/* Builds the grid and the model. `kept` is NULL unless the run is resumed. */
lw_status lw_simulation_build(lw_simulation *simulation, const lw_choices *kept, lw_error *error);

/* Builds them, makes every other choice and fills the summary; allocates no solution. It
 * clears `by_tones` if `auto` had better march after all. */
lw_status lw_simulation_plan(lw_simulation *simulation, const lw_choices *kept, int threads,
                             lw_error *error);

/* Fills the summary from the plan, which has already set its end time. */
void lw_simulation_summarise(lw_simulation *simulation);
void lw_summarise_step_limit(lw_simulation *simulation, const lw_cfl_limit *limit);

/* The whole steps that fit before a time. */
int64_t lw_steps_before(const lw_simulation *simulation, double time);

/* The threads that work outside the solver should use. */
static inline int lw_simulation_team(const lw_simulation *s) {
    return s->by_tones ? s->sweep.threads : lw_solver_team(&s->solver);
}

static inline lw_view lw_simulation_view(const lw_simulation *s) {
    const lw_solver *solver = &s->solver;
    if (s->by_tones)
        return lw_period_view(&s->sweep.period, lw_simulation_team(s));
    return (lw_view){solver->operators, solver->buffers[solver->shown],
                     solver->buffers[solver->sampled], s->signals, lw_simulation_team(s)};
}

/* What is taken whichever the solver. */
double lw_simulation_common_bytes(const lw_simulation *simulation);

#endif
