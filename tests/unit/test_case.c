/* What a valid case comes to: defaults, --set, signals and resuming. */
#include "case/keys.h"
#include "case_support.h"

TEST(defaults_of_a_pulse) {
    lw_case *c = accepted("grid: {type: cylinder}\n"
                          "initial: [{half_width: 0.4}, {type: vortex, half_width: 0.2}]",
                          NULL);
    assert_string_equal(c->name, "case");
    assert_string_equal(c->title, "");
    assert_false(c->medium.si);
    assert_null(strstr(c->yaml, "sound_speed"));
    assert_true(c->medium.sound_speed == 1 && c->medium.gamma == 1.4);
    assert_true(c->grid.body.type == LW_GRID_CYLINDER && c->grid.body.radius == 0.5);
    assert_true(lw_case_pulse_spacing(c) == 0.05 && lw_is_auto(c->grid.outer_radius));
    assert_true(c->boundaries[LW_JMIN].type == LW_WALL &&
                c->boundaries[LW_JMAX].type == LW_ABSORBING);
    assert_string_equal(c->scheme.stencil, "central10");
    assert_string_equal(c->scheme.marching, "auto");
    assert_true(c->scheme.arc_relief && !c->scheme.single && c->absorber.cells == 0);
    assert_true(c->time.until == LW_END_DECAYED && c->time.tolerance == 1e-4);
    assert_true(c->initial[0].type == LW_PULSE && c->initial[0].amplitude == 1);
    assert_memory_equal(c->output.snapshot_fields, ((bool[]){1, 1, 1, 1}), 4);
    assert_memory_equal(c->output.probe_fields, ((bool[]){1, 0, 0, 0}), 4);
    assert_true(c->output.surface && c->output.checkpoint_minutes == 15);
    assert_int_equal(c->output.harmonic_omega.count + c->output.far_field_angles.count, 0);
    lw_case_release(c);
}

TEST(defaults_of_periodic_forcing) {
    lw_case *c = accepted("grid: {x: [0, 1], y: [0, 1]}\nincident: {omega: [3, 0.1*pi]}\n"
                          "sources: [{half_width: 1, omega: 7}, {half_width: 1, frequency: 0.05},\n"
                          "  {half_width: 1, omega: 4, signal: {type: burst, cycles: 2}}]\n"
                          "output: {far_field: {}}",
                          NULL);
    assert_true(c->grid.resolution.points_per_wavelength == 16 && c->time.until == LW_END_STEADY);
    assert_true(c->sources[0].drive.ramp == 3 && c->incident.drive.ramp == 3 && !c->output.surface);
    assert_int_equal(c->output.harmonic_omega.count, 3);
    assert_memory_equal(c->output.harmonic_omega.values, ((double[]){3, 0.1 * LW_PI, 7}), 24);
    assert_true(c->sources[1].drive.omega == c->incident.omega.values[1]);
    assert_true(c->output.far_field_angles.count == 360 &&
                c->output.far_field_angles.values[359] == 359);
    double band[2];
    assert_true(lw_case_forced_band(c, band) && band[0] == 0 && band[1] == 8);
    lw_case_release(c);
}

TEST(probes_come_in_order_with_exact_ends) {
    lw_case *c = accepted(BOX "output:\n  probes:\n"
                              "    lines: [{from: [0, 0], to: [1, 2], count: 3}]\n"
                              "    rings: [{radius: 2, count: 4}, {center: [1, 0], radius: 1, "
                              "from: 30, to: 180, count: 2}]\n"
                              "    points: [[7, 8]]\n",
                          NULL);
    const double expected[][2] = {{7, 8}, {2, 0}, {0, 2},   {-2, 0}, {0, -2}, {1 + sqrt(0.75), 0.5},
                                  {0, 0}, {0, 0}, {0.5, 1}, {1, 2}};
    assert_int_equal(c->output.probe_count, LW_COUNT(expected));
    for (int k = 0; k < LW_COUNT(expected); k++)
        for (int axis = 0; axis < 2; axis++)
            assert_near(c->output.probes[k].position[axis], expected[k][axis], k == 5 ? 1e-15 : 0);
    lw_error error;
    lw_case_format_error(c, c->output.probes[5].key, &error, "inside");
    assert_string_equal(error.message, "case.yaml:5:36: inside");
    lw_case_format_error(c, "grid.outer_radius", &error, "not written");
    assert_string_equal(error.message, "case.yaml:1:1: not written");
    lw_case_release(c);
}

