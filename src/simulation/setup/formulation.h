/* Which equations and which layer a case is solved with. */
#ifndef LW_SIMULATION_SETUP_FORMULATION_H
#define LW_SIMULATION_SETUP_FORMULATION_H

#include "base/remarks.h"
#include "case/case.h"
#include "physics/core/model.h"

/* Sets the model's equations and what they carry, and may change its absorber's type and its
 * damping. */
void lw_formulation_choose(const lw_case *c, lw_model *model, lw_remarks *remarks);

/* The one that suits a model on elements, with its azimuthal order. */
const lw_equation *lw_element_equation(const lw_model *model);

#endif
