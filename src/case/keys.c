/* The table of keys. */
#include "case/keys.h"

#include "base/numbers.h"
#include "case/limits.h"
#include "scheme/marching.h"
#include "scheme/stencil.h"

#include <limits.h>

// clang-format off

/* Each section defines OWNER as the struct that its rows point into. */
#define KEY(name_, kind_, field) \
    .name = (name_), .kind = LW_KEY_##kind_, .offset = offsetof(OWNER, field), \
    .size = sizeof(((OWNER *)0)->field)
#define GROUP(name_, kind_) .name = (name_), .kind = LW_KEY_##kind_ /* fills OWNER itself */
#define LIST(name_, field, count) \
    .name = (name_), .kind = LW_KEY_LIST, .offset = offsetof(OWNER, field), \
    .count_offset = offsetof(OWNER, count)
#define GIVEN(field) .given = 1 + offsetof(OWNER, field)
#define WORDS(...) (const char *const[]){__VA_ARGS__, NULL}
#define ON(type) (1U << (unsigned)(type))
#define AUTO .fallback = "auto"
#define OR_FREQUENCY(name_) .twin = (name_), .twin_factor = 2 * LW_PI

static const lw_bounds positive = {0, LW_MAX_MAGNITUDE, true, NULL};
static const lw_bounds not_negative = {0, LW_MAX_MAGNITUDE, false, NULL};
static const lw_bounds above_one = {1, LW_MAX_MAGNITUDE, true, NULL};
static const lw_bounds fraction = {0, 1, true, NULL};
static const lw_bounds tolerances = {1e-10, 0.5, false, NULL};
static const lw_bounds passive = {0, LW_MAX_MAGNITUDE, false,
                                 "a negative term gives a wall that is not passive and adds energy"};
static const lw_bounds stretches = {1, 1e6, false, "it is the largest cell over the smallest"};
static const lw_bounds point_counts = {2, 1e7, false, NULL};
static const lw_bounds per_wavelength = {2, 1e6, false, NULL};
static const lw_bounds cell_counts = {1, 10000, false, NULL};
static const lw_bounds powers = {0, 20, false, NULL};
static const lw_bounds ordinals = {1, 1e6, false, NULL};
static const lw_bounds probe_counts = {1, LW_MAX_PROBES, false, NULL};
static const lw_bounds tone_counts = {1, 100000, false, NULL};
static const lw_bounds ratios = {2, 1024, false, NULL};
static const lw_bounds orders = {-1000, 1000, false, NULL};
static const lw_bounds modes = {0, 1000, false, NULL};
static const lw_bounds seeds = {0, INT_MAX, false, NULL};

#define OWNER lw_medium
static const lw_section medium = {.heading = "medium", .keys = (const lw_key[]){
    {KEY("sound_speed", NUMBER, sound_speed), .fallback = "1", .range = &positive, GIVEN(si),
     .help = "Speed of sound at rest. Giving it puts the case and its output in SI units."},
    {KEY("density", NUMBER, density), .fallback = "1", .range = &positive,
     .help = "Density at rest."},
    {KEY("gamma", NUMBER, gamma), .fallback = "1.4", .range = &above_one,
     .help = "Ratio of specific heats."},
    {0}}};
#undef OWNER

#define OWNER lw_flow_spec
static const char *const flow_types[] = {"auto", "uniform", "potential", "jet", "file", NULL};
static const lw_selector flow_type = {"type", flow_types, offsetof(OWNER, type)};
static const lw_section flow = {.heading = "flow", .selector = &flow_type, .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = flow_types, AUTO,
     .help = "The steady flow. `auto` is `potential` when a wall does not lie along the stream, else `uniform`."},
    {KEY("mach", PAIR, mach), .fallback = "[0, 0]", .lone = LW_LONE_FIRST,
     .help = "Mach vector far from any body, or on a jet's axis; below 1 in size. One number is along x."},
    {KEY("circulation", NUMBER, circulation), AUTO,
     .only = ON(LW_FLOW_AUTO) | ON(LW_FLOW_POTENTIAL),
     .help = "Anticlockwise circulation round a single body. By default an airfoil or a sharp trailing edge takes that of "
"the Kutta condition, and other bodies none."},
    {KEY("compressible", BOOLEAN, compressible), .fallback = "true", .written_if_changed = true,
     .only = ON(LW_FLOW_AUTO) | ON(LW_FLOW_POTENTIAL),
     .help = "Solve the full potential equation. With `false` the velocity is that of an incompressible fluid."},
    {KEY("center", PAIR, center), .fallback = "[0, 0]", .only = ON(LW_FLOW_JET),
     .help = "A point on the jet's axis."},
    {KEY("half_width", NUMBER, half_width), .required = true, .range = &positive, .only = ON(LW_FLOW_JET),
     .help = "Distance from the axis at which the Gaussian jet has half its speed."},
    {KEY("path", PATH, path), .required = true, .only = ON(LW_FLOW_FILE),
     .help = "A netCDF, Plot3D or CGNS file that holds the flow, on [any mesh](grids.md#fields-on-a-mesh)."},
    {KEY("mesh", PATH, mesh), .derived = "`grid.path`", .only = ON(LW_FLOW_FILE),
     .help = "The mesh of a file that has no coordinates, such as a Plot3D solution."},
    {KEY("scale", NUMBER, scale), AUTO, .derived = "their `units`, or `grid.scale` for `grid.path`", .range = &positive,
     .only = ON(LW_FLOW_FILE), .help = "Factor on the coordinates of the file or its mesh."},
    {0}}};
#undef OWNER

