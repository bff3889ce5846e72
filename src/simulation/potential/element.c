#include "simulation/potential/element.h"

#include "physics/mean_flow/potential.h"

#include <string.h>

enum { N = LW_ELEMENT_POINTS, LAST = N - 1, SIZE = LW_ELEMENT_SIZE };

static lw_mean_state state_at(const lw_flow_problem *problem, double speed) {
    const double stream[2] = {creal(problem->stream), cimag(problem->stream)};
    return lw_isentropic_state(stream, problem->gamma, speed, 0);
}

/* dq/dm = 1/ρ(1 - M²), where m = ρq. */
static double speed_slope(lw_mean_state s) {
    return 1 / (s.rho * (1 - lw_square(s.u / s.sound_speed)));
}

lw_flux_law lw_flux_law_create(const lw_flow_problem *problem, double cap) {
    if (cap == 0)
        return (lw_flux_law){problem, 0, 0, 1};
    const double speed =
        cap * state_at(problem, 0).sound_speed / sqrt(1 + (problem->gamma - 1) / 2 * cap * cap);
    const lw_mean_state capped = state_at(problem, speed);
    return (lw_flux_law){problem, capped.rho * speed, speed, speed_slope(capped)};
}

/* The flux is concave in the speed, so Newton's method closes in from below. */
static double speed_of(const lw_flux_law *law, double flux, double guess, double *slope) {
    *slope = law->capped_slope;
    if (flux >= law->capped_flux)
        return law->capped_speed + *slope * (flux - law->capped_flux);
    double speed = fmin(guess, law->capped_speed);
    for (int iteration = 0; iteration < 50; iteration++) {
        const lw_mean_state s = state_at(law->problem, speed);
        *slope = speed_slope(s);
        const double step = *slope * (flux - s.rho * speed);
        speed = fmax(speed + step, 0);
        if (fabs(step) <= 1e-7 * speed)
            break;
    }
    return speed;
}

void lw_element_measure(const lw_flow_mesh *mesh, int element, lw_element_state *state) {
    for (int point = 0; point < SIZE; point++) {
        lw_planar slopes[2];
        lw_flow_slopes(mesh, element, point, slopes);
        const double area = lw_cross(slopes[0], slopes[1]);
        state->gradients[point][0] = -lw_left_of(slopes[1]) / area;
        state->gradients[point][1] = lw_left_of(slopes[0]) / area;
        state->areas[point] = area * lw_lobatto_weights[point % N] * lw_lobatto_weights[point / N];
        const double radius = mesh->revolved ? cimag(mesh->elements[element].points[point]) : 1;
        state->inverses[point] = !mesh->revolved || radius > 1e-9 * sqrt(area) ? 1 / radius : 0;
        state->areas[point] *= radius;
        for (int k = 0; k < 2; k++)
            state->spreading[point][k] = mesh->revolved * cimag(slopes[k]) * state->inverses[point];
    }
}

/* The derivative of ∇ψ/ρ is 1/ρ across ∇ψ, and dq/dm along it. */
static void set_stiffness(lw_element_state *state, int point, lw_planar along, double across,
                          double slope) {
    const lw_planar *g = state->gradients[point];
    for (int k = 0; k < 3; k++)
        state->stiffness[point][k] =
            state->areas[point] *
            (across * lw_planar_dot(g[k / 2], g[k > 0]) +
             (slope - across) * lw_planar_dot(g[k / 2], along) * lw_planar_dot(g[k > 0], along));
}

