/* Choosing the block and the window that give a point of an overset grid its value. */
#include "grid/overset/donors.h"

#include "grid/core/locate.h"
#include "grid/overset/overset.h"

enum { TILE = 16 }; /* background points along each side of a tile */

/* The body grids that may cover tile t are blocks[first[t]] … blocks[first[t + 1] - 1]. */
struct lw_ring_map {
    int tiles_i;
    int *first, *blocks;
};

/* With `blocks` not yet allocated this counts each tile's rings; otherwise it lists them. */
static void enter_rings(const lw_grid *grid, struct lw_ring_map *map) {
    const lw_block *background = &grid->blocks[0];
    for (int b = grid->block_count - 1; b > 0; b--) {
        const lw_block *ring = &grid->blocks[b];
        const lw_range near = lw_points_near_ring(background, ring, ring->nj - 1, 0);
        for (int j = near.j0 / TILE; j <= (near.j1 - 1) / TILE; j++) {
            for (int i = near.i0 / TILE; i <= (near.i1 - 1) / TILE; i++) {
                if (map->blocks)
                    map->blocks[--map->first[j * map->tiles_i + i]] = b;
                else
                    map->first[j * map->tiles_i + i]++;
            }
        }
    }
}

static lw_status map_rings(const lw_builder *builder, lw_error *error) {
    lw_grid *grid = builder->grid;
    LW_ALLOCATE(builder->arena, grid->rings, 1);
    struct lw_ring_map *map = grid->rings;
    map->tiles_i = grid->blocks[0].ni / TILE + 1;
    const int tiles = map->tiles_i * (grid->blocks[0].nj / TILE + 1);
    LW_ALLOCATE(builder->arena, map->first, tiles + 1);
    enter_rings(grid, map);
    for (int t = 1; t <= tiles; t++)
        map->first[t] += map->first[t - 1];
    LW_ALLOCATE(builder->arena, map->blocks, map->first[tiles] + 1);
    enter_rings(grid, map);
    return LW_OK;
}

typedef struct {
    int block;
    double index[2];
    int start[2];
    int shift; /* from the centred window, in points */
} window;

/* What a search may use, and the best that it has found. */
typedef struct {
    const lw_grid *grid;
    lw_point_role worst_role;
    int excluded_block;
    window best; /* block is -1 until there is one */
} search;

static bool is_usable(const search *s, const window *w) {
    const lw_block *block = &s->grid->blocks[w->block];
    const int width = lw_sample_width(s->grid->stencil);
    for (int axis = 0; axis < 2; axis++) {
        const int middle = w->start[axis] + width / 2 - 1;
        const double offset = w->index[axis] - w->start[axis];
        if (lw_window_start(block, axis, width, middle) != w->start[axis] || offset < -0.1 ||
            offset > width - 0.9)
            return false;
    }
    for (int b = 0; b < width; b++) {
        const uint8_t *roles =
            block->roles + lw_block_offset(block, 0, lw_wrap(w->start[1] + b, block->nj));
        for (int a = 0, i = lw_wrap(w->start[0], block->ni); a < width; a++) {
            if (roles[i] > s->worst_role)
                return false;
            i = i + 1 < block->ni ? i + 1 : 0;
        }
    }
    return true;
}

/* Moves a centred window by `shift` points in all until it is usable, diagonal moves first. */
static bool shift_window(const search *s, window *w) {
    const int centred[2] = {w->start[0], w->start[1]};
    for (int imbalance = w->shift % 2; imbalance <= w->shift; imbalance += 2) {
        const int moves[2] = {(w->shift + imbalance) / 2, (w->shift - imbalance) / 2};
        for (int way = 0; way < (w->shift == 0 ? 1 : 8); way++) {
            w->start[0] = centred[0] + moves[way / 4] * (way % 2 == 0 ? 1 : -1);
            w->start[1] = centred[1] + moves[1 - way / 4] * (way / 2 % 2 == 0 ? 1 : -1);
            if (is_usable(s, w))
                return true;
        }
    }
    return false;
}

/* Keeps the most nearly centred usable window of a block, if it beats the best so far. Being
 * pushed off centre by a wall costs nothing: no block can do better there. */
static bool try_block(search *s, int block, const double index[2], bool wins_ties) {
    const int width = lw_sample_width(s->grid->stencil);
    const int most = s->best.block < 0 ? width : s->best.shift - (wins_ties ? 0 : 1);
    for (int shift = 0; shift <= most; shift++) {
        window w = {block, {index[0], index[1]}, .shift = shift};
        for (int axis = 0; axis < 2; axis++)
            w.start[axis] = lw_window_start(&s->grid->blocks[block], axis, width, index[axis]);
        if (shift_window(s, &w)) {
            s->best = w;
            return true;
        }
    }
    return false;
}

