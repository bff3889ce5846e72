#include "grid/import/source_file.h"

#include "base/libraries.h"
#include "base/numbers.h"
#include "grid/import/file_points.h"
#include "grid/import/quantities.h"

#include <lapacke.h>
#include <netcdf.h>
#include <stdio.h>
#include <string.h>

enum { MASS, FORCE_X, FORCE_Y, FORCE_PHI, COMPONENTS, MOST_SHAPES = 100 };
static const char *const NAMES[COMPONENTS] = {"mass_source", "force_x", "force_y", "force_phi"};
static const double MOST_VALUES = 1e8;

/* Of the largest: the values that count as none, the shapes of a history that are dropped, and
 * those that set its band. */
static const double NEGLIGIBLE = 1e-6, FAINTEST_SHAPE = 1e-6, NOTABLE_SHAPE = 1e-2;

/* The spacings in the half-width of a Gaussian that gets cells of that spacing. */
static const double SPACINGS_A_WIDTH = 3.5;

typedef struct {
    const lw_case *c;
    lw_source *source;
    lw_arena *arena, *scratch;
    lw_remarks *remarks;
    const lw_netcdf_file *file;
    lw_file_points points;
    lw_zone mesh;
    size_t size;        /* of the mesh */
    int time_dimension; /* or -1 */
    /* [(row * COMPONENTS + component) * size + point], all in the units of a force. A row is an
     * instant, or a real or an imaginary part. */
    int rows;
    double *values;
} reading;

static int find_variable(const reading *r, int component, const char *ending) {
    char name[32];
    (void)snprintf(name, sizeof name, "%s%s", NAMES[component], ending);
    return lw_netcdf_variable(r->file, name);
}

static bool has_any(const reading *r, const char *ending) {
    bool found = false;
    for (int component = 0; component < COMPONENTS; component++)
        found = found || find_variable(r, component, ending) >= 0;
    return found;
}

static lw_status read_mesh(reading *r, lw_error *error) {
    const lw_file_points *points = &r->points;
    LW_TRY(lw_field_points_read(r->file, MOST_VALUES / COMPONENTS, r->scratch, &r->points, error));
    r->size = points->found ? points->lengths[0] * points->lengths[1] : 0;
    if (r->size < 4)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s needs the coordinates x and y of four or more points", r->file->path);
    double scale[2];
    for (int axis = 0; axis < 2; axis++)
        LW_TRY(lw_unit_factor(r->file, points->variables[axis], LW_QUANTITY_X, r->c->medium.si,
                              r->remarks, &scale[axis], error));
    r->mesh = (lw_zone){points->is_cloud ? LW_ZONE_CLOUD : LW_ZONE_VERTICES,
                        (int)points->lengths[0], .nj = (int)points->lengths[1]};
    LW_ALLOCATE(r->arena, r->mesh.points, r->size);
    for (size_t k = 0; k < r->size; k++) {
        const size_t a = k % points->lengths[0], b = k / points->lengths[0];
        r->mesh.points[k] = lw_planar_of(scale[0] * lw_file_value(&points->coordinates[0], a, b),
                                         scale[1] * lw_file_value(&points->coordinates[1], a, b));
    }
    return LW_OK;
}

static double attribute_or(const reading *r, int variable, const char *name, double fallback) {
    size_t length = 0;
    double value = fallback;
    if (nc_inq_attlen(r->file->id, variable, name, &length) != NC_NOERR || length != 1 ||
        nc_get_att_double(r->file->id, variable, name, &value) != NC_NOERR)
        return fallback;
    return value;
}

