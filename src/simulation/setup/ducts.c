#include "simulation/setup/ducts.h"

#include "physics/boundary/port.h"

/* A flow that varies across an end by more than these is warned of, and refused. */
static const double NOTABLE = 1e-4, SHEARED = 0.02;

/* Within this share of its own wavenumber from cutting on, a mode is not absorbed by the layer. */
static const double NEAR_CUT_ON = 0.015;

/* Within this one, it leaves so slowly that a march hardly settles. */
static const double MARCHED_NEAR_CUT_ON = 0.1;

static bool is_port(const lw_duct_end *end) {
    return end->walls[0]->type != LW_PERIODIC && end->walls[0]->type != LW_VIBRATING &&
           end->walls[1]->type != LW_VIBRATING;
}

/* The one that faces most nearly along `facing` x, and of those the lowest. */
static const lw_duct_end *next_end(const lw_model *model, double facing) {
    const lw_block *block = model->grid->blocks;
    const lw_duct_end *best = NULL;
    double lowest = INFINITY;
    for (const lw_duct_end *it = block->elements->ducts;
         it < block->elements->ducts + block->elements->duct_count; it++) {
        const lw_index at = lw_element_side_index(it->sides.items[0], LW_ELEMENT_POINTS / 2);
        const double y = lw_block_position(block, at.i, at.j).y,
                     gain = best ? facing * (it->outward.x - best->outward.x) : 1;
        bool taken = !is_port(it);
        for (int k = 0; k < model->port_count; k++)
            taken = taken || model->ports[k].end == it;
        if (!taken && (gain > 1e-6 || (gain > -1e-6 && y < lowest))) {
            best = it;
            lowest = y;
        }
    }
    return best;
}

static void warn_of_cut_on(const lw_case *c, const lw_port *port, bool by_tones,
                           lw_remarks *remarks) {
    const double mach = lw_dot((lw_vector){port->mean.u, port->mean.v}, port->end->outward) /
                        port->mean.sound_speed;
    for (int n = 0; n < port->tone_count; n++)
        for (int mode = 0; mode < port->leaving[n].count; mode++) {
            const double k = port->omega[n] / port->mean.sound_speed;
            if (cabs((1 - mach * mach) * port->leaving[n].wavenumbers[mode] + mach * k) >
                (by_tones ? NEAR_CUT_ON : MARCHED_NEAR_CUT_ON) * k)
                continue;
            lw_warn(remarks,
                    "at omega %.6g the duct's mode %d is all but at its cut-on, where it resonates "
                    "and no layer absorbs it; move the frequency a little",
                    port->omega[n] * c->medium.sound_speed, mode);
            return;
        }
}

static lw_status check_port(const lw_case *c, const lw_port *port, lw_remarks *remarks,
                            lw_error *error) {
    const lw_vector at = port->positions[port->node_count / 2];
    if (port->unevenness > SHEARED)
        return lw_case_fail(
            c, "incident.type", error,
            "modes are those of a uniform flow, and at the duct's end through (%.6g, %.6g) the "
            "flow varies by Mach %.2g; lengthen the duct, or use a source",
            at.x, at.y, port->unevenness);
    if (port->unevenness > NOTABLE)
        lw_warn(remarks,
                "at the duct's end through (%.6g, %.6g) the flow still varies by Mach %.1g, so "
                "expect errors of that order in its modes; lengthen the duct",
                at.x, at.y, port->unevenness);
    for (int n = 0; port->arriving && n < port->tone_count; n++) {
        int count = 0;
        while (lw_mode_propagates(port, n, -1, count))
            count++;
        if (!lw_mode_propagates(port, n, -1, port->mode))
            return lw_case_fail(c, "incident.mode", error,
                                "mode %d is cut off at omega %.6g, where %d mode%s propagate%s in "
                                "the inlet; take %sa higher frequency",
                                port->mode, port->omega[n] * c->medium.sound_speed, count,
                                count == 1 ? "" : "s", count == 1 ? "s" : "",
                                count > 0 ? "a lower mode, or " : "");
    }
    return LW_OK;
}

lw_status lw_ports_create(const lw_case *c, lw_model *model, lw_arena *arena, lw_remarks *remarks,
                          lw_error *error) {
    if (!c->incident.present || c->incident.type != LW_DUCT_MODE)
        return LW_OK;
    const lw_duct_end *end = next_end(model, -1);
    if (!end || end->outward.x > 1e-6 - 1)
        return lw_case_fail(
            c, "incident.type", error,
            "a duct's mode enters from the left, but no open side there lies square between two "
            "walls; make the bottom and the top walls, or run a pipe out through the left side");
    lw_port *ports = NULL;
    LW_ALLOCATE(arena, ports, lw_grid_elements(model->grid)->duct_count);
    for (model->ports = ports; end; end = next_end(model, 1)) {
        lw_port *port = &ports[model->port_count++];
        LW_TRY(
            lw_port_create(model, end, port == ports ? c->incident.mode : -1, arena, port, error));
        LW_TRY(check_port(c, port, remarks, error));
        warn_of_cut_on(c, port, model->by_tones, remarks);
    }
    return LW_OK;
}
