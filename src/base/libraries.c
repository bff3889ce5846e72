// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for RTLD_DEFAULT
#define _GNU_SOURCE
#include "base/libraries.h"

#include <dlfcn.h>
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* HDF5 locks each file that it opens, and fails where the file system cannot. Leeward never changes
 * a file that others may read, so it needs no lock. netCDF has no switch for this, and HDF5 reads
 * the variable once, when it starts; before main is also the one safe time to set it. */
__attribute__((constructor)) static void do_without_file_locks(void) {
    (void)setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
}

/* netCDF stops HDF5 from printing its errors, but only in the first thread that calls it. */
static void silence_hdf5(void) {
    static _Thread_local bool is_silent;
    if (is_silent)
        return;
    int (*set_printer)(int64_t stack, void *printer, void *context) =
        dlsym(RTLD_DEFAULT, "H5Eset_auto2");
    if (set_printer)
        set_printer(0, NULL, NULL);
    is_silent = true;
}

static pthread_mutex_t libraries_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int depth;

int lw_libraries_enter(void) {
    if (depth == 0) {
        pthread_mutex_lock(&libraries_lock);
        silence_hdf5();
    }
    return ++depth;
}

void lw_libraries_leave(const int *held) {
    depth = *held - 1;
    if (depth == 0)
        pthread_mutex_unlock(&libraries_lock);
}

static pthread_mutex_t blas_lock = PTHREAD_MUTEX_INITIALIZER;
static int blas_holders, callers_blas_threads;
static _Thread_local int callers_openmp_threads;

/* Returns the number that it had, or 0 for another BLAS. */
static int set_openblas_threads(int count) {
    int (*get)(void) = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
    void (*set)(int) = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    const int former = get && set ? get() : 0;
    if (former > 0 && former != count)
        set(count);
    return former;
}

/* A BLAS that is built on OpenMP takes its count from there, and changes it too. */
void lw_blas_hold(void) {
    pthread_mutex_lock(&blas_lock);
    callers_openmp_threads = omp_get_max_threads();
    if (blas_holders++ == 0)
        callers_blas_threads = set_openblas_threads(1);
    omp_set_num_threads(1);
    pthread_mutex_unlock(&blas_lock);
}

int lw_blas_release(int result) {
    pthread_mutex_lock(&blas_lock);
    if (--blas_holders == 0 && callers_blas_threads > 1)
        set_openblas_threads(callers_blas_threads);
    omp_set_num_threads(callers_openmp_threads);
    pthread_mutex_unlock(&blas_lock);
    return result;
}
