#include "cli/amount.h"
#include "cli/common.h"
#include "cli/json.h"
#include "simulation/records.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    double point_stages, seconds;
    double result_bytes; /* the mesh, snapshots, probes and harmonic fields of result.nc */
} cost;

static int count_chosen(const lw_case *c, const bool *chosen) {
    int count = chosen[LW_FIELD_P] && lw_is_scattered(&c->incident);
    for (int field = 0; field < LW_SAVED_FIELDS; field++)
        count += chosen[field];
    return count;
}

static cost estimate_cost(const lw_simulation *plan) {
    const lw_case *c = lw_simulation_case(plan);
    const lw_output_spec *output = &c->output;
    const lw_summary *s = lw_simulation_summary(plan);
    const double snapshots =
        lw_is_auto(output->snapshot_every) ? 1 : 1 + s->end_time / output->snapshot_every;
    const bool between_steps = fabs(remainder(output->snapshot_every / s->time_step, 1)) > 1e-6;
    const double part_steps = between_steps ? floor(snapshots - 1) : 0;
    const double point_stages = s->step_points * s->stages * ((double)s->steps + part_steps);
    const double samples =
        s->end_time / (lw_is_auto(output->probe_every) ? s->time_step : output->probe_every);
    const double fields = 3 + snapshots * count_chosen(c, output->snapshot_fields) +
                          (double)output->harmonic_omega.count * fmax(1, s->directions) *
                              (lw_is_scattered(&c->incident) ? 4 : 2);
    const double values =
        fields * (double)s->points + samples * s->probes * count_chosen(c, output->probe_fields);
    return (cost){point_stages, s->tone_seconds + lw_marching_seconds(point_stages) / s->threads,
                  values * sizeof(double)};
}

static void print_grid(const lw_simulation *plan) {
    const lw_summary *s = lw_simulation_summary(plan);
    const lw_grid_quality q = lw_grid_measure(lw_simulation_grid(plan));
    int ni, nj;
    lw_simulation_shape(plan, 0, &ni, &nj);
    printf("Grid\n  points        %" PRId64 " (", s->points);
    if (s->elements > 0)
        printf("on %d elements", s->elements);
    else
        printf("i %d x j %d", ni, nj);
    if (s->blocks > 1 && s->elements > 0)
        printf(", in %d blocks", s->blocks);
    else if (s->blocks > 1)
        printf(", and %d body grid%s", s->blocks - 1, s->blocks > 2 ? "s" : "");
    printf("), %" PRId64 " with the layer\n", s->total_points);
    printf("  spacing       %.4g to %.4g\n", q.min_spacing, q.max_spacing);
    printf("  Jacobian      %.4g to %.4g\n", q.min_jacobian, q.max_jacobian);
    printf("  skew          %.1f degrees at most, %.1f at a wall\n", q.max_skew, q.max_wall_skew);
    printf("  stretching    %.3f from cell to cell; aspect ratio %.3g\n", q.max_stretch,
           q.max_aspect);
    if (s->points_per_wavelength > 0)
        printf("  resolution    %.1f points a wavelength where coarsest\n",
               s->points_per_wavelength);
}

static void print_steps(const lw_summary *s, const char *at_most) {
    printf("\nTime\n  step          %.6g\n", s->time_step);
    printf("  stable step   %.6g, set at i = %d, j = %d", s->stable_step, s->limit_i, s->limit_j);
    if (s->limit_block > 0)
        printf(" of body %d", s->limit_block);
    printf(" (x = %.4g, y = %.4g)\n", s->limit_x, s->limit_y);
    printf("  steps         %s%" PRId64 ", to t = %.6g\n", at_most, s->steps, s->end_time);
}

static void print_report(const lw_simulation *plan) {
    const lw_case *c = lw_simulation_case(plan);
    const lw_summary *s = lw_simulation_summary(plan);
    const cost run = estimate_cost(plan);
    const char *at_most = c->time.until == LW_END_AT_TIME || s->tones > 0 ? "" : "at most ";
    printf("%s%s%s\n", c->name, *c->title ? ": " : "", c->title);
    print_grid(plan);
    printf("Scheme\n  equations     %s\n", s->equations);
    printf("  stencil       %s, damping %.3g\n", s->stencil, s->damping);
    if (s->tones == 0)
        printf("  marching      %s, %d stage%s a step\n", s->marching, s->stages,
               s->stages == 1 ? "" : "s");
    printf("  wall          %s\n  absorber      %s", s->wall, s->absorber);
    if (s->layer_cells > 0)
        printf(", %d cells, sigma %.3g, power %.3g", s->layer_cells, s->layer_sigma,
               s->layer_power);
    if (s->tones > 0)
        printf("\nTones\n  solver        frequency, by the %s method\n", s->method);
    else
        print_steps(s, at_most);
    printf("Cost\n  memory        %s\n", lw_say_bytes((double)s->memory_bytes).text);
    printf("  result.nc     %sabout %s\n", at_most, lw_say_bytes(run.result_bytes).text);
    if (s->tones > 0)
        printf("  work          %s: roughly %s on %d thread%s\n", lw_say_tones(s).text,
               lw_say_duration(run.seconds).text, s->threads, s->threads == 1 ? "" : "s");
    else
        printf("  work          %s%s point-stages: roughly %s on %d thread%s (%s)\n", at_most,
               lw_say_count(run.point_stages).text, lw_say_duration(run.seconds).text, s->threads,
               s->threads == 1 ? "" : "s", s->instructions);
    fflush(stdout);
    lw_print_remarks(plan);
}

