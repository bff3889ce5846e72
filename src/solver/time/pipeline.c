#include "solver/time/pipeline.h"

#include "base/pages.h"
#include "physics/core/ghosts.h"
#include "physics/dissipation/filter.h"
#include "physics/simd/combine.h"

#include "solver/terms.h"
#include "solver/time/trapezoids.h"
#include <limits.h>

/* The slots of a ring, in order: a row of zeros, the rows that take turns, and the rows that the
 * closures read at either end, which keep their places. */
typedef struct {
    int cycling, below, above;
} ring_slots;

static ring_slots slots_of(const lw_operator *op) {
    const int nj = op->block->nj;
    const bool below = op->central.j0 > 0, above = op->central.j1 < nj;
    return (ring_slots){2 * lw_operator_reach(op) + LW_ROWS_AT_ONCE,
                        below ? lw_rows_read(op, 0, op->central.j0).j1 : 0,
                        above ? nj - lw_rows_read(op, op->central.j1, nj).j0 : 0};
}

static ptrdiff_t table_length(const lw_operator *op) {
    return op->block->nj + 2 * LW_ROWS_BEYOND;
}

lw_status lw_rings_create(const lw_operator *op, const lw_tiling *tiling, lw_arena *arena,
                          lw_rings *rings, lw_error *error) {
    const ring_slots slots = slots_of(op);
    const int count = tiling->depth > 1 ? tiling->depth : 0; /* the damping may follow the last */
    const int lines = (tiling->widest_tile + 2 * op->halo) / op->lanes + 1;
    rings->pitch = (ptrdiff_t)(lines | 1) * op->lanes;
    rings->field_stride = rings->pitch * (1 + slots.cycling + slots.below + slots.above);
    LW_ALLOCATE(arena, rings->row_tables, count * table_length(op));
    rings->numbers = lw_allocate_dense(
        arena, (size_t)(rings->field_stride * count * op->field_count * op->number_size));
    return rings->numbers ? LW_OK : lw_out_of_memory(error);
}

typedef struct {
    const lw_stage *stage;
    lw_patch patch;
    int next, end;     /* the rows still to be written */
    const int *margin; /* NULL: just the tile's columns */
} link;

/* A state in memory, of which a link next needs the rows from `lead` beyond its own. */
typedef struct {
    lw_rows rows;
    const link *user;
    int lead;
} stream;

typedef struct {
    const lw_operator *op;
    const lw_block_tiling *tiling;
    const lw_watch *watch;
    lw_range tile;
    lw_range between_walls; /* the rows that no boundary term along a row acts on */
    bool is_trapezoid;
    int count;
    link links[LW_MAX_PASS];
    int stream_count;
    stream streams[LW_MAX_PASS + 2];
} pipeline;

/* Ring `index`, for a stage that writes rows j0 ≤ j < j1. */
static lw_rows lay_out_ring(const pipeline *p, const lw_rings *rings, int index, int j0, int j1) {
    const lw_operator *op = p->op;
    const ring_slots slots = slots_of(op);
    const int nj = op->block->nj, reach = lw_operator_reach(op);
    char **table = rings->row_tables + index * table_length(op) + LW_ROWS_BEYOND;
    const ptrdiff_t origin = rings->field_stride * index * op->field_count + op->halo - p->tile.i0;
    for (int j = j0 - reach, turn = 0; j < j1 + reach; j++) {
        int slot = 1 + turn;
        turn = turn + 1 == slots.cycling ? 0 : turn + 1;
        if (j < j0 || j >= j1)
            slot = 0;
        else if (slots.below > 0 && j < slots.below)
            slot = 1 + slots.cycling + j;
        else if (slots.above > 0 && j >= nj - slots.above)
            slot = 1 + slots.cycling + slots.below + (nj - 1 - j);
        table[j] = rings->numbers + (origin + slot * rings->pitch) * op->number_size;
    }
    return (lw_rows){table, rings->field_stride};
}