#define OWNER lw_signal_spec
#define BURST ON(LW_SIGNAL_BURST)
#define BROADBAND ON(LW_SIGNAL_BROADBAND)
static const char *const signal_types[] = {"sine", "burst", "broadband", "file", "history", NULL};
static const lw_selector signal_type = {"type", signal_types, offsetof(OWNER, type)};
static const lw_section source_signal = {.heading = "signal", .selector = &signal_type,
                                         .word_is_type = true, .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = signal_types, .fallback = "sine",
     .help = "sin ωt; the same under a Hann window; tones of seeded phase; a history from a file; or the history that a `file` source holds itself."},
    {KEY("cycles", NUMBER, cycles), .fallback = "3", .range = &positive, .only = BURST,
     .help = "Length of the window, in periods."},
    {KEY("start", NUMBER, start), .fallback = "0", .range = &not_negative, .only = BURST,
     .help = "Time at which the window opens."},
    {KEY("band", PAIR, band), AUTO, .derived = "none", .range = &not_negative, .increasing = true,
     OR_FREQUENCY("frequency_band"), .excludes = "spectrum path", .only = BROADBAND,
     .help = "A flat spectrum of unit mean square between two values of omega."},
    {KEY("spectrum", ROWS, spectrum), .range = &not_negative, .excludes = "path", .only = BROADBAND,
     .help = "Rows of [frequency, mean square per unit frequency], linear in between."},
    {KEY("path", PATH, path), .only = BROADBAND, .help = "A CSV file with the rows of `spectrum`."},
    {KEY("path", PATH, path), .required = true, .only = ON(LW_SIGNAL_FILE),
     .help = "A CSV file with rows of time and value, or a WAV file. The signal is zero outside their span."},
    {KEY("channel", INTEGER, channel), AUTO, .derived = "the first", .range = &ordinals, .only = ON(LW_SIGNAL_FILE),
     .help = "Which channel of a WAV file to take, from 1."},
    {KEY("columns", INTEGER_PAIR, columns), AUTO, .derived = "the file's two", .range = &ordinals,
     .only = BROADBAND | ON(LW_SIGNAL_FILE), .help = "Which two columns of the file to take, from 1."},
    {KEY("tones", INTEGER, tones), .fallback = "200", .range = &tone_counts, .only = BROADBAND,
     .help = "How many cosines carry the spectrum."},
    {KEY("seed", INTEGER, seed), .fallback = "1", .range = &seeds, .only = BROADBAND,
     .help = "The same seed gives the same signal."},
    {0}}};
#undef OWNER

