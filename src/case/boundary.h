/* The conditions that a boundary can take, and what the rest of the program asks of them. */
#ifndef LW_CASE_BOUNDARY_H
#define LW_CASE_BOUNDARY_H

#include "case/drive.h"

#include <complex.h>
#include <stdbool.h>

typedef enum {
    LW_BOUNDARY_AUTO,
    LW_ABSORBING,
    LW_WALL,
    LW_SYMMETRY,
    LW_PERIODIC,
    LW_RADIATION,
    LW_OUTFLOW,
    LW_IMPEDANCE,
    LW_SOFT,
    LW_VIBRATING,
    LW_FLUID, /* of a body, which is then no boundary */
    LW_AXIS,
    LW_OVERLAP, /* not a key: the outer edge of an overset body's grid */
    LW_BOUNDARY_TYPES
} lw_boundary_type;

/* Z/(ρc) = R - iX at increasing values of omega. */
typedef struct {
    int count;
    double *omega, *resistance, *reactance;
} lw_impedance_table;

typedef struct lw_boundary {
    lw_boundary_type type;
    /* Z/(ρc) = R - i(mω - k/ω), unless one of the next three is given. */
    double resistance, mass, stiffness;
    double reactance, flow_resistivity; /* each is LW_AUTO if not */
    const char *path;
    double thickness; /* of a porous layer on a rigid backing, or LW_AUTO */
    enum { LW_OSCILLATOR, LW_REACTANCE, LW_TABLE, LW_POROUS } law; /* follows from those */
    lw_impedance_table table;

    double sound_speed, density; /* of a fluid; and for a porous layer, the first is the air's */

    /* Vibrating: the velocity into the fluid is V cos(nθ) times the signal, θ about `center`. */
    double velocity;
    int order;
    lw_drive drive;
    double center[2]; /* radiation, outflow: where sound comes from, or LW_AUTO */

    int part_count; /* what they leave uncovered is a wall */
    struct lw_boundary *parts;
    double from, to; /* of a part: along a side, or in degrees about a body's `center` */
} lw_boundary;

typedef struct {
    bool solid;    /* a surface through the last points, which take a wall's closure */
    bool yields;   /* solid, and it moves with the sound */
    bool open;     /* sound leaves through it, by way of points added beyond it */
    bool radiates; /* open, and those points are no absorbing layer */
} lw_boundary_traits;

extern const lw_boundary_traits lw_boundary_table[LW_BOUNDARY_TYPES];

/* The words that a case may use, by type. They end with NULL. */
extern const char *const lw_boundary_words[LW_BOUNDARY_TYPES];

/* A type's name in messages, and in a result's boundary_imin … attributes. */
static inline const char *lw_boundary_word(lw_boundary_type type) {
    return type == LW_OVERLAP ? "overlap" : lw_boundary_words[type];
}

static inline bool lw_boundary_is_solid(lw_boundary_type type) {
    return lw_boundary_table[type].solid;
}

static inline bool lw_boundary_yields(lw_boundary_type type) {
    return lw_boundary_table[type].yields;
}

static inline bool lw_boundary_is_open(lw_boundary_type type) {
    return lw_boundary_table[type].open;
}

static inline bool lw_boundary_radiates(lw_boundary_type type) {
    return lw_boundary_table[type].radiates;
}

/* Z/(ρc) = R - iX of a wall that yields, with ω in the case's units. Beyond its rows a table keeps
 * their values. */
double complex lw_boundary_impedance(const lw_boundary *wall, double omega);

/* What a flat wall reflects of a plane wave, at this cosine of the angle from its normal. */
static inline double complex lw_wall_reflection(const lw_boundary *wall, double omega,
                                                double cosine) {
    const double complex z = cosine * lw_boundary_impedance(wall, omega);
    return lw_boundary_yields(wall->type) ? (z - 1) / (z + 1) : 1;
}

bool lw_is_same_wall(const lw_boundary *a, const lw_boundary *b);

#endif
