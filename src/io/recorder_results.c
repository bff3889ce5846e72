/* The results of a whole run, stored from their own descriptions. */
#include "io/mesh.h"
#include "io/recorder.h"

#include <string.h>

typedef struct {
    const lw_recorder *recorder;
    const lw_dataset *file;
} destination;

/* Groups can see their parent's dimensions, but xarray shows only a group's own coordinates. */
static bool has_own_dimension(int group, const char *name) {
    int dimension, count, own[NC_MAX_DIMS];
    if (lw_nc_find_dimension(group, name, &dimension) != NC_NOERR ||
        nc_inq_dimids(group, &count, own, 0) != NC_NOERR)
        return false;
    for (int n = 0; n < count; n++)
        if (own[n] == dimension)
            return true;
    return false;
}

static bool is_field(const lw_variable *variable) {
    return variable->rank >= 2 && strcmp(variable->dimensions[variable->rank - 1].name, "i") == 0;
}

static lw_status define(const destination *to, int group, const lw_variable *variable,
                        lw_error *error) {
    const lw_quantity quantity = {variable->name, variable->long_name, variable->si_units};
    const bool si = lw_simulation_case(to->recorder->simulation)->medium.si;
    char signature[128] = "";
    int id;
    if (variable->direction >= 0)
        snprintf(signature, sizeof signature, "%s ", LW_DIRECTION_NAME);
    for (int d = 0; d < variable->rank; d++) {
        const char *name = variable->dimensions[d].name;
        if (!has_own_dimension(group, name))
            LW_NC(to->file, nc_def_dim(group, name, variable->dimensions[d].length, &id));
        const size_t used = strlen(signature);
        snprintf(signature + used, sizeof signature - used, "%s ", name);
    }
    if (is_field(variable))
        return lw_mesh_define_field(to->file, group, &quantity, signature, si, error);
    LW_NC(to->file, lw_nc_define(group, &quantity, NC_DOUBLE, signature, si, &id));
    return LW_OK;
}

/* Values pass through the band, so that holes can be filled. */
static lw_status write_field(const destination *to, int group, const lw_variable *variable,
                             lw_error *error) {
    const lw_block *block = &lw_simulation_grid(to->recorder->simulation)->blocks[variable->block];
    const int ni = (int)variable->dimensions[variable->rank - 1].length;
    const int nj = (int)variable->dimensions[variable->rank - 2].length;
    const bool has_records = variable->rank == 3;
    const long first_record = has_records ? lw_max(variable->slice, 0) : -1;
    const long records =
        has_records && variable->slice < 0 ? (long)variable->dimensions[0].length : 1;
    const bool is_one_row = !has_records && variable->slice >= 0;
    const int begin = is_one_row ? variable->slice : 0, end = is_one_row ? begin + 1 : nj;
    const double *values = variable->values;
    for (long record = first_record; record < first_record + records; record++)
        for (int first = begin, rows; first < end; first += rows) {
            rows = lw_rows_from(first, ni, end);
            memcpy(to->recorder->band, values, (size_t)rows * ni * sizeof *values);
            values += rows * ni;
            LW_TRY(lw_mesh_write_band(to->file, group, block, variable->name,
                                      (lw_record){variable->direction, record}, first, rows,
                                      to->recorder->band, error));
        }
    return LW_OK;
}

static lw_status store(const destination *to, int block, const lw_variable *variable,
                       lw_error *error) {
    int group;
    LW_TRY(lw_dataset_group(to->file, block, &group, error));
    if (!lw_nc_has_variable(group, variable->name))
        LW_TRY(define(to, group, variable, error));
    if (is_field(variable))
        return write_field(to, group, variable, error);
    const size_t count =
        variable->slice >= 0 || variable->rank == 0 ? 1 : variable->dimensions[0].length;
    LW_NC(to->file, lw_nc_put_record(group, variable->name, (lw_record){variable->direction, -1},
                                     lw_max(variable->slice, 0), count, variable->values));
    return LW_OK;
}

static lw_status receive(void *context, const lw_variable *variable, lw_error *error) {
    const destination *to = context;
    if (strcmp(variable->name, "omega") != 0 && strcmp(variable->name, LW_DIRECTION_NAME) != 0)
        return store(to, variable->block, variable, error);
    for (int block = 0; block < lw_simulation_summary(to->recorder->simulation)->blocks; block++)
        LW_TRY(store(to, block, variable, error));
    return LW_OK;
}

lw_status lw_recorder_write_results(const lw_recorder *recorder, const lw_dataset *file,
                                    lw_error *error) {
    destination to = {recorder, file};
    return lw_simulation_results(recorder->simulation, receive, &to, error);
}
