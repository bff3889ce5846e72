#include "io/recorder.h"

#include "io/borders.h"
#include "io/mesh.h"

#include <string.h>

enum { WAITING_VALUES = 1 << 15 }; /* of each history */

static const lw_quantity fields[LW_FIELD_COUNT] = {
    [LW_FIELD_P] = {"p", "pressure perturbation", "Pa"},
    [LW_FIELD_U] = {"u", "x velocity perturbation", "m s-1"},
    [LW_FIELD_V] = {"v", "y velocity perturbation", "m s-1"},
    [LW_FIELD_RHO] = {"rho", "density perturbation", "kg m-3"},
    [LW_FIELD_P_SCATTERED] = {"p_scattered", "scattered pressure", "Pa"},
    [LW_FIELD_BASE_U] = {"base_u", "x velocity of the base flow", "m s-1"},
    [LW_FIELD_BASE_V] = {"base_v", "y velocity of the base flow", "m s-1"},
    [LW_FIELD_BASE_RHO] = {"base_rho", "density of the base flow", "kg m-3"},
    [LW_FIELD_BASE_SOUND_SPEED] = {"base_sound_speed", "speed of sound in the base flow", "m s-1"},
};

static const lw_quantity probe_fields[] = {
    [LW_FIELD_P] = {"probe_p", "pressure perturbation", "Pa"},
    [LW_FIELD_U] = {"probe_u", "x velocity perturbation", "m s-1"},
    [LW_FIELD_V] = {"probe_v", "y velocity perturbation", "m s-1"},
    [LW_FIELD_RHO] = {"probe_rho", "density perturbation", "kg m-3"},
    [LW_FIELD_P_SCATTERED] = {"probe_p_scattered", "scattered pressure", "Pa"},
    [LW_FIELD_X] = {"probe_x", "x of the probe", "m"},
    [LW_FIELD_Y] = {"probe_y", "y of the probe", "m"},
};

static const lw_quantity forces[] = {
    {"force_x", "x force on the body per unit span", "N m-1"},
    {"force_y", "y force on the body per unit span", "N m-1"},
    {"force_x", "x force on the body", "N"}, /* round an axis */
    {"force_y", "y force on the body", "N"},
};

static const lw_quantity snapshot_time = {"time", "time", "s"};
static const lw_quantity probe_time = {"probe_time", "time", "s"};

static bool is_chosen(const lw_case *c, const bool *chosen, lw_field field) {
    if (field == LW_FIELD_P_SCATTERED)
        return chosen[LW_FIELD_P] && lw_is_scattered(&c->incident);
    return chosen[field];
}

static bool is_force(const lw_history *history) {
    return strncmp(history->quantity->name, "force_", strlen("force_")) == 0;
}

static void add_history(lw_recorder *recorder, const lw_quantity *quantity, int width) {
    recorder->histories[recorder->history_count++] = (lw_history){quantity, width, NULL};
}

lw_status lw_recorder_start(lw_recorder *recorder, lw_simulation *simulation, lw_arena *arena,
                            lw_error *error) {
    const lw_case *c = lw_simulation_case(simulation);
    const int probes = lw_simulation_summary(simulation)->probes;
    const int bodies = lw_simulation_body_count(simulation);
    *recorder = (lw_recorder){.simulation = simulation};
    LW_ALLOCATE(arena, recorder->band,
                lw_mesh_band_size(lw_simulation_grid(simulation)) + probes + 2 * bodies);
    if (probes + bodies == 0)
        return LW_OK;
    add_history(recorder, &probe_time, 1);
    for (int field = 0; probes > 0 && field <= LW_FIELD_P_SCATTERED; field++)
        if (is_chosen(c, c->output.probe_fields, field))
            add_history(recorder, &probe_fields[field], probes);
    for (int axis = 0; bodies > 0 && axis < 2; axis++)
        add_history(recorder, &forces[2 * c->axisymmetry.on + axis], bodies);
    recorder->capacity = 1 + WAITING_VALUES / (probes + bodies);
    for (int h = 0; h < recorder->history_count; h++)
        LW_ALLOCATE(arena, recorder->histories[h].values,
                    recorder->capacity * recorder->histories[h].width);
    return LW_OK;
}