/* The steps along the mesh's two dimensions and along time; false unless it has just those. */
static bool find_strides(const reading *r, int variable, size_t strides[3], size_t *total) {
    const int wanted[3] = {r->points.dimensions[0],
                           r->points.is_cloud ? -1 : r->points.dimensions[1], r->time_dimension};
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    if (nc_inq_var(r->file->id, variable, NULL, NULL, &rank, dimensions, NULL) != NC_NOERR)
        return false;
    *total = 1;
    for (int d = rank - 1; d >= 0; d--) {
        size_t length = 0;
        nc_inq_dimlen(r->file->id, dimensions[d], &length);
        for (int k = 0; k < 3; k++)
            strides[k] = dimensions[d] == wanted[k] ? *total : strides[k];
        *total *= length;
    }
    bool fits = *total == r->size * (r->time_dimension < 0 ? 1 : (size_t)r->rows);
    for (int k = 0; k < 3; k++)
        fits = fits && (wanted[k] < 0 || strides[k] > 0);
    return fits;
}

/* Adds a variable, if the file has it, times `factor` to the rows from `first` on. */
static lw_status add_variable(const reading *r, int component, const char *ending, double factor,
                              int first, lw_error *error) {
    const int variable = find_variable(r, component, ending);
    size_t strides[3] = {0, 0, 0}, total = 0;
    double *stored = NULL;
    if (variable < 0)
        return LW_OK;
    if (component == FORCE_PHI && r->c->axisymmetry.order == 0)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s has a force_phi, which makes sound only at an 'axisymmetric' order "
                       "other than 0; give the order, or remove the variable",
                       r->file->path);
    if (!find_strides(r, variable, strides, &total))
        return lw_fail(
            error, LW_BAD_INPUT, "%s: %s%s must have the dimensions of x and y%s", r->file->path,
            NAMES[component], ending,
            r->time_dimension < 0
                ? " and no other; for a history, give the source no 'omega' and no 'signal'"
                : ", and that of time");
    LW_ALLOCATE(r->scratch, stored, total);
    if (nc_get_var_double(r->file->id, variable, stored) != NC_NOERR)
        return lw_fail(error, LW_BAD_INPUT, "%s: %s%s cannot be read as numbers", r->file->path,
                       NAMES[component], ending);
    const double fill = attribute_or(r, variable, "_FillValue", NC_FILL_DOUBLE);
    const double scale = attribute_or(r, variable, "scale_factor", 1),
                 offset = attribute_or(r, variable, "add_offset", 0);
    factor *= component == MASS ? r->c->medium.sound_speed : 1;
    for (size_t k = 0; k < total; k++) {
        const size_t row = k / r->size, point = k % r->size;
        const double value = stored[point % r->points.lengths[0] * strides[0] +
                                    point / r->points.lengths[0] * strides[1] + row * strides[2]];
        if (value == fill || !(fabs(value) < NC_FILL_FLOAT))
            return lw_fail(error, LW_BAD_INPUT,
                           "%s: %s%s is missing at (%.6g, %.6g); write 0 where there is no source",
                           r->file->path, NAMES[component], ending, creal(r->mesh.points[point]),
                           cimag(r->mesh.points[point]));
        r->values[(((size_t)first + row) * COMPONENTS + (size_t)component) * r->size + point] +=
            factor * (scale * value + offset);
    }
    return LW_OK;
}

/* The box that holds all but negligible values, and the spacing of the points within it. */
static lw_status measure(const reading *r, lw_error *error) {
    const size_t total = (size_t)r->rows * COMPONENTS * r->size;
    double largest = 0, low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, within = 0;
    for (size_t k = 0; k < total; k++)
        largest = fmax(largest, fabs(r->values[k]));
    for (size_t k = 0; k < total; k++)
        for (int axis = 0; axis < 2 && fabs(r->values[k]) > NEGLIGIBLE * largest; axis++) {
            const double at = ((const double *)&r->mesh.points[k % r->size])[axis];
            low[axis] = fmin(low[axis], at);
            high[axis] = fmax(high[axis], at);
        }
    if (!(low[0] < high[0] && low[1] < high[1]))
        return lw_fail(error, LW_BAD_INPUT,
                       "%s holds no source that covers an area; it needs values other than 0 in "
                       "mass_source, force_x, force_y or force_phi",
                       r->file->path);
    for (const lw_planar *z = r->mesh.points; z < r->mesh.points + r->size; z++)
        within += creal(*z) >= low[0] && creal(*z) <= high[0] && cimag(*z) >= low[1] &&
                  cimag(*z) <= high[1];
    lw_source *source = r->source;
    for (int axis = 0; axis < 2; axis++) {
        source->center[axis] = (low[axis] + high[axis]) / 2;
        source->reach[axis] = (high[axis] - low[axis]) / 2;
    }
    source->width = SPACINGS_A_WIDTH * (lw_is_auto(source->spacing)
                                            ? 2 * sqrt(source->reach[0] * source->reach[1] / within)
                                            : source->spacing);
    return LW_OK;
}

