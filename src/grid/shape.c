#include "grid/shape.h"

#include "base/table.h"
#include "base/text.h"

enum { SURFACE_POINTS = 400 };

/* The four-digit section, with its standard blunt trailing edge. */
static void naca_outline(const char *digits, lw_polyline *outline) {
    const double camber = (digits[0] - '0') / 100.;
    const double crest = (digits[1] - '0') / 10.;
    const double thickness = (10 * (digits[2] - '0') + digits[3] - '0') / 100.;
    for (int k = 0; k < outline->count; k++) {
        const double root = cos(LW_PI * k / (outline->count - 1)); /* ±√x, + on the upper side */
        const double x = root * root;
        const double half =
            5 * thickness *
            (0.2969 * fabs(root) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - x * 0.1015))));
        const double bow = camber / lw_square(x < crest ? crest : 1 - crest);
        const lw_planar mean_line = lw_planar_of(x, camber - bow * lw_square(x - crest));
        const lw_planar normal = lw_unit(lw_planar_of(2 * bow * (x - crest), 1));
        outline->points[k] = mean_line + copysign(half, root) * normal;
    }
}

/* z = ζ + 1/ζ on the circle through ζ = 1 whose centre is (-thickness, camber). */
static void joukowski_outline(const double offsets[2], lw_polyline *outline) {
    const lw_planar center = lw_planar_of(-offsets[0], offsets[1]);
    for (int k = 0; k < outline->count; k++) {
        const lw_planar zeta =
            center + (1 - center) * lw_direction(2 * LW_PI * k / (outline->count - 1));
        outline->points[k] = zeta + 1 / zeta;
    }
}

/* Lednicer's first row counts the points of each surface. */
static bool starts_with_counts(const lw_polyline *rows) {
    const double upper = creal(rows->points[0]);
    const double lower = cimag(rows->points[0]);
    if (upper < 2 || lower < 2 || upper != floor(upper) || lower != floor(lower))
        return false;
    double reach = 0;
    for (int k = 2; k < rows->count; k++)
        reach = fmax(reach, lw_planar_length(rows->points[k] - rows->points[1]));
    const bool stands_apart = lw_polyline_step(rows, 0) > 2 * reach;
    return stands_apart ||
           (upper + lower == rows->count - 1 && rows->points[1] == rows->points[1 + (int)upper]);
}

/* Where a second surface starts again at the leading edge; 0 if the points go round in order. */
static int second_surface(const lw_polyline *rows) {
    for (int k = 3; k + 2 < rows->count; k++) {
        const double chord = lw_planar_length(rows->points[k - 1] - rows->points[0]);
        if (lw_planar_length(rows->points[k] - rows->points[0]) < 0.05 * chord &&
            lw_planar_length(rows->points[rows->count - 1] - rows->points[k - 1]) < 0.1 * chord)
            return k;
    }
    return 0;
}

/* A file that stops short leaves a gap much longer than any step. */
static lw_status check_closed(const lw_polyline *outline, const char *name, lw_error *error) {
    double longest = 0;
    double length = 0;
    for (int k = 0; k + 1 < outline->count; k++) {
        longest = fmax(longest, lw_polyline_step(outline, k));
        length += lw_polyline_step(outline, k);
    }
    const lw_planar last = outline->points[outline->count - 1];
    const double gap = lw_planar_length(last - outline->points[0]);
    if (gap > 3 * longest && gap > 0.05 * length)
        return lw_fail(error, LW_BAD_INPUT,
                       "%s: the contour is not closed: it ends at (%g, %g), %g from its start. If "
                       "the file is not truncated, repeat the first point at the end",
                       name, creal(last), cimag(last), gap);
    return LW_OK;
}

/* The column headed by this letter, as in "x", "X/c" or "x (mm)"; -1 if there is none. */
static int find_column(const lw_table *table, char letter) {
    for (int k = 0; table->names && k < table->columns; k++)
        if (lw_lower(table->names[k][0]) == letter && !lw_is_letter(table->names[k][1]))
            return k;
    return -1;
}

