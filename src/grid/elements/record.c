/* The finished quads as a list of numbers, which a checkpoint stores. A run that is resumed thus
 * keeps its elements, however a later mesher would lay them out. */
#include "grid/elements/quads.h"

#include <string.h>

/* Goes through a record: to count its numbers while it has none, to write it, or to read it. */
typedef struct {
    lw_list list;
    int next;
    bool reads, damaged;
    lw_arena *arena; /* for what is read */
} tape;

static void pass_numbers(tape *t, void *numbers, size_t bytes) {
    const int count = (int)(bytes / sizeof(double));
    t->damaged = t->damaged || (t->reads && t->next + count > t->list.count);
    if (t->list.values && !t->damaged)
        memcpy(t->reads ? numbers : t->list.values + t->next,
               t->reads ? t->list.values + t->next : numbers, bytes);
    t->next += t->damaged ? 0 : count;
}

/* One from `least` up to `end`. */
static void pass_whole(tape *t, int *whole, int least, int end) {
    double number = *whole;
    pass_numbers(t, &number, sizeof number);
    t->damaged = t->damaged || (t->reads && !(number >= least && number < end));
    if (t->reads)
        *whole = t->damaged ? least : (int)number;
}

static lw_status pass_corners(tape *t, lw_elements *elements, lw_error *error) {
    pass_whole(t, &elements->corner_count, 0, t->list.count);
    if (t->reads)
        LW_ALLOCATE(t->arena, elements->corners, elements->corner_count);
    for (lw_element_corner *it = elements->corners; it < elements->corners + elements->corner_count;
         it++) {
        int soft = it->soft;
        pass_whole(t, &soft, 0, 2);
        it->soft = soft;
        pass_whole(t, &it->count, 1, elements->stated + 1);
        if (t->reads)
            LW_ALLOCATE(t->arena, it->elements, it->count);
        for (int k = 0; k < it->count; k++)
            pass_whole(t, &it->elements[k], 0, elements->stated);
    }
    return LW_OK;
}

static lw_status pass_quads(tape *t, lw_quads *quads, lw_error *error) {
    lw_quad_mesh *mesh = &quads->mesh;
    lw_elements *elements = quads->elements;
    pass_whole(t, &mesh->count, 1, t->list.count / LW_ELEMENT_SIZE);
    pass_whole(t, &mesh->vertex_count, 1, t->list.count);
    pass_whole(t, &elements->stated, 1, mesh->count + 1);
    pass_whole(t, &elements->layer_rows, 0, t->list.count);
    pass_numbers(t, &elements->sigma, sizeof(double));
    pass_numbers(t, &elements->layer_omega, sizeof(double));
    pass_numbers(t, &quads->quiet_depth, sizeof(double));
    if (t->reads) {
        LW_ALLOCATE(quads->builder->scratch, mesh->quads, mesh->count);
        LW_ALLOCATE(quads->builder->scratch, quads->layer, mesh->count - elements->stated);
    }
    for (lw_quad *quad = mesh->quads; quad < mesh->quads + mesh->count; quad++) {
        pass_numbers(t, quad->points, sizeof quad->points);
        pass_whole(t, &quad->medium, 0, mesh->border_count + 1);
        for (int k = 0; k < LW_SIDES; k++) {
            pass_whole(t, &quad->vertices[k], 0, mesh->vertex_count);
            pass_whole(t, &quad->borders[k], LW_NO_BORDER, mesh->border_count);
        }
    }
    for (int k = 0; k < mesh->count - elements->stated; k++)
        pass_numbers(t, &quads->layer[k], sizeof *quads->layer);
    return pass_corners(t, elements, error);
}

lw_status lw_record_quads(const lw_quads *quads, lw_error *error) {
    lw_quads copy = *quads;
    tape counting = {0}, writing = {0};
    LW_TRY(pass_quads(&counting, &copy, error));
    writing.list.count = counting.next;
    LW_ALLOCATE(quads->builder->arena, writing.list.values, counting.next);
    quads->elements->record = writing.list;
    return pass_quads(&writing, &copy, error);
}

lw_status lw_recall_quads(lw_quads *quads, lw_error *error) {
    tape t = {quads->builder->options->record, .reads = true, .arena = quads->builder->arena};
    LW_TRY(pass_quads(&t, quads, error));
    if (t.damaged || t.next != t.list.count)
        return lw_fail(error, LW_BAD_INPUT,
                       "the checkpoint's elements are damaged; start again with --force");
    return LW_OK;
}
