#include "io/choices.h"

#include <limits.h>
#include <stddef.h>
#include <string.h>

/* The attribute `rules`, which is 1 if absent. Up to the first of these a checkpoint is of the
 * first release, and from the second on it holds its choices. Every release refuses a higher number
 * than it writes. */
enum { FIRST_RELEASE = 2, STORES_CHOICES = 4 };

static const char NO_MARCHING[] = "none", SLOPES[] = "graded_slope", ELEMENTS[] = "elements_record";
static const double MOST_CELLS = 1e8;

typedef enum { REAL, WHOLE, FLAG } number_kind;

typedef struct {
    const char *name;
    size_t offset;
    number_kind kind;
    bool by_side; /* it is a member of `graded` */
} number;

#define OWN(name, member, kind) \
    { name, offsetof(lw_choices, member), kind, false }
#define GRADED(name, member, kind) \
    { name, offsetof(lw_choices, graded[0].member), kind, true }
static const number NUMBERS[] = {
    OWN("time_step", step, REAL),
    OWN("filter_interval", filter_interval, WHOLE),
    OWN("damping", damping, REAL),
    OWN("even_rows", even_rows, FLAG),
    OWN("relief_by_row", first_release, FLAG),
    OWN("layer_cells", absorber.cells, WHOLE),
    OWN("layer_sigma", absorber.sigma, REAL),
    OWN("layer_power", absorber.power, REAL),
    GRADED("graded_cells", cells, WHOLE),
    GRADED("graded_onset", onset, REAL),
    GRADED("graded_growth", growth, REAL),
    GRADED("graded_widest", widest, REAL),
    GRADED("graded_sigma", sigma, REAL),
};

static size_t length_of(const number *n) {
    return n->by_side ? LW_SIDES : 1;
}

static void *member(lw_choices *choices, const number *n, size_t side) {
    return (char *)choices + n->offset + side * sizeof(lw_graded_pml);
}

static lw_status write_elements(const lw_dataset *file, const lw_list *record, lw_error *error) {
    int dimension = 0, variable = 0;
    LW_NC(file, nc_def_dim(file->id, ELEMENTS, (size_t)record->count, &dimension));
    LW_NC(file, nc_def_var(file->id, ELEMENTS, NC_DOUBLE, 1, &dimension, &variable));
    LW_NC(file, nc_put_var_double(file->id, variable, record->values));
    return LW_OK;
}

bool lw_choices_read_elements(const lw_dataset *file, lw_arena *arena, lw_choices *choices) {
    const size_t count = lw_nc_length(file->id, ELEMENTS);
    if (!choices->elements)
        return true;
    if (count > INT_MAX || !lw_nc_has_shape(file->id, ELEMENTS, ELEMENTS))
        return false;
    choices->elements_record =
        (lw_list){(int)count, lw_arena_allocate(arena, count, sizeof(double))};
    return choices->elements_record.values &&
           lw_nc_get_rows(file->id, ELEMENTS, -1, 0, count, choices->elements_record.values) ==
               NC_NOERR;
}

lw_status lw_choices_write(const lw_dataset *file, const lw_choices *choices, lw_error *error) {
    lw_choices copy = *choices;
    for (const number *n = NUMBERS; n < NUMBERS + LW_COUNT(NUMBERS); n++) {
        double values[LW_SIDES];
        for (size_t side = 0; side < length_of(n); side++) {
            const void *value = member(&copy, n, side);
            values[side] = n->kind == REAL    ? *(const double *)value
                           : n->kind == WHOLE ? *(const int *)value
                                              : *(const bool *)value;
        }
        LW_NC(file,
              nc_put_att_double(file->id, NC_GLOBAL, n->name, NC_DOUBLE, length_of(n), values));
    }
    LW_NC(file,
          nc_put_att_double(file->id, NC_GLOBAL, "refinement", NC_DOUBLE, 1, &choices->refinement));
    if (choices->compressible)
        LW_NC(file,
              nc_put_att_double(file->id, NC_GLOBAL, "compressible", NC_DOUBLE, 1, &(double){1}));
    if (choices->elements)
        LW_NC(file, nc_put_att_double(file->id, NC_GLOBAL, "elements", NC_DOUBLE, 1, &(double){1}));
    double slopes[LW_SIDES];
    for (int side = 0; side < LW_SIDES; side++)
        slopes[side] = choices->graded[side].slope;
    LW_NC(file, nc_put_att_double(file->id, NC_GLOBAL, SLOPES, NC_DOUBLE, LW_SIDES, slopes));
    LW_NC(file, lw_nc_put_text(file->id, NC_GLOBAL, "marching",
                               choices->by_tones ? NO_MARCHING : choices->marching->name));
    LW_NC(file, lw_nc_put_text(file->id, NC_GLOBAL, "absorber",
                               lw_absorber_words[choices->absorber.type]));
    LW_NC(file,
          nc_put_att_double(file->id, NC_GLOBAL, "rules", NC_DOUBLE, 1, &(double){STORES_CHOICES}));
    return choices->elements ? write_elements(file, &choices->elements_record, error) : LW_OK;
}

