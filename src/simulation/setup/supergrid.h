/* Where a supergrid layer serves, how thick it is, and what is said of it. */
#ifndef LW_SIMULATION_SETUP_SUPERGRID_H
#define LW_SIMULATION_SETUP_SUPERGRID_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/model.h"

/* Whether a layer that stretches into the complex plane may amplify waves in the model's flow. */
bool lw_flow_is_sheared_at_edge(const lw_model *model, lw_equations equations);

/* Whether the model's sponge may give way to a supergrid layer, or has done so. */
bool lw_supergrid_suits(const lw_case *c, const lw_model *model);

/* Given the model with a sponge, the layer for each side; false if the sponge must stay. One that
 * is not `deep` is for a mesh that the other would fold. */
bool lw_supergrid_fit(const lw_case *c, const lw_model *model, bool deep,
                      lw_graded_pml graded[LW_SIDES]);

/* The most that a supergrid layer is expected to reflect. */
double lw_supergrid_reflection(const lw_model *model);

/* Notes the layer of a sheared flow, or warns of why it has a sponge. */
void lw_supergrid_review(const lw_case *c, const lw_model *model, bool resumed,
                         lw_remarks *remarks);

/* Whether a march has vortices that may meet the edge at a slant, which a complex stretch reflects,
 * and leaves the choice of its layer open. */
bool lw_lets_vortices_out(const lw_case *c, const lw_model *model, lw_equations equations);

#endif
