/* The flux into the walls in an element's weak form, by Myers's condition. A wall that moves at v
 * has the displacement ζ = v/s, with s = -iω, and takes
 *
 *     ∫ ρ₀ (φ v - ζ U ∂φ/∂s) ds.
 *
 * A lining has v = p/Z, with p = ρ₀ (B + U ∂B/∂s / s). In a layer the wall is stretched by
 * λ = 1 + g/s, and the derivative along it is (∂/∂s + gβ)/λ. */
#include "physics/boundary/lining.h"
#include "physics/boundary/wall_motion.h"
#include "solver/frequency/element_equation.h"

enum { N = LW_ELEMENT_POINTS };

/* One point of a side. The arrays run over all the side's points. */
typedef struct {
    double complex area;         /* the flux for each unit of velocity, but for the flow's part */
    double complex tests[N];     /* the whole, for each φ */
    double complex pressures[N]; /* for each unit of B */
} wall_point;

static wall_point wall_point_at(const lw_operator *op, lw_element_side side, int k, double omega) {
    const lw_elements *elements = op->block->elements;
    const lw_index at = lw_element_side_index(side, k);
    const lw_site site = lw_model_site(op->model, 0, at.i, at.j);
    const lw_sound_point point = lw_element_point_at(op, at, omega);
    const lw_vector tangent = lw_tangent(site.metric, 1 - lw_side_axis(side.side));
    const double length = lw_length(tangent),
                 speed = lw_dot((lw_vector){site.mean.u, site.mean.v}, tangent) / length;
    const double density = lw_enthalpy_density(op->model, &site.mean),
                 beta = speed / (lw_square(site.mean.sound_speed) - speed * speed);
    const double complex stretch = lw_sound_stretch(&point, omega, lw_side_axis(side.side));
    const double complex shift =
        elements->revolved && op->model->absorber.type == LW_PML
            ? I * point.turn / omega * lw_layer_displacement(op->block, at).y
            : 0;
    const double complex weight =
        elements->norm[k] * (lw_radial_weight(op->block, at) + shift) * density * length;
    wall_point it = {.area = weight * stretch};
    for (int n = 0; n < N; n++) {
        const double complex carried = I * speed * elements->derivative[k][n] / (omega * length);
        const double complex own = (n == k) * (stretch + (stretch - 1) * beta * speed);
        it.tests[n] = weight * (own - carried);
        it.pressures[n] = density * (own + carried) / stretch;
    }
    return it;
}

static double complex admittance_of(const lw_model *model, const lw_boundary *wall, double omega) {
    return wall->type == LW_IMPEDANCE ? lw_wall_admittance(wall, omega * model->medium.sound_speed)
                                      : 0;
}

void lw_add_wall_matrix(const lw_operator *op, int e, double omega, lw_element_matrix matrix) {
    for (lw_element_side side = {e, LW_IMIN}; side.side < LW_SIDES; side.side++) {
        const lw_boundary *wall = lw_element_boundary(op->block->elements, side);
        const double complex admittance = wall ? admittance_of(op->model, wall, omega) : 0;
        for (int k = 0; admittance != 0 && k < N; k++) {
            const wall_point it = wall_point_at(op, side, k, omega);
            for (int n = 0; n < N * N; n++)
                matrix[lw_element_side_point(side.side, n / N)]
                      [lw_element_side_point(side.side, n % N)] +=
                    it.tests[n / N] * admittance * it.pressures[n % N];
        }
    }
}

static void add_side_load(const lw_operator *op, lw_element_side side, const lw_boundary *wall,
                          const lw_tone *tone, double complex *load) {
    const lw_model *model = tone->model;
    double complex enthalpy[N] = {0}, velocity[N] = {0}, motion[N] = {0};
    for (int k = 0; k < N; k++) {
        const lw_index at = lw_element_side_index(side, k);
        const lw_vector here = lw_block_position(op->block, at.i, at.j);
        const lw_site site = lw_model_site(model, 0, at.i, at.j);
        const lw_phasor wave = model->incident.count > 0
                                   ? lw_incident_phasor(&model->incident, 0, here)
                                   : (lw_phasor){0};
        enthalpy[k] = lw_total_pressure(&site.mean, wave) / lw_enthalpy_density(model, &site.mean);
        velocity[k] = lw_phasor_velocity(wave, lw_outward_normal(site.metric, side.side));
        if (wall->type == LW_VIBRATING)
            motion[k] = tone->signals[wall->drive.number] * lw_wall_motion(model, wall, here);
    }
    const double complex admittance = admittance_of(model, wall, tone->omega);
    for (int k = 0; k < N; k++) {
        const wall_point it = wall_point_at(op, side, k, tone->omega);
        for (int n = 0; n < N; n++)
            motion[k] += admittance * it.pressures[n] * enthalpy[n];
        for (int n = 0; n < N; n++)
            load[lw_element_side_point(side.side, n)] +=
                (n == k) * it.area * velocity[k] - it.tests[n] * motion[k];
    }
}

bool lw_add_wall_load(const lw_operator *op, int e, const lw_tone *tone, double complex *load) {
    bool loaded = false;
    for (lw_element_side side = {e, LW_IMIN}; side.side < LW_SIDES; side.side++) {
        const lw_boundary *wall = lw_element_boundary(op->block->elements, side);
        if (!wall || !lw_boundary_is_solid(wall->type) || wall->type == LW_SOFT ||
            (wall->type != LW_VIBRATING && tone->model->incident.count == 0))
            continue;
        add_side_load(op, side, wall, tone, load);
        loaded = true;
    }
    return loaded;
}
