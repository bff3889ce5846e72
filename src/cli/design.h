/* The subjects of `leeward design`, each in a file of its own. */
#ifndef LW_CLI_DESIGN_H
#define LW_CLI_DESIGN_H

#include "cli/command.h"

/* The scheme for which the layer's bounds and step limits were first published. */
#define LW_DESIGN_STENCIL "drp7"
#define LW_DESIGN_MARCHING "ab4"

lw_status lw_report_stencil(const lw_arguments *arguments, lw_error *error);
lw_status lw_report_pml(const lw_arguments *arguments, lw_error *error);
lw_status lw_report_step(const lw_arguments *arguments, lw_error *error);

#endif
