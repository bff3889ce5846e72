#include "observe/duct_waves.h"
#include "observe/grating.h"
#include "simulation/report.h"

static lw_status send_powers(const lw_report *r, const double *reflected, const double *transmitted,
                             double *losses) {
    const lw_point_set spectrum = {"", "omega", (size_t)r->frequencies, 0};
    LW_TRY(lw_report_send(r, spectrum, -1, "reflected_power",
                          "share of the incident power that is reflected", "1", reflected));
    if (!transmitted)
        return LW_OK;
    for (int n = 0; n < r->frequencies; n++)
        losses[n] = isnan(transmitted[n]) ? NAN : -10 * log10(fmax(transmitted[n], 1e-30));
    LW_TRY(lw_report_send(r, spectrum, -1, "transmitted_power",
                          "share of the incident power that is transmitted", "1", transmitted));
    return lw_report_send(r, spectrum, -1, "transmission_loss",
                          "incident over transmitted power, in dB", "0.1 lg(re 1)", losses);
}

static lw_status send_grating(const lw_report *r) {
    double *reflected = r->values, *transmitted = reflected + r->frequencies;
    for (int n = 0; n < r->frequencies; n++) {
        const lw_grating_powers powers = lw_find_grating_powers(&r->s->model, &r->s->harmonic, n);
        reflected[n] = powers.reflected;
        transmitted[n] = powers.transmitted;
    }
    return send_powers(r, reflected, transmitted, transmitted + r->frequencies);
}

static lw_status send_wavenumbers(const lw_report *r, lw_point_set modes, int n) {
    const lw_model *model = &r->s->model;
    const int tone = lw_harmonic_incident_tone(&r->s->harmonic, model, n);
    for (int k = 0; k < (int)modes.count; k++)
        r->amplitudes[k] = tone >= 0 && k < model->ports->arriving[tone].count
                               ? model->ports->arriving[tone].wavenumbers[k]
                               : CMPLX(NAN, NAN);
    return lw_report_complex(r, modes, n, "wavenumber",
                             "the wavenumber along +x of the inlet's mode", "m-1");
}

/* The powers lie beyond the values that a list of modes takes. */
static lw_status send_ducts(const lw_report *r) {
    const lw_model *model = &r->s->model;
    const lw_point_set modes = {"", "mode", (size_t)lw_listed_modes(model), 0};
    double *reflected = r->values + modes.count, *transmitted = reflected + r->frequencies;
    for (size_t k = 0; k < modes.count; k++)
        r->values[k] = (double)k;
    LW_TRY(lw_report_send(r, modes, -1, "mode", "number of the duct's mode", "1", r->values));
    for (int n = 0; n < r->frequencies; n++) {
        LW_TRY(send_wavenumbers(r, modes, n));
        transmitted[n] = 0;
        for (int port = 0; port < model->port_count; port++) {
            double power = 0;
            LW_TRY(lw_leaving_waves(model, &r->s->harmonic, n, port, r->amplitudes,
                                    port == 0 ? &reflected[n] : &power, r->error));
            transmitted[n] += power;
            if (port < 2)
                LW_TRY(lw_report_complex(r, modes, n, port == 0 ? "reflection" : "transmission",
                                         port == 0 ? "the reflected mode over the incident one"
                                                   : "the transmitted mode over the incident one",
                                         "1"));
        }
    }
    return send_powers(r, reflected, model->port_count > 1 ? transmitted : NULL,
                       transmitted + r->frequencies);
}

lw_status lw_report_transmission(const lw_report *r) {
    if (r->s->model.port_count > 0)
        return send_ducts(r);
    return lw_is_grating(r->s->c, &r->s->model) ? send_grating(r) : LW_OK;
}