/* The rows that a side shares with a face, but for the type. `in` leads to the lw_boundary. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CONDITION_KEYS(in) \
    {KEY("resistance", NUMBER, in resistance), .fallback = "0", .range = &passive, .only = ON(LW_IMPEDANCE), \
     .help = "R in Z/(ρc) = R − i(mω − k/ω)."}, \
    {KEY("mass", NUMBER, in mass), .fallback = "0", .range = &passive, .only = ON(LW_IMPEDANCE), \
     .help = "m in the impedance: a time."}, \
    {KEY("stiffness", NUMBER, in stiffness), .fallback = "0", .range = &passive, .only = ON(LW_IMPEDANCE), \
     .help = "k in the impedance: a rate."}, \
    {KEY("reactance", NUMBER, in reactance), AUTO, .derived = "none", .only = ON(LW_IMPEDANCE), .excludes = "path flow_resistivity", \
     .help = "X in Z/(ρc) = R − iX at every forced tone, in place of `mass` and `stiffness`. X > 0 is like a mass."}, \
    {KEY("path", PATH, in path), .only = ON(LW_IMPEDANCE), .excludes = "flow_resistivity", \
     .help = "A CSV file with rows of frequency, R and X, linear in between."}, \
    {KEY("flow_resistivity", NUMBER, in flow_resistivity), AUTO, .derived = "none", .range = &positive, .only = ON(LW_IMPEDANCE), \
     .help = "Of [a porous ground](materials.md#porous-grounds), in Pa s/m²."}, \
    {KEY("thickness", NUMBER, in thickness), AUTO, .derived = "endless", .range = &positive, .only = ON(LW_IMPEDANCE), \
     .help = "Of that porous layer, on a rigid backing."}, \
    {KEY("sound_speed", NUMBER, in sound_speed), .required = true, .range = &positive, .only = ON(LW_FLUID), \
     .help = "Within the body, in the case's units."}, \
    {KEY("density", NUMBER, in density), .required = true, .range = &positive, .only = ON(LW_FLUID), \
     .help = "Within the body, in the case's units."}, \
    {KEY("velocity", NUMBER, in velocity), .fallback = "1", .only = ON(LW_VIBRATING), \
     .help = "V: the wall moves into the fluid at V·cos(nθ)·s(t)."}, \
    {KEY("order", INTEGER, in order), .fallback = "0", .range = &modes, .only = ON(LW_VIBRATING), \
     .help = "n, with θ from +x about the body's centre. 0 pulsates, and 1 shakes along x."}, \
    {KEY("signal", MAP, in drive.signal), .section = &source_signal, .derived = "`sine`", .only = ON(LW_VIBRATING), \
     .help = "The history s(t)."}, \
    {KEY("omega", NUMBER, in drive.omega), AUTO, .derived = "required for a sine or a burst", .range = &positive, \
     OR_FREQUENCY("frequency"), .only = ON(LW_VIBRATING), .help = "Angular frequency."}, \
    {KEY("phase", NUMBER, in drive.phase), .fallback = "0", .only = ON(LW_VIBRATING), \
     .help = "Degrees: the signal is sin(ωt + phase)."}, \
    {KEY("ramp", NUMBER, in drive.ramp), .fallback = "3", .range = &not_negative, .only = ON(LW_VIBRATING), \
     .help = "Periods of smooth start; 0 for none."}, \
    {KEY("center", PAIR, in center), AUTO, .only = ON(LW_RADIATION) | ON(LW_OUTFLOW) | ON(LW_VIBRATING), \
     .help = "Where the sound comes from; for a vibrating wall, the point about which θ is measured."}
// NOLINTEND(bugprone-macro-parentheses)

#define OWNER lw_boundary
static const lw_selector boundary_type = {"type", lw_boundary_words, offsetof(OWNER, type)};
static const lw_section part = {.heading = "part", .selector = &boundary_type, .size = sizeof(OWNER), .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = lw_boundary_words, .fallback = "wall",
     .help = "`wall`, `soft`, `impedance` or `vibrating`. What no part covers is a `wall`."},
    {KEY("from", NUMBER, from), AUTO, .derived = "the side's start, or 0°",
     .help = "Where it starts: in x on `bottom` and `top`, in y on `left` and `right`, and in degrees from +x about a body's centre."},
    {KEY("to", NUMBER, to), AUTO, .derived = "the side's end, or 360°", .help = "Where it ends; round a body, anticlockwise."},
    CONDITION_KEYS(),
    {0}}};
static const lw_key parts = {LIST("parts", parts, part_count), .section = &part};
static const lw_section boundary = {.heading = "boundary", .selector = &boundary_type, .parts = &parts,
                                    .word_is_type = true, .written_as_word = true, .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = lw_boundary_words, AUTO,
     .help = "The condition. `wall` is rigid, and `soft` holds p = 0. `auto` is `wall` on a body and `absorbing` elsewhere; a file's seams and cuts are detected."},
    CONDITION_KEYS(),
    {0}}};
#undef OWNER

#define OWNER lw_face_spec
static const lw_selector face_type = {"type", lw_boundary_words, offsetof(OWNER, boundary.type)};
static const lw_section face = {.heading = "face", .selector = &face_type, .size = sizeof(OWNER),
                                .keys = (const lw_key[]){
    {KEY("block", INTEGER, block), .required = true, .range = &ordinals, .help = "Which block of the file, from 1."},
    {KEY("side", CHOICE, side), .choices = WORDS("imin", "imax", "jmin", "jmax"), .required = true,
     .help = "Which side of that block."},
    {KEY("range", INTEGER_PAIR, range), AUTO, .derived = "all that is not joined, or the whole side if all of it is", .range = &ordinals,
     .help = "The first and the last point along the side, from 1."},
    {KEY("type", CHOICE, boundary.type), .choices = lw_boundary_words, AUTO, .required = true,
     .help = "The condition, as for a whole side."},
    CONDITION_KEYS(boundary.),
    {0}}};
#undef OWNER

#define BOX ON(LW_GRID_BOX)
#define CYLINDER ON(LW_GRID_CYLINDER)
#define ELLIPSE ON(LW_GRID_ELLIPSE)
#define AIRFOIL ON(LW_GRID_AIRFOIL)
#define SPHERE ON(LW_GRID_SPHERE)
#define BODY (CYLINDER | ELLIPSE | AIRFOIL | SPHERE)
#define MESH_FILE ON(LW_GRID_FILE)
#define OVERSET ON(LW_GRID_OVERSET)
#define POLYGON ON(LW_GRID_POLYGON)
#define PLATE ON(LW_GRID_PLATE)
static const char *const grid_types[] = {"box", "cylinder", "ellipse", "airfoil", "file", "overset", "sphere", NULL};
static const char *const contours[] = {"auto", "smooth", "polygon", NULL};

/* The rows that a body grid shares with an overset body. `in` leads to the lw_body. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define SHAPE_KEYS(in) \
    {KEY("center", PAIR, in center), .fallback = "[0, 0]", .only = BODY, \
     .help = "Middle of the body, or of an airfoil's chord."}, \
    {KEY("radius", NUMBER, in radius), .fallback = "0.5", .range = &positive, .only = CYLINDER | SPHERE, \
     .help = "Radius of the cylinder or the sphere."}, \
    {KEY("semi_axes", PAIR, in semi_axes), .required = true, .range = &positive, .only = ELLIPSE, \
     .help = "Half-lengths along x and y, before turning."}, \
    {KEY("angle", NUMBER, in angle), .fallback = "0", .only = ELLIPSE | AIRFOIL, \
     .help = "Degrees: anticlockwise for an ellipse, nose up for an airfoil."}, \
    {KEY("naca", TEXT, in naca), .excludes = "joukowski file", .only = AIRFOIL, \
     .help = "A four-digit NACA section, such as \"0012\"."}, \
    {KEY("joukowski", PAIR, in joukowski), AUTO, .derived = "none", .lone = LW_LONE_FIRST, \
     .excludes = "file", .only = AIRFOIL, \
     .help = "[thickness, camber] offsets of a Joukowski section's circle. One number has no camber."}, \
    {KEY("file", PATH, in file), .only = AIRFOIL, \
     .help = "Any closed contour as x y rows: Selig, Lednicer or CSV. Several elements make an overset grid."}, \
    {KEY("contour", CHOICE, in contour), .choices = contours, AUTO, .only = AIRFOIL, \
     .written_if_changed = true, \
     .help = "How a file's points are joined: by a spline, or by straight sides. `auto` tells from their turns."}, \
    {KEY("element", INTEGER, in element), AUTO, .derived = "all of them", .range = &ordinals, .only = AIRFOIL, \
     .help = "Which element of the file to take, from 1. It keeps its place among the others."}, \
    {KEY("chord", NUMBER, in chord), AUTO, .derived = "1, or a file's own size", .range = &positive, \
     .only = AIRFOIL, .help = "Length of the section."}, \
    {KEY("trailing_edge_radius", NUMBER, in trailing_edge_radius), AUTO, .range = &positive, \
     .derived = "0.004 of the body's length", .only = AIRFOIL | MESH_FILE, \
     .help = "Radius by which a sharp edge is rounded, on an airfoil or a resampled file."}

/* The rows that a grid shares with its `resample`. `in` leads to the lw_resolution. */
#define RESOLUTION_KEYS(in) \
    {KEY("points", INTEGER_PAIR, in points), AUTO, .derived = "none", .range = &point_counts, \
     .excludes = "spacing points_per_wavelength tolerance", \
     .help = "[nx, ny] or [across, around], without the layer or a repeated seam."}, \
    {KEY("spacing", NUMBER, in spacing), AUTO, .range = &positive, .excludes = "points_per_wavelength tolerance", \
     .derived = "[fitted to the case](grids.md#the-default-spacing)", \
     .help = "Cell size."}, \
    {KEY("points_per_wavelength", NUMBER, in points_per_wavelength), AUTO, .range = &per_wavelength, \
     .derived = "16, when something is forced", .excludes = "tolerance", \
     .help = "Sets the cell size from the shortest forced wave; sources, bodies and gaps may need smaller cells."}, \
    {KEY("tolerance", NUMBER, in tolerance), AUTO, .derived = "none", .range = &tolerances, \
     .help = "Have the cell size and the layer [chosen for this relative error](grids.md#a-tolerance)."}
