#include "solver/time/tiling.h"

#include "base/machine.h"
#include "solver/time/trapezoids.h"

enum {
    NARROWEST_TILE = 200,
    OUTER_CACHE_SHARE = 4 << 20, /* bytes: what each core of an AMD EPYC has of its L3 cache */
    START_COLUMNS = 24,          /* what it costs to start on a tile's row, in points */
    POINTS_PER_THREAD = 2000 /* with fewer, waiting for each other costs more than sharing gains */
};

/* These are fitted to measured rates; they steer the speed, and never a result. The first two are
 * the cost of a pass's traffic, in stages, when the state fits the outer cache and when it does
 * not. The third is the share of that which is paid again for each cache's worth that a tile is too
 * wide. */
static const double CACHED_TRAFFIC = 0.5, MEMORY_TRAFFIC = 2, SPILL_COST = 0.18;

/* What a row costs beyond an interior one: in the layer, in a closure, and with a stride. */
static const double PML_ROW_COST = 0.9, CLOSURE_ROW_COST = 1.2, STRIDED_ROW_COST = 0.1;

static int closure_width(const lw_operator *op, lw_side side) {
    const lw_closure *closure = op->block->edges[side].closure;
    return closure ? closure->width : 0;
}

lw_range lw_rows_read(const lw_operator *op, int j0, int j1) {
    const int reach = lw_operator_reach(op), nj = op->block->nj;
    lw_range read = {.j0 = j0 - reach, .j1 = j1 + reach};
    if (lw_is_periodic(op->block, 1))
        return read;
    if (j0 < op->central.j0)
        read = (lw_range){.j0 = 0, .j1 = lw_max(read.j1, closure_width(op, LW_JMIN))};
    if (j1 > op->central.j1)
        read = (lw_range){.j0 = lw_min(read.j0, nj - closure_width(op, LW_JMAX)), .j1 = nj};
    /* A wall acts on all the rows that it changes at once. */
    const int below = op->term_depth[LW_JMIN], above = nj - op->term_depth[LW_JMAX];
    return (lw_range){.j0 = read.j0 < below ? 0 : lw_min(read.j0, above),
                      .j1 = read.j1 > above ? nj : lw_max(read.j1, below)};
}

/* Stages can share a pass unless something must be exchanged between them. */
static bool can_fuse(const lw_operator *op, int block_count) {
    LW_FOR_EACH_FACE (op->model->grid, face)
        if (face->kind == LW_FACE_JOINED ||
            (lw_side_axis(face->side) == 1 && face->boundary.type == LW_SYMMETRY))
            return false;
    return block_count == 1 && !op->form.unfused;
}

/* The room for a tile's rings: half of the L2 cache, with the rest for what streams through it. */
static double inner_room(void) {
    return 0.5 * (double)lw_cache_bytes();
}

/* Where the outer cache keeps up with the kernels, if rows are read in long runs, a tile takes a
 * core's share of that instead, and its passes can be both wide and deep. */
static double tile_room(const lw_operator *op) {
    return fmax(inner_room(), lw_outer_cache_keeps_up(op->model->variant) ? OUTER_CACHE_SHARE : 0);
}

static int planes_read(const lw_operator *op) {
    return op->form.by_row ? 0 : op->form.coefficients;
}

static double state_bytes(const lw_operator *op) {
    return (double)op->block->ni * op->block->nj * (op->form.fields + planes_read(op)) *
           op->number_size;
}

static bool is_cached(double bytes, int threads) {
    return bytes < 2.0 * threads * (double)lw_cache_bytes();
}

/* The widest tile whose rings, with the rows of the state and coefficients between them, fit in
 * `room` bytes. */
static double cached_width(const lw_operator *op, int depth, double room) {
    const lw_range domain = lw_block_domain(op->block);
    const double pml = 1 - (double)(domain.j1 - domain.j0) / op->block->nj;
    const double fields = op->form.fields + pml * op->form.pml_fields;
    const double planes = fields + planes_read(op) + pml * op->form.pml_coefficients;
    const int reach = lw_operator_reach(op), ring = 2 * reach + LW_ROWS_AT_ONCE;
    const double bytes = depth * (ring * fields + reach * planes) * op->number_size;
    return room / bytes;
}

static int column_count(const lw_operator *op, int depth) {
    const int ni = op->block->ni;
    const int widest = (int)fmax(NARROWEST_TILE, cached_width(op, depth, tile_room(op)));
    return depth == 1 || 3 * ni < 4 * widest ? 1 : (ni + widest - 1) / widest;
}

static int common_divisor(int a, int b) {
    return b == 0 ? a : common_divisor(b, a % b);
}

