/* The parts of a case as plain structs, in the user's units, with defaults filled in.
 *
 * A value that is chosen later is LW_AUTO (doubles; test with lw_is_auto) or 0 (counts). Every
 * `frequency` has been turned into `omega`, and every path is absolute. Angles are in degrees. */
#ifndef LW_CASE_SPECS_H
#define LW_CASE_SPECS_H

#include "case/boundary.h"
#include <math.h>
#include <stdint.h>

typedef struct {
    double sound_speed, density, gamma;
    bool si; /* the case gave sound_speed */
} lw_medium;

typedef enum { LW_SOLVER_AUTO, LW_SOLVER_TIME, LW_SOLVER_FREQUENCY } lw_solver_type;

typedef enum { LW_EQUATIONS_AUTO, LW_LEE, LW_APE, LW_EULER } lw_equations;

typedef enum {
    LW_FLOW_AUTO, /* potential when there is a body, else uniform */
    LW_FLOW_UNIFORM,
    LW_FLOW_POTENTIAL,
    LW_FLOW_JET,
    LW_FLOW_FILE
} lw_flow_type;

typedef struct {
    lw_flow_type type;
    double mach[2];     /* far from any body; for a jet, on its axis */
    double circulation; /* potential: anticlockwise, round a single body */
    double center[2];   /* jet: a point on its axis */
    double half_width; /* jet: U = mach exp(-ln 2 n²/half_width²), n the distance from the axis */
    const char *path;  /* file: netCDF, Plot3D or CGNS */
    const char *mesh;  /* file: where its values lie, if it does not say; or NULL */
    double scale;      /* file: the factor on its coordinates, or LW_AUTO */
    bool compressible; /* potential */
} lw_flow_spec;

/* On boxes left, right, bottom and top; on body grids i runs round the body, j = 0 is `inner`. */
typedef enum { LW_IMIN, LW_IMAX, LW_JMIN, LW_JMAX, LW_SIDES } lw_side;

typedef enum {
    LW_GRID_BOX,
    LW_GRID_CYLINDER,
    LW_GRID_ELLIPSE,
    LW_GRID_AIRFOIL,
    LW_GRID_FILE,
    LW_GRID_OVERSET, /* a box with bodies, however it is meshed */
    LW_GRID_SPHERE,  /* only as it is written: it becomes a box with a cylinder */
    LW_GRID_POLYGON, /* these two are bodies in a box, and never grids */
    LW_GRID_PLATE
} lw_grid_type;

typedef enum { LW_CONTOUR_AUTO, LW_CONTOUR_SMOOTH, LW_CONTOUR_POLYGON } lw_contour_reading;

/* The keys that describe a cylinder, an ellipse or an airfoil. */
typedef struct {
    lw_grid_type type;
    double center[2];
    double radius;
    double semi_axes[2];
    double angle;        /* ellipse: anticlockwise; airfoil: of attack, nose up */
    const char *naca;    /* four digits, or NULL */
    double joukowski[2]; /* [thickness, camber] offsets of the circle, or LW_AUTO */
    const char *file;    /* a contour, or NULL */
    lw_contour_reading contour;
    int element;                 /* of a file that has several, from 1; or 0 */
    double chord;                /* or LW_AUTO: 1, and a file's own size */
    double trailing_edge_radius; /* or LW_AUTO */
    lw_list vertices;            /* polygon: pairs; empty if it comes from `file` */
    double from[2], to[2];       /* plate */
    lw_boundary boundary;        /* in a box only */
} lw_body;

enum { LW_USUAL_POINTS_PER_WAVELENGTH = 16 };

/* At most one of the four keys is set: none for a file that is not resampled, or where the initial
 * disturbances are to set the spacing. */
typedef struct {
    int points[2];
    double spacing;
    double points_per_wavelength;
    double tolerance;
    /* Not a key: every length takes this many times the cells that the keys give it. It is 0 as a
     * case is read, which counts as 1 unless there is a tolerance to choose it for. */
    double refinement;
} lw_resolution;

typedef enum { LW_METHOD_AUTO, LW_METHOD_OVERSET, LW_METHOD_ELEMENTS } lw_meshing_method;