TEST(spellings_of_one_case_agree) {
    const char *const forms[] = {
        BOX "initial: [{center: [1, 2], half_width: 0.001}, {center: [3, 4], half_width: 0.001}]",
        "\xEF\xBB\xBF---\r\nGRID:\r\n\xC2\xA0\xC2\xA0Type: BOX\r\n  X: ['0', \"1\"]\r\n  y: [0, "
        "1]\r\n"
        "  spacing: 1/10\r\nflow:\r\ninitial:\r\n- &first {center: [1, 2], half_width: &w 1e-3}\r\n"
        "- {center: [3, 4], <<: [*first, {half_width: 9}]}\r\n---\r\n",
        "{\"grid\": {\"x\": &x [0, 1], \"y\": *x, \"spacing\": 0.1, \"points\": auto}, "
        "\"initial\": [\n"
        "\t{\"center\": [1, 2], \"half_width\": 1E-3}, {\"center\": [3, 4], \"half_width\": "
        ".001}]}",
    };
    lw_case *clean = accepted(forms[0], NULL);
    for (int k = 1; k < LW_COUNT(forms); k++) {
        lw_case *c = accepted(forms[k], NULL);
        assert_string_equal(c->yaml, clean->yaml);
        lw_case_release(c);
    }
    lw_case_release(clean);
}

TEST(set_reaches_every_part) {
    lw_case *c =
        accepted(BOX "boundaries: {top: impedance}\ninitial: [&a {half_width: 1}, *a]\n" SOURCE
                     "output: {far_field: true, snapshots: {every: 1}}",
                 SET("absorber.cells=20", "initial.0.center=[3,1]", "initial[1].amplitude = 2",
                     "initial.2={half_width: 5}", "grid.points=[5, 6]", "grid.x.1=4",
                     "sources.0.frequency=1", "boundaries.top.mass=2", "output.far_field.angles=4",
                     "output.snapshots=null", "title=a=b"));
    assert_true(c->absorber.cells == 20 && c->initial_count == 3 && c->initial[2].half_width == 5);
    assert_true(c->initial[0].center[0] == 3 && c->initial[1].center[0] == 0);
    assert_true(c->initial[0].amplitude == 1 && c->initial[1].amplitude == 2);
    assert_true(c->grid.resolution.points[1] == 6 && lw_is_auto(c->grid.resolution.spacing));
    assert_true(c->grid.x[1] == 4 && c->sources[0].drive.omega == 2 * LW_PI);
    assert_true(c->boundaries[LW_JMAX].type == LW_IMPEDANCE && c->boundaries[LW_JMAX].mass == 2);
    assert_true(c->output.far_field_angles.values[1] == 90 && lw_is_auto(c->output.snapshot_every));
    assert_string_equal(c->title, "a=b");
    lw_case_release(c);
}

TEST(resampling_takes_its_keys_inside_or_beside) {
    lw_case *inside = accepted("grid: {type: file, path: /g.x, resample: {spacing: 2}}", NULL);
    lw_case *beside = accepted("grid: {type: file, path: /g.x, resample: true, points: [9, 9]}",
                               SET("grid.resample.spacing=2"));
    assert_true(inside->grid.resample && inside->grid.resolution.spacing == 2);
    assert_string_equal(inside->yaml, beside->yaml);
    lw_case_release(inside);
    lw_case_release(beside);
}

TEST(paths_start_from_the_case) {
    const scratch_file file = file_holding("grid: {type: file, path: grids\\wing.xyz}");
    lw_case *c = NULL;
    assert_int_equal(lw_case_load(file.path, NULL, 0, &c, NULL), LW_OK);
    assert_contains(c->grid.path, "/tmp/grids/wing.xyz");
    assert_string_equal(c->name, file.path + strlen("/tmp/"));
    lw_case_release(c);
    unlink(file.path);
}

