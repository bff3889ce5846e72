/* The resolved YAML of any accepted case loads to the same case. */
#include "case/keys.h"
#include "case_support.h"

static const char *const varied_cases[] = {
    BOX,
    "title: \"Caf\\xe9 \\\"no\\\": 1\\n\\u2028\\\\\"\n"
    "medium: {sound_speed: 343, density: 1.2, gamma: 5/3}\n"
    "equations: ape\n"
    "flow: {type: jet, mach: 0.3, center: [0, -0.0], half_width: 1e-5}\n"
    "grid: {x: [-1, 1/3], y: [0, pi], points: [11, 21], stretch: [2, 3]}\n"
    "boundaries: {left: periodic, right: periodic, top: {type: outflow, center: [1, 2]},\n"
    "  bottom: {type: impedance, resistance: 1, mass: 0.1}}\n"
    "absorber: {type: hagstrom, thickness: 2, rate: 3, profile: rational, length: 4,\n"
    "  outer: characteristic}\n"
    "scheme: {stencil: drp7, time: ab4, damping: 0, wall: sbp, precision: single, arc_relief: no}\n"
    "time: {end: 1e20, step: 1e-7, max: 3}\n"
    "initial:\n"
    "  - {type: isentropic_vortex, half_width: 0.3}\n"
    "  - {type: wave_packet, half_width: 1, wavenumber: 2, angle: 30}\n"
    "  - {type: random, seed: 0}\n"
    "  - {type: file, path: 'a b/start.nc'}\n"
    "sources:\n"
    "  - {type: dipole, half_width: 1, frequency: 440, angle: 10, signal: burst}\n"
    "  - {type: quadrupole, half_width: 1, lateral: true,\n"
    "     signal: {type: broadband, spectrum: [[0, 0], [1/3, 0.7], [7, 0.1]], tones: 9}}\n"
    "  - {half_width: 1, signal: {type: broadband, frequency_band: [0.1, 0.7]}}\n"
    "output: {harmonic: {frequency: [3, 1]}, far_field: {angles: [90]}}\n",
    "grid: {type: cylinder, half: true, stretch: 3}\n"
    "incident: {frequency: {from: 0.1, to: 0.7, count: 7}, angle: [180, 0], ramp: 0}\n"
    "absorber: {reflection: 1e-5, wavelengths: [1, 4]}\n"
    "output: {far_field: true, snapshots: {every: 1/3, fields: p}, checkpoint: {minutes: 0},\n"
    "  probes: {points: [[1, 2]], rings: [{radius: 2, to: 180}], lines: [{from: [1, 1], to: [2, "
    "3]}]}}\n",
    "grid: {type: overset, x: [0, 9], y: [0, 9], bodies: [{center: [1, 1]},\n"
    "  {type: ellipse, semi_axes: [1, 0.5], boundary: {type: impedance, stiffness: 2}},\n"
    "  {type: airfoil, naca: 0012}, {type: airfoil, joukowski: 0.1, chord: 2}]}\n" SOURCE
    "time: {end: 3}\noutput: {harmonic: false, surface: false}\n",
    ("grid: {type: file, path: wing.xyz, block: 2, resample: {spacing: 0.1}, outer_radius: 5}\n"
     "flow: {type: file, path: /flow.q}\nboundaries: {jmin: wall}\n"),
    "grid: {type: file, path: wing.xyz}\n",
    "grid: {method: elements, refine: [{x: [0, 1], y: [0, 2], ratio: 4}], bodies: [\n"
    "  {type: polygon, vertices: [[0, 0], [1, 0], [0, 1/3]]}, {type: plate, from: [3, 0], to: [3, "
    "2]},\n"
    "  {type: polygon, contour: auto, vertices: [[5, 0], [6, 0], [5, 1]]},\n"
    "  {type: plate, vertices: [[7, 0], [7, 1], [8, 2]]}]}\nboundaries: {bottom: wall}\n" SOURCE,
    ("grid: {type: file, path: wing.xyz}\nboundaries: {faces: [{block: 2, side: jmax, type: "
     "wall},\n"
     "  {block: 1, side: imin, range: [3, 9], type: impedance, mass: 2}]}\n"),
};

/* Compares what a pointer leads to, and clears it, so that the structs can be compared whole. */
#define TAKE(pointer, size)                                      \
    do {                                                         \
        if ((size) > 0)                                          \
            assert_memory_equal(a->pointer, b->pointer, (size)); \
        a->pointer = b->pointer = NULL;                          \
    } while (0)
#define TAKE_TEXT(pointer) TAKE(pointer, a->pointer ? strlen(a->pointer) + 1 : 0)
#define TAKE_ITEMS(pointer, count) TAKE(pointer, (size_t)a->count * sizeof *a->pointer)
#define TAKE_LIST(list) TAKE_ITEMS(list.values, list.count)