static lw_status take_columns(const lw_table *table, const char *name, lw_arena *arena,
                              lw_polyline *outline, lw_error *error) {
    const bool headed = find_column(table, 'x') >= 0 && find_column(table, 'y') >= 0;
    const int x = headed ? find_column(table, 'x') : 0;
    const int y = headed ? find_column(table, 'y') : 1;
    *outline = (lw_polyline){.count = table->rows, .closed = true};
    LW_ALLOCATE(arena, outline->points, table->rows);
    for (int k = 0; k < table->rows; k++) {
        const double *row = table->values + (size_t)k * (size_t)table->columns;
        outline->points[k] = lw_planar_of(row[x], row[y]);
        if (!headed && table->columns > 2 && row[2] != table->values[2])
            return lw_fail(error, LW_BAD_INPUT,
                           "%s:%d: the third column varies, so it is unclear which are x and y; "
                           "head them so, or keep only those two",
                           name, table->lines[k]);
    }
    return LW_OK;
}

lw_status lw_outline_parse(const char *text, const char *name, lw_arena *arena,
                           lw_polyline *outline, lw_error *error) {
    lw_table table;
    LW_TRY(lw_table_parse(text, name, 2, arena, &table, error));
    if (table.rows < 3)
        return lw_fail(error, LW_BAD_INPUT, "%s: a contour needs at least 3 rows of x y, not %d",
                       name, table.rows);
    LW_TRY(take_columns(&table, name, arena, outline, error));
    if (starts_with_counts(outline)) {
        const lw_planar counts = *outline->points++;
        if (creal(counts) + cimag(counts) != --outline->count)
            return lw_fail(error, LW_BAD_INPUT,
                           "%s:%d: this Lednicer header promises %g + %g points but %d follow; the "
                           "file is truncated or the counts are wrong",
                           name, table.lines[0], creal(counts), cimag(counts), outline->count);
    }
    lw_reverse_points(outline->points, second_surface(outline));
    LW_TRY(check_closed(outline, name, error));
    return lw_tidy_outline(outline, name, error);
}

static lw_status airfoil_outline(const lw_builder *builder, const lw_body *body, const char *name,
                                 lw_polyline *outline, lw_error *error) {
    if (body->file) {
        char *text = NULL;
        LW_TRY(lw_read_text(name, LW_MAX_TABLE_BYTES, builder->scratch, &text, error));
        return lw_outline_parse(text, name, builder->scratch, outline, error);
    }
    *outline = (lw_polyline){.count = 2 * SURFACE_POINTS + 1, .closed = true};
    LW_ALLOCATE(builder->scratch, outline->points, outline->count);
    if (body->naca)
        naca_outline(body->naca, outline);
    else
        joukowski_outline(body->joukowski, outline);
    return lw_tidy_outline(outline, name, error);
}

/* The middle of the points that lie farthest in `direction` (±1) along x. */
static lw_planar extreme_point(const lw_polyline *outline, double direction) {
    double farthest = -INFINITY;
    double low = INFINITY;
    double high = -INFINITY;
    for (int k = 0; k < outline->count; k++)
        farthest = fmax(farthest, direction * creal(outline->points[k]));
    for (int k = 0; k < outline->count; k++) {
        if (direction * creal(outline->points[k]) == farthest) {
            low = fmin(low, cimag(outline->points[k]));
            high = fmax(high, cimag(outline->points[k]));
        }
    }
    return lw_planar_of(direction * farthest, (low + high) / 2);
}

/* Puts the middle of the chord at the origin, and sets the chord's length unless that is LW_AUTO.
 * Returns the length. */
