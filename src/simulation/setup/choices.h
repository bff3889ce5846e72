/* What was chosen for a run, and must stay the same if it is resumed by a later Leeward. */
#ifndef LW_SIMULATION_SETUP_CHOICES_H
#define LW_SIMULATION_SETUP_CHOICES_H

#include "physics/core/absorber.h"
#include "scheme/graded_pml.h"
#include "scheme/marching.h"

typedef struct {
    bool by_tones; /* there is then no marching, and `step` is the interval of the histories */
    const lw_marching *marching;
    double step;       /* in the case's units */
    double refinement; /* see lw_resolution */
    int filter_interval;
    double damping;
    lw_absorber absorber;
    lw_graded_pml graded[LW_SIDES];
    bool elements;           /* the grid is made of them */
    lw_list elements_record; /* see lw_elements; its numbers belong to whoever made this */
    bool compressible;       /* so is its potential flow, as none was in the first releases */
    bool even_rows;          /* no moved rows, and a spacing from the wavelength alone */
    bool first_release;      /* the run began there, and keeps its arc relief and its shapes */

    /* A checkpoint of the first release stores no choices. Its result gives the marching, the step
     * and the absorber's type, and the points of its outer block give the layer's width. */
    bool complete;
    int64_t points;
} lw_choices;

#endif