static lw_status create_table(const reading *r, int count, const double *shapes,
                              lw_source_table **made, lw_error *error) {
    lw_source_table *table = NULL;
    double *kept = NULL;
    LW_ALLOCATE(r->arena, table, 1);
    LW_ALLOCATE(r->arena, table->shapes, count);
    LW_ALLOCATE(r->arena, table->drives, count);
    LW_ALLOCATE(r->arena, kept, (size_t)count * COMPONENTS * r->size);
    memcpy(kept, shapes, (size_t)count * COMPONENTS * r->size * sizeof *kept);
    table->count = count;
    for (int k = 0; k < count; k++) {
        table->shapes[k] = r->mesh;
        table->drives[k] = r->source->drive;
        for (int component = 0; component < COMPONENTS; component++, kept += r->size)
            *lw_point_field_slot(&table->shapes[k].fields, component) = kept;
    }
    r->source->table = *made = table;
    return LW_OK;
}

/* Re(f e^(-iωt)) is Re f times the cosine plus Im f times the sine, which is the source's signal.
 * What drives the marched w is i times the force round the axis. */
static lw_status read_amplitudes(reading *r, lw_error *error) {
    enum { SINE, COSINE };
    const bool is_complex = has_any(r, "_re") || has_any(r, "_im");
    const lw_signal_type type = r->source->drive.signal.type;
    if (is_complex && type != LW_SIGNAL_SINE && type != LW_SIGNAL_BURST)
        return lw_fail(
            error, LW_BAD_INPUT,
            "%s holds complex amplitudes, which need a sine or a burst; give the source an 'omega'",
            r->file->path);
    r->rows = 1 + is_complex;
    LW_ALLOCATE(r->scratch, r->values, (size_t)r->rows * COMPONENTS * r->size);
    for (int k = 0; k < COMPONENTS; k++) {
        LW_TRY(add_variable(r, k, "", 1, SINE, error));
        LW_TRY(add_variable(r, k, "_re", 1, k == FORCE_PHI ? SINE : COSINE, error));
        LW_TRY(add_variable(r, k, "_im", k == FORCE_PHI ? -1 : 1, k == FORCE_PHI ? COSINE : SINE,
                            error));
    }
    lw_source_table *table = NULL;
    LW_TRY(measure(r, error));
    LW_TRY(create_table(r, r->rows, r->values, &table, error));
    if (is_complex)
        table->drives[COSINE].phase += 90;
    return LW_OK;
}

static lw_status read_times(reading *r, lw_list *times, lw_error *error) {
    const int variable =
        lw_max(lw_netcdf_variable(r->file, "time"), lw_netcdf_variable(r->file, "t"));
    const lw_netcdf_plane line =
        variable < 0 ? (lw_netcdf_plane){0} : lw_netcdf_plane_of(r->file, variable, NULL);
    if (line.lengths[0] < 2 || line.lengths[1] != 1 || !has_any(r, ""))
        return lw_fail(
            error, LW_BAD_INPUT,
            "%s holds no history, which is a coordinate 'time' and mass_source, force_x, force_y "
            "or force_phi along it; for amplitudes, give the source an 'omega'",
            r->file->path);
    if ((double)line.lengths[0] * COMPONENTS * (double)r->size > MOST_VALUES)
        return lw_fail(error, LW_BAD_INPUT, "%s has over %.2g points times instants; thin it out",
                       r->file->path, MOST_VALUES / COMPONENTS);
    r->time_dimension = line.dimensions[0];
    times->count = r->rows = (int)line.lengths[0];
    LW_ALLOCATE(r->arena, times->values, times->count);
    bool rises = nc_get_var_double(r->file->id, variable, times->values) == NC_NOERR;
    for (int k = 1; k < times->count; k++)
        rises = rises && times->values[k] > times->values[k - 1] &&
                isfinite(times->values[k] - times->values[0]);
    if (!rises || times->values[0] < 0)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s: the times must be 0 or more, and rise from each to the next",
                       r->file->path);
    return LW_OK;
}

