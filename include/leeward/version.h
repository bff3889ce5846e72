#ifndef LEEWARD_VERSION_H
#define LEEWARD_VERSION_H

#define LW_VERSION "0.1.0"

/* The layout of result, grid and checkpoint files. */
#define LW_FORMAT_VERSION 1

#endif
