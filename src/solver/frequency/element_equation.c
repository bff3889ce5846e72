#include "solver/frequency/element_equation.h"

#include "physics/absorbers/profile.h"
#include "physics/boundary/kinds.h"
#include "physics/boundary/port.h"
#include "physics/equations/sound_tone.h"
#include "solver/frequency/tone_forcing.h"

#include <string.h>

enum { N = LW_ELEMENT_POINTS, SIZE = LW_ELEMENT_SIZE };

/* The layer is laid out for its highest tone, and σ falls with the frequency. A wave that decays
 * towards it is then damped as well as one that crosses it. */
lw_sound_point lw_element_point_at(const lw_operator *op, lw_index at, double omega) {
    lw_sound_point point = lw_sound_point_at(op->model, 0, at);
    point.turn = fmin(1, omega / op->block->elements->layer_omega);
    return point;
}

/* The equation at a point of a revolved element is multiplied by the radius, which a matched layer
 * stretches. Its w is (mB/r + its forcing)/s, and `turning` is what that adds for each unit of the
 * bracket. */
typedef struct {
    double complex radius, turning;
} revolution;

static revolution revolution_at(const lw_operator *op, lw_index at, const lw_sound_point *point,
                                double omega) {
    const lw_model *model = op->model;
    const bool matched = model->absorber.type == LW_PML;
    const double complex per_rate = I * point->turn / omega;
    revolution it = {.radius = lw_radial_weight(op->block, at)};
    if (op->block->elements->revolved && matched)
        it.radius += per_rate * lw_layer_displacement(op->block, at).y;
    if (model->azimuth.order == 0 || it.radius == 0)
        return it;
    const lw_site site = lw_model_site(model, 0, at.i, at.j);
    const double complex volume =
        lw_sound_stretch(point, omega, 0) * lw_sound_stretch(point, omega, 1) -
        per_rate * per_rate * point->a[0][1] * point->a[1][0];
    const double sponge =
        matched ? 0 : lw_absorption_at(&model->absorber, op->block, at.i, at.j).rate;
    it.turning = volume * lw_jacobian(site.metric) * lw_turning_density(model, &site.mean) *
                 model->azimuth.order / (it.radius * (point->turn * sponge - I * omega));
    return it;
}

/* The k-th point of the line along an axis through (i, j). */
static int on_line(int axis, int i, int j, int k) {
    return axis == 0 ? j * N + k : k * N + i;
}

static lw_sound_tone weighted(lw_sound_tone t, revolution turned, int order) {
    if (turned.radius == 1 && order == 0)
        return t;
    t.c = turned.radius * t.c + order * turned.turning;
    for (int axis = 0; axis < 2; axis++) {
        t.a[axis] *= turned.radius;
        t.b[axis] *= turned.radius;
        t.p[axis][0] *= turned.radius;
        t.p[axis][1] *= turned.radius;
    }
    return t;
}

void lw_element_matrix_fill(const lw_operator *op, int e, double omega, lw_element_matrix matrix) {
    const lw_elements *elements = op->block->elements;
    memset(matrix, 0, sizeof(lw_element_matrix));
    for (int point = 0; point < SIZE; point++) {
        const int i = point % N, j = point / N;
        const lw_sound_point here = lw_element_point_at(op, lw_element_index(e, point), omega);
        const revolution turned = revolution_at(op, lw_element_index(e, point), &here, omega);
        const lw_sound_tone t =
            weighted(lw_sound_tone_at(&here, omega), turned, op->model->azimuth.order);
        const double weight = elements->norm[i] * elements->norm[j];
        const double *slopes[2] = {elements->derivative[i], elements->derivative[j]};
        matrix[point][point] += weight * t.c;
        for (int axis = 0; axis < 2; axis++)
            for (int k = 0; k < N; k++) {
                const double share = weight * slopes[axis][k];
                double complex *row = matrix[on_line(axis, i, j, k)];
                matrix[point][on_line(axis, i, j, k)] -= share * t.b[axis];
                row[point] += share * t.a[axis];
                for (int m = 0; m < N; m++) {
                    row[j * N + m] += share * slopes[0][m] * t.p[axis][0];
                    row[m * N + i] += share * slopes[1][m] * t.p[axis][1];
                }
            }
    }
    lw_add_wall_matrix(op, e, omega, matrix);
}