// NOLINTEND(bugprone-macro-parentheses)

#define OWNER lw_body
static const char *const body_types[] = {"", "cylinder", "ellipse", "airfoil", "", "", "sphere", "polygon", "plate", NULL};
static const lw_selector body_type = {"type", body_types, offsetof(OWNER, type)};
static const lw_section body = {.heading = "body", .selector = &body_type, .size = sizeof(OWNER),
                                .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = body_types, .fallback = "cylinder",
     .help = "The shape. A polygon keeps its corners and stays where it is given; a plate has no thickness."},
    SHAPE_KEYS(),
    {KEY("vertices", ROWS, vertices), .excludes = "file from to", .only = POLYGON | PLATE,
     .help = "Points [x, y] in order: either way round a polygon, or along a bent plate."},
    {KEY("file", PATH, file), .only = POLYGON, .help = "The vertices as x y rows. Rows of 999 999 part several polygons."},
    {KEY("contour", CHOICE, contour), .choices = contours, .derived = "`polygon`", .only = POLYGON,
     .help = "How the vertices are joined: by straight sides, by a spline, or with `auto` by curves between the corners that they show."},
    {KEY("element", INTEGER, element), AUTO, .derived = "all of them", .range = &ordinals, .only = POLYGON,
     .help = "Which polygon of the file to take, from 1."},
    {KEY("from", PAIR, from), AUTO, .derived = "none", .only = PLATE, .help = "One end of a straight plate."},
    {KEY("to", PAIR, to), AUTO, .derived = "none", .only = PLATE, .help = "Its other end."},
    {KEY("boundary", MAP, boundary), .section = &boundary, .derived = "`wall`",
     .help = "The body's surface: `wall`, `soft`, `impedance` or `vibrating`; or `fluid` for a body that sound enters."},
    {0}}};
#undef OWNER

#define OWNER lw_resolution
static const lw_section resample = {.heading = "resample", .keys = (const lw_key[]){RESOLUTION_KEYS(), {0}}};
#undef OWNER

#define OWNER lw_refined_region
static const lw_section region = {.heading = "region", .size = sizeof(OWNER), .keys = (const lw_key[]){
    {KEY("x", PAIR, x), .required = true, .increasing = true, .help = "Left and right edges."},
    {KEY("y", PAIR, y), .required = true, .increasing = true, .help = "Bottom and top edges."},
    {KEY("ratio", INTEGER, ratio), .fallback = "2", .range = &ratios,
     .help = "The grid's spacing over the region's: 2, 4, 8 and so on. Where regions overlap, the largest holds."},
    {0}}};
#undef OWNER

#define OWNER lw_grid_spec
static const lw_selector grid_type = {"type", grid_types, offsetof(OWNER, type)};
static const lw_section grid = {.heading = "grid", .selector = &grid_type, .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = grid_types, .fallback = "box",
     .help = "A rectangle, a grid fitted round one body, or a mesh from a file. `overset` is a `box` that has `bodies`. A `sphere` implies `axisymmetric`."},
    {KEY("x", PAIR, x), AUTO, .increasing = true, .only = BOX | OVERSET,
     .derived = "with `bodies`, what holds everything; else required", .help = "Left and right edges."},
    {KEY("y", PAIR, y), AUTO, .increasing = true, .only = BOX | OVERSET,
     .derived = "the same, but a `bottom` that is a ground lies at 0", .help = "Bottom and top edges."},
    SHAPE_KEYS(body.),
    {KEY("path", PATH, path), .required = true, .only = MESH_FILE,
     .help = "A Plot3D or netCDF mesh; the form is detected from the content."},
    {KEY("block", INTEGER, block), AUTO, .derived = "all of them, joined", .range = &ordinals, .only = MESH_FILE,
     .help = "Which block of the file, from 1."},
    {KEY("scale", NUMBER, scale), .fallback = "1", .range = &positive, .only = MESH_FILE,
     .help = "Factor on the file's coordinates. Any but 1 stands in for their `units`."},
    {KEY("resample", MAP, resolution), .section = &resample, GIVEN(resample), .shares_keys = true,
     .derived = "`false`", .only = MESH_FILE,
     .help = "Redistribute the points for sound. The resolution stands inside this key or beside it."},
    {KEY("outer_radius", NUMBER, outer_radius), AUTO, .range = &positive, .only = BODY | MESH_FILE,
     .help = "Where the stated domain ends and the layer starts. It cuts a resampled file short."},
    {KEY("half", BOOLEAN, half), .fallback = "false", .only = CYLINDER,
     .help = "The upper half only, with symmetry; `points[1]` then counts both ends."},
    RESOLUTION_KEYS(resolution.),
    {KEY("stretch", PAIR, stretch), .fallback = "[1, 1]", .range = &stretches, .lone = LW_LONE_BOTH, .only = BOX,
     .help = "Largest cell over smallest, along x and y. One number serves both."},
    {KEY("stretch", NUMBER, stretch[0]), .fallback = "1", .range = &stretches, .only = BODY,
     .help = "Largest cell over smallest, away from the body."},
    {LIST("bodies", bodies, body_count), .section = &body, .only = BOX | OVERSET,
     .help = "The bodies in the box. They may stand on its sides, or reach through them."},
    {LIST("refine", regions, region_count), .section = &region, .only = BOX | OVERSET,
     .help = "Rectangles with finer cells, which take time steps of their own. They may nest."},
    {KEY("method", CHOICE, method), .choices = WORDS("auto", "overset", "elements"), AUTO, .only = BOX | OVERSET,
     .written_if_changed = true,
     .help = "How the box is meshed: with a thin fitted grid round each smooth body, or with curved elements, which fit any geometry."},
    {0}}};
