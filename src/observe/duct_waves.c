#include "observe/duct_waves.h"

#include "base/libraries.h"

#include <lapacke.h>

int lw_listed_modes(const lw_model *model) {
    int count = model->ports->mode + 1;
    for (const lw_port *port = model->ports; port < model->ports + lw_min(2, model->port_count);
         port++)
        for (int tone = 0; tone < port->tone_count; tone++)
            for (int mode = count; mode < port->leaving[tone].count; mode++)
                count = lw_mode_propagates(port, tone, 1, mode) ? mode + 1 : count;
    return count;
}

/* Twice the mean power out through a node. */
static double power_at(const lw_model *model, const lw_port *port, int node, lw_mode_value wave) {
    const double radius = lw_radial_weight(model->grid->blocks, lw_port_index(port, node));
    return creal(wave.enthalpy * conj(port->weights[node] * wave.flux + radius * wave.sheet));
}

static double leaving_power(const lw_model *model, const lw_port *port, int tone,
                            const double complex *amplitudes) {
    double power = 0;
    for (int node = 0; node < port->node_count; node++) {
        lw_mode_value sum = {0};
        for (int mode = 0; mode < port->leaving[tone].count; mode++) {
            const lw_mode_value it = lw_port_mode_at(model, port, tone, 1, mode, node);
            const double complex a = lw_mode_propagates(port, tone, 1, mode) ? amplitudes[mode] : 0;
            sum = (lw_mode_value){0, sum.enthalpy + a * it.enthalpy, sum.flux + a * it.flux,
                                  sum.sheet + a * it.sheet};
        }
        power += power_at(model, port, node, sum);
    }
    return power;
}

/* Nothing but the incident mode comes in, so the pressure alone tells what leaves. `fitted` has
 * room for a number for each node and each mode. */
static lw_status fit_modes(const lw_model *model, const lw_harmonic *harmonic, int n,
                           const lw_port *port, int tone, lw_arena *scratch, double complex *fitted,
                           lw_error *error) {
    const lw_modes *modes = &port->leaving[tone];
    const int rows = port->node_count;
    double complex *matrix = NULL;
    int *pivots = NULL, rank = 0;
    LW_ALLOCATE(scratch, matrix, rows * modes->count);
    LW_ALLOCATE(scratch, pivots, modes->count);
    for (int node = 0; node < rows; node++) {
        const lw_index at = lw_port_index(port, node);
        fitted[node] =
            lw_harmonic_at(harmonic, n, 0, lw_domain_offset(model->grid->blocks, at.i, at.j)) /
            lw_pressure_unit(&model->medium);
        fitted[node] -=
            port->arriving ? lw_inlet_wave(model, port->omega[tone], port->positions[node]).p : 0;
        fitted[node] *= sqrt(port->weights[node]);
        for (int mode = 0; mode < modes->count; mode++)
            matrix[mode * rows + node] =
                sqrt(port->weights[node]) * modes->shapes[mode * rows + node];
    }
    if (LW_LAPACK(LAPACKE_zgelsy(LAPACK_COL_MAJOR, rows, modes->count, 1, matrix, rows, fitted,
                                 rows + modes->count, pivots, 1e-8, &rank)) != 0)
        fitted[0] = NAN;
    return LW_OK;
}

static lw_status find_waves(const lw_model *model, const lw_harmonic *harmonic, int n,
                            const lw_port *port, lw_arena *scratch, double complex *amplitudes,
                            double *power, lw_error *error) {
    const int tone = lw_harmonic_incident_tone(harmonic, model, n);
    const lw_port *inlet = model->ports;
    double complex *fitted = NULL;
    LW_ALLOCATE(scratch, fitted, port->node_count + port->leaving[tone].count);
    LW_TRY(fit_modes(model, harmonic, n, port, tone, scratch, fitted, error));
    double arriving = 0;
    for (int node = 0; node < inlet->node_count; node++)
        arriving -= power_at(model, inlet, node,
                             lw_inlet_wave(model, inlet->omega[tone], inlet->positions[node]));
    *power = leaving_power(model, port, tone, fitted) / arriving;
    const double distance = lw_dot(port->positions[0], port->end->outward);
    for (int mode = 0, count = lw_listed_modes(model); mode < count; mode++)
        amplitudes[mode] = lw_mode_propagates(port, tone, 1, mode)
                               ? fitted[mode] *
                                     cexp(-I * port->leaving[tone].wavenumbers[mode] * distance) /
                                     model->incident.amplitude
                               : 0;
    return LW_OK;
}

lw_status lw_leaving_waves(const lw_model *model, const lw_harmonic *harmonic, int n, int port,
                           double complex *amplitudes, double *power, lw_error *error) {
    *power = NAN;
    for (int mode = 0, count = lw_listed_modes(model); mode < count; mode++)
        amplitudes[mode] = CMPLX(NAN, NAN);
    if (lw_harmonic_incident_tone(harmonic, model, n) < 0)
        return LW_OK;
    lw_arena scratch = {0};
    const lw_status status =
        find_waves(model, harmonic, n, &model->ports[port], &scratch, amplitudes, power, error);
    lw_arena_release(&scratch);
    return status;
}
