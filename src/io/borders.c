#include "io/borders.h"

#include "grid/core/elements.h"

enum { X, Y, RESISTANCE, MASS, STIFFNESS, TYPE, VARIABLES };

static const lw_quantity quantities[VARIABLES] = {
    [X] = {"border_x", "x along a side on the boundary, with the fluid on the left", "m"},
    [Y] = {"border_y", "y along a side on the boundary, with the fluid on the left", "m"},
    [RESISTANCE] = {"border_resistance", "resistance of the side's lining", NULL},
    [MASS] = {"border_mass", "mass of the side's lining", "s"},
    [STIFFNESS] = {"border_stiffness", "stiffness of the side's lining", "s-1"},
    [TYPE] = {"border_type", "condition on the side", NULL},
};

/* Without `values` it only counts the sides. */
typedef struct {
    const lw_block *block;
    int count;
    double *values[VARIABLES];
} side_table;

static lw_vector side_point(const lw_block *block, lw_element_side side, int k) {
    const lw_index at = lw_element_side_index(side, lw_anticlockwise(side.side, k));
    return lw_block_position(block, at.i, at.j);
}

static void add_side(side_table *table, lw_element_side side, const lw_boundary *boundary) {
    const int n = table->count++;
    if (!table->values[X])
        return;
    for (int k = 0; k < LW_ELEMENT_POINTS; k++) {
        const lw_vector point = side_point(table->block, side, k);
        table->values[X][n * LW_ELEMENT_POINTS + k] = point.x;
        table->values[Y][n * LW_ELEMENT_POINTS + k] = point.y;
    }
    table->values[RESISTANCE][n] = boundary->law == LW_OSCILLATOR ? boundary->resistance : NAN;
    table->values[MASS][n] = boundary->mass;
    table->values[STIFFNESS][n] = boundary->stiffness;
    table->values[TYPE][n] = boundary->type;
}

/* Whether it is joined to a side that lies a period away. */
static bool is_periodic(const lw_block *block, lw_element_side side) {
    const lw_element_link *link = &block->elements->links[side.element][side.side];
    if (link->border != LW_NO_BORDER)
        return false;
    const double gap = lw_length(lw_element_link_shift(block, side, link, 0));
    for (int axis = 0; axis < 2; axis++) {
        const double *period = block->elements->periods[axis];
        if (fabs(gap - hypot(period[0], period[1])) < gap / 2 && (period[0] != 0 || period[1] != 0))
            return true;
    }
    return false;
}

static void list_sides(side_table *table) {
    const lw_elements *elements = table->block->elements;
    table->count = 0;
    for (int n = 0; n < elements->walls.count; n++) {
        const lw_element_side side = elements->walls.items[n];
        add_side(table, side, lw_element_boundary(elements, side));
    }
    for (int n = 0; n < elements->edge.count; n++)
        add_side(table, elements->edge.items[n], &(lw_boundary){.type = LW_ABSORBING});
    for (int n = 0; n < elements->stated * LW_SIDES; n++) {
        const lw_element_side side = {n / LW_SIDES, (lw_side)(n % LW_SIDES)};
        if (is_periodic(table->block, side))
            add_side(table, side, &(lw_boundary){.type = LW_PERIODIC});
    }
}

static lw_status name_types(const lw_dataset *file, int variable, lw_error *error) {
    signed char types[LW_BOUNDARY_TYPES];
    char words[256];
    int count = 0, length = 0;
    for (int type = LW_BOUNDARY_AUTO + 1; type < LW_BOUNDARY_TYPES && lw_boundary_words[type];
         type++) {
        length += snprintf(words + length, sizeof words - (size_t)length, "%s%s", count ? " " : "",
                           lw_boundary_words[type]);
        types[count++] = (signed char)type;
    }
    LW_NC(file, nc_put_att_schar(file->id, variable, "flag_values", NC_BYTE, (size_t)count, types));
    LW_NC(file, lw_nc_put_text(file->id, variable, "flag_meanings", words));
    return LW_OK;
}

static lw_status write_table(const lw_dataset *file, side_table *table, bool si, lw_arena *arena,
                             lw_error *error) {
    int id;
    list_sides(table);
    for (int v = 0; v < VARIABLES; v++)
        LW_ALLOCATE(arena, table->values[v], table->count * LW_ELEMENT_POINTS);
    list_sides(table);
    LW_NC(file, nc_def_dim(file->id, "border_side", (size_t)table->count, &id));
    LW_NC(file, nc_def_dim(file->id, "border_point", LW_ELEMENT_POINTS, &id));
    for (int v = 0; v < VARIABLES; v++) {
        const char *signature = v <= Y ? "border_side border_point" : "border_side";
        LW_NC(file, lw_nc_define(file->id, &quantities[v], v == TYPE ? NC_BYTE : NC_DOUBLE,
                                 signature, si, &id));
        if (v == TYPE)
            LW_TRY(name_types(file, id, error));
        LW_NC(file, nc_put_var_double(file->id, id, table->values[v]));
    }
    return LW_OK;
}

lw_status lw_borders_write(const lw_dataset *file, const lw_grid *grid, bool si, lw_error *error) {
    if (!lw_grid_elements(grid))
        return LW_OK;
    lw_arena arena = {0};
    side_table table = {.block = grid->blocks};
    const lw_status status = write_table(file, &table, si, &arena, error);
    lw_arena_release(&arena);
    return status;
}
