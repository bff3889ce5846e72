#include "simulation/tones/orders.h"

#include "grid/core/elements.h"
#include "physics/equations/sound.h"
#include "physics/forcing/incident_kinds.h"
#include "simulation/setup/formulation.h"
#include "simulation/setup/incident.h"
#include "solver/terms.h"

#include <omp.h>
#include <string.h>

enum { N = LW_ELEMENT_POINTS };

/* The image of the meridian's point k, of `count` in its stated domain. */
static size_t image_of(size_t k, size_t count) {
    const size_t row = k / N % N;
    return count + k + (N - 1 - row) * N - row * N;
}

lw_status lw_mirror_model(const lw_model *meridian, const lw_grid *grid, lw_arena *arena,
                          lw_model *whole, lw_error *error) {
    *whole = *meridian;
    whole->grid = grid;
    whole->term_count = 0;
    LW_ALLOCATE(arena, whole->strides, 1);
    LW_ALLOCATE(arena, whole->strides[0], grid->blocks->nj);
    for (int j = 0; j < grid->blocks->nj; j++)
        whole->strides[0][j] = 1;
    if (!meridian->mean_flow.states)
        return LW_OK;
    LW_ALLOCATE(arena, whole->mean_flow.states, 1);
    LW_ALLOCATE(arena, whole->mean_flow.states[0], lw_point_count(grid->blocks));
    lw_mean_state *states = whole->mean_flow.states[0];
    const size_t count = lw_domain_points(meridian->grid->blocks);
    for (size_t k = 0; k < count; k++) {
        states[k] = states[image_of(k, count)] = meridian->mean_flow.states[0][k];
        states[image_of(k, count)].v *= -1;
    }
    for (size_t k = 2 * count; k < lw_point_count(grid->blocks); k++)
        states[k] = (lw_mean_state){meridian->mean_flow.mach[0], 0, 1, 1};
    return LW_OK;
}

static void note_radius(void *context, lw_vector position) {
    *(double *)context = fmax(*(double *)context, position.y);
}

lw_status lw_orders_create(const lw_observers *all, const lw_model *meridian, lw_arena *arena,
                           lw_orders **orders, lw_error *error) {
    lw_orders *made = NULL;
    LW_ALLOCATE(arena, made, 1);
    *made = (lw_orders){all->c, meridian, all->harmonic,
                        .integral_count = lw_integrals_place(all).count};
    lw_visit_scatterers(meridian, note_radius, &made->radius);
    LW_ALLOCATE(arena, made->integrals,
                (size_t)made->integral_count * (size_t)all->harmonic->count *
                    (size_t)all->harmonic->directions);
    *orders = made;
    return LW_OK;
}

/* Order m of the wave is J_m(Kr) on the scatterers. A small one scatters only (Kr)² of the wave. */
static int orders_for(const lw_orders *orders, double across) {
    const double z = fabs(across) * orders->radius,
                 faint = 0.01 * lw_case_error_aim(orders->c) * fmin(1, z * z);
    int count = 1 + (int)z;
    while (z > 1e-9 && fabs(jn(count, z)) > faint)
        count++;
    return count;
}

int lw_order_count(const lw_orders *orders, double omega) {
    return orders_for(orders, omega / sqrt(1 - lw_square(orders->meridian->mean_flow.mach[0])));
}

typedef struct {
    lw_model model;
    lw_operator *op;
    const lw_tone_method *method;
    void *factors;
    double complex *amplitudes, *integrals;
    lw_arena arena;
} one_order;