/* Its singular vectors part a history into a few shapes, each with a signal. */
static lw_status read_history(reading *r, lw_error *error) {
    lw_list times;
    LW_TRY(read_times(r, &times, error));
    const int columns = COMPONENTS * (int)r->size, rank = lw_min(columns, r->rows);
    LW_ALLOCATE(r->scratch, r->values, (size_t)r->rows * (size_t)columns);
    for (int k = 0; k < COMPONENTS; k++)
        LW_TRY(add_variable(r, k, "", 1, 0, error));
    LW_TRY(measure(r, error));

    double *sizes = NULL, *shapes = NULL, *signals = NULL;
    LW_ALLOCATE(r->scratch, sizes, rank);
    LW_ALLOCATE(r->scratch, shapes, (size_t)rank * (size_t)columns);
    LW_ALLOCATE(r->scratch, signals, (size_t)rank * (size_t)r->rows);
    if (LW_LAPACK(LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', columns, r->rows, r->values, columns, sizes,
                                 shapes, columns, signals, rank)) != 0)
        return lw_out_of_memory(error);
    int count = 1;
    while (count < lw_min(rank, MOST_SHAPES) && sizes[count] > FAINTEST_SHAPE * sizes[0])
        count++;
    if (count < rank && sizes[count] > LW_USUAL_ERROR * sizes[0])
        lw_warn(r->remarks,
                "%s: the history is kept as its %d strongest shapes, and the next has %.1g of the "
                "first; split it into several files",
                r->file->path, count, sizes[count] / sizes[0]);
    for (size_t k = 0; k < (size_t)count * (size_t)columns; k++)
        shapes[k] *= sizes[k / (size_t)columns];

    lw_source_table *table = NULL;
    double *band = r->source->drive.signal.occupied;
    LW_TRY(create_table(r, count, shapes, &table, error));
    band[0] = INFINITY;
    for (int k = 0; k < count; k++) {
        lw_signal_spec *signal = &table->drives[k].signal;
        *signal =
            (lw_signal_spec){LW_SIGNAL_FILE, .abscissa = times, .ordinate.count = times.count};
        LW_ALLOCATE(r->arena, signal->ordinate.values, times.count);
        for (int n = 0; n < times.count; n++)
            signal->ordinate.values[n] = signals[(ptrdiff_t)n * rank + k];
        if (sizes[k] < NOTABLE_SHAPE * sizes[0])
            continue;
        LW_TRY(lw_energy_band(&times, &signal->ordinate, signal->occupied, error));
        lw_widen_to_drive(&table->drives[k], band);
    }
    return LW_OK;
}

static lw_status read_file(const lw_netcdf_file *file, void *context, lw_error *error) {
    reading *r = context;
    r->file = file;
    LW_TRY(read_mesh(r, error));
    return r->source->drive.signal.type == LW_SIGNAL_HISTORY ? read_history(r, error)
                                                             : read_amplitudes(r, error);
}

lw_status lw_source_file_read(const lw_case *c, lw_source *source, lw_arena *arena,
                              lw_remarks *remarks, lw_error *error) {
    lw_arena scratch = {0};
    reading r = {c, source, arena, &scratch, remarks, .time_dimension = -1};
    const lw_status status = lw_netcdf_visit(source->path, read_file, &r, error);
    lw_arena_release(&scratch);
    return status;
}
