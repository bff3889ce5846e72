/* How every function of the library reports failure. */
#ifndef LEEWARD_ERROR_H
#define LEEWARD_ERROR_H

/* The values are the program's exit statuses. */
typedef enum {
    LW_OK = 0,
    LW_SYSTEM_FAILURE = 1, /* memory, disk, permissions */
    LW_BAD_INPUT = 2,      /* a case, grid or argument that cannot be used */
    LW_DIVERGED = 3,       /* the solution grew without bound */
} lw_status;

/* Filled when a function returns anything but LW_OK. */
typedef struct {
    char message[1024]; /* the place, the cause and the remedy */
} lw_error;

#endif