static void write_remarks(lw_json *json, const char *key, const lw_simulation *plan,
                          bool warnings) {
    const char *text;
    bool is_warning;
    lw_json_begin_array(json, key);
    for (int n = 0; (text = lw_simulation_remark(plan, n, &is_warning)); n++)
        if (is_warning == warnings)
            lw_json_text(json, NULL, text);
    lw_json_end_array(json);
}

static void write_grid(lw_json *json, const lw_simulation *plan) {
    const lw_summary *s = lw_simulation_summary(plan);
    const lw_grid_quality q = lw_grid_measure(lw_simulation_grid(plan));
    int ni, nj;
    lw_simulation_shape(plan, 0, &ni, &nj);
    lw_json_integer(json, "points", s->points);
    lw_json_integer(json, "total_points", s->total_points);
    lw_json_integer(json, "step_points", (int64_t)s->step_points);
    lw_json_integer(json, "blocks", s->blocks);
    lw_json_integer(json, "elements", s->elements);
    lw_json_integer(json, "ni", ni);
    lw_json_integer(json, "nj", nj);
    lw_json_number(json, "points_per_wavelength",
                   s->points_per_wavelength > 0 ? s->points_per_wavelength : NAN);
    lw_json_begin_object(json, "quality");
    lw_json_number(json, "min_jacobian", q.min_jacobian);
    lw_json_number(json, "max_jacobian", q.max_jacobian);
    lw_json_number(json, "min_spacing", q.min_spacing);
    lw_json_number(json, "max_spacing", q.max_spacing);
    lw_json_number(json, "max_skew", q.max_skew);
    lw_json_number(json, "max_wall_skew", q.max_wall_skew);
    lw_json_number(json, "max_stretch", q.max_stretch);
    lw_json_number(json, "max_aspect", q.max_aspect);
    lw_json_end_object(json);
}

static void write_scheme(lw_json *json, const lw_summary *s) {
    lw_json_text(json, "solver", s->solver);
    lw_json_text(json, "method", s->method);
    lw_json_integer(json, "tones", s->tones);
    lw_json_integer(json, "directions", s->directions);
    lw_json_text(json, "equations", s->equations);
    lw_json_text(json, "stencil", s->stencil);
    lw_json_text(json, "marching", s->marching);
    lw_json_text(json, "wall", s->wall);
    lw_json_text(json, "absorber", s->absorber);
    lw_json_number(json, "damping", s->damping);
    lw_json_integer(json, "layer_cells", s->layer_cells);
    lw_json_number(json, "layer_sigma", s->layer_sigma);
    lw_json_number(json, "layer_power", s->layer_power);
    lw_json_number(json, "time_step", s->time_step);
    lw_json_number(json, "stable_step", s->stable_step);
    lw_json_begin_object(json, "limiting_cell");
    lw_json_integer(json, "block", s->limit_block);
    lw_json_integer(json, "i", s->limit_i);
    lw_json_integer(json, "j", s->limit_j);
    lw_json_number(json, "x", s->limit_x);
    lw_json_number(json, "y", s->limit_y);
    lw_json_end_object(json);
    lw_json_number(json, "end_time", s->end_time);
    lw_json_integer(json, "steps", s->steps);
    lw_json_integer(json, "stages", s->stages);
}

static void write_report(const lw_simulation *plan) {
    const lw_summary *s = lw_simulation_summary(plan);
    const cost run = estimate_cost(plan);
    lw_json json = {0};
    lw_json_begin_object(&json, NULL);
    write_grid(&json, plan);
    write_scheme(&json, s);
    lw_json_integer(&json, "probes", s->probes);
    lw_json_integer(&json, "threads", s->threads);
    lw_json_text(&json, "instructions", s->instructions);
    lw_json_integer(&json, "memory_bytes", s->memory_bytes);
    lw_json_number(&json, "result_bytes", round(run.result_bytes));
    lw_json_number(&json, "point_stages", run.point_stages);
    lw_json_number(&json, "estimated_seconds", run.seconds);
    write_remarks(&json, "warnings", plan, true);
    write_remarks(&json, "notes", plan, false);
    lw_json_end_object(&json);
}

static lw_status report(const lw_arguments *arguments, const lw_simulation *plan, lw_error *error) {
    (void)error;
    (lw_option_given(arguments, "json") ? write_report : print_report)(plan);
    return LW_OK;
}

static int check(const lw_arguments *arguments, lw_error *error) {
    return lw_with_plan(arguments, report, error);
}

const lw_command lw_check_command = {
    .name = "check",
    .operands = "CASE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Validate a case; report its grid quality, resolution, step, memory and cost",
    .options =
        (const lw_option[]){
            LW_SET_OPTION,
            LW_THREADS_OPTION,
            {"json", 0, NULL, "print the report as JSON"},
            {0},
        },
    .run = check,
};