typedef struct {
    char text[256];
} case_text;

static case_text playing(const char *type, const char *path) {
    case_text c;
    snprintf(c.text, sizeof c.text,
             BOX "time: {end: 1}\nsources: [{half_width: 1, signal: {type: %s, path: %s}}]", type,
             path);
    return c;
}

static double mean_square(const lw_signal_spec *signal) {
    const double *x = signal->abscissa.values, *y = signal->ordinate.values;
    double sum = 0;
    for (int k = 1; k < signal->abscissa.count; k++)
        sum += (x[k] - x[k - 1]) * (y[k] + y[k - 1]) / 2;
    return sum;
}

TEST(spectra_keep_their_mean_square) {
    const scratch_file file = file_holding("Level;Frequency\n0;5\n0;10\n0,5;20\n0;30\n0;40\n");
    lw_case *c = accepted(
        playing("broadband", file.path).text,
        SET("sources.1={half_width: 1, signal: {type: broadband, frequency_band: [12, 14]}}"));
    assert_near(mean_square(&c->sources[0].drive.signal), 5, 1e-14);
    assert_near(mean_square(&c->sources[1].drive.signal), 1, 1e-14);
    double band[2];
    assert_true(lw_case_forced_band(c, band));
    assert_near(band[0], 20 * LW_PI, 1e-13);
    assert_near(band[1], 60 * LW_PI, 1e-13);
    lw_case_release(c);
    unlink(file.path);
}

/* The energy of exp(-t²/2) cos 20t is normal in omega with deviation 1/√2, and 99.9 % of a normal
 * distribution lies within 3.2905 deviations. */
TEST(a_history_has_the_band_of_its_energy) {
    const scratch_file file = file_holding("");
    FILE *rows = fopen(file.path, "w");
    for (int k = -1000; k <= 1000; k++) {
        const double t = 0.01 * k + 0.003 * sin(k);
        fprintf(rows, "%d,%.17g,%.17g\n", k, t + 10, exp(-t * t / 2) * cos(20 * t));
    }
    fclose(rows);
    assert_refused(playing("file", file.path).text, NULL, "3 columns");
    lw_case *c = accepted(playing("file", file.path).text, SET("sources.0.signal.columns=[2, 3]"));
    double band[2];
    assert_true(lw_case_forced_band(c, band));
    assert_near(band[0], 20 - 3.2905 / sqrt(2), 0.1);
    assert_near(band[1], 20 + 3.2905 / sqrt(2), 0.1);
    lw_case_release(c);
    unlink(file.path);
}

TEST(sources_take_their_own_channels_of_a_file) {
    const scratch_file file = file_holding("0,1,2\n1,3,4\n");
    lw_case *c = accepted(playing("file", file.path).text, SET("sources.0.signal.columns=[1, 2]"));
    const lw_signal_spec *first = &c->sources[0].drive.signal;
    lw_phrase second = {""};
    lw_phrase_add(&second,
                  "sources.1={half_width: 1, signal: {type: file, path: %s, columns: [1, 3]}}",
                  first->path);
    lw_case *both = accepted(c->yaml, SET(second.text));
    assert_true(both->sources[0].drive.signal.ordinate.values[1] == 3);
    assert_true(both->sources[1].drive.signal.ordinate.values[1] == 4);
    assert_refused(both->yaml, SET("sources.1.signal.columns.1=4"), "has 3 values but needs 4");
    lw_case_release(c);
    lw_case_release(both);
    unlink(file.path);
}

TEST(bad_signal_files_are_refused) {
    const char *const rows[][3] = {
        {"file", "0,0\n2,1\n1,0\n", ":3: the time 1 does not come after 2"},
        {"file", "0,1\n", "two or more rows"},
        {"file", "0,0\n1,0\n", "other than zero"},
        {"file", "0,0\n1,9.97e36\n", ":2: a value is past the limit"},
        {"broadband", "1,-3\n2,-6\n", "not decibels"},
        {"broadband", "omega,S\n1,3\n2,6\n", "against frequency"}};
    for (int k = 0; k < LW_COUNT(rows); k++) {
        const scratch_file file = file_holding(rows[k][1]);
        assert_refused(playing(rows[k][0], file.path).text, NULL, rows[k][2]);
        unlink(file.path);
        assert_refused(playing(rows[k][0], file.path).text, NULL, "case.yaml:3:");
    }
}