/* A rectangle whose cells are `ratio` times finer than the grid's widest. */
typedef struct {
    double x[2], y[2];
    int ratio;
} lw_refined_region;

/* The condition on a side of one block of a mesh file, or on part of it. */
typedef struct {
    int block; /* from 1 */
    lw_side side;
    int range[2]; /* the first and the last point, from 1; or 0 for all that is not joined */
    lw_boundary boundary;
} lw_face_spec;

typedef struct {
    lw_grid_type type;
    lw_resolution resolution;
    double x[2], y[2];   /* box, overset */
    double stretch[2];   /* largest cell over smallest, 1 if even: [x, y], or [across, unused] */
    lw_body body;        /* cylinder, ellipse, airfoil */
    double outer_radius; /* also cuts a resampled file short; LW_AUTO if not given */
    bool half;
    const char *path; /* file */
    int block;        /* from 1; 0 if not given */
    double scale;
    bool resample; /* file: redistribute the points to `resolution` */
    int body_count;
    lw_body *bodies; /* overset */
    lw_meshing_method method;
    bool named_overset; /* the case says so, and keeps its rings wherever they fit */
    int region_count;
    lw_refined_region *regions;
} lw_grid_spec;

static inline bool lw_is_body_grid(const lw_grid_spec *grid) {
    return grid->type == LW_GRID_CYLINDER || grid->type == LW_GRID_ELLIPSE ||
           grid->type == LW_GRID_AIRFOIL;
}

typedef enum { LW_PML, LW_HAGSTROM, LW_DIRECTIONAL, LW_SPONGE, LW_SPLIT } lw_absorber_type;
extern const char *const lw_absorber_words[]; /* by type; they end with NULL */
typedef enum { LW_PROFILE_POWER, LW_PROFILE_SINE, LW_PROFILE_RATIONAL } lw_profile;
typedef enum { LW_OUTER_ZERO, LW_OUTER_EXTRAPOLATE, LW_OUTER_CHARACTERISTIC } lw_outer;

typedef struct {
    lw_absorber_type type;
    int cells;        /* or 0 */
    double thickness; /* a length that stands in for cells, or LW_AUTO */
    double sigma;     /* peak, in c per cell width, or LW_AUTO */
    double rate;      /* the peak per unit time, standing in for sigma, or LW_AUTO */
    double power;     /* or LW_AUTO */
    lw_profile profile;
    double length;         /* rational profile: σ = rate d⁶/(length² + d²)³ */
    double reflection;     /* have the layer chosen to meet this, or LW_AUTO */
    double wavelengths[2]; /* the band for `reflection`, or LW_AUTO: that of the case's sound */
    lw_outer outer;
} lw_absorber_spec;

typedef enum { LW_WALL_AUTO, LW_WALL_GHOST, LW_WALL_SBP } lw_wall_method;

typedef struct {
    const char *stencil;  /* a name that lw_stencil_find knows */
    const char *marching; /* the key `time`: a name that lw_marching_find knows, or "auto" */
    double damping;       /* or LW_AUTO */
    lw_wall_method wall;
    bool single;     /* precision: single */
    bool arc_relief; /* polar grids: difference over several short arcs at once near the wall */
} lw_scheme_spec;

typedef enum { LW_END_AT_TIME, LW_END_STEADY, LW_END_DECAYED } lw_end;

typedef struct {
    lw_end until;
    double end;       /* LW_END_AT_TIME */
    double max;       /* the cap on the other two, or LW_AUTO */
    double tolerance; /* relative */
    double step;      /* or LW_AUTO */
} lw_time_spec;

typedef enum {
    LW_PULSE,
    LW_ENTROPY,
    LW_VORTEX,
    LW_ISENTROPIC_VORTEX, /* amplitude is the peak speed, reached at `radius` */
    LW_INITIAL_FILE,      /* the last state in a file, times amplitude */
    LW_WAVE_PACKET,       /* p = A exp(-ln 2 s²/half_width²) cos(wavenumber s), s along `angle` */
    LW_RANDOM             /* every field uniform in ±amplitude, from `seed` */
} lw_initial_type;