/* A tile at a side that is not periodic stops at it; at a periodic one it runs on into the halo. */
static void set_columns(const pipeline *p, link *l) {
    const lw_operator *op = p->op;
    lw_range *r = &l->patch.range;
    int margin = 0;
    for (int j = r->j0; l->margin && j < r->j1; j++)
        margin = lw_max(margin, l->margin[lw_operator_row(op, j)]);
    r->i0 = (p->tile.i0 - margin) & -op->lanes;
    r->i1 = p->tile.i1 + margin;
    if (!lw_is_periodic(op->block, 0)) {
        r->i0 = lw_max(r->i0, 0);
        r->i1 = lw_min(r->i1, op->block->ni);
    }
}

/* At the upper side that includes all of the last vector, which the kernel has overrun. */
static void fill_ghosts(const pipeline *p, const lw_patch *patch) {
    const lw_operator *op = p->op;
    if (lw_is_periodic(op->block, 0) && p->tiling->columns > 1)
        return;
    for (int j = patch->range.j0; j < patch->range.j1; j++) {
        const int count = lw_ghost_columns(op, j);
        if (patch->range.i0 == 0)
            lw_fill_ghost_columns(op, patch->out, j, LW_IMIN, count);
        if (patch->range.i1 == op->block->ni)
            lw_fill_ghost_columns(op, patch->out, j, LW_IMAX, lw_max(count, op->lanes));
    }
}

static void write_rows(const pipeline *p, const lw_stage *stage, const lw_patch *patch) {
    const lw_operator *op = p->op;
    switch (stage->kind) {
    case LW_STAGE_RHS:
        lw_patch_add_rhs(patch, stage->signals_in);
        break;
    case LW_STAGE_COMBINE:
        lw_operator_run(lw_combine_for(op->model->variant), patch);
        break;
    case LW_STAGE_FILTER:
        lw_filter_apply(patch);
        lw_terms_act(patch, LW_AFTER_FILTER, stage->signals_in);
        break;
    }
    if (stage->is_state)
        lw_terms_act(patch, LW_CONSTRAIN, stage->signals_out);
    if (stage->feeds_filter)
        lw_filter_prepare(patch);
    if (stage->is_state)
        fill_ghosts(p, patch);
}

/* The end of the next rows to write, from j0 towards `wanted`. A wall's rows go together. */
static int group_end(const pipeline *p, int j0, int wanted) {
    const int end = lw_min(j0 + LW_ROWS_AT_ONCE, wanted);
    if (j0 < p->between_walls.j0)
        return p->between_walls.j0;
    if (end > p->between_walls.j1)
        return j0 < p->between_walls.j1 ? p->between_walls.j1 : p->op->block->nj;
    return end;
}

static lw_range input_rows(const lw_operator *op, const lw_stage *stage, int j0, int j1) {
    return stage->kind == LW_STAGE_COMBINE ? (lw_range){.j0 = j0, .j1 = j1}
                                           : lw_rows_read(op, j0, j1);
}

/* Only the first link to use a state has to wait for memory. */
static void add_stream(pipeline *p, lw_rows rows, const link *user, int lead) {
    for (int s = 0; s < p->stream_count; s++)
        if (p->streams[s].rows.row == rows.row)
            return;
    p->streams[p->stream_count++] = (stream){rows, user, lead};
}

static void find_streams(pipeline *p) {
    add_stream(p, p->links[0].patch.in, p->links, p->op->model->stencil->half_width);
    for (const link *l = p->links; l < p->links + p->count; l++)
        if (l->patch.to_memory)
            add_stream(p, l->patch.out, l, 0);
    add_stream(p, p->links[0].patch.base, p->links, 0);
}

/* The rows that will next come from memory: those of the streams' fields, then of the planes of
 * coefficients. NULL after the last. */
static const void *row_ahead(const pipeline *p, int item) {
    const lw_operator *op = p->op;
    const int r = item % LW_ROWS_AT_ONCE, n = item / LW_ROWS_AT_ONCE, fields = op->form.fields;
    const int plane = n - p->stream_count * fields;
    if (plane < 0) {
        const stream *s = &p->streams[n / fields];
        return lw_address(op, s->rows, n % fields, 0, s->user->next + s->lead + r);
    }
    if (op->form.by_row || plane >= op->form.coefficients)
        return NULL;
    return (const char *)op->coefficients[plane] +
           lw_operator_row(op, p->links[0].next + r) * op->pitch * op->number_size;
}