/* None of the numbers can be negative. */
static bool read_numbers(const lw_dataset *file, const char *name, size_t count, double *values) {
    size_t length = 0;
    bool usable = nc_inq_attlen(file->id, NC_GLOBAL, name, &length) == NC_NOERR &&
                  length == count &&
                  nc_get_att_double(file->id, NC_GLOBAL, name, values) == NC_NOERR;
    for (size_t k = 0; usable && k < count; k++)
        usable = isfinite(values[k]) && values[k] >= 0;
    return usable;
}

static bool read_member(const lw_dataset *file, const number *n, lw_choices *choices) {
    double values[LW_SIDES];
    if (!read_numbers(file, n->name, length_of(n), values))
        return false;
    for (size_t side = 0; side < length_of(n); side++) {
        void *value = member(choices, n, side);
        if (n->kind == REAL)
            *(double *)value = values[side];
        else if (n->kind == WHOLE)
            *(int *)value = (int)fmin(values[side], MOST_CELLS);
        else
            *(bool *)value = values[side] > 0;
    }
    return true;
}

/* They have either sign, and are 0 in a checkpoint that names none. */
static void read_slopes(const lw_dataset *file, lw_choices *choices) {
    double slopes[LW_SIDES];
    size_t length = 0;
    if (nc_inq_attlen(file->id, NC_GLOBAL, SLOPES, &length) != NC_NOERR || length != LW_SIDES ||
        nc_get_att_double(file->id, NC_GLOBAL, SLOPES, slopes) != NC_NOERR)
        return;
    for (int side = 0; side < LW_SIDES; side++)
        choices->graded[side].slope = isfinite(slopes[side]) ? slopes[side] : 0;
}

/* The attributes that a result and a checkpoint share. A result with no layer names no absorber. */
static bool read_step_and_type(const lw_dataset *file, lw_choices *choices) {
    lw_arena scratch = {0};
    char *marching = NULL, *absorber = NULL;
    if (lw_nc_get_text(file->id, NC_GLOBAL, "marching", &scratch, &marching) == NC_NOERR &&
        lw_nc_get_text(file->id, NC_GLOBAL, "absorber", &scratch, &absorber) == NC_NOERR) {
        choices->marching = lw_marching_find(marching);
        choices->by_tones = strcmp(marching, NO_MARCHING) == 0;
        for (int type = 0; lw_absorber_words[type]; type++)
            if (strcmp(absorber, lw_absorber_words[type]) == 0)
                choices->absorber.type = (lw_absorber_type)type;
    }
    lw_arena_release(&scratch);
    return (choices->marching || choices->by_tones) &&
           read_numbers(file, "time_step", 1, &choices->step) && choices->step > 0;
}

/* Of the outer block's first field. */
static int64_t stored_points(const lw_dataset *file) {
    int variable = 0, rank = 0, dimension = 0;
    size_t length = 0;
    if (nc_inq_varid(file->id, "state_8_state_block0_field0_0", &variable) == NC_NOERR &&
        nc_inq_varndims(file->id, variable, &rank) == NC_NOERR && rank == 1 &&
        nc_inq_vardimid(file->id, variable, &dimension) == NC_NOERR)
        nc_inq_dimlen(file->id, dimension, &length);
    return (int64_t)length;
}

static bool recover_first_release(const lw_dataset *file, const char *result_path,
                                  lw_choices *choices) {
    lw_dataset result = {0};
    const bool found = lw_dataset_open(result_path, &result, NULL) == LW_OK &&
                       read_step_and_type(&result, choices);
    lw_dataset_discard(&result);
    choices->even_rows = choices->first_release = true;
    choices->points = stored_points(file);
    return found;
}

static double stored_rules(const lw_dataset *file) {
    double rules = 0;
    return read_numbers(file, "rules", 1, &rules) ? rules : 1;
}

bool lw_choices_read(const lw_dataset *file, const char *result_path, lw_choices *choices) {
    if (stored_rules(file) <= FIRST_RELEASE)
        return recover_first_release(file, result_path, choices);
    if (!read_numbers(file, "refinement", 1, &choices->refinement))
        choices->refinement = 1;
    double elements = 0, compressible = 0;
    choices->compressible =
        read_numbers(file, "compressible", 1, &compressible) && compressible > 0;
    choices->elements = read_numbers(file, "elements", 1, &elements) && elements > 0;
    choices->complete = stored_rules(file) == STORES_CHOICES && read_step_and_type(file, choices);
    for (const number *n = NUMBERS; n < NUMBERS + LW_COUNT(NUMBERS); n++)
        choices->complete = choices->complete && read_member(file, n, choices);
    read_slopes(file, choices);
    return choices->complete && choices->filter_interval > 0 && choices->absorber.cells > 0;
}

lw_status lw_choices_check(const lw_dataset *file, lw_error *error) {
    lw_choices choices = {0};
    if (stored_rules(file) < STORES_CHOICES || lw_choices_read(file, NULL, &choices))
        return LW_OK;
    return lw_fail(error, LW_BAD_INPUT,
                   "%s holds a step or a layer that this Leeward cannot use; resume with the one "
                   "that wrote it, or start again with --force",
                   file->path.text);
}