static lw_status define_attributes(const lw_simulation *simulation, const lw_dataset *file,
                                   lw_error *error) {
    const lw_case *c = lw_simulation_case(simulation);
    const lw_summary *summary = lw_simulation_summary(simulation);
    const char *const texts[][2] = {
        {"title", *c->title ? c->title : c->name}, {"solver", summary->solver},
        {"equations", summary->equations},         {"stencil", summary->stencil},
        {"marching", summary->marching},           {"wall", summary->wall},
        {"absorber", summary->absorber},
    };
    for (int n = 0; n < LW_COUNT(texts); n++)
        LW_NC(file, lw_nc_put_text(file->id, NC_GLOBAL, texts[n][0], texts[n][1]));
    /* With its defaults written out the case has `time`, under which `auto` would march. */
    const bool adds_solver = summary->tones > 0 && c->solver == LW_SOLVER_AUTO;
    lw_arena scratch = {0};
    const char *text =
        lw_arena_print(&scratch, "%s%s", lw_case_yaml(c), adds_solver ? "solver: frequency\n" : "");
    const int code = text ? lw_nc_put_text(file->id, NC_GLOBAL, "case", text) : NC_ENOMEM;
    lw_arena_release(&scratch);
    LW_NC(file, code);
    LW_NC(file,
          nc_put_att_double(file->id, NC_GLOBAL, "time_step", NC_DOUBLE, 1, &summary->time_step));
    const char *name = NULL;
    double value = 0;
    for (int k = 0; lw_simulation_attribute(simulation, k, &name, &value); k++)
        LW_NC(file, nc_put_att_double(file->id, NC_GLOBAL, name, NC_DOUBLE, 1, &value));
    return LW_OK;
}

static lw_status define_fields(const lw_simulation *simulation, const lw_dataset *file, int block,
                               lw_error *error) {
    const lw_case *c = lw_simulation_case(simulation);
    int group;
    LW_TRY(lw_dataset_group(file, block, &group, error));
    LW_NC(file, lw_nc_define_axis(group, &snapshot_time, NC_UNLIMITED, c->medium.si));
    for (int field = 0; field <= LW_FIELD_P_SCATTERED; field++)
        if (is_chosen(c, c->output.snapshot_fields, field))
            LW_TRY(
                lw_mesh_define_field(file, group, &fields[field], "time j i", c->medium.si, error));
    if (lw_simulation_has_flow(simulation))
        for (int field = LW_FIELD_BASE_U; field <= LW_FIELD_BASE_SOUND_SPEED; field++)
            LW_TRY(lw_mesh_define_field(file, group, &fields[field], "j i", c->medium.si, error));
    return LW_OK;
}

static lw_status define_histories(const lw_recorder *recorder, const lw_dataset *file,
                                  lw_error *error) {
    const bool si = lw_simulation_case(recorder->simulation)->medium.si;
    const int probes = lw_simulation_summary(recorder->simulation)->probes;
    const int bodies = lw_simulation_body_count(recorder->simulation);
    int id;
    if (recorder->history_count > 0)
        LW_NC(file, lw_nc_define_axis(file->id, &probe_time, NC_UNLIMITED, si));
    if (bodies > 0)
        LW_NC(file, nc_def_dim(file->id, "body", (size_t)bodies, &id));
    if (probes > 0)
        LW_NC(file, nc_def_dim(file->id, "probe", (size_t)probes, &id));
    for (int field = LW_FIELD_X; probes > 0 && field <= LW_FIELD_Y; field++)
        LW_NC(file, lw_nc_define(file->id, &probe_fields[field], NC_DOUBLE, "probe", si, &id));
    for (int h = 1; h < recorder->history_count; h++) {
        const lw_history *history = &recorder->histories[h];
        const char *signature = is_force(history) ? "probe_time body" : "probe_time probe";
        LW_NC(file, lw_nc_define(file->id, history->quantity, NC_DOUBLE, signature, si, &id));
        if (!is_force(history))
            LW_NC(file, lw_nc_put_text(file->id, id, "coordinates", "probe_x probe_y"));
    }
    return LW_OK;
}