bool lw_elements_are_alike(const lw_operator *op, int a, int b) {
    static const double ROUNDING = 1e-11;
    const lw_model *model = op->model;
    const lw_elements *elements = op->block->elements;
    if ((elements->media ? elements->media[a] != elements->media[b]
                         : model->mean_flow.states != NULL) ||
        lw_is_lined(op->block->elements, a) || lw_is_lined(op->block->elements, b))
        return false;
    for (int point = 0; point < SIZE; point++) {
        const lw_index at[2] = {lw_element_index(a, point), lw_element_index(b, point)};
        const lw_metric own = lw_block_metric(op->block, at[0].i, at[0].j);
        lw_metric gap = own;
        lw_metric_add(&gap, -1, lw_block_metric(op->block, at[1].i, at[1].j));
        if (fabs(gap.x_xi) + fabs(gap.y_xi) + fabs(gap.x_eta) + fabs(gap.y_eta) >
            ROUNDING * sqrt(lw_jacobian(own)))
            return false;
        if (fabs(lw_radial_weight(op->block, at[0]) - lw_radial_weight(op->block, at[1])) >
            ROUNDING * sqrt(lw_jacobian(own)))
            return false;
        const lw_absorption one = lw_absorption_at(&model->absorber, op->block, at[0].i, at[0].j),
                            other = lw_absorption_at(&model->absorber, op->block, at[1].i, at[1].j);
        for (int k = 0; k < 4; k++)
            if (fabs(one.stretch[k / 2][k % 2] - other.stretch[k / 2][k % 2]) > ROUNDING * one.rate)
                return false;
    }
    return true;
}

/* Sets f₁, f₂ and g, and the radius that weights them; false if they are zero. */
static bool find_forcing(const lw_operator *op, lw_index at, const lw_tone *tone,
                         double complex forcing[LW_MAX_FIELDS], double complex *radius) {
    memset(forcing, 0, LW_MAX_FIELDS * sizeof *forcing);
    if (!lw_add_tone_rates(tone, op, at, forcing))
        return false;
    const lw_sound_point point = lw_element_point_at(op, at, tone->omega);
    const revolution turned = revolution_at(op, at, &point, tone->omega);
    lw_sound_eliminate_forcing(&point, tone->omega, forcing);
    forcing[2] += turned.turning * forcing[op->form.fields - 1];
    *radius = turned.radius;
    return true;
}

/* The inlet's layer holds the whole field less the incident mode, and its nodes on the inlet hold
 * the whole. The mode's flux is what the two weak forms leave there. */
static void add_inlet(const lw_operator *op, int e, const lw_tone *tone, double complex *load) {
    const lw_duct_end *inlet = tone->model->ports->end;
    const lw_element_side side = {e, LW_IMIN},
                          stated = op->block->elements->links[e][LW_IMIN].other;
    const lw_element_side *outermost[2] = {inlet->sides.items,
                                           inlet->sides.items + inlet->sides.count - 1};
    lw_element_matrix matrix;
    lw_element_matrix_fill(op, e, tone->omega, matrix);
    for (int k = 0; k < N; k++) {
        const lw_index at = lw_element_side_index(side, k);
        const lw_mode_value wave =
            lw_inlet_wave(tone->model, tone->omega, lw_block_position(op->block, at.i, at.j));
        const int own = lw_element_side_point(LW_IMIN, k);
        const bool on_wall = k % (N - 1) == 0 && outermost[k > 0]->element == stated.element;
        for (int row = 0; row < SIZE; row++)
            load[row] += matrix[row][own] * wave.enthalpy;
        load[own] -= lw_radial_weight(op->block, at) *
                     (lw_length(lw_element_side_area(op->block, side, k)) * wave.flux +
                      on_wall * wave.sheet);
    }
}