typedef struct {
    lw_initial_type type;
    double center[2], half_width, amplitude, radius, wavenumber, angle;
    int seed;
    const char *path, *mesh; /* as for a flow */
    double scale;
} lw_initial;

/* 0 for a disturbance that has no centre. */
static inline double lw_initial_width(const lw_initial *spec) {
    if (spec->type == LW_RANDOM || spec->type == LW_INITIAL_FILE)
        return 0;
    return spec->type == LW_ISENTROPIC_VORTEX ? spec->radius : spec->half_width;
}

typedef enum { LW_MONOPOLE, LW_DIPOLE, LW_QUADRUPOLE, LW_SOURCE_FILE } lw_source_type;

typedef struct {
    lw_source_type type;
    double center[2], amplitude;
    double half_width; /* LW_AUTO for a point, and for a file */
    double angle;      /* of a dipole's or quadrupole's axis */
    bool lateral;      /* quadrupole: four lobes, or else two along the axis */
    lw_drive drive;
    const char *path; /* file */
    double spacing;   /* file: of the cells that hold it, or LW_AUTO */

    /* Not keys. The half-width of a Gaussian that needs the same cells; and for a file, once it is
     * read, what it holds and how far that reaches from `center` along x and y. */
    double width;
    const struct lw_source_table *table;
    double reach[2];
} lw_source;

static inline bool lw_is_point_source(const lw_source *source) {
    return source->type != LW_SOURCE_FILE && lw_is_auto(source->half_width);
}

typedef enum { LW_PLANE_WAVE, LW_GUST, LW_ENTROPY_WAVE, LW_DUCT_MODE } lw_incident_type;

typedef struct {
    lw_incident_type type;
    lw_list omega; /* its tones, which are distinct; empty if it has another signal, or is absent */
    lw_list angles;
    double amplitude;
    lw_drive drive; /* of tones it holds just the ramp */
    int mode;       /* of a duct, from 0 */
    bool present;
} lw_incident;

/* The domain is turned about the x axis, and fields vary as e^(imφ). */
typedef struct {
    bool on;
    int order;
} lw_axisymmetry;

static inline bool lw_has_history(const lw_incident *incident) {
    return incident->present && incident->drive.signal.type != LW_SIGNAL_SINE;
}

/* Whether a flow carries it in, and it is no sound. */
static inline bool lw_is_carried(const lw_incident *incident) {
    return incident->present && (incident->type == LW_GUST || incident->type == LW_ENTROPY_WAVE);
}

/* Whether it is known everywhere, so that what is solved for is the scattered field. A duct's mode
 * is let in at the duct's end instead. */
static inline bool lw_is_scattered(const lw_incident *incident) {
    return incident->present && incident->type != LW_DUCT_MODE;
}

typedef struct {
    double center[2], radius;
    double from, to; /* `to` is LW_AUTO for a full circle */
    int count;
} lw_probe_ring;

typedef struct {
    double from[2], to[2];
    int count;
} lw_probe_line;

typedef struct {
    double position[2];
    const char *key; /* the dotted key of the point, ring or line that it comes from */
} lw_probe_spec;

enum { LW_SAVED_FIELDS = 4 }; /* p, u, v, rho, in the order of lw_field */

typedef struct {
    double snapshot_every; /* or LW_AUTO: the last state only */
    bool snapshot_fields[LW_SAVED_FIELDS];
    double probe_every; /* or LW_AUTO: each step */
    bool probe_fields[LW_SAVED_FIELDS];
    int probe_count;
    lw_probe_spec *probes;    /* points, then rings, then lines */
    lw_list harmonic_omega;   /* as given; by default every distinct forced frequency; or empty */
    lw_list far_field_angles; /* empty when no far field is asked for */
    bool surface;             /* record wall pressure and the force on each body */
    bool paraview, ncview;
    double checkpoint_minutes; /* 0: only on a signal and at the end */

    /* What `probes` and the two lists were made from. */
    lw_list probe_points; /* pairs */
    int ring_count, line_count;
    lw_probe_ring *rings;
    lw_probe_line *lines;
    bool harmonic, far_field;
} lw_output_spec;

#endif
