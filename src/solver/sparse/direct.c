#include "solver/sparse/direct.h"

static void apply(const void *context, const double complex *in, double complex *out) {
    lw_matrix_apply(&((const lw_direct_system *)context)->matrix, in, out);
}

static void precondition(const void *context, const double complex *in, double complex *out) {
    lw_factors_solve(&((const lw_direct_system *)context)->factors, in, out);
}

lw_status lw_direct_factorise(lw_direct_system *s, const lw_spot *spots, lw_arena *arena,
                              lw_error *error) {
    const int size = s->matrix.size;
    s->gmres = (lw_gmres){(size_t)size, s, apply, precondition, .arena = arena};
    LW_ALLOCATE(arena, s->scale, size);
    LW_ALLOCATE(arena, s->known, size);
    LW_ALLOCATE(arena, s->solution, size);
    lw_matrix_scale_rows(&s->matrix, s->scale);
    return lw_factors_create(&s->matrix, spots, arena, &s->factors, error);
}