bool lw_element_load(const lw_operator *op, int e, const lw_tone *tone, double complex *load) {
    const lw_elements *elements = op->block->elements;
    bool loaded = false;
    memset(load, 0, SIZE * sizeof *load);
    for (int point = 0; point < SIZE; point++) {
        const int i = point % N, j = point / N;
        double complex forcing[LW_MAX_FIELDS], radius = 0;
        if (!find_forcing(op, lw_element_index(e, point), tone, forcing, &radius))
            continue;
        const double complex weight = elements->norm[i] * elements->norm[j] * radius;
        loaded = true;
        load[point] -= weight * forcing[2];
        for (int axis = 0; axis < 2; axis++)
            for (int k = 0; k < N; k++)
                load[on_line(axis, i, j, k)] +=
                    weight * elements->derivative[axis ? j : i][k] * forcing[axis];
    }
    if (tone->model->incident.count > 0 && e >= elements->stated &&
        lw_is_inlet_side(tone->model, (lw_element_side){e, LW_IMIN})) {
        add_inlet(op, e, tone, load);
        loaded = true;
    }
    return lw_add_wall_load(op, e, tone, load) || loaded;
}

bool lw_element_pins(const lw_operator *op, int e, bool *pinned) {
    bool any = false;
    memset(pinned, 0, SIZE * sizeof *pinned);
    for (lw_side side = LW_IMIN; side < LW_SIDES; side++) {
        const lw_boundary *wall =
            lw_element_boundary(op->block->elements, (lw_element_side){e, side});
        for (int k = 0; wall && wall->type == LW_SOFT && k < N; k++)
            any = pinned[lw_element_side_point(side, k)] = true;
    }
    for (int point = 0; op->model->azimuth.order != 0 && point < SIZE; point++)
        if (lw_radial_weight(op->block, lw_element_index(e, point)) == 0)
            any = pinned[point] = true;
    return any;
}

double complex lw_pinned_enthalpy(const lw_tone *tone, lw_index at) {
    const lw_model *model = tone->model;
    if (model->incident.count == 0)
        return 0;
    const lw_vector here = lw_block_position(model->grid->blocks, at.i, at.j);
    const lw_mean_state mean = lw_mean_flow_at(&model->mean_flow, model->grid, 0, at.i, at.j);
    return -lw_incident_phasor(&model->incident, 0, here).p / lw_enthalpy_density(model, &mean);
}

void lw_element_state(const lw_operator *op, int e, const lw_tone *tone,
                      const double complex *enthalpy, double complex *amplitudes) {
    const lw_elements *elements = op->block->elements;
    const size_t plane = lw_point_count(op->block);
    for (int point = 0; point < SIZE; point++) {
        const int i = point % N, j = point / N;
        const lw_index at = lw_element_index(e, point);
        double complex *state = amplitudes + lw_block_offset(op->block, at.i, at.j);
        state[LW_PRESSURE_FIELD * plane] = enthalpy[point];
        if (e >= elements->stated) /* nothing reads the fluxes there */
            continue;
        const lw_sound_point here = lw_element_point_at(op, at, tone->omega);
        const lw_sound_tone t = lw_sound_tone_at(&here, tone->omega);
        double complex forcing[LW_MAX_FIELDS], gradient[2] = {0}, radius = 0;
        find_forcing(op, at, tone, forcing, &radius);
        for (int axis = 0; axis < 2; axis++)
            for (int k = 0; k < N; k++)
                gradient[axis] += elements->derivative[axis ? j : i][k] *
                                  (enthalpy[on_line(axis, i, j, k)] - enthalpy[point]);
        for (size_t axis = 0; axis < 2; axis++)
            state[axis * plane] = forcing[axis] - t.p[axis][0] * gradient[0] -
                                  t.p[axis][1] * gradient[1] - t.a[axis] * enthalpy[point];
    }
}
