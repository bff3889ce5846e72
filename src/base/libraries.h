/* The libraries that keep state for the whole process, and so are shared with the calling program.
 * The locks here are the only state that Leeward itself keeps outside its objects. */
#ifndef LW_BASE_LIBRARIES_H
#define LW_BASE_LIBRARIES_H

/* netCDF, UDUNITS and libsndfile's errors are not thread-safe. LW_ONE_THREAD_IN_LIBRARIES keeps
 * other threads out of them until the end of its scope. Such scopes may nest. */
#define LW_ONE_THREAD_IN_LIBRARIES                                                  \
    const int libraries_held __attribute__((cleanup(lw_libraries_leave), unused)) = \
        lw_libraries_enter()

int lw_libraries_enter(void);
void lw_libraries_leave(const int *held);

/* Makes a LAPACKE call and yields its result. OpenBLAS rounds differently on each number of
 * threads, so it is held to one meanwhile. Several threads may make such calls at once. */
#define LW_LAPACK(call) (lw_blas_hold(), lw_blas_release(call))

void lw_blas_hold(void);
int lw_blas_release(int result);

#endif