void lw_element_evaluate(const lw_flow_mesh *mesh, const lw_flux_law *law, const double *psi,
                         lw_element_state *state) {
    const lw_planar far = lw_left_of(law->problem->stream);
    memset(state->residuals, 0, sizeof state->residuals);
    state->flux = -1;
    double scaled[SIZE];
    for (int point = 0; point < SIZE; point++)
        scaled[point] = psi[point] * state->inverses[point];
    for (int point = 0; point < SIZE; point++) {
        const int i = point % N, j = point / N;
        const lw_planar *g = state->gradients[point];
        const double *spreading = state->spreading[point];
        double by_r = spreading[0] * scaled[point], by_s = spreading[1] * scaled[point], slope = 0;
        for (int k = 0; k < N; k++) {
            by_r += mesh->derivative[i][k] * (scaled[j * N + k] - scaled[point]);
            by_s += mesh->derivative[j][k] * (scaled[k * N + i] - scaled[point]);
        }
        const double limit = state->inverses[point] > 0 ? 1 : 2; /* of ∇ψ/r over ∇(ψ/r) */
        const lw_planar gradient = far + limit * (by_r * g[0] + by_s * g[1]);
        const double flux = lw_planar_length(gradient);
        const double speed = speed_of(law, flux, lw_planar_length(state->velocity[point]), &slope);
        const double volume = flux > 0 ? speed / flux : slope;
        set_stiffness(state, point, flux > 0 ? gradient / flux : 0, volume, slope);
        state->velocity[point] = -volume * lw_left_of(gradient);
        state->fastest = flux > state->flux ? point : state->fastest;
        state->flux = fmax(state->flux, flux);
        const lw_planar excess = state->areas[point] * (volume * gradient - far);
        for (int k = 0; k < N; k++) {
            state->residuals[j * N + k] += mesh->derivative[i][k] * lw_planar_dot(excess, g[0]);
            state->residuals[k * N + i] += mesh->derivative[j][k] * lw_planar_dot(excess, g[1]);
        }
        state->residuals[point] += lw_planar_dot(excess, spreading[0] * g[0] + spreading[1] * g[1]);
    }
    for (int point = 0; point < SIZE; point++)
        state->residuals[point] *= state->inverses[point];
}

/* What the k-th point of the line along an axis through (i, j) adds to the slope there. */
static double slope_of(const lw_flow_mesh *mesh, const lw_element_state *state, int axis, int i,
                       int j, int k) {
    const int own = axis == 0 ? i : j;
    return mesh->derivative[own][k] + (k == own ? state->spreading[j * N + i][axis] : 0);
}

static double entry(const lw_flow_mesh *mesh, const lw_element_state *state, int row, int column) {
    const double(*g)[3] = state->stiffness;
    const int i = row % N, j = row / N, k = column % N, l = column / N;
    double sum =
        slope_of(mesh, state, 0, k, j, i) * g[j * N + k][1] * slope_of(mesh, state, 1, k, j, l) +
        slope_of(mesh, state, 1, i, l, j) * g[l * N + i][1] * slope_of(mesh, state, 0, i, l, k);
    for (int m = 0; j == l && m < N; m++)
        sum +=
            slope_of(mesh, state, 0, m, j, i) * g[j * N + m][0] * slope_of(mesh, state, 0, m, j, k);
    for (int m = 0; i == k && m < N; m++)
        sum +=
            slope_of(mesh, state, 1, i, m, j) * g[m * N + i][2] * slope_of(mesh, state, 1, i, m, l);
    return sum * state->inverses[row] * state->inverses[column];
}

void lw_element_condense(const lw_flow_mesh *mesh, const lw_element_state *state,
                         lw_element_system *system) {
    for (int point = 0, inner = 0, outer = LW_INNER_POINTS; point < SIZE; point++)
        system->points[point % N % LAST && point / N % LAST ? inner++ : outer++] = point;
    for (int r = 0; r < SIZE; r++) {
        for (int c = r; c < SIZE; c++)
            system->rows[r][c] = entry(mesh, state, system->points[r], system->points[c]);
        system->rows[r][SIZE] = -state->residuals[system->points[r]];
    }
    for (int pivot = 0; pivot < LW_INNER_POINTS; pivot++) {
        const double *from = system->rows[pivot], inverse = 1 / from[pivot];
        for (int r = pivot + 1; r < SIZE; r++) {
            const double factor = from[r] * inverse;
            double *to = system->rows[r];
#pragma omp simd
            for (int c = r; c <= SIZE; c++)
                to[c] -= factor * from[c];
        }
    }
}

void lw_element_expand(const lw_element_system *system, double *change) {
    for (int r = LW_INNER_POINTS - 1; r >= 0; r--) {
        double sum = system->rows[r][SIZE];
        for (int c = r + 1; c < SIZE; c++)
            sum -= system->rows[r][c] * change[system->points[c]];
        change[system->points[r]] = sum / system->rows[r][r];
    }
}
