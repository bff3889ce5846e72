/* What the sides on the boundary add to an element's derivatives; part of element_kernel.c.
 *
 * A wall keeps the outgoing wave B + F/Y, and meets its condition, which holds for the sum of the
 * scattered and the incident field. boundary/lining.h has the oscillators of a lining. */
#ifndef LW_PHYSICS_ELEMENTS_ELEMENT_WALL_SIDES_H
#define LW_PHYSICS_ELEMENTS_ELEMENT_WALL_SIDES_H

#include "physics/elements/element_sides.h"

/* A wall, and the rows of the element's state and rate that are its own. */
typedef struct {
    const lw_element_stage *stage;
    lw_side side;
    const lw_element_wall *wall;
    const lw_element_row *state;
    lw_element_row *rates;
    lw_element_row flux;               /* F, without the layer's stretch */
    lw_element_row pressure, velocity; /* the incident field's ρ₀B and v */
    lw_element_row motion;             /* a vibrating wall's v */
} wall_side;

static void gather_wall(const lw_element_stage *s, lw_side side, lw_element_plane *rate,
                        wall_side *w) {
    const lw_element_wall *wall = s->op->terms[s->element].walls[side];
    const lw_element_row *in = s->inside + (ptrdiff_t)side * s->op->traces;
    w->stage = s;
    w->side = side;
    w->wall = wall;
    w->state = (const lw_element_row *)s->in + wall->first_row;
    w->rates = (lw_element_row *)rate + wall->first_row;
    const double moving =
        s->signals && wall->type == LW_VIBRATING ? s->signals[wall->motion_signal] : 0;
    for (int k = 0; k < N; k += LANES) {
        vec pressure = {0}, velocity = {0};
        for (int n = 0; s->signals && n < wall->signal_count; n++) {
            pressure += s->signals[wall->first_signal + n] * load(&wall->incident[n][0][k]);
            velocity += s->signals[wall->first_signal + n] * load(&wall->incident[n][1][k]);
        }
        store(&w->pressure[k], pressure);
        store(&w->velocity[k], velocity);
        store(&w->motion[k], moving * load(&wall->motion[k]));
        store(&w->flux[k], load(&in[LW_TRACE_FLUX][k]) - load(&in[LW_TRACE_STRETCH][k]));
    }
}

/* Σ w v of a lining's oscillators. */
INLINE vec lining_velocity(const wall_side *w, int k) {
    const lw_lining *lining = w->wall->lining;
    vec sum = {0};
    for (ptrdiff_t n = 0; n < lining->count; n++)
        if (!lining->oscillators[n].is_tension)
            sum += lining->oscillators[n].weight * load(&w->state[2 * n][k]);
    return sum;
}

/* `pull` is ρ₀U ∂B/∂s. */
INLINE void drive_lining(const wall_side *w, int k, vec pressure, vec pull) {
    const lw_lining *lining = w->wall->lining;
    for (ptrdiff_t n = 0; n < lining->count; n++) {
        const lw_oscillator *it = &lining->oscillators[n];
        const vec v = load(&w->state[2 * n][k]), q = load(&w->state[2 * n + 1][k]);
        store(&w->rates[2 * n][k],
              (it->is_tension ? -pull : pressure) - it->damping * v - it->stiffness * q);
        if (it->stiffness > 0)
            store(&w->rates[2 * n + 1][k], it->is_tension ? v : v - pull / it->stiffness);
    }
}

/* The sheet of mass flux ρ₀Uζ, anticlockwise, of a wall in a state. */
static void trace_sheet(const lw_element_wall *wall, const lw_element_plane *state, double *sheet) {
    const lw_element_row *rows = (const lw_element_row *)state + wall->first_row;
    for (int k = 0; k < N; k += LANES) {
        vec sum = wall->type == LW_VIBRATING ? load(&rows[0][k]) : (vec){0};
        for (ptrdiff_t n = 0; n < wall->lining->count; n++)
            sum += wall->lining->oscillators[n].weight *
                   load(&rows[2 * n + !wall->lining->oscillators[n].is_tension][k]);
        store(&sheet[k], wall->sense * load(&wall->mass_speed[k]) * sum);
    }
}

/* The derivative along a side. `jumps` are from its own values at its ends to those that hold. */
static void differentiate_along(const lw_element_operator *op, const double *values,
                                const double jumps[2], double *slopes) {
    for (int k = 0; k < N; k += LANES) {
        vec sum = {0};
        for (int n = 0; n < N; n++)
            sum += values[n] * load(&op->transposed[n][k]);
        store(&slopes[k], sum);
    }
    slopes[0] -= op->lift * jumps[0];
    slopes[N - 1] += op->lift * jumps[1];
}

/* Sets the derivatives along a wall of the whole B and of the sheet, both by the index. Where two
 * such walls meet, each takes the mean of their values, and where one ends, its sheet is 0. The
 * two derivatives are then adjoint, so the wall takes from the sound just what its oscillators
 * get. A layer stretches the wall by g, and adds g β to each derivative. */
