/* Paths as a case writes them. */
#include "case/reading.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

lw_status lw_absolute_path(const char *folder, const char *path, lw_arena *arena,
                           const char **absolute, lw_error *error) {
    const char *home = strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
    if (home && *home == '/') {
        folder = home;
        path += 2;
    }
    const char *prefix = *path == '/' || strcmp(folder, "/") == 0 ? "" : folder;
    char *joined = lw_arena_print(arena, "%s%s%s", prefix, *path == '/' ? "" : "/", path);
    if (!joined)
        return lw_out_of_memory(error);
    char real[PATH_MAX];
    bool exists = realpath(joined, real) != NULL;
    if (!exists) { /* perhaps written on Windows */
        for (char *at = strchr(joined + strlen(prefix), '\\'); at; at = strchr(at, '\\'))
            *at = '/';
        exists = realpath(joined, real) != NULL;
    }
    *absolute = exists ? lw_arena_print(arena, "%s", real) : joined;
    return *absolute ? LW_OK : lw_out_of_memory(error);
}
