#include "grid/core/elements.h"

lw_element_side lw_next_boundary_side(const lw_elements *elements, lw_element_side side, int end) {
    for (;;) {
        const lw_element_side next = {side.element, lw_side_round(side.side, end ? 1 : -1)};
        if (lw_element_boundary(elements, next))
            return next;
        side = elements->links[next.element][next.side].other;
    }
}

const lw_duct_end *lw_duct_end_at(const lw_elements *elements, lw_element_side side) {
    for (const lw_duct_end *it = elements->ducts; it < elements->ducts + elements->duct_count; it++)
        for (int k = 0; k < it->sides.count; k++)
            if (it->sides.items[k].element == side.element && it->sides.items[k].side == side.side)
                return it;
    return NULL;
}

lw_vector lw_element_link_shift(const lw_block *block, lw_element_side side,
                                const lw_element_link *link, int end) {
    const lw_index own = lw_element_side_index(side, end * LW_ELEMENT_CELLS),
                   other = lw_element_side_index(link->other,
                                                 (end != link->reversed) * LW_ELEMENT_CELLS);
    const lw_vector from = lw_block_position(block, own.i, own.j),
                    to = lw_block_position(block, other.i, other.j);
    return (lw_vector){to.x - from.x, to.y - from.y};
}

static bool leaves_axis(const double *y, int stride) {
    for (ptrdiff_t k = 1; k < LW_ELEMENT_POINTS; k++)
        if (y[k * stride] == 0)
            return false;
    return true;
}

int lw_stride_from_axis(const lw_block *block, int element, int point) {
    const double *y = &block->y[(size_t)element * LW_ELEMENT_SIZE + (size_t)point];
    for (int axis = 0; *y == 0 && axis < 2; axis++) {
        const int index = axis ? point / LW_ELEMENT_POINTS : point % LW_ELEMENT_POINTS;
        const int stride = (index == 0 ? 1 : -1) * (axis ? LW_ELEMENT_POINTS : 1);
        if (index % LW_ELEMENT_CELLS == 0 && leaves_axis(y, stride))
            return stride;
    }
    return 0;
}