static void take_items(lw_case *a, lw_case *b) {
    for (int k = 0; k < a->grid.body_count; k++) {
        TAKE_TEXT(grid.bodies[k].naca);
        TAKE_TEXT(grid.bodies[k].file);
        TAKE_LIST(grid.bodies[k].vertices);
    }
    for (int k = 0; k < a->initial_count; k++)
        TAKE_TEXT(initial[k].path);
    for (int k = 0; k < a->source_count; k++) {
        TAKE_LIST(sources[k].drive.signal.abscissa);
        TAKE_LIST(sources[k].drive.signal.ordinate);
        TAKE_LIST(sources[k].drive.signal.spectrum);
    }
    for (int k = 0; k < a->output.probe_count; k++)
        TAKE_TEXT(output.probes[k].key);
    TAKE_ITEMS(grid.bodies, grid.body_count);
    TAKE_ITEMS(grid.regions, grid.region_count);
    TAKE_ITEMS(faces, face_count);
    TAKE_ITEMS(initial, initial_count);
    TAKE_ITEMS(sources, source_count);
    TAKE_ITEMS(output.probes, output.probe_count);
    TAKE_ITEMS(output.rings, output.ring_count);
    TAKE_ITEMS(output.lines, output.line_count);
}

/* Releases `a`. */
static void assert_reloads(lw_case *a) {
    lw_case *b = accepted(a->yaml, NULL);
    TAKE_TEXT(yaml);
    TAKE_TEXT(name);
    TAKE_TEXT(title);
    TAKE_TEXT(flow.path);
    TAKE_TEXT(grid.path);
    TAKE_TEXT(grid.body.naca);
    TAKE_TEXT(grid.body.file);
    TAKE_LIST(incident.omega);
    TAKE_LIST(incident.angles);
    TAKE_LIST(output.probe_points);
    TAKE_LIST(output.harmonic_omega);
    TAKE_LIST(output.far_field_angles);
    take_items(a, b);
    assert_memory_equal(a, b, offsetof(lw_case, document));
    lw_case_release(a);
    lw_case_release(b);
}

TEST(the_resolved_yaml_reloads_to_the_same_bits) {
    for (int k = 0; k < LW_COUNT(varied_cases); k++)
        assert_reloads(accepted(varied_cases[k], NULL));
}

static int pick(int count, uint64_t *seed) {
    return (int)(lw_random(seed) * count);
}

/* Any key of the table, with one of its own words or an awkward value. */
static lw_phrase random_assignment(uint64_t *seed) {
    static const char *const values[] = {"0",
                                         "-0",
                                         "1",
                                         "3",
                                         "1/3",
                                         "-7",
                                         "1e30",
                                         "1e-30",
                                         "1e-320",
                                         "auto",
                                         "null",
                                         "true",
                                         "false",
                                         "''",
                                         "[]",
                                         "{}",
                                         "[0, 1e-320]",
                                         "[1e-30, 1e30]",
                                         "[3, 4]",
                                         "[-0]",
                                         "[[0, 1e-320], [1, 0]]",
                                         "[[-0, 1], [1e30, 1e30]]",
                                         "{from: 1e-30, to: 1e30, count: 3}",
                                         "{from: 2, to: 2, count: 1}"};
    lw_phrase text = {""};
    const lw_key *key = NULL;
    for (const lw_section *section = &lw_case_section; section; section = key->section) {
        int count = 0;
        while (section->keys[count].name)
            count++;
        key = &section->keys[pick(count, seed)];
        lw_phrase_add(&text, "%s%s", *text.text ? "." : "",
                      key->twin && pick(2, seed) ? key->twin : key->name);
        if (pick(8, seed) == 0)
            break;
        if (key->kind == LW_KEY_LIST)
            lw_phrase_add(&text, ".%d", pick(3, seed));
    }
    int words = 0;
    while ((key->choices || key->name_at) && lw_key_choice(key, words))
        words++;
    lw_phrase_add(&text, "=%s",
                  words && pick(4, seed) ? lw_key_choice(key, pick(words, seed))
                                         : values[pick(LW_COUNT(values), seed)]);
    return text;
}

TEST(random_changes_are_refused_or_reload) {
    enum { TRIALS = 600 };
    uint64_t seed = 1;
    int valid = 0;
    for (int k = 0; k < TRIALS; k++) {
        const lw_phrase first = random_assignment(&seed), second = random_assignment(&seed);
        lw_error error;
        lw_case *c = NULL;
        const lw_status status =
            parse_with(varied_cases[k % LW_COUNT(varied_cases)],
                       SET(first.text, k % 2 ? second.text : NULL), &c, &error);
        assert_true(status == LW_OK || status == LW_BAD_INPUT);
        valid += status == LW_OK;
        if (status == LW_OK)
            assert_reloads(c);
    }
    assert_true(valid > TRIALS / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_resolved_yaml_reloads_to_the_same_bits),
        cmocka_unit_test(random_changes_are_refused_or_reload),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