/* Sources and vibrating walls are of the order 0. */
static lw_status solve_order(const lw_orders *orders, const lw_tone *whole, int order,
                             one_order *it, lw_error *error) {
    lw_model *model = &it->model;
    double complex *signals = NULL;
    void *system = NULL;
    *model = *orders->meridian;
    model->azimuth.order = order;
    model->azimuth.standing = true;
    model->equation = lw_element_equation(model);
    model->signal_count = whole->model->signal_count;
    model->incident = whole->model->incident;
    model->incident.wave = model->incident.kind;
    model->incident.kind = &lw_wave_order;
    model->incident.order = order;
    LW_ALLOCATE(&it->arena, signals, model->incident.first_signal + 2);
    for (int s = order == 0 ? 0 : model->incident.first_signal;
         s < model->incident.first_signal + 2; s++)
        signals[s] = whole->signals[s];

    const lw_tone tone = {whole->omega, model, signals, whole->tolerance};
    LW_TRY(lw_operators_plan(model, &it->arena, &it->op, error));
    LW_ALLOCATE(&it->arena, it->amplitudes, lw_amplitudes_start(it->op, 1));
    it->method = lw_tone_method_choose(it->op);
    LW_TRY(it->method->assemble(it->op, &it->arena, &system, error));
    LW_TRY(it->method->factorise(system, &tone, 1, &it->arena, &it->factors, error));
    return it->method->solve(it->factors, &tone, it->amplitudes, error);
}

static lw_status observe_order(const lw_orders *orders, int n, one_order *it, lw_error *error) {
    size_t start = 0;
    lw_harmonic harmonic = {1,
                            &orders->harmonic->omega[n],
                            .directions = 1,
                            .fitted = true,
                            .points = lw_domain_points(it->op->block),
                            .block_start = &start};
    lw_surface surface;
    lw_far_contour contour = {0};
    LW_ALLOCATE(&it->arena, harmonic.amplitudes, 2 * harmonic.points);
    LW_ALLOCATE(&it->arena, it->integrals, orders->integral_count);
    lw_harmonic_take_tone(&harmonic, it->op, 0, 0, it->amplitudes);
    LW_TRY(lw_surface_create(&it->model, &it->arena, &surface, error));
    if (orders->c->output.far_field_angles.count > 0)
        LW_TRY(lw_far_contour_create(&it->model, &it->arena, &contour, error));
    lw_integrals_find(&(lw_observers){orders->c, &it->model, &harmonic, &surface, &contour}, 0, 1,
                      it->integrals);
    return LW_OK;
}

/* An image's η runs the other way, and so does its vorticity. */
static void add_order(const one_order *it, const lw_operator *whole, double complex *amplitudes) {
    const size_t count = lw_domain_points(it->op->block);
    for (int f = 0; f < whole->form.fields; f++) {
        const double complex *own = it->amplitudes + (size_t)f * lw_point_count(it->op->block);
        double complex *sum = amplitudes + (size_t)f * lw_point_count(whole->block);
        const double sign =
            (it->model.azimuth.order % 2 != 0) != (f == FLUX_ETA || f == VORTICITY) ? -1 : 1;
        for (size_t k = 0; k < count; k++) {
            sum[k] += own[k];
            sum[image_of(k, count)] += sign * own[k];
        }
    }
}

lw_status lw_orders_solve(const lw_orders *orders, const lw_operator *whole, const lw_tone *tone,
                          int n, int direction, int threads, double complex *amplitudes,
                          lw_error *error) {
    const lw_incident_field *field = &tone->model->incident;
    const int count = field->count > 0 ? orders_for(orders, lw_incident_wavevector(field, 0).y) : 1;
    double complex *integrals = lw_summed_integrals(orders, n, direction);
    lw_status status = LW_OK;
    memset(amplitudes, 0, lw_amplitudes_start(whole, 1) * sizeof *amplitudes);
    memset(integrals, 0, (size_t)orders->integral_count * sizeof *integrals);
#pragma omp parallel for ordered schedule(static, 1) num_threads(threads)
    for (int order = 0; order < count; order++) {
        one_order it = {.factors = NULL};
        lw_error cause;
        omp_set_num_threads(1);
        lw_status own = solve_order(orders, tone, order, &it, &cause);
        if (it.factors)
            it.method->release(it.factors);
        if (own == LW_OK)
            own = observe_order(orders, n, &it, &cause);
#pragma omp ordered
        {
            if (own == LW_OK)
                add_order(&it, whole, amplitudes);
            for (int k = 0; own == LW_OK && k < orders->integral_count; k++)
                integrals[k] += it.integrals[k];
            if (own != LW_OK && status == LW_OK)
                status = lw_fail(error, own, "%s", cause.message);
        }
        lw_arena_release(&it.arena);
    }
    return status;
}