#undef OWNER

#define OWNER struct lw_case
#define SIDE(name_, side, types, help_) \
    {KEY(name_, MAP, boundaries[side]), .section = &boundary, .only = (types), .help = (help_)}
static const lw_selector sides_grid_type = {"grid.type", grid_types, offsetof(OWNER, grid.type)};
static const lw_section boundaries = {.heading = "boundaries", .selector = &sides_grid_type,
                                      .keys = (const lw_key[]){
    SIDE("inner", LW_JMIN, BODY, "The body's surface."),
    SIDE("outer", LW_JMAX, BODY, "The far edge."),
    SIDE("left", LW_IMIN, BOX | OVERSET, "The side of least x."),
    SIDE("right", LW_IMAX, BOX | OVERSET, "The side of greatest x."),
    SIDE("bottom", LW_JMIN, BOX | OVERSET, "The side of least y."),
    SIDE("top", LW_JMAX, BOX | OVERSET, "The side of greatest y."),
    SIDE("imin", LW_IMIN, MESH_FILE, "The side where the first index starts."),
    SIDE("imax", LW_IMAX, MESH_FILE, "The side where the first index ends."),
    SIDE("jmin", LW_JMIN, MESH_FILE, "The side where the second index starts."),
    SIDE("jmax", LW_JMAX, MESH_FILE, "The side where the second index ends."),
    {LIST("faces", faces, face_count), .section = &face, .only = MESH_FILE,
     .help = "Conditions on the sides of single blocks, or on parts of them."},
    {0}}};
#undef OWNER

#define OWNER lw_absorber_spec
const char *const lw_absorber_words[] = {"pml", "hagstrom", "directional", "sponge", "split", NULL};
static const char *const profiles[] = {"power", "sine", "rational", NULL};
static const lw_selector profile = {"profile", profiles, offsetof(OWNER, profile)};
static const lw_section absorber = {.heading = "absorber", .selector = &profile, .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = lw_absorber_words,
     .fallback = "pml", .help = "The layer. `pml` takes the formulation that fits the grid and the flow."},
    {KEY("profile", CHOICE, profile), .choices = profiles, .fallback = "power",
     .help = "How the absorption rises with depth d."},
    {KEY("cells", INTEGER, cells), AUTO, .range = &cell_counts, .excludes = "thickness",
     .help = "Width of the layer in cells."},
    {KEY("thickness", NUMBER, thickness), AUTO, .range = &positive, .help = "Width of the layer as a length."},
    {KEY("sigma", NUMBER, sigma), AUTO, .range = &not_negative, .excludes = "rate",
     .help = "Peak absorption, in sound speeds per cell width."},
    {KEY("rate", NUMBER, rate), AUTO, .range = &not_negative, .help = "Peak absorption per unit time."},
    {KEY("power", NUMBER, power), AUTO, .range = &powers, .only = ON(LW_PROFILE_POWER) | ON(LW_PROFILE_SINE),
     .help = "Exponent of the profile."},
    {KEY("length", NUMBER, length), .fallback = "1", .range = &positive, .only = ON(LW_PROFILE_RATIONAL),
     .help = "L in σ = rate d⁶/(L² + d²)³."},
    {KEY("reflection", NUMBER, reflection), AUTO, .derived = "none", .range = &fraction,
     .excludes = "cells thickness sigma rate power",
     .help = "Have the cheapest layer chosen that reflects no more than this."},
    {KEY("wavelengths", PAIR, wavelengths), AUTO, .derived = "those of the case's sound", .range = &positive,
     .increasing = true, .help = "Shortest and longest wavelength for which `reflection` is met."},
    {KEY("outer", CHOICE, outer), .choices = WORDS("zero", "extrapolate", "characteristic"),
     .fallback = "zero", .help = "The closure at the layer's far edge."},
    {0}}};
#undef OWNER

static const char *stencil_name(int index) {
    const lw_stencil *stencil = lw_stencil_at(index);
    return stencil ? stencil->name : NULL;
}

static const char *marching_name(int index) {
    if (index == 0)
        return "auto";
    const lw_marching *marching = lw_marching_at(index - 1);
    return marching ? marching->name : NULL;
}

