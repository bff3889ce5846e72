#include "grid/interpolation/transfer.h"

#include "grid/core/rim.h"
#include "grid/interpolation/cloud.h"
#include "grid/interpolation/cut_elements.h"
#include "grid/interpolation/structured.h"

/* A point on a wall is looked for this share of a cell into the fluid. */
static const double NUDGE = 1e-5;

/* The grid's wall may lie this many of its cells within the source's, where a corner is rounded. */
static const double ROUNDING = 2;

typedef struct {
    lw_wall_segments walls;
    lw_zone_cells cells;
    lw_cloud cloud;
    lw_planar *nudges; /* by point of the domain */
    bool is_bounded;   /* the fields are zero beyond the zones */
} transfer;

/* The ends of a stretch move along it too, since they may lie on the tip of a plate. */
static void nudge_walls(const lw_grid *grid, lw_planar *nudges) {
    for (lw_stretch s = {0}; lw_next_stretch(grid, false, &s);)
        for (int k = 0; !lw_boundary_is_open(s.type) && s.count > 1 && k < s.count; k++) {
            const int beside = k == 0 ? 1 : k == s.count - 1 ? k - 1 : k;
            nudges[lw_stretch_offset(grid, &s, k, 0)] =
                NUDGE * (lw_stretch_point(&s, beside, 1) - lw_stretch_point(&s, k, 0));
        }
}

/* Returns whether the source covers the point. */
static bool read_point(const transfer *t, lw_planar z, lw_planar inside, lw_reading *reading) {
    *reading = lw_zone_cells_read(&t->cells, z, inside);
    if (t->cloud.count > 0 && reading->distance > 0) {
        const lw_reading other =
            lw_cloud_read(&t->cloud, z, inside, lw_view_walls(&t->walls, inside).facing);
        *reading = other.distance < reading->distance ? other : *reading;
    }
    if (reading->distance <= (t->is_bounded ? NUDGE : 1) * reading->margin)
        return true;
    const lw_wall_view wall = lw_view_walls(&t->walls, inside);
    return t->is_bounded ? reading->distance <= reading->margin && wall.distance <= reading->margin
                         : fmax(wall.distance, reading->distance) <= ROUNDING * wall.cell;
}

static bool read_anywhere(const void *context, lw_planar z, lw_reading *reading) {
    return read_point(context, z, z, reading);
}

/* Points that are not covered hold the nearest values so far, which show whether the fields end
 * abruptly. */
static void end_fields(const transfer *t, const lw_block *block, const lw_point_fields *fields) {
    enum { N = LW_ELEMENT_POINTS, SIZE = LW_ELEMENT_SIZE };
#pragma omp parallel for schedule(dynamic)
    for (int e = 0; e < block->elements->stated; e++) {
        const bool *covered = fields->is_covered + (size_t)e * SIZE;
        int changes[2] = {0, 0};
        bool is_abrupt = false;
        for (int k = 0; k < SIZE; k++) {
            changes[0] += k % N > 0 && covered[k] != covered[k - 1];
            changes[1] += k >= N && covered[k] != covered[k - N];
            for (int f = 0; !covered[k] && f < LW_POINT_FIELDS; f++)
                if (lw_point_field(fields, f)) {
                    double *value = &lw_point_field(fields, f)[(size_t)e * SIZE + (size_t)k];
                    is_abrupt = is_abrupt || *value != 0;
                    *value = 0;
                }
        }
        if (is_abrupt && changes[0] + changes[1] > 0)
            lw_project_cut_element(block, e, changes[1] > changes[0], read_anywhere, t, fields);
    }
}

static void fill_block(const transfer *t, const lw_block *block, size_t start,
                       const lw_point_fields *fields) {
    const lw_range domain = lw_block_domain(block);
#pragma omp parallel for schedule(dynamic)
    for (int j = domain.j0; j < domain.j1; j++)
        for (int i = domain.i0; i < domain.i1; i++) {
            const size_t k = start + lw_domain_offset(block, i, j);
            const lw_planar z = lw_block_point(block, i, j);
            lw_reading reading;
            fields->is_covered[k] = read_point(t, z, z + t->nudges[k], &reading);
            for (int f = 0; f < LW_POINT_FIELDS; f++)
                if (lw_point_field(fields, f))
                    lw_point_field(fields, f)[k] = reading.values[f];
        }
}

static lw_status prepare(const lw_zone *zones, const lw_grid *grid, lw_arena *scratch, transfer *t,
                         lw_error *error) {
    LW_TRY(lw_wall_segments_create(grid, scratch, &t->walls, error));
    LW_TRY(lw_zone_cells_create(zones, scratch, &t->cells, error));
    LW_TRY(lw_cloud_create(zones, &t->walls, scratch, &t->cloud, error));
    LW_ALLOCATE(scratch, t->nudges, lw_domain_start(grid, grid->block_count));
    nudge_walls(grid, t->nudges);
    return LW_OK;
}

static lw_status take_fields(const lw_zone *zones, const lw_grid *grid, bool is_bounded,
                             lw_arena *arena, lw_point_fields *fields, lw_error *error) {
    const size_t count = lw_domain_start(grid, grid->block_count);
    *fields = zones->fields;
    for (int f = 0; f < LW_POINT_FIELDS; f++)
        if (lw_point_field(fields, f))
            LW_ALLOCATE(arena, *lw_point_field_slot(fields, f), count);
    LW_ALLOCATE(arena, fields->is_covered, count);
    lw_arena scratch = {0};
    transfer t = {.is_bounded = is_bounded};
    const lw_status status = prepare(zones, grid, &scratch, &t, error);
    for (int b = 0; status == LW_OK && b < grid->block_count; b++)
        fill_block(&t, &grid->blocks[b], lw_domain_start(grid, b), fields);
    if (status == LW_OK && is_bounded)
        end_fields(&t, grid->blocks, fields);
    lw_arena_release(&scratch);
    return status;
}

lw_status lw_transfer_fields(const lw_zone *zones, const lw_grid *grid, lw_arena *arena,
                             lw_point_fields *fields, lw_error *error) {
    return take_fields(zones, grid, false, arena, fields, error);
}

lw_status lw_transfer_source(const lw_zone *zones, const lw_grid *grid, lw_arena *arena,
                             lw_point_fields *fields, lw_error *error) {
    return take_fields(zones, grid, true, arena, fields, error);
}
