/* The vortex sheet behind a trailing edge in a uniform flow. The pressure is the same on its two
 * faces, so the jump in the enthalpy B = p + U·u is carried along it at the flow's speed. */
#ifndef LW_PHYSICS_BOUNDARY_WAKE_H
#define LW_PHYSICS_BOUNDARY_WAKE_H

#include "grid/core/elements.h"

typedef struct lw_wake {
    lw_vector edge, along;
    /* The wall's last sides: the one on the flow's left ends at the edge, anticlockwise, and the
     * other starts there. */
    lw_element_side faces[2];
} lw_wake;

#endif