/* They are dealt out among all the stages, to be fetched while those compute. */
static void deal_rows_ahead(pipeline *p, int k) {
    lw_patch *patch = &p->links[k].patch;
    for (int slot = 0; slot < LW_ROWS_AHEAD; slot++) {
        const void *row = row_ahead(p, k + slot * p->count);
        patch->ahead[slot] = row ? row : patch->out.row[patch->range.j0];
    }
}

/* Has stage k write its rows up to `wanted`. The recursion is as deep as the pass is long. */
static void produce(pipeline *p, int k, int wanted) { // NOLINT(misc-no-recursion)
    link *l = &p->links[k];
    while (l->next < lw_min(wanted, l->end)) {
        lw_range *r = &l->patch.range;
        r->j0 = l->next;
        r->j1 = l->next = group_end(p, r->j0, lw_min(wanted, l->end));
        if (k > 0)
            produce(p, k - 1, input_rows(p->op, l->stage, r->j0, r->j1).j1);
        set_columns(p, l);
        deal_rows_ahead(p, k);
        write_rows(p, l->stage, &l->patch);
        if (l->stage->watched && (l->stage->out == LW_RING || p->is_trapezoid)) {
            const lw_range own = {p->tile.i0, p->tile.i1, lw_max(r->j0, p->tile.j0),
                                  lw_min(r->j1, p->tile.j1)};
            lw_watch_keep(p->watch, l->stage->watched, (lw_tile){p->op->index, own}, l->patch.out);
        }
    }
}

/* `rows` are those of the last stage. A trapezoid has no `rings`. */
static void connect_links(pipeline *p, const lw_pass *pass, lw_range tile, lw_range rows,
                          const lw_rings *rings) {
    *p = (pipeline){.op = pass->op,
                    .tiling = pass->tiling,
                    .watch = pass->watch,
                    .tile = tile,
                    .count = pass->stage_count};
    const int below = p->op->term_depth[LW_JMIN], above = p->op->term_depth[LW_JMAX];
    p->between_walls.j0 = below > 0 ? below : INT_MIN;
    p->between_walls.j1 = above > 0 ? p->op->block->nj - above : INT_MAX;
    for (int k = pass->stage_count - 1, later = 0; k >= 0; k--) {
        const lw_stage *stage = &pass->stages[k];
        link *l = &p->links[k];
        *l = (link){stage,
                    {.op = pass->op,
                     .base = pass->buffers[stage->base][pass->op->index],
                     .scale = stage->scale,
                     .leap = stage->leap,
                     .second_filter = stage->second_filter,
                     .from_memory = stage->in != LW_RING,
                     .to_memory = stage->out != LW_RING},
                    rows.j0,
                    rows.j1,
                    pass->tiling->columns > 1 ? pass->tiling->margin[later] : NULL};
        if (stage->in != LW_RING)
            l->patch.in = pass->buffers[stage->in][pass->op->index];
        if (rings && stage->out == LW_RING)
            l->patch.out = l[1].patch.in = lay_out_ring(p, rings, k, rows.j0, rows.j1);
        else
            l->patch.out = pass->buffers[stage->out][pass->op->index];
        rows = input_rows(pass->op, stage, rows.j0, rows.j1);
        later += stage->kind != LW_STAGE_COMBINE;
    }
    find_streams(p);
}

void lw_pipeline_run(const lw_pass *pass, lw_range tile, const lw_rings *rings, lw_share *share) {
    pipeline p;
    connect_links(&p, pass, tile, tile, rings);
    for (int j = tile.j0, end = 0; (end = lw_share_claim(share, group_end(&p, j, tile.j1))) > j;
         j = end)
        produce(&p, pass->stage_count - 1, end);
}

void lw_pipeline_run_trapezoid(const lw_pass *pass, lw_range trapezoid) {
    const lw_range last = lw_trapezoid_at(pass->op, trapezoid, pass->stage_count - 1);
    pipeline p;
    connect_links(&p, pass, trapezoid, last, NULL);
    p.is_trapezoid = true;
    /* The rows that the upper closure reads go together, or a later stage would overwrite some. */
    const lw_block *block = pass->op->block;
    if (block->edges[LW_JMAX].closure)
        p.between_walls.j1 =
            lw_min(p.between_walls.j1, block->nj - block->edges[LW_JMAX].closure->width);
    produce(&p, pass->stage_count - 1, last.j1);
}