/* Writes those of the fields from `first_field` to `last_field` that the file holds. */
static lw_status write_fields(const lw_recorder *recorder, const lw_dataset *file, int block,
                              int first_field, int last_field, long record, lw_error *error) {
    const lw_block *mesh = &lw_simulation_grid(recorder->simulation)->blocks[block];
    int group, ni, nj;
    LW_TRY(lw_dataset_group(file, block, &group, error));
    lw_simulation_shape(recorder->simulation, block, &ni, &nj);
    for (int field = first_field; field <= last_field; field++) {
        if (!lw_nc_has_variable(group, fields[field].name))
            continue;
        for (int first = 0, rows; first < nj; first += rows) {
            rows = lw_rows_from(first, ni, nj);
            lw_simulation_read(recorder->simulation, block, field, first, rows, recorder->band);
            LW_TRY(lw_mesh_write_band(file, group, mesh, fields[field].name,
                                      (lw_record){-1, record}, first, rows, recorder->band, error));
        }
    }
    return LW_OK;
}

lw_status lw_recorder_define(const lw_recorder *recorder, const lw_dataset *file, lw_error *error) {
    const lw_simulation *simulation = recorder->simulation;
    const lw_grid *grid = lw_simulation_grid(simulation);
    LW_TRY(define_attributes(simulation, file, error));
    const bool si = lw_simulation_case(simulation)->medium.si;
    LW_TRY(lw_mesh_define(file, grid, si, false, error));
    LW_TRY(lw_borders_write(file, lw_simulation_solved_grid(simulation), si, error));
    for (int block = 0; block < grid->block_count; block++)
        LW_TRY(define_fields(simulation, file, block, error));
    LW_TRY(define_histories(recorder, file, error));

    LW_TRY(lw_mesh_write(file, grid, recorder->band, error));
    for (int block = 0; block < grid->block_count; block++)
        LW_TRY(write_fields(recorder, file, block, LW_FIELD_BASE_U, LW_FIELD_BASE_SOUND_SPEED, -1,
                            error));
    const int probes = lw_simulation_summary(simulation)->probes;
    for (int field = LW_FIELD_X; probes > 0 && field <= LW_FIELD_Y; field++) {
        lw_simulation_read_probes(simulation, field, recorder->band);
        LW_NC(file,
              lw_nc_put_rows(file->id, probe_fields[field].name, -1, 0, probes, recorder->band));
    }
    return LW_OK;
}

lw_status lw_recorder_write_snapshot(const lw_recorder *recorder, const lw_dataset *file,
                                     const lw_event *event, lw_error *error) {
    for (int block = 0; block < lw_simulation_summary(recorder->simulation)->blocks; block++) {
        int group;
        LW_TRY(lw_dataset_group(file, block, &group, error));
        LW_NC(file, lw_nc_put_rows(group, "time", -1, event->snapshot_index, 1, &event->time));
        LW_TRY(write_fields(recorder, file, block, LW_FIELD_P, LW_FIELD_P_SCATTERED,
                            event->snapshot_index, error));
    }
    return LW_OK;
}

void lw_recorder_sample(lw_recorder *recorder, const lw_event *event) {
    if (recorder->waiting == 0)
        recorder->first_waiting = event->probe_index;
    if (lw_simulation_body_count(recorder->simulation) > 0)
        lw_simulation_read_forces(recorder->simulation, recorder->band);
    for (int h = 0; h < recorder->history_count; h++) {
        const lw_history *history = &recorder->histories[h];
        double *row = history->values + recorder->waiting * history->width;
        if (history->quantity == &probe_time)
            *row = event->time;
        else if (is_force(history))
            for (int body = 0; body < history->width; body++)
                row[body] = recorder->band[2 * body + (history->quantity - forces) % 2];
        else
            lw_simulation_read_probes(recorder->simulation, history->quantity - probe_fields, row);
    }
    recorder->waiting++;
}

lw_status lw_recorder_write_samples(lw_recorder *recorder, const lw_dataset *file,
                                    lw_error *error) {
    for (int h = 0; recorder->waiting > 0 && h < recorder->history_count; h++)
        LW_NC(file, lw_nc_put_rows(file->id, recorder->histories[h].quantity->name, -1,
                                   recorder->first_waiting, recorder->waiting,
                                   recorder->histories[h].values));
    recorder->waiting = 0;
    return LW_OK;
}