/* Bands of rows, so that bands × columns is a multiple of the threads. */
static int band_count(int threads, int columns) {
    return threads / common_divisor(threads, columns);
}

/* The time for a stage, in units of one that works from the cache: the points computed twice at the
 * tiles' edges, and a share of the pass's traffic to memory, or to the outer cache if that holds
 * it. Tiles that outgrow the cache add to that.  */
static double relative_cost(const lw_operator *op, int threads, int depth) {
    const int columns = column_count(op, depth), bands = band_count(threads, columns);
    const double overlap = lw_operator_reach(op) * (depth - 1.0);
    double stride = 0;
    for (int j = 0; j < op->block->nj; j++)
        stride += (double)op->strides[j] / op->block->nj;
    const bool cached = is_cached(state_bytes(op), threads);
    const double traffic = cached ? CACHED_TRAFFIC : MEMORY_TRAFFIC;
    const double width = cached_width(op, depth, cached ? inner_room() : tile_room(op));
    const double excess = depth == 1 ? 0 : fmax(0, op->block->ni / (columns * width) - 1);
    return (1 + overlap * (bands - 1) / op->block->nj) *
               (columns == 1 ? 1
                             : 1 + (overlap * stride + START_COLUMNS) * columns / op->block->ni) +
           traffic * (1.0 / depth + SPILL_COST * excess);
}

static int choose_depth(const lw_operator *op, int block_count, const lw_marching *marching,
                        int threads) {
    int best = 1;
    for (int depth = 2; can_fuse(op, block_count) && depth <= marching->stages; depth++)
        if (marching->stages % depth == 0 &&
            relative_cost(op, threads, depth) < relative_cost(op, threads, best))
            best = depth;
    return best;
}

static lw_status find_margins(const lw_operator *op, int depth, lw_arena *arena,
                              lw_block_tiling *tiling, lw_error *error) {
    const int nj = op->block->nj, reach = lw_operator_reach(op);
    /* One tile across fills its ghost columns after every stage; it has no need to look ahead. */
    const int last = tiling->columns == 1 ? 1 : depth + 1;
    LW_ALLOCATE(arena, tiling->margin[0], nj);
    for (int later = 1; later <= last; later++) {
        const int *next = tiling->margin[later - 1];
        LW_ALLOCATE(arena, tiling->margin[later], nj);
        int *margin = tiling->margin[later];
        for (int j = 0; j < nj; j++) {
            const lw_range read = lw_rows_read(op, j, j + 1);
            for (int r = read.j0; r < read.j1; r++)
                margin[lw_operator_row(op, r)] = lw_max(margin[lw_operator_row(op, r)], next[j]);
            margin[j] = lw_max(margin[j], next[j] + reach * op->strides[j]);
            tiling->widest_margin = lw_max(tiling->widest_margin, margin[j]);
        }
    }
    return LW_OK;
}

double lw_row_cost(const lw_operator *op, int j) {
    const bool closure = j < op->central.j0 || j >= op->central.j1;
    return 1 + (lw_is_pml_row(op, j) ? PML_ROW_COST : 0) + (closure ? CLOSURE_ROW_COST : 0) +
           (op->strides[j] > 1 ? STRIDED_ROW_COST : 0);
}

static double rows_cost(const lw_operator *op, lw_range rows) {
    double cost = 0;
    for (int j = rows.j0; j < rows.j1; j++)
        cost += lw_row_cost(op, j) * op->block->ni;
    return cost;
}

static int column_start(const lw_operator *op, int column, int columns) {
    const int ni = op->block->ni;
    return column == columns ? ni : (int)((int64_t)ni * column / columns) / op->lanes * op->lanes;
}

/* A list of tiles in the making. */
typedef struct {
    lw_tile_list *list;
    int count;
    double before, total; /* the cost of the tiles so far, and of all */
} tile_maker;

/* Cuts rows into bands of equal cost, never through the rows that a wall acts on. A tile goes
 * to the thread whose share of the total cost holds its middle. */
static void add_tiles(lw_tiling *tiling, const lw_operator *op, lw_range rows, int bands,
                      tile_maker *maker) {
    const int columns = tiling->blocks[op->index].columns;
    const int below = op->term_depth[LW_JMIN], above = op->block->nj - op->term_depth[LW_JMAX];
    const double whole = rows_cost(op, rows);
    double done = 0;
    for (int band = 1, j = rows.j0; j < rows.j1; band++) {
        const int first = j;
        const double start = done;
        while (j < rows.j1 &&
               (band == bands || j < below || (j > above && j > first) ||
                done + 0.5 * lw_row_cost(op, j) * op->block->ni < whole * band / bands))
            done += lw_row_cost(op, j++) * op->block->ni;
        for (int column = 0; column < columns && j > first; column++) {
            const lw_range range = {column_start(op, column, columns),
                                    column_start(op, column + 1, columns), first, j};
            const double middle = maker->before + start + (done - start) * (column + 0.5) / columns;
            maker->list->tiles[maker->count++] = (lw_tile){op->index, range};
            tiling->widest_tile = lw_max(tiling->widest_tile, range.i1 - range.i0);
            for (int t = (int)(middle / maker->total * tiling->threads) + 1; t <= tiling->threads;
                 t++)
                maker->list->first_tile[t] = maker->count;
        }
    }
    maker->before += whole;
}