static void assert_resumes(const char *text, const char *stored, const char *const *overrides,
                           const char *refusal) {
    lw_case *c = accepted(text, overrides);
    lw_error error = {""};
    assert_int_equal(lw_case_check_resumable(c, stored, &error), refusal ? LW_BAD_INPUT : LW_OK);
    assert_contains(error.message, refusal ? refusal : "");
    lw_case_release(c);
}

TEST(resuming_names_what_changed) {
    const char *text = BOX SOURCE;
    lw_case *first = accepted(text, NULL);
    assert_resumes(text, first->yaml,
                   SET("title=longer", "time={end: 9, max: 20}", "scheme.stencil=CENTRAL10",
                       "output={checkpoint: {minutes: 1}, paraview: false, ncview: false}"),
                   NULL);
    assert_resumes(text, first->yaml, SET("grid.spacing=0.2"),
                   "--set grid.spacing=0.2: cannot resume: grid.spacing is '0.2', but was '0.1'");
    assert_resumes(text, first->yaml, SET("sources.0.center=[0, 1]"),
                   "sources[0].center[1] is '1', but was '0'");
    assert_resumes(text, first->yaml, SET("absorber.cells=9"), "cells is '9', but was not given");
    assert_resumes(text, first->yaml, SET("medium.sound_speed=1"), "medium.sound_speed");
    assert_resumes(text, first->yaml, SET("sources.1={half_width: 1, omega: 2}"),
                   "sources is a list of 2, but was a list of 1");
    assert_resumes(BOX, first->yaml, NULL, "cannot resume");
    assert_resumes(text, "[", NULL, "the checkpoint's case");
    lw_case_release(first);
}

TEST(resuming_shows_where_long_paths_differ) {
    for (int length = 80; length <= 800; length *= 10) {
        char before[1000], after[1000];
        snprintf(before, sizeof before, "grid: {type: file, path: /%0*d/coarse.xyz}", length, 0);
        snprintf(after, sizeof after, "grid: {type: file, path: /%0*d/fine.xyz}", length, 0);
        lw_case *first = accepted(before, NULL);
        assert_resumes(after, first->yaml, NULL, "/fine.xyz', but was '");
        assert_resumes(after, first->yaml, NULL, "/coarse.xyz' when");
        lw_case_release(first);
    }
}

TEST(resuming_notices_an_edited_signal) {
    const scratch_file file = file_holding("0,0\n1,1\n2,0\n");
    const case_text text = playing("file", file.path);
    lw_case *first = accepted(text.text, NULL);
    write_file(file.path, "t;s\n0;0\n1;1\n2;0", 15);
    assert_resumes(text.text, first->yaml, NULL, NULL);
    write_file(file.path, "0,0\n1,2\n2,0", 11);
    assert_resumes(text.text, first->yaml, NULL, "have changed");
    lw_case_release(first);
    unlink(file.path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_of_a_pulse),
        cmocka_unit_test(defaults_of_periodic_forcing),
        cmocka_unit_test(probes_come_in_order_with_exact_ends),
        cmocka_unit_test(spellings_of_one_case_agree),
        cmocka_unit_test(set_reaches_every_part),
        cmocka_unit_test(resampling_takes_its_keys_inside_or_beside),
        cmocka_unit_test(paths_start_from_the_case),
        cmocka_unit_test(spectra_keep_their_mean_square),
        cmocka_unit_test(a_history_has_the_band_of_its_energy),
        cmocka_unit_test(sources_take_their_own_channels_of_a_file),
        cmocka_unit_test(bad_signal_files_are_refused),
        cmocka_unit_test(resuming_names_what_changed),
        cmocka_unit_test(resuming_shows_where_long_paths_differ),
        cmocka_unit_test(resuming_notices_an_edited_signal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