#define OWNER lw_scheme_spec
static const lw_section scheme = {.heading = "scheme", .keys = (const lw_key[]){
    {KEY("stencil", NAME, stencil), .name_at = stencil_name, .fallback = "central10",
     .help = "Differences in space: `central` by order, `drp` by width."},
    {KEY("time", NAME, marching), .name_at = marching_name, AUTO, .help = "Marching in time."},
    {KEY("damping", NUMBER, damping), AUTO, .derived = "the stencil's own", .range = &not_negative,
     .help = "Damping of grid-to-grid waves, in sound speeds per cell width; 0 turns it off."},
    {KEY("wall", CHOICE, wall), .choices = WORDS("auto", "ghost", "sbp"), AUTO,
     .help = "The wall's closure. `auto` is `sbp`, summation by parts, which is the more accurate at equal cost."},
    {KEY("precision", CHOICE, single), .choices = WORDS("double", "single"), .fallback = "double",
     .help = "Floating-point width of the marched fields."},
    {KEY("arc_relief", BOOLEAN, arc_relief), .fallback = "true",
     .help = "On polar grids, difference over several of the short arcs near the wall, for a longer step."},
    {0}}};
#undef OWNER

#define OWNER lw_time_spec
static const lw_section timing = {.heading = "time", .keys = (const lw_key[]){
    {GROUP("end", END), .choices = WORDS("", "steady", "decayed"), .range = &not_negative,
     .derived = "`steady` with periodic forcing, else `decayed`",
     .help = "When to stop: at a time, once the harmonic amplitudes settle, or once the sound has gone."},
    {KEY("tolerance", NUMBER, tolerance), .fallback = "1e-4", .range = &fraction,
     .help = "Relative error that `steady` leaves, or level that counts as `decayed`."},
    {KEY("max", NUMBER, max), AUTO, .range = &positive,
     .help = "Time at which `steady` and `decayed` give up, with a warning."},
    {KEY("step", NUMBER, step), AUTO, .range = &positive, .help = "The time step."},
    {0}}};
#undef OWNER

#define OWNER lw_initial
#define GAUSSIAN (ON(LW_PULSE) | ON(LW_ENTROPY) | ON(LW_VORTEX) | ON(LW_WAVE_PACKET))
static const char *const initial_types[] = {
    "pulse", "entropy", "vortex", "isentropic_vortex", "file", "wave_packet", "random", NULL};
static const lw_selector initial_type = {"type", initial_types, offsetof(OWNER, type)};
static const lw_section initial = {.heading = "initial", .selector = &initial_type, .size = sizeof(OWNER),
                                   .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = initial_types, .fallback = "pulse",
     .help = "With G = exp(−ln 2 r²/half_width²): `pulse` p = A·G, ρ = p/c²; `entropy` ρ = A·G; "
             "`vortex` u = A(y−y₀)G, v = −A(x−x₀)G; `isentropic_vortex` peaks at speed A; "
             "`wave_packet` is a plane Gaussian times a cosine; `random` is uniform in ±A."},
    {KEY("center", PAIR, center), .fallback = "[0, 0]", .only = GAUSSIAN | ON(LW_ISENTROPIC_VORTEX),
     .help = "Position."},
    {KEY("half_width", NUMBER, half_width), .required = true, .range = &positive, .only = GAUSSIAN,
     .help = "Distance at which G is one half."},
    {KEY("radius", NUMBER, radius), .required = true, .range = &positive, .only = ON(LW_ISENTROPIC_VORTEX),
     .twin = "half_width", .twin_factor = LW_RADIUS_PER_HALF_WIDTH,
     .help = "Radius of the peak speed: half_width/√(2 ln 2)."},
    {KEY("amplitude", NUMBER, amplitude), .fallback = "1", .help = "A; for a file, a factor."},
    {KEY("wavenumber", NUMBER, wavenumber), .required = true, .range = &not_negative, .only = ON(LW_WAVE_PACKET),
     .help = "Radians per unit length."},
    {KEY("angle", NUMBER, angle), .fallback = "0", .only = ON(LW_WAVE_PACKET),
     .help = "Direction, in degrees from +x."},
    {KEY("seed", INTEGER, seed), .fallback = "1", .range = &seeds, .only = ON(LW_RANDOM),
     .help = "The same seed gives the same field."},
    {KEY("path", PATH, path), .required = true, .only = ON(LW_INITIAL_FILE),
     .help = "A netCDF, Plot3D or CGNS file on [any mesh](grids.md#fields-on-a-mesh); its last snapshot is taken."},
    {KEY("mesh", PATH, mesh), .derived = "`grid.path`", .only = ON(LW_INITIAL_FILE),
     .help = "The mesh of a file that has no coordinates, such as a Plot3D solution."},
    {KEY("scale", NUMBER, scale), AUTO, .derived = "their `units`, or `grid.scale` for `grid.path`", .range = &positive,
     .only = ON(LW_INITIAL_FILE), .help = "Factor on the coordinates of the file or its mesh."},
    {0}}};
#undef OWNER

