#include "simulation/report.h"

#include <stdio.h>

lw_status lw_report_send(const lw_report *r, lw_point_set set, int frequency, const char *name,
                         const char *long_name, const char *units, const double *values) {
    char full_name[64];
    snprintf(full_name, sizeof full_name, "%s%s", set.prefix, name);
    lw_variable variable = {.name = full_name,
                            .long_name = long_name,
                            .si_units = units,
                            .block = set.block,
                            .direction = r->direction,
                            .slice = frequency,
                            .values = values};
    int ni = 0, nj = 0;
    lw_simulation_shape(r->s, set.block, &ni, &nj);
    const char *const names[] = {frequency >= 0 ? "omega" : NULL, set.dimension,
                                 set.dimension ? NULL : "j", set.dimension ? NULL : "i"};
    const size_t lengths[] = {(size_t)r->frequencies, set.count, (size_t)nj, (size_t)ni};
    for (int k = 0; k < LW_COUNT(names); k++)
        if (names[k]) {
            variable.dimensions[variable.rank].name = names[k];
            variable.dimensions[variable.rank++].length = lengths[k];
        }
    return set.count > 0 ? r->receive(r->context, &variable, r->error) : LW_OK;
}

lw_status lw_report_complex(const lw_report *r, lw_point_set set, int frequency, const char *name,
                            const char *long_name, const char *units) {
    for (int part = 0; part < 2; part++) {
        char part_name[48], description[160], part_units[32];
        snprintf(part_name, sizeof part_name, "%s_%s", name, part ? "im" : "re");
        snprintf(description, sizeof description, "%s of %s, %s part",
                 r->s->harmonic.fitted ? "complex amplitude" : "Fourier integral", long_name,
                 part ? "imaginary" : "real");
        snprintf(part_units, sizeof part_units, "%s%s", units, r->s->harmonic.fitted ? "" : " s");
        for (size_t k = 0; k < set.count; k++)
            r->values[k] = part ? cimag(r->amplitudes[k]) : creal(r->amplitudes[k]);
        LW_TRY(lw_report_send(r, set, frequency, part_name, description, part_units, r->values));
    }
    return LW_OK;
}