static void differentiate_wall(const wall_side *w, const double *stretch, double *rise,
                               double *spreading) {
    const lw_element_stage *s = w->stage;
    const lw_element_wall *wall = w->wall;
    const lw_element_plane *revolved = s->op->terms[s->element].revolved;
    const lw_element_row *in = s->inside + (ptrdiff_t)w->side * s->op->traces;
    lw_element_row radius = {1, 1, 1, 1, 1, 1, 1, 1}, enthalpy, sheet;
    if (revolved)
        copy_side(revolved[LW_RADIUS], w->side, 1, radius);
    for (int k = 0; k < N; k++) {
        enthalpy[k] = in[LW_TRACE_ENTHALPY][k] + w->pressure[k] / wall->density[k];
        sheet[k] = wall->sense * radius[k] * in[LW_TRACE_SHEET][k];
    }
    double jumps[2][2];
    for (int end = 0, k = 0; end < 2; end++, k = N - 1) {
        const bool joined = wall->ends[end].border == LW_NO_BORDER;
        const lw_outer_traces *out = joined ? &s->ends[w->side][end] : NULL;
        jumps[0][end] =
            joined ? (outer_at_end(out, LW_TRACE_ENTHALPY, end) - in[LW_TRACE_ENTHALPY][k]) / 2 : 0;
        jumps[1][end] =
            joined
                ? (wall->sense * radius[k] * outer_at_end(out, LW_TRACE_SHEET, end) - sheet[k]) / 2
                : -sheet[k];
    }
    differentiate_along(s->op, enthalpy, jumps[0], rise);
    differentiate_along(s->op, sheet, jumps[1], spreading);
    for (int k = 0; k < N; k++) {
        rise[k] += stretch[k] * wall->delay[k] * enthalpy[k];
        spreading[k] =
            radius[k] > 0 ? (spreading[k] + stretch[k] * wall->delay[k] * sheet[k]) / radius[k] : 0;
    }
}

/* Myers's condition. A lining takes B as it is, since upwinding would need the neighbours' B*. */
static void close_grazed_side(const wall_side *w, side_terms *terms) {
    const lw_element_stage *s = w->stage;
    const lw_element_terms *element = &s->op->terms[s->element];
    const lw_element_wall *wall = w->wall;
    const double *enthalpy = s->inside[w->side * s->op->traces + LW_TRACE_ENTHALPY];
    const ptrdiff_t own = 2 * (ptrdiff_t)wall->lining->count;
    lw_element_row stretch = {0}, rise, spreading;
    if (element->pml)
        copy_side(element->pml[A_XI_XI + lw_side_axis(w->side)], w->side, 1, stretch);
    differentiate_wall(w, stretch, rise, spreading);
    for (int k = 0; k < N; k += LANES) {
        vec velocity = load(&w->motion[k]);
        if (wall->type == LW_VIBRATING) {
            store(&w->rates[own][k], velocity);
        } else {
            const vec pressure =
                load(&wall->density[k]) * load(&enthalpy[k]) + load(&w->pressure[k]);
            vec pull = load(&wall->mass_speed[k]) * load(&wall->inverse_length[k]) * load(&rise[k]);
            if (element->pml) {
                pull -= load(&w->state[own][k]);
                store(&w->rates[own][k], load(&stretch[k]) * pull);
            }
            velocity = wall->lining->conductance * pressure + lining_velocity(w, k);
            drive_lining(w, k, pressure, pull);
        }
        const vec change = load(&wall->flux_per_velocity[k]) * (velocity - load(&w->velocity[k])) -
                           load(&w->flux[k]);
        const vec whole = change + load(&spreading[k]);
        store(&terms->enthalpy[k],
              wall->type == LW_VIBRATING
                  ? -s->op->upwinding * whole / load(&element->admittance[w->side][k])
                  : (vec){0});
        store(&terms->flux[k], whole);
        store(&terms->unstretched[k], change);
    }
}

static void close_side(const lw_element_stage *s, lw_side side, side_terms *terms,
                       lw_element_plane *rate) {
    const lw_element_terms *element = &s->op->terms[s->element];
    const lw_element_wall *wall = element->walls[side];
    if (wall->type == LW_AXIS) {
        *terms = (side_terms){.flux = {0}};
        return;
    }
    wall_side w;
    gather_wall(s, side, rate, &w);
    if (wall->is_grazed) {
        close_grazed_side(&w, terms);
        return;
    }
    for (int k = 0; k < N; k += LANES) {
        const vec admittance = load(&element->admittance[side][k]),
                  density = load(&wall->density[k]);
        const vec per_velocity = load(&wall->flux_per_velocity[k]), flux = load(&w.flux[k]);
        const vec enthalpy = load(&s->inside[side * s->op->traces + LW_TRACE_ENTHALPY][k]);
        vec rise = {0}, change = {0};
        if (wall->type == LW_WALL || wall->type == LW_VIBRATING) {
            change = per_velocity * (load(&w.motion[k]) - load(&w.velocity[k])) - flux;
            rise = -s->op->upwinding * change / admittance;
        } else if (wall->type == LW_SOFT) {
            rise = -load(&w.pressure[k]) / density - enthalpy;
            change = -s->op->upwinding * admittance * rise;
        } else if (wall->type == LW_IMPEDANCE) {
            const vec outgoing = density * (enthalpy + flux / admittance) + load(&w.pressure[k]);
            const vec impedance = density * per_velocity / admittance,
                      own = lining_velocity(&w, k) - load(&w.velocity[k]);
            const vec pressure =
                (outgoing - impedance * own) / (1 + wall->lining->conductance * impedance);
            drive_lining(&w, k, pressure, (vec){0});
            change = per_velocity * (wall->lining->conductance * pressure + own) - flux;
            rise = -change / admittance;
        } else { /* nothing comes in */
            change = 0.5 * (admittance * enthalpy - flux);
            rise = -change / admittance;
        }
        store(&terms->enthalpy[k], rise);
        store(&terms->flux[k], change);
        store(&terms->unstretched[k], change);
    }
}

#endif