#define OWNER lw_source
#define MULTIPOLE (ON(LW_MONOPOLE) | ON(LW_DIPOLE) | ON(LW_QUADRUPOLE))
static const char *const source_types[] = {"monopole", "dipole", "quadrupole", "file", NULL};
static const lw_selector source_type = {"type", source_types, offsetof(OWNER, type)};
static const lw_selector source_signal_type = {"signal.type", signal_types, offsetof(OWNER, drive.signal.type)};
static const lw_section source = {.heading = "sources", .selector = &source_type, .size = sizeof(OWNER), .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = source_types, .fallback = "monopole",
     .help = "With G = exp(−ln 2 r²/half_width²), signal s and axis d: `monopole` adds A·G·s to ∂p/∂t; "
             "`dipole` adds the force A·G·s·d; `quadrupole` adds the force −A·s·∇·(T G), T = d dᵀ; "
             "`file` adds A times [a distribution of mass and force](sources.md#from-a-file)."},
    {KEY("center", PAIR, center), .fallback = "[0, 0]", .only = MULTIPOLE, .help = "Position."},
    {KEY("half_width", NUMBER, half_width), AUTO, .derived = "a point, for which G is the unit delta function", .range = &positive,
     .only = MULTIPOLE, .help = "Distance at which G is one half."},
    {KEY("path", PATH, path), .required = true, .only = ON(LW_SOURCE_FILE), .help = "A netCDF file, on any mesh."},
    {KEY("spacing", NUMBER, spacing), AUTO, .derived = "the file's own", .range = &positive, .only = ON(LW_SOURCE_FILE),
     .help = "Cell size within the distribution."},
    {KEY("amplitude", NUMBER, amplitude), .fallback = "1", .help = "A."},
    {KEY("angle", NUMBER, angle), .fallback = "0", .only = ON(LW_DIPOLE) | ON(LW_QUADRUPOLE),
     .help = "Direction of the axis, in degrees from +x."},
    {KEY("lateral", BOOLEAN, lateral), .fallback = "false", .only = ON(LW_QUADRUPOLE),
     .help = "Four lobes: T = d nᵀ + n dᵀ, with n the axis's left normal."},
    {KEY("signal", MAP, drive.signal), .section = &source_signal, .derived = "`sine`; for a file without `omega`, `history`", .help = "The history s(t)."},
    {KEY("omega", NUMBER, drive.omega), AUTO, .derived = "required", .range = &positive, OR_FREQUENCY("frequency"),
     .by = &source_signal_type, .only = ON(LW_SIGNAL_SINE) | BURST, .help = "Angular frequency."},
    {KEY("phase", NUMBER, drive.phase), .fallback = "0", .written_if_changed = true,
     .by = &source_signal_type, .only = ON(LW_SIGNAL_SINE) | BURST, .help = "Degrees: the signal is sin(ωt + phase)."},
    {KEY("ramp", NUMBER, drive.ramp), .fallback = "3", .range = &not_negative,
     .by = &source_signal_type, .only = ON(LW_SIGNAL_SINE) | BROADBAND,
     .help = "Periods of smooth start; 0 for none."},
    {0}}};
#undef OWNER

#define OWNER lw_incident
static const char *const incident_types[] = {"plane_wave", "gust", "entropy", "duct_mode", NULL};
static const lw_selector incident_type = {"type", incident_types, offsetof(OWNER, type)};
static const lw_selector incident_signal_type = {"signal.type", signal_types, offsetof(OWNER, drive.signal.type)};
static const lw_section incident = {.heading = "incident", .selector = &incident_type, .keys = (const lw_key[]){
    {KEY("type", CHOICE, type), .choices = incident_types, .fallback = "plane_wave",
     .help = "A·cos(k·x − ωt) of the pressure; of the velocity to the left of k, or of the density, both carried by the flow; "
             "or [a duct's mode](ducts.md) of peak pressure A, which enters from the left."},
    {KEY("signal", MAP, drive.signal), .section = &source_signal, .derived = "tones", .written_if_changed = true, .only = ON(LW_PLANE_WAVE),
     .help = "Any other history of the pressure over A, as it passes the origin."},
    {KEY("omega", SERIES, omega), .required = true, .range = &positive, OR_FREQUENCY("frequency"),
     .by = &incident_signal_type, .only = ON(LW_SIGNAL_SINE),
     .help = "Angular frequencies; several give a whole spectrum from one run."},
    {KEY("omega", NUMBER, drive.omega), .required = true, .range = &positive, OR_FREQUENCY("frequency"),
     .by = &incident_signal_type, .only = BURST, .help = "Angular frequency."},
    {KEY("angle", SERIES, angles), .fallback = "0", .written_bare = true, .only = ON(LW_PLANE_WAVE) | ON(LW_GUST) | ON(LW_ENTROPY_WAVE),
     .help = "Direction of k, in degrees from +x. Several are solved one by one, and need `solver: frequency`."},
    {KEY("mode", INTEGER, mode), .fallback = "0", .range = &modes, .only = ON(LW_DUCT_MODE),
     .help = "Which mode, in the order in which they cut on. Between rigid walls, 0 is plane."},
    {KEY("amplitude", NUMBER, amplitude), .fallback = "1", .help = "A, at each frequency."},
    {KEY("ramp", NUMBER, drive.ramp), .fallback = "3", .range = &not_negative,
     .by = &incident_signal_type, .only = ON(LW_SIGNAL_SINE) | BROADBAND,
     .help = "Periods of smooth start; 0 for none."},
    {0}}};
#undef OWNER

#define OWNER lw_axisymmetry
static const lw_section axisymmetric = {.heading = "axisymmetric", .keys = (const lw_key[]){
    {KEY("order", INTEGER, order), .fallback = "0", .range = &orders,
     .help = "m: the fields vary as exp(imφ) round the axis. A plane wave off the axis is summed over all orders."},
    {0}}};
#undef OWNER

#define OWNER lw_probe_ring
static const lw_section ring = {.heading = "ring", .size = sizeof(OWNER), .keys = (const lw_key[]){
    {KEY("center", PAIR, center), .fallback = "[0, 0]", .help = "Centre of the ring."},
    {KEY("radius", NUMBER, radius), .required = true, .range = &positive, .help = "Radius of the ring."},
    {KEY("count", INTEGER, count), .fallback = "72", .range = &probe_counts, .help = "Number of probes."},
    {KEY("from", NUMBER, from), .fallback = "0", .help = "Angle of the first, in degrees from +x."},
    {KEY("to", NUMBER, to), AUTO, .derived = "the full circle, without repeating the first",
     .help = "Angle of the last."},
    {0}}};
#undef OWNER

#define OWNER lw_probe_line
static const lw_section line = {.heading = "line", .size = sizeof(OWNER), .keys = (const lw_key[]){
    {KEY("from", PAIR, from), .required = true, .help = "Position of the first probe."},
    {KEY("to", PAIR, to), .required = true, .help = "Position of the last."},
    {KEY("count", INTEGER, count), .fallback = "101", .range = &probe_counts, .help = "Number of probes."},
    {0}}};
