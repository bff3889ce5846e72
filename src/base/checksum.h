/* A checksum that tells an edited file from its original. It is no defence against forgery. */
#ifndef LW_BASE_CHECKSUM_H
#define LW_BASE_CHECKSUM_H

#include "base/error.h"

#include <stdint.h>

/* The same on every platform. Checkpoints hold it, so its definition must not change. */
lw_status lw_checksum_file(const char *path, uint64_t *sum, lw_error *error);

#endif