/* Of two body grids that serve equally well, the one whose wall is nearer wins. */
static lw_place try_rings(search *s, lw_planar z, const double background_index[2]) {
    const struct lw_ring_map *map = s->grid->rings;
    const int width = lw_sample_width(s->grid->stencil);
    const int tile =
        (int)background_index[1] / TILE * map->tiles_i + (int)background_index[0] / TILE;
    double best_height = INFINITY;
    for (int k = map->first[tile]; k < map->first[tile + 1]; k++) {
        const lw_block *ring = &s->grid->blocks[map->blocks[k]];
        double index[2];
        if (map->blocks[k] == s->excluded_block)
            continue;
        if (!lw_block_indices(ring, width, z, index)) {
            if (lw_block_encloses(ring, z))
                return LW_IN_BODY;
            continue;
        }
        const double height = index[1] / ring->nj;
        const bool clear_of_rim = 2 * (ring->nj - index[1]) >= width;
        if (clear_of_rim && try_block(s, map->blocks[k], index, height < best_height))
            best_height = height;
    }
    return LW_IN_DOMAIN;
}

static lw_place find_sample(search *s, lw_planar z, lw_sample *sample) {
    double index[2];
    s->best.block = -1;
    if (!lw_block_indices(&s->grid->blocks[0], 2, z, index))
        return LW_OUTSIDE;
    if (try_rings(s, z, index) == LW_IN_BODY)
        return LW_IN_BODY;
    if (s->excluded_block != 0)
        try_block(s, 0, index, false);
    if (s->best.block < 0)
        return LW_IN_BODY;
    *sample = lw_window_sample(s->grid, s->best.block, s->best.index, s->best.start);
    return LW_IN_DOMAIN;
}

lw_place lw_overset_locate(const lw_grid *grid, lw_planar z, lw_sample *sample) {
    search s = {.grid = grid, .worst_role = LW_POINT_FRINGE, .excluded_block = -1};
    return find_sample(&s, z, sample);
}

bool lw_overset_donors(const lw_grid *grid, int block, int i, int j, lw_sample *donors) {
    search s = {.grid = grid, .worst_role = LW_POINT_SOLVED, .excluded_block = block};
    return find_sample(&s, lw_block_point(&grid->blocks[block], i, j), donors) == LW_IN_DOMAIN;
}

static lw_status list_fringe(const lw_builder *builder, lw_block *block, lw_error *error) {
    int count = 0;
    for (size_t k = 0; k < lw_point_count(block); k++)
        count += block->roles[k] == LW_POINT_FRINGE;
    LW_ALLOCATE(builder->arena, block->fringe, count + 1);
    for (int j = 0; j < block->nj; j++)
        for (int i = 0; i < block->ni; i++)
            if (block->roles[lw_block_offset(block, i, j)] == LW_POINT_FRINGE)
                block->fringe[block->fringe_count++] = (lw_fringe){.i = i, .j = j};
    return LW_OK;
}

lw_status lw_find_donors(const lw_builder *builder, lw_error *error) {
    const lw_grid *grid = builder->grid;
    LW_TRY(map_rings(builder, error));
    for (int b = 0; b < grid->block_count; b++) {
        lw_block *block = &grid->blocks[b];
        LW_TRY(list_fringe(builder, block, error));
        int orphan = block->fringe_count;
#pragma omp parallel for schedule(static) reduction(min : orphan) if (block->fringe_count > 2048)
        for (int k = 0; k < block->fringe_count; k++) {
            lw_fringe *fringe = &block->fringe[k];
            if (!lw_overset_donors(grid, b, fringe->i, fringe->j, &fringe->donor))
                orphan = lw_min(orphan, k);
        }
        if (orphan < block->fringe_count) {
            const lw_planar z =
                lw_block_point(block, block->fringe[orphan].i, block->fringe[orphan].j);
            return lw_case_fail(builder->c, "grid.spacing", error,
                                "the grids do not overlap enough at (%g, %g), where the bodies "
                                "leave little room; try a spacing of %.3g or less",
                                creal(z), cimag(z),
                                0.75 * lw_background_lattice(&grid->blocks[0]).dx);
        }
    }
    return LW_OK;
}