#undef OWNER

#define OWNER lw_output_spec
static const char *const fields[] = {"p", "u", "v", "rho", NULL};
static const lw_section snapshots = {.heading = "snapshots", .keys = (const lw_key[]){
    {KEY("every", NUMBER, snapshot_every), AUTO, .derived = "the last state only", .range = &positive,
     .help = "Time between snapshots."},
    {KEY("fields", SUBSET, snapshot_fields), .choices = fields, .fallback = "[p, u, v, rho]",
     .help = "What to save."},
    {0}}};
static const lw_section probes = {.heading = "probes", .keys = (const lw_key[]){
    {KEY("every", NUMBER, probe_every), AUTO, .derived = "each step", .range = &positive,
     .help = "Time between samples."},
    {KEY("fields", SUBSET, probe_fields), .choices = fields, .fallback = "[p]", .help = "What to record."},
    {KEY("points", ROWS, probe_points), .help = "Positions [x, y]. They are numbered first."},
    {LIST("rings", rings, ring_count), .section = &ring, .help = "Probes on circles, numbered next."},
    {LIST("lines", lines, line_count), .section = &line, .help = "Probes on straight lines, numbered last."},
    {0}}};
static const lw_section harmonic = {.heading = "harmonic", .keys = (const lw_key[]){
    {KEY("omega", SERIES, harmonic_omega), .range = &positive, OR_FREQUENCY("frequency"),
     .derived = "the incident wave's, then the sine sources'",
     .help = "Angular frequencies. With periodic forcing, they must be among the forced ones."},
    {0}}};
static const lw_section far_field = {.heading = "far_field", .keys = (const lw_key[]){
    {KEY("angles", ANGLES, far_field_angles), .fallback = "360",
     .help = "Directions, in degrees from +x. A bare whole number N means N equal steps round the circle."},
    {0}}};
static const lw_section checkpoint = {.heading = "checkpoint", .keys = (const lw_key[]){
    {KEY("minutes", NUMBER, checkpoint_minutes), .fallback = "15", .range = &not_negative,
     .help = "Wall-clock time between checkpoints; 0 writes one only on a signal and at the end."},
    {0}}};
static const lw_section output = {.heading = "output", .keys = (const lw_key[]){
    {GROUP("snapshots", MAP), .section = &snapshots, .help = "Whole fields."},
    {GROUP("probes", MAP), .section = &probes, .help = "Histories at points."},
    {GROUP("harmonic", MAP), .section = &harmonic, GIVEN(harmonic), .written_when_off = true,
     .derived = "on with periodic forcing",
     .help = "Complex amplitudes on the grid and at the probes."},
    {GROUP("far_field", MAP), .section = &far_field, GIVEN(far_field), .derived = "`false`",
     .help = "The far-field pattern at each harmonic frequency."},
    {KEY("surface", BOOLEAN, surface), .derived = "on for `cylinder`, `ellipse`, `airfoil` and `overset` grids",
     .help = "Record the wall pressure and the force on each body."},
    {KEY("paraview", BOOLEAN, paraview), .fallback = "true", .help = "Write `result.pvd` and `vtk/`."},
    {KEY("ncview", BOOLEAN, ncview), .fallback = "true", .help = "Write `view.nc`."},
    {GROUP("checkpoint", MAP), .section = &checkpoint, .help = "Saving the state for `--resume`."},
    {0}}};
#undef OWNER

#define OWNER struct lw_case
const lw_section lw_case_section = {.heading = "case", .keys = (const lw_key[]){
    {KEY("title", TEXT, title), .fallback = "''", .help = "Free text."},
    {KEY("medium", MAP, medium), .section = &medium, .help = "The fluid at rest."},
    {KEY("solver", CHOICE, solver), .choices = WORDS("auto", "time", "frequency"), AUTO, .written_if_changed = true,
     .help = "March in time, or [solve for each tone directly](tones.md). `auto` does that when the equations are linear, all forcing is periodic, and the case has no `time`, `initial`, `scheme.time` or `every`."},
    {KEY("equations", CHOICE, equations), .choices = WORDS("auto", "lee", "ape", "euler"), AUTO,
     .help = "Linearized Euler, acoustic perturbation (irrotational) or nonlinear Euler equations."},
    {KEY("axisymmetric", MAP, axisymmetry), .section = &axisymmetric, GIVEN(axisymmetry.on), .derived = "`false`",
     .help = "[Turn the domain about the x axis](axisymmetry.md), with y as the radius."},
    {KEY("flow", MAP, flow), .section = &flow, .help = "The flow that carries the sound."},
    {KEY("grid", MAP, grid), .section = &grid, .required = true, .help = "The domain and its mesh."},
    {GROUP("boundaries", MAP), .section = &boundaries, .help = "The condition on each side. `periodic` sides come in pairs."},
    {KEY("absorber", MAP, absorber), .section = &absorber,
     .help = "The layer on `absorbing` sides, added outside the stated domain."},
    {KEY("scheme", MAP, scheme), .section = &scheme, .help = "The discretisation."},
    {KEY("time", MAP, time), .section = &timing, .help = "How long to run."},
    {LIST("initial", initial, initial_count), .section = &initial, .help = "Disturbances at time 0, added together."},
    {LIST("sources", sources, source_count), .section = &source, .help = "Forcing, added together."},
    {KEY("incident", MAP, incident), .section = &incident, GIVEN(incident.present), .derived = "`false`",
     .help = "A wave that arrives from afar."},
    {KEY("output", MAP, output), .section = &output, .help = "What to record."},
    {0}}};