static double normalise_chord(lw_polyline *outline, double chord) {
    lw_planar nose = extreme_point(outline, -1);
    lw_planar tail = extreme_point(outline, 1);
    const bool unit_chord = fabs(creal(nose)) < 0.005 && fabs(creal(tail) - 1) < 0.005 &&
                            fabs(cimag(nose)) < 0.02 && fabs(cimag(tail)) < 0.02;
    if (unit_chord) { /* as sections are tabulated: camber moves the extremes off the chord line */
        nose = 0;
        tail = 1;
    }
    const double length = creal(tail - nose);
    lw_planar middle = (nose + tail) / 2;
    double low = INFINITY;
    double high = -INFINITY;
    for (int k = 0; k < outline->count; k++) {
        low = fmin(low, cimag(outline->points[k]));
        high = fmax(high, cimag(outline->points[k]));
    }
    if (high - low > length / 2) /* a bluff body has no chord line */
        middle = lw_planar_of(creal(middle), (low + high) / 2);
    const double scale = lw_is_auto(chord) ? 1 : chord / length;
    for (int k = 0; k < outline->count; k++)
        outline->points[k] = (outline->points[k] - middle) * scale;
    return length * scale;
}

lw_status lw_outline_map(const lw_builder *builder, lw_polyline outline, double rounding,
                         const char *name, lw_conformal_map *map, lw_error *error) {
    lw_contour contour;
    LW_TRY(lw_contour_round(outline, &rounding, builder->scratch, &contour, error));
    if (contour.corner_count == 1)
        lw_note(builder->remarks, "%s: the sharp edge is rounded to a radius of %.3g", name,
                rounding);
    else if (contour.corner_count > 1)
        lw_note(builder->remarks, "%s: %d corners are rounded to a radius of %.3g", name,
                contour.corner_count, rounding);
    return lw_map_fit(&contour, name, builder->scratch, map, error);
}

lw_status lw_check_rounding(const lw_case *c, const char *key, double rounding, double chord,
                            lw_error *error) {
    if (!(rounding >= 1e-4 * chord && rounding <= 0.1 * chord))
        return lw_case_fail(c, key, error,
                            "trailing_edge_radius is %g; it must lie between %g and %g, which are "
                            "0.01 %% and 10 %% of the chord",
                            rounding, 1e-4 * chord, 0.1 * chord);
    return LW_OK;
}

static lw_status airfoil_map(const lw_builder *builder, const lw_body *body, const char *key,
                             lw_conformal_map *map, lw_error *error) {
    const char *name = body->file ? body->file : key;
    lw_polyline outline;
    LW_TRY(airfoil_outline(builder, body, name, &outline, error));
    const double chord =
        normalise_chord(&outline, lw_is_auto(body->chord) && !body->file ? 1 : body->chord);
    const double rounding = lw_is_auto(body->trailing_edge_radius) ? LW_DEFAULT_ROUNDING * chord
                                                                   : body->trailing_edge_radius;
    LW_TRY(lw_check_rounding(builder->c, key, rounding, chord, error));
    return lw_outline_map(builder, outline, rounding, name, map, error);
}

lw_status lw_body_map(const lw_builder *builder, const lw_body *body, const char *key,
                      lw_conformal_map *map, lw_error *error) {
    double turn = body->angle * LW_PI / 180;
    if (body->type == LW_GRID_AIRFOIL) {
        LW_TRY(airfoil_map(builder, body, key, map, error));
        turn = -turn;
    } else {
        const bool round = body->type == LW_GRID_CYLINDER;
        const double a = round ? body->radius : body->semi_axes[0];
        const double b = round ? body->radius : body->semi_axes[1];
        *map = (lw_conformal_map){.lead = (a + b) / 2, .count = 2};
        LW_ALLOCATE(builder->scratch, map->terms, map->count);
        map->terms[1] = (a - b) / 2;
    }
    lw_map_move(map, lw_direction(turn), lw_planar_of(body->center[0], body->center[1]));
    return LW_OK;
}