/* The runs of rows that the trapezoids leave of a stage; returns how many. Some may be empty. */
static int rows_left(const lw_operator *operators, const lw_tiling *tiling, int stage,
                     lw_tile *parts) {
    int count = 0;
    for (int b = 0, k = 0; b < operators->model->grid->block_count; b++) {
        int j = 0;
        for (; k < tiling->trapezoid_count && tiling->trapezoids[k].block == b; k++) {
            const lw_range taken =
                lw_trapezoid_at(&operators[b], tiling->trapezoids[k].range, stage);
            parts[count++] = (lw_tile){b, {.j0 = j, .j1 = taken.j0}};
            j = taken.j1;
        }
        parts[count++] = (lw_tile){b, {.j0 = j, .j1 = operators[b].block->nj}};
    }
    return count;
}

/* Tiles those rows. Several runs are cut finer, so that the threads' shares come out even. */
static lw_status list_tiles(const lw_operator *operators, lw_tiling *tiling, int stage,
                            lw_arena *arena, lw_tile_list *list, lw_error *error) {
    lw_tile *parts = NULL;
    LW_ALLOCATE(arena, parts, operators->model->grid->block_count + tiling->trapezoid_count);
    const int count = rows_left(operators, tiling, stage, parts);
    const int pieces = count == 1 ? tiling->threads : 8 * tiling->threads;
    tile_maker maker = {.list = list};
    int most = 0;
    for (const lw_tile *part = parts; part < parts + count; part++) {
        maker.total += rows_cost(&operators[part->block], part->range);
        most += pieces * tiling->blocks[part->block].columns;
    }
    LW_ALLOCATE(arena, list->tiles, most);
    LW_ALLOCATE(arena, list->first_tile, tiling->threads + 1);
    for (const lw_tile *part = parts; maker.total > 0 && part < parts + count; part++) {
        const lw_operator *op = &operators[part->block];
        const int bands = count == 1
                              ? band_count(pieces, tiling->blocks[part->block].columns)
                              : (int)ceil(pieces * rows_cost(op, part->range) / maker.total - 1e-9);
        add_tiles(tiling, op, part->range, lw_max(1, bands), &maker);
    }
    return LW_OK;
}

/* They serve the nested stages of linear equations, and gain nothing on a state that is cached. */
static bool wants_trapezoids(const lw_operator *operators, int block_count,
                             const lw_marching *marching, int threads) {
    double bytes = 0;
    for (int b = 0; b < block_count; b++)
        bytes += state_bytes(&operators[b]);
    return !can_fuse(operators, block_count) && marching->kind == LW_RUNGE_KUTTA &&
           !lw_is_nonlinear(operators->model->equation) && !is_cached(bytes, threads);
}

lw_status lw_tiling_create(const lw_operator *operators, int block_count,
                           const lw_marching *marching, int threads, lw_arena *arena,
                           lw_tiling *tiling, lw_error *error) {
    double total = 0;
    for (int b = 0; b < block_count; b++)
        total += rows_cost(&operators[b], (lw_range){.j1 = operators[b].block->nj});
    *tiling = (lw_tiling){.threads = (int)fmax(1, fmin(threads, total / POINTS_PER_THREAD))};
    tiling->depth = choose_depth(operators, block_count, marching, tiling->threads);
    LW_ALLOCATE(arena, tiling->blocks, block_count);
    for (int b = 0; b < block_count; b++) {
        tiling->blocks[b].columns = column_count(&operators[b], tiling->depth);
        LW_TRY(find_margins(&operators[b], tiling->depth, arena, &tiling->blocks[b], error));
    }
    LW_TRY(list_tiles(operators, tiling, 0, arena, &tiling->whole, error));
    if (wants_trapezoids(operators, block_count, marching, tiling->threads))
        LW_TRY(lw_trapezoids_create(operators, marching->stages, arena, tiling, error));
    for (int k = 0; tiling->trapezoid_count > 0 && k <= marching->stages; k++)
        LW_TRY(list_tiles(operators, tiling, k, arena, &tiling->rest[k], error));
    return LW_OK;
}
