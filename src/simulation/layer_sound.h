/* What a case sends into its absorbing layer. */
#ifndef LW_SIMULATION_LAYER_SOUND_H
#define LW_SIMULATION_LAYER_SOUND_H

#include "physics/model.h"
#include "scheme/reflection.h"

/* Its sharpest pulse, its band of tones and its most oblique path, in cells of width `cell`. */
lw_reflection_problem lw_layer_sound(const lw_model *model, double cell);

#endif
